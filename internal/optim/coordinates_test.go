package optim

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"

	"rnamf/internal/fixture"
	"rnamf/internal/model/named"
	"rnamf/rnamodel"
)

var central = &fd.Settings{Formula: fd.Central, Step: 1e-5}

func TestBoundedMapsOntoItsRange(t *testing.T) {
	for middle, b := range map[float64]Bounded{5: {Range: rnamodel.Range{Low: 2, High: 8}}, 4: {rnamodel.Range{Low: 2, High: 8}, true}} {
		fixture.Near(t, "the low end", b.value(0), 2, 1e-12)
		fixture.Near(t, "the middle", b.value(math.Pi/4), middle, 1e-12)
		fixture.Near(t, "the high end", b.value(b.coordinate(100)), 8, 1e-12)
		fixture.Near(t, "a round trip", b.value(b.coordinate(3)), 3, 1e-12)
		fixture.Near(t, "the slope", b.slope(0.4), fd.Derivative(func(x float64) float64 { return b.scale(b.value(x)) }, 0.4, central), 1e-8)
	}
	folded, signs := fold([]float64{0.3, -0.3, math.Pi - 0.3})
	if !floats.EqualApprox(folded, []float64{0.3, 0.3, 0.3}, 1e-12) || !slices.Equal(signs, []float64{1, -1, -1}) {
		t.Errorf("folding gives %v with the signs %v", folded, signs)
	}
}

func TestACoordinateMovesAlone(t *testing.T) {
	for model, count := range map[string]int{named.YuThorne: 12, named.Full: 26, named.General: 44} {
		free := Coordinates(model, nil)
		if len(free) != count { // with both rates
			t.Errorf("%s has %d coordinates, want %d", model, len(free), count)
		}
		for i, c := range free {
			before, after := fixture.RichParams(), fixture.RichParams()
			c.Move(&after, 0.77)
			for j, other := range free {
				want := other.Value(&before)
				if i == j {
					want = 0.77
				}
				fixture.Near(t, other.Name+" after moving "+c.Name, other.Value(&after), want, 1e-12)
			}
			fixture.Near(t, "the sum of the frequencies", floats.Sum(after.Stem.Freqs), 1, 1e-12)
		}
	}
}

func coordinate(name string) *Coordinate {
	all := Coordinates(named.General, nil)
	return &all[slices.IndexFunc(all, func(c Coordinate) bool { return c.Name == name })]
}

func TestCoordinatesKnowTheirLimits(t *testing.T) {
	params, cost := fixture.RichParams(), coordinate("stem.pair_cost.AU") // from -3 to 4
	fixture.Near(t, "a ratio", coordinate("loop.freqs.A").Value(&params), 0.38/0.22, 1e-12)
	for _, c := range []struct{ given, inside float64 }{{-3, -2.3}, {4, 3.3}, {1, 1}} {
		params.Stem.PairCost.AU = c.given
		if cost.OnLimit(&params) != (c.given != c.inside) {
			t.Errorf("OnLimit is wrong at %g", c.given)
		}
		cost.MoveInside(&params)
		fixture.Near(t, "a tenth inside the range", params.Stem.PairCost.AU, c.inside, 0.01)
	}
}

func TestFeaturesAreOnTheScaleOfTheirTransform(t *testing.T) {
	for name, want := range map[string]float64{"stem.rate": math.Log(0.9 / 0.7), "loop.alpha": math.Log(0.6), "stem.pair_cost.GU": 0.5} {
		params, c := fixture.RichParams(), coordinate(name)
		fixture.Near(t, name, c.Feature(&params), want, 1e-12)
		c.SetFeature(&params, 0.3)
		fixture.Near(t, name+" once set", c.Feature(&params), 0.3, 1e-12)
	}
}

func TestOffsetsAreMeanStackingEnergies(t *testing.T) {
	// So many rows of GC pairs make every neighbour GC. Each of the 3 pairs has 2/3 of a stack on either side.
	d := &rnamodel.Data{Structure: fixture.Must(rnamodel.ParseStructure("((()))........"))(t)}
	for row := range 1 << 15 { // which differ in the loop, as copies would count once
		d.Rows = append(d.Rows, []byte("GGGCCC"))
		for site := range 8 {
			d.Rows[row] = append(d.Rows[row], rnamodel.Bases[row>>(2*site)&3])
		}
	}
	beside := func(a, b rnamodel.PairKind) float64 {
		energy := rnamodel.StackEnergy
		return 2. / 3 * (energy(rnamodel.GC, a) + energy(a, rnamodel.GC) + energy(rnamodel.GC, b) + energy(b, rnamodel.GC)) / 2
	}
	got, base := NewOffsets(d, d.Structure.Helices()), beside(rnamodel.GC, rnamodel.CG)
	fixture.Near(t, "AU", got.AU, beside(rnamodel.AU, rnamodel.UA)-base, 1e-3)
	fixture.Near(t, "GU", got.GU, beside(rnamodel.GU, rnamodel.UG)-base, 1e-3)
	fixture.Near(t, "a mismatch", got.Mismatch, -base, 1e-3)

	cost := Offsets{AU: 1, GU: 2, Mismatch: 4}.WithS(fixture.RichParams(), 0.3).Stem.PairCost // from s = 0.2
	if !floats.EqualApprox([]float64{cost.AU, cost.GU, cost.Mismatch}, []float64{0.1, 0.3, 0.5}, 1e-12) {
		t.Errorf("the costs are %+v", cost)
	}
}
