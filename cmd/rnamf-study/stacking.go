package main

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/urfave/cli/v2"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"rnamf/fit"
	"rnamf/internal/numeric/parallel"
	"rnamf/internal/optim"
	"rnamf/rna"
	"rnamf/rnamodel"
)

// inParallel returns the results of some independent trials.
func inParallel[T any](c *cli.Context, count int, trial func(i int) T) []T {
	results := make([]T, count)
	check(parallel.Each(c.Context, 0, count, func(_ context.Context, _, i int) error {
		results[i] = trial(i)
		return nil
	}))
	return results
}

func countIf[T any](all []T, holds func(T) bool) int {
	return len(all) - len(slices.DeleteFunc(slices.Clone(all), holds))
}

func meanAndError(values []float64) (mean, se float64) {
	mean, sd := stat.MeanStdDev(values, nil)
	return mean, stat.StdErr(sd, float64(len(values)))
}

func recovery(c *cli.Context) error {
	settings := fit.Settings{Model: fit.Model(c.String("model")), Prior: fit.Prior(c.String("prior")), Threads: 1}
	header("Recovery of s", "mean length", "true s", "mean estimate ± standard error", "mean width of the interval",
		"intervals that hold the truth", "with no upper limit", "fits that converged")
	for j, length := range c.Float64Slice("mean-length") {
		for i, s := range []float64{0, 0.15, 0.4} {
			fits := inParallel(c, c.Int("repeats"), func(replicate int) *fit.Result {
				data, _ := simulate(c, typical(s), 20, 15, length, uint64(1_000_000*j+10_000*i+replicate))
				return must(fit.RNA(c.Context, data, rnamodel.DefaultParams(), settings))
			})
			var estimates, widths []float64
			for _, r := range fits {
				estimates = append(estimates, r.SEstimate)
				widths = append(widths, r.SInterval[1]-r.SInterval[0])
			}
			mean, se := meanAndError(estimates)
			covered := countIf(fits, func(r *fit.Result) bool { return r.SInterval[0] <= s && s <= r.SInterval[1] })
			row("%g | %g | %.3f ± %.3f | %.3f | %d of %d | %d | %d", length, s, mean, se, stat.Mean(widths, nil), covered, len(fits),
				countIf(fits, func(r *fit.Result) bool { return r.SInterval[1] == optim.MaxS }),
				countIf(fits, func(r *fit.Result) bool { return r.Converged }))
		}
	}
	return nil
}

// familiesOfSize returns evenly spaced families from those with so many sequences.
func familiesOfSize(c *cli.Context, fewest, most int) (chosen []*rnamodel.Data) {
	all := slices.DeleteFunc(rfamFamilies(c), func(d *rnamodel.Data) bool { return len(d.Tree.Tips()) > most || len(d.Tree.Tips()) < fewest })
	count := min(len(all), c.Int("repeats"))
	for i := range count {
		chosen = append(chosen, all[i*len(all)/count])
	}
	return chosen
}

// simulateLike evolves a family on the tree and structure of a real one, and gives it the same gaps.
func simulateLike(c *cli.Context, real *rnamodel.Data, params rnamodel.Params, seed int) *rnamodel.Data {
	d := must(rna.Simulate(c.Context, real.Tree, real.Structure, params, uint64(seed))).Tips(real.Tree, real.Structure)
	for node, row := range real.Rows {
		for site, code := range row {
			if rnamodel.Allowed(code) == rnamodel.AnyBase {
				d.Rows[node][site] = code
			}
		}
	}
	return d
}

func null(c *cli.Context) error {
	families := familiesOfSize(c, 2, 20)
	header("Small families simulated with s = 0", "other parameters", "told that stacking matters")
	for _, name := range []string{"each family's own", "typical of Rfam", "the defaults", "those of 16S rRNA"} {
		told := inParallel(c, len(families), func(i int) bool {
			settings, real := fit.Settings{Model: fit.General, Threads: 1}, families[i]
			params := rnamodel.DefaultParams()
			switch name {
			case "typical of Rfam":
				params = fit.RfamParams(real)
			case "those of 16S rRNA":
				params = typical(0)
			case "each family's own":
				pairs := must(fit.RNA(c.Context, real, rnamodel.DefaultParams(), settings)).Nested[1]
				params = pairs.Params
				real = &rnamodel.Data{Tree: pairs.Tree, Rows: real.Rows, Structure: real.Structure}
			}
			params.Stem.S = 0
			return must(fit.RNA(c.Context, simulateLike(c, real, params, i), rnamodel.DefaultParams(), settings)).StackingMatters()
		})
		row("%s | %d of %d", name, countIf(told, func(matters bool) bool { return matters }), len(told))
	}
	return nil
}

func joining(c *cli.Context) error {
	const most = 0.9
	families := slices.DeleteFunc(rfamFamilies(c), func(d *rnamodel.Data) bool {
		return len(d.Tree.Tips()) > 60 || len(d.Helices(0)) == len(d.Helices(most))
	})
	families = families[:min(len(families), c.Int("repeats"))]
	header(fmt.Sprintf("Joining helices, in %d families where that changes them", len(families)),
		"join_inserts", "helices", "gain in summed log-likelihood ± standard error")
	var unjoined []float64
	for _, share := range []float64{0, 0.1, 0.25, 0.5, 0.75, most} {
		params, helices := rnamodel.DefaultParams(), 0
		params.Stem.JoinInserts = share
		values := inParallel(c, len(families), func(i int) float64 {
			return must(fit.RNA(c.Context, families[i], params, fit.Settings{Model: fit.General, Fix: []string{"join_inserts"}, Threads: 1})).Refined
		})
		if unjoined == nil {
			unjoined = slices.Clone(values)
		}
		for _, d := range families {
			helices += len(d.Helices(share))
		}
		floats.Sub(values, unjoined)
		row("%g | %d | %+.1f ± %.1f", share, helices, floats.Sum(values), stat.StdDev(values, nil)*math.Sqrt(float64(len(values))))
	}
	return nil
}
