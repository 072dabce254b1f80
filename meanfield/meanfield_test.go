package meanfield_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"rnamf/branching"
	"rnamf/exact"
	"rnamf/internal/fixture"
	"rnamf/meanfield"
	"rnamf/tree"
)

func solve(t testing.TB, p branching.Problem, s meanfield.Settings) *meanfield.Result {
	t.Helper()
	result := fixture.Must(meanfield.Solve(t.Context(), p, s))(t)
	if !result.Converged {
		t.Fatal("not converged")
	}
	return result
}

func TestIsingChainReachesTheKnownOptima(t *testing.T) {
	p := (1 - math.Exp(-2*0.64)) / 2
	for _, c := range []struct{ beta, tau, want, within float64 }{
		{0, 2, 5*math.Log(p) + 3*math.Log(1-p), 1e-6}, {0.5, 1, -8.25573, 0.002}, {1, 4, -6.31984, 0.002}, {2, 8, -8.89609, 0.002},
	} {
		for seed := range uint64(5) {
			if got := solve(t, fixture.PaperChain(c.beta, c.tau), meanfield.Settings{Seed: seed}).LogLikelihood; math.Abs(got-c.want) > c.within {
				t.Errorf("beta %g, tau %g, seed %d: got %.7f, want %.7f", c.beta, c.tau, seed, got, c.want)
			}
		}
	}
}

func TestBlocksTightenTheBoundUpToExact(t *testing.T) {
	p, last := fixture.PaperChain(1, 4), math.Inf(-1)
	var result *meanfield.Result
	for _, size := range []int{1, 2, 4, 8} {
		p.Network.Blocks = p.Network.ConsecutiveBlocks(size)
		if result = solve(t, p, meanfield.Settings{}); result.LogLikelihood < last+0.01 {
			t.Errorf("blocks of %d give %g, after %g", size, result.LogLikelihood, last)
		}
		last = result.LogLikelihood
	}
	truth := fixture.Must(exact.Solve(t.Context(), p))(t)
	if d := fixture.Distance(p, result, truth); math.Abs(last-truth.LogLikelihood) > 1e-5 || d > 1e-4 {
		t.Errorf("one block gives %g, not %g, and expectations off by %g", last, truth.LogLikelihood, d)
	}
}

func TestTwoModesAreChosenBySeed(t *testing.T) {
	var plus, minus int
	for seed := range uint64(12) {
		result := solve(t, fixture.TwoModes(), meanfield.Settings{Seed: seed})
		switch a, b := result.Marginal(nil, 0, 1, 0.5)[1], result.Marginal(nil, 1, 1, 0.5)[1]; {
		case a > 0.9 && b > 0.9:
			plus++
		case a < 0.1 && b < 0.1:
			minus++
		default:
			t.Errorf("seed %d is in no mode: %g and %g", seed, a, b)
		}
	}
	if plus == 0 || minus == 0 {
		t.Errorf("the modes were chosen %d and %d times", plus, minus)
	}
}

func TestBoundOnRandomProblems(t *testing.T) {
	for seed := range uint64(300) {
		coupled := seed%3 != 0
		p := fixture.RandomProblem(t, seed, coupled)
		if seed%3 == 2 {
			p.Network.Blocks = p.Network.ConsecutiveBlocks(2)
		}
		truth := fixture.Must(exact.Solve(t.Context(), p))(t)
		result := solve(t, p, meanfield.Settings{Seed: seed, Tolerance: 1e-5})
		gap := truth.LogLikelihood - result.LogLikelihood
		if gap < -1e-6 {
			t.Errorf("seed %d: the bound is %g above the exact value", seed, -gap)
		}
		if !coupled || len(result.Blocks) == 1 {
			if d := fixture.Distance(p, result, truth); gap > 1e-6 || d > 2e-5 {
				t.Errorf("seed %d: nothing couples the blocks, but the bound is off by %g and expectations by %g", seed, gap, d)
			}
		}
		for i := 1; i < len(result.Bounds); i++ {
			if fall := result.Bounds[i-1] - result.Bounds[i]; fall > 1e-6 {
				t.Errorf("seed %d: the bound fell by %g in sweep %d", seed, fall, i+1)
			}
		}
		checkMarginals(t, p, result)
	}
}

func checkMarginals(t *testing.T, p branching.Problem, e branching.Expectations) {
	for c := range p.Network.Components {
		for b := 1; b < len(p.Tree.Nodes); b++ {
			if sum := floats.Sum(e.Marginal(nil, c, b, 0.3)); math.Abs(sum-1) > 1e-12 {
				t.Errorf("a marginal sums to %g", sum)
			}
			if below, above := e.Marginal(nil, c, b, 1e-9), e.Marginal(nil, c, p.Tree.Nodes[b].Parent, 1-1e-9); !floats.EqualApprox(below, above, 1e-5) {
				t.Errorf("marginals differ across a vertex: %v and %v", above, below)
			}
		}
	}
}

// At the optimum the bound's derivative in a rate is that of the energy alone, which tests ψ.
func TestStatisticsAreTheScoreOfTheBound(t *testing.T) {
	for seed := range uint64(10) {
		p := fixture.RandomProblem(t, seed, true)
		settings := meanfield.Settings{Tolerance: 1e-9}
		settings.Start = solve(t, p, settings)
		c := p.Network.Components[0]
		u := len(c.Rates) - 1
		rate, score := c.Rates[u][1][0], 0.0
		for b := range p.Tree.Nodes {
			s := settings.Start.StatisticsByParents(0, b)[u]
			score += s.Counts[len(c.States)] - rate*s.Dwell[1]
		}
		at := func(step float64) float64 {
			c.Rates[u][1][0] = rate * math.Exp(step)
			return solve(t, p, settings).LogLikelihood
		}
		if want := (at(1e-3) - at(-1e-3)) / 2e-3; math.Abs(score-want) > 1e-4 {
			t.Errorf("seed %d: got %g, want %g", seed, score, want)
		}
	}
}

// With no evidence, a symmetric two-state process of rate q jumps qT times on average.
func TestEnergyAndEntropyOfAPriorProcess(t *testing.T) {
	const q, time = 1.5, 2.0
	result := solve(t, branching.Problem{Network: branching.IsingChain(1, 0, 2*q), Tree: tree.Interval(time)}, meanfield.Settings{})
	if want := math.Ln2 + q*time*(1-math.Log(q)); math.Abs(result.Entropy-want) > 1e-6 || math.Abs(result.Energy+want) > 1e-6 {
		t.Errorf("entropy %g and energy %g, want ±%g", result.Entropy, result.Energy, want)
	}
}

func TestRestartsKeepTheBestBound(t *testing.T) {
	p, improved := fixture.Ising(2, 8, 1, "-+-++-", "+-+--+"), false
	for seed := range uint64(6) {
		gain := solve(t, p, meanfield.Settings{Seed: seed, Restarts: 8}).LogLikelihood - solve(t, p, meanfield.Settings{Seed: seed}).LogLikelihood
		if improved = improved || gain > 0.1; gain < 0 {
			t.Errorf("seed %d: restarts lost %g", seed, -gain)
		}
	}
	if !improved {
		t.Error("restarts never found a better mode")
	}
}

func TestSaysWhenItStops(t *testing.T) {
	if fixture.Must(meanfield.Solve(t.Context(), fixture.PaperChain(2, 8), meanfield.Settings{MaxSweeps: 1}))(t).Converged {
		t.Error("one sweep is reported as converged")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := meanfield.Solve(ctx, fixture.PaperChain(1, 4), meanfield.Settings{}); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: %v", err)
	}
	if _, err := meanfield.Solve(t.Context(), fixture.PaperChain(1, 1e12), meanfield.Settings{}); !errors.Is(err, branching.ErrTooLarge) {
		t.Errorf("with absurd rates: %v", err)
	}
	if _, err := meanfield.Solve(t.Context(), fixture.PaperChain(1, 0), meanfield.Settings{}); !errors.Is(err, branching.ErrImpossible) {
		t.Errorf("with no rates: %v", err)
	}
}

func BenchmarkIsingChain(b *testing.B) {
	for size := 8; size <= 1024; size *= 2 {
		p := fixture.Ising(1, 4, 0.64, strings.Repeat("++++++--", size/8), strings.Repeat("---+++++", size/8))
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			for b.Loop() {
				solve(b, p, meanfield.Settings{})
			}
			b.ReportMetric(b.Elapsed().Seconds()*1e6/float64(b.N*size), "µs/component")
		})
	}
}

func TestDrawsHaveTheExpectedTimesAndCounts(t *testing.T) {
	const draws = 1000
	for seed := range uint64(6) {
		p := fixture.RandomProblem(t, seed, true)
		solved := fixture.Must(meanfield.Solve(t.Context(), p, meanfield.Settings{}))(t)
		histories := fixture.Must(solved.Draw(t.Context(), draws, rand.New(rand.NewPCG(seed, 0))))(t)
		for c := range p.Network.Components {
			fixture.DrawsMatch(t, p.Tree, histories, solved, c)
		}
	}
}
