package adam

import (
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestAdamTakesStepsOfItsRate(t *testing.T) {
	optimizer, x := New(2), []float64{0, 0}
	for range 5 {
		optimizer.Step(x, []float64{40, -3}, 0.1)
	}
	if !floats.EqualApprox(x, []float64{-0.5, 0.5}, 1e-3) {
		t.Errorf("five steps of 0.1 down steady slopes end at %v", x)
	}
}
