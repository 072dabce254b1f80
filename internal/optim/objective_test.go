package optim

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"

	"rnamf/internal/engine"
	"rnamf/internal/fixture"
	"rnamf/internal/fixture/simulated"
	"rnamf/rnamodel"
)

func newObjective(d *rnamodel.Data, stems engine.Stems, params rnamodel.Params, free ...string) *Objective {
	o := &Objective{
		Space:  Space{Params: params, Tree: d.Tree, Lengths: &Bounded{Range: LengthRange}},
		Engine: engine.New(d, 0, 1), Stems: stems, Tolerance: 1e-4,
	}
	for _, name := range free {
		o.Free = append(o.Free, *coordinate(name))
	}
	return o
}

func atStart(t *testing.T, o *Objective) *Point {
	return fixture.Must(o.At(t.Context(), o.Encode(o.Params)))(t)
}

func maximize(t *testing.T, o *Objective) (*Point, *Metric) {
	best, metric, converged, err := o.Maximize(t.Context(), atStart(t, o))
	if err != nil || !converged {
		t.Fatal("no convergence:", err)
	}
	return best, metric
}

func hairpins(t *testing.T, count, tips int) *rnamodel.Data {
	return simulated.Family(t, fixture.RichParams(), strings.Repeat("(((...)))", count), tips, 0.2, 1)
}

// someNormal also names a parameter that is not free.
var someNormal = Normal{
	Names: []string{"loop.alpha", "stem.alpha", "stem.rate", "stem.pair_cost.AU"}, Mean: []float64{0.3, 9, -0.4, 0.1},
	Covariance: [][]float64{{0.5, 0.1, 0.2, 0}, {0.1, 1, 0, 0}, {0.2, 0, 0.4, -0.1}, {0, 0, -0.1, 0.3}},
}

func withPriors(t *testing.T) *Objective {
	d := fixture.OnTips(t, "(a:0.1,b:0.2,c:0.3);", "((..))", "GCAAGC", "GUAAGC", "ACGGGU")
	o := newObjective(d, engine.Stacked, fixture.RichParams(), "loop.alpha", "stem.rate", "stem.pair_cost.AU")
	o.Tolerance = 1e-10
	o.Prior = fixture.Must(NewPrior(o, someNormal, Offsets{AU: 1.5}))(t)
	o.LengthPrior = &LengthPrior{Rates: []float64{10, 20, 10}}
	o.MostWork = Work(o.Params, o.Tree) / 2
	return o
}

func TestTheValueAddsEachPriorAndThePenalty(t *testing.T) {
	covariance := mat.NewSymDense(3, []float64{0.5, 0.2, 0, 0.2, 0.4, -0.1, 0, -0.1, 0.3})
	mean := []float64{0.3, -0.4, 0.1}
	normal, _ := distmv.NewNormal(mean, covariance, nil)
	ofParams := normal.LogProb([]float64{math.Log(0.6), math.Log(0.9 / 0.7), 0.2 + 0.2*1.5}) - normal.LogProb(mean)
	const meanScaled = (1. + 4 + 3) / 3
	halfSquare := func(x float64) float64 { return x * x / 2 }
	ofLengths := math.Log(1*4*3) - 3*math.Log(meanScaled) - halfSquare(math.Log(meanScaled)/factorSD)
	ofWork := -halfSquare(workStiffness * math.Ln2)

	o := withPriors(t)
	p := atStart(t, o)
	fixture.Near(t, "the added terms", p.Value-p.LogLikelihood, ofParams+ofLengths+ofWork, 1e-9)
	if o.MostWork /= refusedWork; !p.HeldBack {
		t.Error("twice the work allowed is not held back")
	}
	if _, err := o.At(t.Context(), p.X); !errors.Is(err, ErrRefused) {
		t.Errorf("far too much work gives %v", err)
	}
	fixture.Near(t, "the work on a tree twice as long", Work(o.Params, fixture.OnTips(t, "(a:1,b:0.2);", ".", "A").Tree), 2*Work(o.Params, o.Tree), 1e-9)
}

func TestTheGradientMatchesFiniteDifferences(t *testing.T) {
	for _, s := range []float64{0, 0.2} {
		o := withPriors(t)
		o.Params.Stem.S = s
		p := atStart(t, o)
		want := fd.Gradient(nil, func(x []float64) float64 { return fixture.Must(o.At(t.Context(), x))(t).Value }, p.X, central)
		if !floats.EqualApprox(p.Gradient, want, 1e-3) {
			t.Errorf("at s = %g the gradient is %v, want %v", s, p.Gradient, want)
		}
		fixture.Near(t, "the slope in s", p.SlopeInS, fd.Derivative(func(s float64) float64 {
			o.Params.Stem.S = s
			return fixture.Must(o.At(t.Context(), p.X))(t).Value
		}, s, &fd.Settings{Step: 1e-6}), 1e-2)
	}
}

func TestTwoSequencesGetTheJukesCantorDistance(t *testing.T) {
	params := rnamodel.DefaultParams()
	params.Loop.Exchange = rnamodel.HKY(1)
	d := fixture.OnTips(t, "(a:0.001,b:2);", strings.Repeat(".", 4000), strings.Repeat("AAAA", 1000), strings.Repeat("AAAC", 1000))
	o := newObjective(d, engine.Unpaired, params)
	best, _ := maximize(t, o)
	fixture.Near(t, "the distance", o.TreeAt(best.X).Length(), -0.75*math.Log(1-0.25/0.75), 2e-3)
	fixture.Near(t, "the log-likelihood", best.Value, 3000*math.Log(0.75/4)+1000*math.Log(0.25/12), 0.01)
}

// With much data the scores' spread is the curvature. A move of one standard error then costs a half.
func TestTheMetricAndThePrecisionMatchTheCurvature(t *testing.T) {
	params := fixture.RichParams()
	params.Stem.S = 0
	d := simulated.Family(t, params, strings.Repeat("(.)", 3000), 5, 0.3, 2)
	o := newObjective(d, engine.Unstacked, params, "stem.rate", "stem.pair_cost.AU")
	best, _ := maximize(t, o)
	metric := o.MetricAt(best)
	cost := func(move []float64) (mean float64) {
		for _, side := range []float64{-1, 1} {
			x := floats.AddScaledTo(make([]float64, len(move)), best.X, side, move)
			mean += (best.Value - fixture.Must(o.At(t.Context(), x))(t).Value) / 2
		}
		return mean
	}
	for k := range metric.Basis {
		z := make([]float64, len(best.X)+1)
		z[k] = 1
		fixture.Near(t, "the cost of a move in the block", cost(metric.move(z)), 0.5, 0.08)
	}
	for b, spread := range metric.Spread {
		move := make([]float64, len(best.X))
		move[len(o.Free)+b] = spread / 10
		fixture.Near(t, "the cost of a move in a length", 100*cost(move), 0.5, 0.25)
	}
	var covariance mat.Dense
	if err := covariance.Inverse(o.Precision(best)); err != nil {
		t.Fatal(err)
	}
	slopes := []float64{o.Free[0].slope(best.X[0]), o.Free[1].slope(best.X[1]), 0}
	fixture.Near(t, "the variance of the features' sum", mat.Sum(&covariance)/metric.variance(slopes), 1, 0.02)
}

func TestAClimbSaysWhetherItArrived(t *testing.T) {
	params := fixture.RichParams()
	params.Stem.Rate = 30
	o := newObjective(hairpins(t, 30, 6), engine.Unstacked, params, "stem.rate", "loop.alpha", "stem.pair_cost.mismatch")
	top, _ := maximize(t, o)
	start := atStart(t, o)
	for steps, arrives := range map[int]bool{1: false, 100: true} {
		best, converged, err := o.Climb(t.Context(), start, o.MetricAt(start), steps, 0.01)
		if err != nil || converged != arrives || (top.Value-best.Value < 0.05) != arrives || best.Value <= start.Value {
			t.Errorf("%d steps reach %g of %g from %g; converged is %v: %v", steps, best.Value, top.Value, start.Value, converged, err)
		}
	}
	fixture.Near(t, "the gain allowed on a small tree", SettledGain(start), 0.01, 0)
	fixture.Near(t, "the gain allowed to 2,000 more coordinates", SettledGain(&Point{X: make([]float64, 2100)}), 2000*0.02*0.02/2, 1e-12)
}

func traced(t *testing.T, d *rnamodel.Data, normal Normal) *Profile {
	params := fixture.RichParams()
	params.Stem.S = 0
	o := newObjective(d, engine.Unstacked, params, "stem.rate", "stem.pair_cost.AU", "stem.pair_cost.GU", "stem.pair_cost.mismatch")
	offsets := NewOffsets(d, o.Engine.Helices)
	o.Prior = fixture.Must(NewPrior(o, normal, offsets))(t)
	flat, metric := maximize(t, o)
	o.Stems = engine.Stacked
	profile := NewProfile(o, flat, metric, offsets)
	if err := profile.Trace(t.Context()); err != nil {
		t.Fatal(err)
	}
	fixture.Near(t, "the profile at 0", profile.Refined(0), flat.Value, 0.01)
	return profile
}

func TestTheProfileIsTheMaximumOverAllElse(t *testing.T) {
	profile := traced(t, hairpins(t, 60, 5), Normal{})
	top := profile.Peak(profile.Refined)
	if top.Low > 0.2 || top.High < 0.2 || !profile.IsUpperLimit(top.High) || profile.IsUpperLimit(profile.Limit()) {
		t.Errorf("for a true s of 0.2 the peak is %+v, up to %g", top, profile.Limit())
	}
	for _, s := range []float64{top.Low, top.S, top.High} {
		o, x := profile.Start(s)
		start := fixture.Must(o.At(t.Context(), x))(t)
		best, _, err := o.Climb(t.Context(), start, profile.metric, 100, 1e-3)
		if err != nil {
			t.Fatal(err)
		}
		gap := fixture.Must(o.Refine(t.Context(), best.X))(t).BoundGap
		fixture.Near(t, "the bound", profile.Bound(s), best.Value, 0.1)
		fixture.Near(t, "the gap", profile.BoundGap(s), gap, 0.1)
		fixture.Near(t, "the value at the guess", start.Value, best.Value, 0.5)
	}
}

// Where no pair was read the true profile is flat, so any fall is an error.
func TestUnreadHelicesPutNoUpperLimitOnS(t *testing.T) {
	d := hairpins(t, 8, 16)
	for _, tip := range d.Tree.Tips() {
		for _, pair := range d.Structure.Pairs() {
			d.Rows[tip][pair.Five], d.Rows[tip][pair.Three] = 'N', 'N'
		}
	}
	profile := traced(t, d, Normal{
		Names: []string{"stem.rate", "stem.pair_cost.AU", "stem.pair_cost.GU", "stem.pair_cost.mismatch"}, Mean: []float64{0, 0, 0.5, 1},
		Covariance: [][]float64{{0.5, 0, 0, 0}, {0, 0.01, 0, 0}, {0, 0, 0.01, 0}, {0, 0, 0, 0.01}},
	})
	if high := profile.Peak(profile.Refined).High; profile.IsUpperLimit(high) {
		t.Errorf("the interval ends at %g", high)
	}
	if fall := profile.Refined(0) - profile.Refined(firstS); math.Abs(fall) > (profile.Bound(0)-profile.Bound(firstS)-profile.BoundGap(firstS))/2 {
		t.Errorf("the shortfall leaves a fall of %g", fall)
	}
}

// With one parameter free, the refined optimum can be found by trying a grid.
func TestTheShortfallLeadsToTheRefinedOptimum(t *testing.T) {
	params := fixture.RichParams()
	params.Stem.S = 0
	o := newObjective(simulated.Family(t, params, strings.Repeat("(((())))", 10), 4, 1.5, 1), engine.Unstacked, params, "stem.rate")
	o.Lengths = nil
	flat, metric := maximize(t, o)
	o.Stems = engine.Stacked
	profile := NewProfile(o, flat, metric, Offsets{})
	o, x := profile.Start(0.15)
	best, _, err := o.Climb(t.Context(), fixture.Must(o.At(t.Context(), x))(t), metric, 50, 1e-4)
	if err != nil {
		t.Fatal(err)
	}
	var refined []float64
	for step := range 12 {
		e := fixture.Must(o.Refine(t.Context(), []float64{best.X[0] + 0.003*float64(step)}))(t)
		refined = append(refined, e.LogLikelihood+e.BoundGap)
	}
	want := slices.Max(refined) - refined[0]
	if got := fixture.Must(profile.Shortfall(t.Context(), o, best, refined[0]-best.Value))(t); want < 0.1 || math.Abs(got/want-1) > 0.15 {
		t.Errorf("the shortfall is %g, want %g", got, want)
	}
}
