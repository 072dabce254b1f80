package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// A candidate jump is one step of a Markov chain, so Bayes's rule gives all that the kernels compute.
func TestACandidateJumpFollowsBayesRule(t *testing.T) {
	eachForm(t, func(t *testing.T) {
		for _, states := range []int{4, 16} {
			const groups = 3
			rng := rand.New(rand.NewPCG(1, 1))
			random := func(n int) []float64 {
				v := make([]float64, n)
				for i := range v {
					v[i] = rng.Float64()
				}
				return v
			}
			size, cells := groups*states, states*states
			c := Candidate{make([]float64, size), random(size), random(size), random(cells), random(groups), 0.3}
			arrivals := make([]float64, cells)
			for cell, rate := range c.Departures {
				arrivals[cell%states*states+cell/states] = rate
			}
			Retreat(c.Before, c.After, c.Rates, arrivals, c.Factors, c.Scale)

			law, prior := random(size), random(size)
			floats.MulTo(law, prior, c.Before)
			before, wantLaw := make([]float64, size), make([]float64, size)
			wantTotal, wantJumps := make([]float64, states), make([]float64, cells)
			for from := range size {
				for y := range states {
					to, cell := from-from%states+y, from%states*states+y
					step := c.Scale * c.Factors[from/states] * c.Departures[cell]
					wantJumps[cell] += prior[from] * step * c.After[to]
					if to == from {
						step += 1 - c.Scale*c.Rates[from]
					}
					before[from] += step * c.After[to]
					wantLaw[to] += prior[from] * step * c.After[to]
					wantTotal[y] += prior[from] * step * c.After[to]
				}
			}
			total, first, second := random(states), make([]float64, cells), slices.Clone(wantJumps)
			c.Advance(law, total, first, second, random(size))
			floats.Scale(0.5, second)
			got, want := slices.Concat(c.Before, law, total, first, second), slices.Concat(before, wantLaw, wantTotal, wantJumps, wantJumps)
			if !floats.EqualApprox(got, want, 1e-12) {
				t.Errorf("%d states give\n%v, want\n%v", states, got, want)
			}
		}
	})
}

func TestImpossibleStatesStayAtZero(t *testing.T) {
	eachForm(t, func(t *testing.T) {
		certain, none := []float64{1, 0, 0, 0}, make([]float64, 16)
		c := Candidate{certain, certain, none, none, []float64{1}, 1}
		law, total := slices.Clone(certain), make([]float64, 4)
		c.Advance(law, total, make([]float64, 16), make([]float64, 16), make([]float64, 4))
		if !slices.Equal(total, certain) {
			t.Errorf("the posterior becomes %v", total)
		}
	})
}

func TestTallyAndJoin(t *testing.T) {
	eachForm(t, func(t *testing.T) {
		first, second, values := []float64{1, 1, 1, 1}, []float64{0, 0, 0, 2}, []float64{1, 2, 3, 4}
		Tally(first, second, values, 0.5)
		sum := Join(first, second, 2)
		if !slices.Equal(first, []float64{1.5, 4, 7.5, 24}) || math.Abs(sum-37) > 1e-12 {
			t.Errorf("the product is %v, with the sum %v", first, sum)
		}
	})
}
