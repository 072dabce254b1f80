package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/plot/plotter"

	"rnamf/fit"
	"rnamf/rna"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// typical is close to a fit of bacterial 16S rRNA.
func typical(s float64) rnamodel.Params {
	return rnamodel.Params{
		Stem: rnamodel.Stem{
			Substitution: rnamodel.Substitution{Rate: 1.2, Freqs: []float64{.28, .24, .24, .24}, Exchange: []float64{.6, 4.5, 1.4, .7, 6, 1}, Alpha: new(0.5)},
			S:            s, PairCost: rnamodel.PairCost{AU: 0.05, GU: 0.4, Mismatch: 1.3}, Double: rnamodel.Double{Transition: 19, Transversion: 5},
		},
		Loop: rnamodel.Substitution{Rate: 0.8, Freqs: []float64{.41, .14, .21, .24}, Exchange: []float64{.6, .9, .5, .4, 2.3, 1}, Alpha: new(0.4)},
	}
}

// simulate makes hairpins of 6 pairs and 6 loop sites on a random unrooted tree.
func simulate(c *cli.Context, params rnamodel.Params, tips, hairpins int, meanLength float64, seed uint64) (*rnamodel.Data, *rna.History) {
	t := tree.Random(tips, meanLength, rand.New(rand.NewPCG(seed, 0)))
	s := must(rnamodel.ParseStructure(strings.Repeat("((((((....))))))..", hairpins)))
	truth := must(rna.Simulate(c.Context, t, s, params, seed))
	return truth.Tips(t, s), truth
}

func calibration(c *cli.Context) error {
	figure := newPanel("Ancestral bases in helices", "probability given", "share that are right")
	figure.add("", 5, dashed, plotter.XYs{{}, {X: 1, Y: 1}})
	header("Calibration", "s", "bases judged", "largest gap in a bin of width 0.1")
	for i, s := range []float64{0.15, 0.4} {
		data, truth := simulate(c, typical(s), 40, 300, 0.1, 1)
		result := must(rna.Infer(c.Context, data, typical(s), rna.Settings{}))
		points, counts := make(plotter.XYs, 10), make([]float64, 10)
		for node, row := range data.Rows {
			for site, partner := range data.Structure {
				for base := 0; base < 4 && row == nil && partner != rnamodel.Unpaired; base++ {
					p := float64(result.Base(node, site)[base])
					bin := min(9, int(10*p))
					points[bin].X, counts[bin] = points[bin].X+p, counts[bin]+1
					if truth.Sequences[node][site] == rnamodel.Bases[base] {
						points[bin].Y++
					}
				}
			}
		}
		gap, all := 0.0, 0.0
		for bin, n := range counts {
			points[bin] = plotter.XY{X: points[bin].X / n, Y: points[bin].Y / n}
			gap, all = max(gap, math.Abs(points[bin].X-points[bin].Y)), all+n
		}
		figure.add(fmt.Sprint("s = ", s), i, joinedDots, points)
		row("%g | %.0f | %.3f", s, all/4, gap)
	}
	figure.Legend.Left = true
	save(c, "calibration", 1, figure)
	return nil
}

func holdout(c *cli.Context) error {
	type hidden struct {
		tip, pair int
		state     rnamodel.PairState
	}
	header("Hidden pairs", "data", "hidden", "model", "pairs right", "mean log probability", "gain on the row above ± standard error")
	for _, name := range []string{"srp37", "trna100", "ssu93"} {
		data, rng := benchFamily(c, name), rand.New(rand.NewPCG(1, 0))
		var all []hidden
		for _, tip := range data.Tree.Tips() {
			for k, pair := range data.Structure.Pairs() {
				state, plain := rnamodel.PairStateOf(data.Rows[tip][pair.Five], data.Rows[tip][pair.Three])
				if plain && rng.Float64() < 0.05 {
					all = append(all, hidden{tip, k, state})
					data.Rows[tip][pair.Five], data.Rows[tip][pair.Three] = 'N', 'N'
				}
			}
		}
		var previous []float64
		for stage, e := range must(fit.RNA(c.Context, data, rnamodel.DefaultParams(), fit.Settings{Model: fit.General})).Nested {
			predict := predictor(c, data, e, stage == 0)
			logs, gains, right := make([]float64, len(all)), make([]float64, len(all)), 0.0
			for i, h := range all {
				law := predict(h.tip, h.pair)
				if logs[i] = math.Log(float64(law[h.state])); law.Best() == h.state {
					right++
				}
			}
			gain := ""
			for i := range previous {
				gains[i] = logs[i] - previous[i]
			}
			if mean, sd := stat.MeanStdDev(gains, nil); previous != nil {
				gain = fmt.Sprintf("%+.4f ± %.4f", mean, stat.StdErr(sd, float64(len(all))))
			}
			row("%s | %d | %s | %.1f%% | %.4f | %s", name, len(all), e.Name, 100*right/float64(len(all)), stat.Mean(logs, nil), gain)
			previous = logs
		}
	}
	return nil
}

func predictor(c *cli.Context, data *rnamodel.Data, e fit.Estimate, independent bool) func(tip, pair int) *rna.PairStates {
	fitted, pairs := &rnamodel.Data{Tree: e.Tree, Rows: data.Rows, Structure: data.Structure}, data.Structure.Pairs()
	if !independent {
		return must(rna.Infer(c.Context, fitted, e.Params, rna.Settings{})).Pair
	}
	fitted.Structure, e.Params.Loop = slices.Repeat(rnamodel.Structure{rnamodel.Unpaired}, len(data.Structure)), e.Params.Stem.Substitution
	result := must(rna.Infer(c.Context, fitted, e.Params, rna.Settings{}))
	return func(tip, pair int) *rna.PairStates {
		var law rna.PairStates
		for x := range law {
			law[x] = result.Base(tip, pairs[pair].Five)[x>>2] * result.Base(tip, pairs[pair].Three)[x&3]
		}
		return &law
	}
}

// score counts what one method got right and wrong.
type score struct{ stemRight, stems, loopRight, loops, broken, canonical float64 }

func (s *score) add(got, truth []byte, structure rnamodel.Structure) {
	for site, partner := range structure {
		right, all := &s.stemRight, &s.stems
		if partner == rnamodel.Unpaired {
			right, all = &s.loopRight, &s.loops
		}
		if *all++; got[site] == truth[site] {
			*right++
		}
	}
	for _, pair := range structure.Pairs() {
		if real, _ := rnamodel.PairStateOf(truth[pair.Five], truth[pair.Three]); real.Kind() != rnamodel.Mismatch {
			s.canonical++
			inferred, plain := rnamodel.PairStateOf(got[pair.Five], got[pair.Three])
			if !plain || inferred.Kind() == rnamodel.Mismatch {
				s.broken++
			}
		}
	}
}

func ancestors(c *cli.Context) error {
	var ours, theirs score
	for replicate := range c.Int("repeats") {
		data, truth := simulate(c, typical(0.15), 50, 40, 0.1, uint64(replicate))
		fitted := must(fit.RNA(c.Context, data, rnamodel.DefaultParams(), fit.Settings{Model: fit.General}))
		result := must(rna.Infer(c.Context, &rnamodel.Data{Tree: fitted.Tree, Rows: data.Rows, Structure: data.Structure}, fitted.Params, rna.Settings{}))
		peer := iqtreeAncestors(c, data)
		for node, n := range data.Tree.Nodes {
			// IQ-TREE removes the root and may rename its children, so those are not scored.
			if n.Parent > 0 && peer[n.Name] != nil {
				ours.add(result.Sequence(node), truth.Sequences[node], data.Structure)
				theirs.add(peer[n.Name], truth.Sequences[node], data.Structure)
			}
		}
	}
	header(fmt.Sprintf("Simulated ancestors, with %.0f paired and %.0f loop bases", ours.stems, ours.loops), "method", "paired bases right", "loop bases right", "true pairs broken")
	for i, s := range []score{ours, theirs} {
		row("%s | %.2f%% | %.2f%% | %.2f%%", []string{"rnamf fit", "IQ-TREE -asr"}[i], 100*s.stemRight/s.stems, 100*s.loopRight/s.loops, 100*s.broken/s.canonical)
	}
	return nil
}

func iqtreeAncestors(c *cli.Context, data *rnamodel.Data) map[string][]byte {
	folder := must(os.MkdirTemp("", "rnamf-study"))
	defer func() { check(os.RemoveAll(folder)) }()
	base := writeFamily(folder, "family", data)
	execute(c.Context, folder, nil, iqtreeCommand(base, "-asr-min", "0")...)
	sequences := map[string][]byte{}
	for line := range strings.Lines(string(must(os.ReadFile(filepath.Join(folder, "iqtree.state"))))) {
		if fields := strings.Fields(line); len(fields) == 7 && fields[1] == strconv.Itoa(len(sequences[fields[0]])+1) {
			sequences[fields[0]] = append(sequences[fields[0]], strings.ReplaceAll(fields[2], "T", "U")[0])
		}
	}
	return sequences
}
