package main

import (
	"context"
	"log"
	"os"
	"runtime/debug"
	"slices"
	"strconv"

	"github.com/urfave/cli/v2"

	"rnamf/internal/folding"
	"rnamf/internal/learning/foldscores"
	"rnamf/internal/model/census"
	"rnamf/internal/numeric/parallel"
	"rnamf/msa"
)

// teaching returns a family's examples. Most of Rfam's structures are themselves predictions, and those count for less.
// Pseudoknots are seldom annotated, so a family that shows none says little of them.
func (f foldFamily) teaching() []foldscores.Example {
	weight, knotWeight := 0.3, 0.02
	if f.isTrusted() {
		weight, knotWeight = 1, 0.15
	}
	if f.hasKnot {
		knotWeight = 1
	}
	// Half the lessons ask for the consensus, and half for one row's pairs, which teaches more caution.
	truths := append(slices.Repeat([][]int{consensus(f.curated)}, len(f.curated.Truths)), f.curated.Truths...)
	examples := []foldscores.Example{{Rows: f.curated.Rows, Truths: truths, Weight: weight, KnotWeight: knotWeight}}
	for _, realigned := range []foldscores.Example{f.byMAFFT, f.byRnamf} {
		if realigned.Rows != nil {
			examples = append(examples, foldscores.Example{
				Rows: realigned.Rows, Truths: [][]int{consensus(realigned)}, Weight: weight, KnotWeight: knotWeight,
			})
		}
	}
	if f.isTrusted() {
		control := f.shuffled()
		control.Weight, control.KnotWeight = 0.1, 0.1
		examples = append(examples, control)
	}
	return examples
}

func learnFoldFrom(c *cli.Context, families []foldFamily) *folding.Model {
	const networks = 3
	var examples []foldscores.Example
	for _, f := range families {
		examples = append(examples, f.teaching()...)
	}
	log.Printf("learning from %d families", len(families))
	defer debug.SetGCPercent(debug.SetGCPercent(10)) // the features take 3 GB, and hold no pointers
	ofNested, ofKnots := foldscores.Schedule{Passes: 16, Rate: 0.01, Decay: 0.05}, foldscores.Schedule{Passes: 6, Rate: 0.002}
	return must(foldscores.Learn(c.Context, examples, networks, ofNested, ofKnots, logStatus))
}

func learnFold(c *cli.Context) error {
	return os.WriteFile(c.String("out"), learnFoldFrom(c, foldFamilies(c)).Encode(), 0o666)
}

// foldThresholds learns without a third of the trusted families, and folds those.
func foldThresholds(c *cli.Context) error {
	isHeldOut := func(f foldFamily) bool { return (f.isTrusted() || f.hasKnot) && f.hash()%3 == 0 }
	families := foldFamilies(c)
	m := learnFoldFrom(c, slices.DeleteFunc(slices.Clone(families), isHeldOut))
	var curated, realigned, knotted, controls []foldscores.Example
	for _, f := range families {
		if isHeldOut(f) && f.isTrusted() {
			curated, realigned, controls = append(curated, f.curated), append(realigned, f.byMAFFT), append(controls, f.shuffled())
		}
		if isHeldOut(f) && f.hasKnot {
			knotted = append(knotted, f.curated)
		}
	}
	thresholds := []float64{0.1, 0.15, 0.2, 0.25, 0.3, 0.4}
	columns := []string{"alignments", "families"}
	for _, threshold := range thresholds {
		columns = append(columns, "F1 at "+strconv.FormatFloat(threshold, 'g', -1, 64))
	}
	header("Families held out from learning", append(columns, "sure pairs", "right")...)
	for k, examples := range [][]foldscores.Example{curated, realigned, knotted, controls} {
		scores := make([]foldScore, len(examples))
		check(parallel.Each(c.Context, 0, len(examples), func(ctx context.Context, _, e int) error {
			scores[e] = scoreFold(ctx, m, examples[e], thresholds)
			return nil
		}))
		mean := func(of func(foldScore) float64) (sum float64) {
			for _, s := range scores {
				sum += of(s)
			}
			return sum / float64(len(scores))
		}
		cells := ""
		for t := range thresholds {
			cells += strconv.FormatFloat(mean(func(s foldScore) float64 { return s.f1[t] }), 'f', 3, 64) + " | "
		}
		sure := mean(func(s foldScore) float64 { return s.sure })
		row("%s | %d | %s%.2f | %.0f%%", []string{"Rfam's", "realigned", "with a pseudoknot", "shuffled"}[k], len(examples), cells,
			sure, 100*mean(func(s foldScore) float64 { return s.sureRight })/max(sure, 1e-9))
	}
	return nil
}

// foldScore is a mean over the rows of a family, each judged on the pairs for which it has both bases.
type foldScore struct {
	f1              []float64 // by threshold
	sure, sureRight float64
}

func scoreFold(ctx context.Context, m *folding.Model, e foldscores.Example, thresholds []float64) (score foldScore) {
	const sure = 0.9
	profile := folding.NewProfile(census.Of(e.Rows), nil, nil)
	pairs := must(m.Fold(ctx, must(folding.NewJob(ctx, profile, 0, 1))))
	share := 1 / float64(len(e.Truths))
	compare := func(row int, threshold float64) (called, right, known float64) {
		has := func(i, j int) bool { return j > i && e.Rows[row][i] != msa.Gap && e.Rows[row][j] != msa.Gap }
		for i, j := range folding.Choose(pairs, len(profile.Sites), threshold) {
			if j > i && has(profile.Sites[i], profile.Sites[j]) {
				called++
				if e.Truths[row][profile.Sites[i]] == profile.Sites[j] {
					right++
				}
			}
		}
		for i, j := range e.Truths[row] {
			if has(i, j) {
				known++
			}
		}
		return called, right, known
	}
	score.f1 = make([]float64, len(thresholds))
	for row := range e.Truths {
		for t, threshold := range thresholds {
			called, right, known := compare(row, threshold)
			score.f1[t] += share * 2 * right / max(1, called+known)
		}
		called, right, _ := compare(row, sure)
		score.sure += share * called
		score.sureRight += share * right
	}
	return score
}
