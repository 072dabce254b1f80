package optim

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/stat/distuv"

	"rnamf/internal/fixture"
)

func knotsOn(value, gap func(float64) float64) (k knots) {
	for _, s := range []float64{0, 0.15, 0.25, 0.6} {
		k = append(k, knot{s: s, value: value(s), slope: fd.Derivative(value, s, central), boundGap: gap(s), x: []float64{1 + 2*s}})
	}
	return k
}

func TestKnotsReproduceWhatTheyShould(t *testing.T) {
	cubic := func(s float64) float64 { return 2 + 30*s - 70*s*s + 11*s*s*s }
	parabola := func(s float64) float64 { return 2 + 30*s - 70*s*s }
	square := func(s float64) float64 { return 40 * s * s }
	for _, s := range []float64{0.02, 0.15, 0.22, 0.5} {
		fixture.Near(t, "a cubic", knotsOn(cubic, square).bound(s), cubic(s), 1e-7)
	}
	k := knotsOn(parabola, square)
	for s, distance := range map[float64]float64{0.02: 0.02, 0.22: 0.03, 0.3: 0.05, 0.8: 0.2} {
		fixture.Near(t, "a parabola", k.bound(s), parabola(s), 1e-7)
		fixture.Near(t, "the gap", k.square(s, gapOf), square(s), 1e-9)
		fixture.Near(t, "the place", k.placeAt(s)[0], 1+2*s, 1e-12)
		fixture.Near(t, "the distance", k.distance(s), distance, 1e-12)
	}
	bent := func(s float64) float64 { return (5*s - 2*s*s) * (5*s - 2*s*s) }
	fixture.Near(t, "a gap whose root is a parabola", knotsOn(parabola, bent).square(0.18, gapOf), bent(0.18), 1e-12)
}

func TestTheGapHasNoKink(t *testing.T) {
	k := knotsOn(math.Sin, func(s float64) float64 { return 9 * math.Pow(s, 1.3) })
	for _, at := range k[1:] {
		const step = 1e-7
		fixture.Near(t, "the change of slope", (k.square(at.s+step, gapOf)-2*k.square(at.s, gapOf)+k.square(at.s-step, gapOf))/step, 0, 1e-4)
	}
}

func TestANormalCurveGivesTheUsualInterval(t *testing.T) {
	fixture.Near(t, "twice the drop", 2*ProfileDrop, distuv.ChiSquared{K: 1}.Quantile(0.95), 1e-4)
	for _, mean := range []float64{0.01, 0.3037, 0.3083, 0.95} {
		normal := distuv.Normal{Mu: mean, Sigma: 0.05}
		top := findPeak(normal.LogProb, 1)
		fixture.Near(t, "the top", top.S, mean, 1e-4)
		fixture.Near(t, "its value", top.Value, normal.LogProb(mean), 1e-5)
		fixture.Near(t, "the low end", top.Low, max(0, normal.Quantile(0.025)), 2e-4)
		fixture.Near(t, "the high end", top.High, min(1, normal.Quantile(0.975)), 2e-4)
	}
}

func gapOf(k knot) float64 { return k.boundGap }

func TestTheTopOfAParabola(t *testing.T) {
	fixture.Near(t, "a free top", topOfParabola(6, 4, 10), 6*6/(2*4.), 1e-12)
	fixture.Near(t, "a top out of reach", topOfParabola(6, 4, 0.5), 3-0.5, 1e-12)
	fixture.Near(t, "a line", topOfParabola(-6, -1, 0.5), 3, 1e-12)
}
