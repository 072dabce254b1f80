package meanfield

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
)

// A draw's closed forms must be those of the system that the stepper integrates. Their higher terms are too small on real
// panels for a test of the draws themselves to see.
func TestADrawSeesTheRatesThatAreIntegrated(t *testing.T) {
	piece := &panelPiece{solver: &solver{}}
	piece.system = system{
		edges: []edge{{from: 0, to: 1}}, rate: []lanes{{3, 0.7, -1.1, 1.9}},
		diagonal: []lanes{{-2, 0.9, 1.3, -1.7}, {}}, length: 0.6,
	}
	slope := func(rho []float64, time float64) float64 {
		change := make([]float64, 2)
		piece.system.Derive(change, rho, time-0.5)
		return -change[0]
	}
	for _, time := range []float64{0.15, 0.8, 1} {
		want := quad.Fixed(func(time float64) float64 { return slope([]float64{1, 0}, time) }, 0, time, 3, nil, 0)
		if got := piece.Exposure(0, time); math.Abs(got-want) > 1e-12 {
			t.Errorf("the exposure up to %g is %g, want %g", time, got, want)
		}
		rates := make([]float64, 2)
		piece.Rates(rates, 0, time)
		if want := slope([]float64{0, 1}, time) / piece.system.length; math.Abs(rates[1]-want) > 1e-12 || rates[0] != 0 {
			t.Errorf("the rates at %g are %v, want %g", time, rates, want)
		}
	}
}
