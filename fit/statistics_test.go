package fit

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"rnamf/branching"
	"rnamf/internal/engine"
	"rnamf/internal/fixture"
	"rnamf/internal/fixture/simulated"
	"rnamf/internal/rfam"
	"rnamf/rna"
	"rnamf/rnamodel"
)

func run(t *testing.T, d *rnamodel.Data, params rnamodel.Params, settings Settings) *Result {
	t.Helper()
	return fixture.Must(RNA(t.Context(), d, params, settings))(t)
}

func warns(r *Result, words string) bool {
	return strings.Contains(strings.Join(r.Warnings, " "), words)
}

func TestAICAndTheVerdictAreAsDefined(t *testing.T) {
	fixture.Near(t, "the AIC", Estimate{LogLikelihood: -100, FreeParameters: 7}.AIC(), 214, 0)
	threshold, interval := distuv.ChiSquared{K: 1}.Quantile(0.95), &[2]float64{}
	for _, c := range []struct {
		Result
		want bool
	}{
		{Result{StackingStatistic: threshold + 0.01, SInterval: interval}, true},
		{Result{StackingStatistic: threshold - 0.01, SInterval: interval}, false},
		{Result{StackingStatistic: 50}, false},
	} {
		if c.StackingMatters() != c.want {
			t.Errorf("the verdict on %g with the interval %v is wrong", c.StackingStatistic, c.SInterval)
		}
	}
}

// Helices of two pairs can be solved exactly, and the refined likelihood is then exact too.
func TestTheStatisticIsARatioOfExactLikelihoods(t *testing.T) {
	truth := rnamodel.DefaultParams()
	truth.Stem.S = 0.5
	d := simulated.Family(t, truth, strings.Repeat("((.))", 40), 4, 0.3, 1)
	exact := func(e Estimate) float64 {
		fitted := &rnamodel.Data{Tree: e.Tree, Rows: d.Rows, Structure: d.Structure}
		return fixture.Must(rna.Infer(t.Context(), fitted, e.Params, rna.Settings{Method: rna.Exact}))(t).LogLikelihood
	}
	free := run(t, d, truth, Settings{Model: YuThorne})
	truth.Stem.S = free.SEstimate
	fixed := run(t, d, truth, Settings{Model: YuThorne, Fix: []string{"s"}})
	fixture.Near(t, "the refined likelihood", free.Refined, exact(free.Estimate), 0.05)
	fixture.Near(t, "the refined likelihood at a fixed s", fixed.Refined, exact(fixed.Estimate), 0.02)
	top := exact(fixed.Estimate)
	for faster := fixed.Estimate; ; top = exact(faster) { // the bound's optimum has stems that are too slow
		if faster.Params.Stem.Rate *= 1.1; exact(faster) < top {
			break
		}
	}
	want := 2 * (top - exact(fixed.Nested[1]))
	fixture.Near(t, "the statistic at a fixed s", fixed.StackingStatistic, want, 0.3)
	fixture.Near(t, "the statistic", free.StackingStatistic, want, 0.3)
	fixture.Near(t, "the shrinkage", free.Shrinkage*free.SEstimate, free.Params.Stem.S, 1e-12)
}

func TestThePriorMovesTheEstimateButNotTheInterval(t *testing.T) {
	truth := fixture.RichParams()
	truth.Stem.S = 0.8
	r := run(t, simulated.Family(t, truth, strings.Repeat("((((..))))", 60), 5, 0.2, 1), truth, Settings{Model: General, Fix: []string{"exchange"}})
	prior, low, high := rfam.Learned().S, r.SInterval[0], r.SInterval[1]
	if r.SEstimate >= low || r.SEstimate < prior.Mode+0.1 || r.Params.Stem.S != r.SEstimate {
		t.Errorf("s is %g, with the interval %g to %g", r.SEstimate, low, high)
	}
	pairs := r.Nested[1]
	if atEstimate := 2 * (r.Refined + r.LogPrior - pairs.Refined - pairs.LogPrior); atEstimate < 0 || atEstimate > r.StackingStatistic-3.84 {
		t.Errorf("outside the interval the statistic is %g, and at the top %g", atEstimate, r.StackingStatistic)
	}
}

func TestTheUnitIsTheOneThatWasFixed(t *testing.T) {
	params := fixture.RichParams()
	d := simulated.Family(t, params, strings.Repeat("(.)", 60), 6, 0.2, 1)
	standard := run(t, d, params, Settings{Model: General})
	fixture.Near(t, "the mean rate", engine.New(d, 0, 1).MeanRate(standard.Params), 1, 1e-9)
	for _, rate := range []float64{1e-6, 1e4} {
		params.Loop.Rate = rate
		r := run(t, d, params, Settings{Model: General, Fix: []string{"loop.rate"}})
		fixture.Near(t, "the log-likelihood at a fixed rate", r.LogLikelihood, standard.LogLikelihood, 0.1)
		fixture.Near(t, "the loops' substitutions", rate*r.Tree.Length(), standard.Params.Loop.Rate*standard.Tree.Length(), 0.02)
	}
	var first *Result
	for _, factor := range []float64{1, 1e-5, 1e7} {
		d.Tree = standard.Tree.Clone()
		scaleLengths(d.Tree, factor)
		r := run(t, d, rnamodel.DefaultParams(), Settings{Model: General, Fix: []string{"lengths"}})
		if first == nil {
			first = r
		}
		fixture.Near(t, "the log-likelihood on fixed lengths", r.LogLikelihood, first.LogLikelihood, 1e-3)
		fixture.Near(t, "the loop rate", r.Params.Loop.Rate*factor, standard.Params.Loop.Rate, 0.1)
	}
}

func TestRatesStartNearTheirBestOnAFixedTree(t *testing.T) {
	for _, mean := range []float64{0.01, 0.3} {
		d := simulated.Family(t, rnamodel.DefaultParams(), strings.Repeat(".", 400), 8, mean, 1)
		scaleLengths(d.Tree, 1000)
		p := fixture.Must(newProblem(d, rnamodel.DefaultParams(), Settings{Model: YuThorne, Fix: []string{"lengths"}}))(t)
		s := p.firstState()
		if err := p.startRates(t.Context(), s); err != nil {
			t.Fatal(err)
		}
		fixture.Near(t, "the logarithm of the rate", math.Log(s.Params.Loop.Rate), math.Log(1e-3), math.Log(2))
	}
}

func TestStartsKeepWhatTheModelHas(t *testing.T) {
	hky := (&problem{Settings: Settings{Model: YuThorne}}).restrict(fixture.RichParams()).Loop.Exchange
	fixture.Near(t, "kappa", hky[1]/hky[0], (2.2+3.3)/2/((1.2+1.6+0.9+1)/4), 1e-12)

	d := hairpins(t, fixture.RichParams(), 4, 2)
	params := fixture.RichParams()
	params.Stem.Rate = 5
	fixture.Must(newProblem(d, params, Settings{Model: General}))(t).startStemsAsTypical(&params)
	if ratio := params.Stem.Rate / 5; ratio < 0.4 || ratio > 1.5 || params.Loop.Rate != 0.7 {
		t.Errorf("the rates become %g and %g", params.Stem.Rate, params.Loop.Rate)
	}
}

func TestASubsampleFindsTheScaleOfTheTree(t *testing.T) {
	d := simulated.Family(t, rnamodel.DefaultParams(), strings.Repeat(".", 60), largeFamily+50, 0.05, 1)
	length := d.Tree.Length()
	p := fixture.Must(newProblem(d, rnamodel.DefaultParams(), Settings{Model: YuThorne}))(t)
	p.data, p.engine = d, engine.New(d, 0, 1)
	s := p.firstState()
	scaleLengths(s.Tree, 3)
	o := fixture.Must(p.objective(engine.Unpaired, s))(t)
	fixture.Must(p.startFromSubsample(t.Context(), o, s.Params))(t)
	fixture.Near(t, "the tree's length", o.Tree.Length(), length, 0.15*length)
}

func TestWarningsFitTheData(t *testing.T) {
	const fourTips = "((a,b),c,d);"
	same, other := strings.Repeat("ACGU", 20), strings.Repeat("CAUG", 20)
	loops := strings.Repeat(".", len(same))
	even := rnamodel.DefaultParams()
	even.Loop.Exchange = rnamodel.HKY(1)
	for words, d := range map[string]*rnamodel.Data{
		"do not differ":  fixture.OnTips(t, fourTips, loops, same),
		"Two sequences":  fixture.OnTips(t, "(a,b);", loops, same, "U"+same[1:]),
		"look unrelated": fixture.OnTips(t, fourTips, loops, same, "U"+same[1:], "G"+same[1:], other),
	} {
		if r := run(t, d, even, Settings{Model: YuThorne, Fix: []string{"freqs", "kappa"}}); !warns(r, words) {
			t.Errorf("%q is not among %q", words, r.Warnings)
		}
	}
	ample := simulated.Family(t, rnamodel.DefaultParams(), strings.Repeat(".", 500), 8, 0.2, 1)
	if r := run(t, ample, rnamodel.DefaultParams(), Settings{Model: YuThorne}); len(r.Warnings) > 0 {
		t.Errorf("ample data give %q", r.Warnings)
	}
}

func TestTheMStepIsCountsOverTime(t *testing.T) {
	network := branching.IsingChain(1, 0, 1)
	next, free := maximizeRates(network, [][]branching.Statistics{{{Dwell: []float64{2, 4}, Counts: []float64{0, 3, 1, 0}}}})
	if q := next.Components[0].Rates[0]; free != 2 || !slices.Equal([]float64{q[0][1], q[1][0]}, []float64{1.5, 0.25}) {
		t.Errorf("the rates are %v", q)
	}
}
