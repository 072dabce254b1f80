package optim

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"

	"rnamf/internal/engine"
	"rnamf/internal/fixture"
	"rnamf/rnamodel"
)

func onRidge(d *rnamodel.Data) (*Objective, []float64) {
	o := newObjective(d, engine.Unstacked, fixture.RichParams(),
		"stem.rate", "stem.freqs.A", "stem.freqs.C", "stem.freqs.G", "stem.pair_cost.AU", "stem.pair_cost.GU", "stem.pair_cost.mismatch")
	o.Params.Stem.S = 0
	return o, o.Encode(o.Params)
}

func muchData(t *testing.T) *rnamodel.Data { return hairpins(t, 150, 40) }

// nearby moves each parameter by about some size.
func nearby(o *Objective, x []float64, size float64) []float64 {
	rng, moved := rand.New(rand.NewPCG(1, 0)), slices.Clone(x)
	for i := range o.Free {
		moved[i] += size * rng.NormFloat64()
	}
	return moved
}

func TestOnlyMuchDataHasARidge(t *testing.T) {
	if newRidge(onRidge(hairpins(t, 60, 5))) != nil || newRidge(onRidge(muchData(t))) == nil {
		t.Error("the ridge does not depend on the amount of data")
	}
}

func TestABentStepMovesTheRatesInAStraightLine(t *testing.T) {
	o, x := onRidge(muchData(t))
	r := newRidge(o, x)
	slopes := nearby(o, make([]float64, len(o.Free)), 1)
	along := r.linear(slopes)
	if got := r.slopesOf(along, x[:len(o.Free)]); !floats.EqualApprox(got, slopes, 1e-4) {
		t.Errorf("the slopes are %v, want %v", got, slopes)
	}
	straight := nearby(o, x, 0.01)
	want := along(x) + floats.Dot(slopes, straight[:len(slopes)]) - floats.Dot(slopes, x[:len(slopes)])
	if bent, plain := math.Abs(along(r.bend(x, straight))-want), math.Abs(along(straight)-want); bent > plain/10 {
		t.Errorf("a bent step is off by %g, and a straight one by %g", bent, plain)
	}
}

func TestPullIsTheChainRuleOfBend(t *testing.T) {
	o, x := onRidge(muchData(t))
	r, straight := newRidge(o, x), nearby(o, x, 0.1)
	gradient := nearby(o, slices.Repeat([]float64{1}, len(x)), 1)
	want := fd.Gradient(nil, func(to []float64) float64 { return floats.Dot(gradient, r.bend(x, to)) }, straight, &fd.Settings{Formula: fd.Central})
	if got := r.pull(straight, gradient); !floats.EqualApprox(got, want, 1e-4) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestTheShortcutsOfMuchDataKeepTheProfile(t *testing.T) {
	if testing.Short() {
		t.Skip("it fits a large family")
	}
	profile := traced(t, muchData(t), Normal{})
	if !profile.hasMuchData() || !slices.ContainsFunc(profile.knots[1:], func(k knot) bool { return !k.isMeasured }) {
		t.Fatal("no knot borrowed its gap")
	}
	top := profile.Peak(profile.Refined)
	if top.Low > 0.2 || top.High < 0.2 {
		t.Errorf("for a true s of 0.2 the peak is %+v", top)
	}
	for _, s := range []float64{top.Low, top.S, top.High} {
		o, x := profile.Start(s)
		best, _, err := o.Climb(t.Context(), fixture.Must(o.At(t.Context(), x))(t), profile.metric, 100, 1e-2)
		if err != nil {
			t.Fatal(err)
		}
		gap := fixture.Must(o.Refine(t.Context(), best.X))(t).BoundGap
		fixture.Near(t, "the bound", profile.Bound(s), best.Value, knotGain)
		fixture.Near(t, "the gap", profile.BoundGap(s), gap, gap/10)
	}

	o, x := profile.Start(top.S)
	at := fixture.Must(o.At(t.Context(), nearby(o, x, 0.02)))(t)
	cheap := fixture.Must(profile.standIn(t.Context(), o, at))(t)
	same := fixture.Must(cheap.At(t.Context(), at.X))(t)
	if math.Abs(same.Value-at.Value) > 1e-6 || !floats.EqualApprox(same.Gradient, at.Gradient, 1e-4) {
		t.Errorf("at its own place the stand-in has the value %g, want %g, or another gradient", same.Value, at.Value)
	}
	guess, gain, err := profile.guessTop(t.Context(), o, at)
	if err != nil || guess == nil {
		t.Fatal("the stand-in made no guess:", err)
	}
	left := profile.Bound(top.S) - at.Value
	fixture.Near(t, "the gain that the stand-in foresees", gain, left, left/5)
	fixture.Near(t, "the value at its guess", fixture.Must(o.At(t.Context(), guess))(t).Value, profile.Bound(top.S), left/10)
}
