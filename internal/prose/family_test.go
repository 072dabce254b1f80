package prose

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"rnamf/branching"
	"rnamf/fit"
	"rnamf/fold"
	"rnamf/internal/ancestor"
	"rnamf/internal/findings"
	"rnamf/internal/fixture"
	"rnamf/rna"
	"rnamf/rnamodel"
)

func inferred(t *testing.T, newick string, rows ...string) *Family {
	data := fixture.OnTips(t, newick, "(((...)))", rows...)
	found := &findings.Family{Result: fixture.Must(rna.Infer(t.Context(), data, fixture.RichParams(), rna.Settings{}))(t)}
	if err := found.Tally(t.Context(), 1); err != nil {
		t.Fatal(err)
	}
	return &Family{Family: found}
}

func near(t *testing.T) *Family {
	return inferred(t, "((a:.02,b:.02):.02,c:.02);", "GGGAAACCC", "GAGAAACUC", "GGGAAACCC")
}

func has(t *testing.T, sentences []string, want string) {
	t.Helper()
	if text := strings.Join(sentences, " "); !strings.Contains(text, want) {
		t.Errorf("%q is not in: %s", want, text)
	}
}

func TestFindingsOpenWithTheStructureTheTreeAndTheRoot(t *testing.T) {
	has(t, near(t).Brief(), "The structure has 3 pairs in 1 stem. In 1, both bases change and still pair. "+
		"The tree has 3 tips, and no supports. The ancestor at the root has 9 bases.")
	far := inferred(t, "(a:9,b:9);", "GGGAAACCC", "ACUCGUAGU")
	if has(t, far.Brief(), mostlyAGuess); strings.Contains(strings.Join(near(t).Brief(), ""), mostlyAGuess) {
		t.Error("a sure ancestor is called a guess")
	}
	if isAGuess(ancestor.Errors{Bases: 24}, 100) || !isAGuess(ancestor.Errors{Bases: 24, Gaps: 2}, 100) {
		t.Error("a guess is not one with over a quarter of errors")
	}
}

func TestTheTestOfStackingIsToldInItsParts(t *testing.T) {
	r := near(t)
	r.Fit = &fit.Result{Prior: fit.RfamPrior, SEstimate: 0.2, SInterval: &[2]float64{0.1, 0.3}, StackingStatistic: 10}
	r.Fit.Kind = branching.LowerBound
	r.Fit.Refined = -96
	r.Fit.LogPrior = -4.5
	r.Fit.Nested = []fit.Estimate{{Refined: -100, LogPrior: -5}, r.Fit.Estimate}
	has(t, r.ModelNotes(), "is 10.0, where 3.84 is needed. Twice the gain in log-likelihood is 8.0. "+
		"The prior on the other parameters adds 1.0. Taking the s that the data favour most adds 1.0.")
	all := TextsOf(r.Headlines())
	has(t, all[len(all)-1:], fmt.Sprintf("more stable is %.2f times as likely", math.Exp(0.4)))
	r.Fit.StackingStatistic = 9
	if notes := strings.Join(r.ModelNotes(), " "); strings.Contains(notes, "favour most") {
		t.Errorf("a part of 0 is told: %s", notes)
	}
}

func TestAReadingGivesTheShareOfGAndCInPercent(t *testing.T) {
	var p ancestor.Posterior
	p.Set(inferred(t, "(a:.01,b:.01);", "GAGAAACUC", "GAGAAACUC").Result, 0)
	reading := strings.Join(NewReconstruction("root", &p).Reading(), " ")
	shares := regexp.MustCompile(`([\d.]+)%`).FindAllStringSubmatch(reading, -1)
	if len(shares) != 2 {
		t.Fatal(reading)
	}
	for _, share := range shares {
		fixture.Near(t, "the percentage", fixture.Must(strconv.ParseFloat(share[1], 64))(t), 200.0/3, 0.5)
	}
}

func TestAVerdictGivesBothErrorsInPercent(t *testing.T) {
	r := near(t)
	r.Comparison = &rna.Comparison{}
	r.Comparison.Relative = 0.012
	r.Comparison.Noise = 0.02
	has(t, []string{r.Verdict()}, "differ by 1.2%, where Monte Carlo error alone would give about 2.0%")
}

func TestAFoldCountsEachChangingPairOnce(t *testing.T) {
	result := &fold.Result{Structure: fixture.Must(rnamodel.ParseStructure("(((...)))"))(t)}
	for k, pair := range result.Structure.Pairs() {
		result.Pairs = append(result.Pairs, fold.Pair{Pair: pair, Probability: 1, Compensatory: 2 * k})
	}
	words := &Fold{Fold: &findings.Fold{Prediction: findings.NewPrediction(result, nil)}}
	has(t, TextsOf(words.Headlines()), "In 2 of its pairs")
}
