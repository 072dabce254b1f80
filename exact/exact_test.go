package exact_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"rnamf/branching"
	"rnamf/exact"
	"rnamf/internal/fixture"
	"rnamf/tree"
)

// The values are CTBN-RLE's (Shelton et al.).
func TestIsingChainMatchesAnotherImplementation(t *testing.T) {
	for _, c := range []struct{ beta, tau, want float64 }{{0.5, 1, -8.18291}, {1, 4, -5.25852}, {2, 8, -6.05751}} {
		got := fixture.Must(exact.Solve(t.Context(), fixture.PaperChain(c.beta, c.tau)))(t).LogLikelihood
		if math.Abs(got-c.want) > 1e-4 {
			t.Errorf("beta %g, tau %g: got %g, want %g", c.beta, c.tau, got, c.want)
		}
	}
}

func TestTwoModesAverageToOneHalf(t *testing.T) {
	posterior := fixture.Must(exact.Solve(t.Context(), fixture.TwoModes()))(t)
	if p := posterior.Marginal(nil, 0, 1, 0.5)[0]; math.Abs(p-0.5) > 1e-6 {
		t.Errorf("the marginal in the middle is %g", p)
	}
}

func TestWatchedTrajectoryHasItsDensity(t *testing.T) {
	p := branching.Problem{
		Network: &branching.Network{Components: []branching.Component{{States: []string{"a", "b"}, Rates: []branching.RateMatrix{{{0, 2}, {3, 0}}}}}},
		Tree:    tree.Interval(1),
	}
	p.Evidence.Trajectories = []branching.Trajectory{{Branch: 1, End: 1, Jumps: []branching.Jump{{Time: 0.25, State: 1}}}}
	want := math.Log(0.5) - 2*0.25 + math.Log(2) - 3*0.75
	if got := fixture.Must(exact.Solve(t.Context(), p))(t).LogLikelihood; math.Abs(got-want) > 1e-9 {
		t.Errorf("got %g, want %g", got, want)
	}
}

// A marginal is the likelihood with one more observation, over the likelihood without it.
func TestMarginalsAreRatiosOfLikelihoods(t *testing.T) {
	for seed := range uint64(20) {
		p := fixture.RandomProblem(t, seed, true)
		base := fixture.Must(exact.Solve(t.Context(), p))(t)
		for x, marginal := range base.Marginal(nil, 0, 1, 0.4) {
			more := p
			more.Evidence.Observations = append(slices.Clip(p.Evidence.Observations), branching.Observation{
				Branch: 1, Time: 0.4 * p.Tree.Nodes[1].Length, Likelihood: branching.Certain(len(p.Network.Components[0].States), x)})
			want := 0.0
			if extended, err := exact.Solve(t.Context(), more); !errors.Is(err, branching.ErrImpossible) {
				want = math.Exp(fixture.Must(extended, err)(t).LogLikelihood - base.LogLikelihood)
			}
			if math.Abs(marginal-want) > 1e-8 {
				t.Errorf("seed %d, state %d: got %g, want %g", seed, x, marginal, want)
			}
		}
	}
}

// The derivative of the log-likelihood in the logarithm of a rate is its count less rate times dwell.
func TestStatisticsAreTheScore(t *testing.T) {
	for seed := range uint64(20) {
		p := fixture.RandomProblem(t, seed, true)
		for _, rates := range p.Network.Components[1].Rates {
			floats.Scale(15, rates[1]) // long enough for several strides
		}
		posterior := fixture.Must(exact.Solve(t.Context(), p))(t)
		c := p.Network.Components[0]
		u, size := len(c.Rates)-1, len(c.States)
		rate, score := c.Rates[u][1][0], 0.0
		for b := range p.Tree.Nodes {
			s := posterior.StatisticsByParents(0, b)[u]
			score += s.Counts[size] - rate*s.Dwell[1]
		}
		at := func(step float64) float64 {
			c.Rates[u][1][0] = rate * math.Exp(step)
			return fixture.Must(exact.Solve(t.Context(), p))(t).LogLikelihood
		}
		if want := (at(1e-4) - at(-1e-4)) / 2e-4; math.Abs(score-want) > 1e-5 {
			t.Errorf("seed %d: got %g, want %g", seed, score, want)
		}
	}
}

func TestRefusesTooManyStates(t *testing.T) {
	_, err := exact.Solve(t.Context(), branching.Problem{Network: branching.IsingChain(200, 1, 1), Tree: tree.Interval(1)})
	if !errors.Is(err, branching.ErrTooLarge) {
		t.Errorf("got %v", err)
	}
}
