package main

import (
	"math"

	"github.com/urfave/cli/v2"
	"gonum.org/v1/gonum/floats"

	"rnamf/branching"
	"rnamf/exact"
	"rnamf/internal/app/cut"
	"rnamf/rna"
	"rnamf/rnamodel"
)

func benchParams(c *cli.Context) rnamodel.Params {
	return readFile(benchPath(c, "params.json"), rnamodel.ReadParams)
}

func sampler(c *cli.Context) error {
	header("Mean field against Gibbs", "data", "unit", "samples", "relative_error", "expected from noise alone",
		"helices that differ", "mean field", "Gibbs")
	for _, run := range []struct {
		name    string
		data    *rnamodel.Data
		params  rnamodel.Params
		unit    rna.Unit
		samples int
	}{
		{"stem18", example(), rnamodel.DefaultParams(), rna.PairUnit, 100_000},
		{"stem18", example(), rnamodel.DefaultParams(), rna.NucleotideUnit, 100_000},
		{"srp37", benchFamily(c, "srp37"), benchParams(c), rna.PairUnit, 2000},
		{"ssu93", benchFamily(c, "ssu93"), benchParams(c), rna.PairUnit, 0},
	} {
		both := must(rna.Compare(c.Context, run.data, run.params, rna.Settings{Unit: run.unit, Samples: run.samples, Seed: 1}))
		row("%s | %s | %d | %.4f | %.4f | %d of %d | %.3f s | %.2g s", run.name, run.unit, run.samples, both.Relative, both.Noise,
			countIf(both.ByHelix, rna.Disagreement.Matters), len(both.ByHelix), both.MeanFieldTime.Seconds(), both.GibbsTime.Seconds())
	}
	return nil
}

// refine takes every helix, but only the first few of those that cost exact inference minutes each.
func refine(c *cli.Context) error {
	header("The gap at s = 0.25", "data", "pairs in a helix", "rate classes", "helices", "gap", "left by the estimate", "left, helix by helix")
	for _, name := range []string{"srp37", "trna100"} {
		for _, pairs := range []int{2, 3} {
			for _, classes := range []bool{false, true} {
				params, d := benchParams(c), cut.Helices(benchFamily(c, name), pairs)
				params.Stem.S = 0.25
				if !classes {
					params.Stem.Alpha = nil
				}
				helices := must(rna.Infer(c.Context, d, params, rna.Settings{Refine: true})).Helices
				if classes && pairs == 3 {
					helices = helices[:min(len(helices), c.Int("repeats"))]
				}
				truths := inParallel(c, len(helices), func(i int) float64 { return exactLogLikelihood(c, d, helices[i].Helix, params.Stem) })
				var gap, left, eachLeft float64
				for i, h := range helices {
					gap += truths[i] - h.LogLikelihood
					left += truths[i] - *h.Estimate
					eachLeft += math.Abs(truths[i] - *h.Estimate)
				}
				row("%s | %d | %v | %d | %.2f | %.1f%% | %.1f%%", name, pairs, classes, len(helices), gap, 100*left/gap, 100*eachLeft/gap)
			}
		}
	}
	return nil
}

// exactLogLikelihood averages over the pairs' rate classes one choice at a time. Each choice then runs at its own
// pace, and none is too large for package exact.
func exactLogLikelihood(c *cli.Context, d *rnamodel.Data, h rnamodel.Helix, stem rnamodel.Stem) float64 {
	classes := stem.Classes()
	stem.Alpha = nil
	var logs []float64
	for choice := range int(math.Pow(float64(len(classes)), float64(len(h)))) {
		p := branching.Problem{Network: stem.PairNetwork(len(h)), Tree: d.Tree, Evidence: d.PairEvidence(h)}
		for k := range h {
			own := stem
			own.Rate *= classes[choice%len(classes)]
			choice /= len(classes)
			p.Network.Components[k].Rates = own.PairNetwork(len(h)).Components[k].Rates
		}
		logs = append(logs, must(exact.Solve(c.Context, p)).LogLikelihood)
	}
	return floats.LogSumExp(logs) - math.Log(float64(len(logs)))
}
