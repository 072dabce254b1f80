package branching_test

import (
	"math"
	"testing"

	"rnamf/branching"
	"rnamf/internal/fixture"
)

// Glauber's dynamics: a spin is drawn afresh at the rate tau, with the Boltzmann odds that its neighbours give.
func TestAnIsingSpinFlipsWithBoltzmannsOdds(t *testing.T) {
	const beta, tau = 0.7, 3
	n := branching.IsingChain(4, beta, tau)
	for i, c := range n.Components {
		if want := []int{1, 2, 2, 1}[i]; len(c.Parents) != want || len(c.Rates) != 1<<want {
			t.Fatalf("spin %d has the parents %v", i, c.Parents)
		}
		for u, rates := range c.Rates {
			field := 0.0
			for k, state := range n.ParentStates(c, u) {
				field += map[string]float64{"-": -1, "+": 1}[state]
				fixture.Near(t, "the distance to a parent", math.Abs(float64(c.Parents[k]-i)), 1, 0)
			}
			fixture.Near(t, "the sum of the rates", rates[0][1]+rates[1][0], tau, 1e-12)
			fixture.Near(t, "their log odds", math.Log(rates[0][1]/rates[1][0]), 2*beta*field, 1e-12)
		}
	}
}
