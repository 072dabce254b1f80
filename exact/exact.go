// Package exact solves a small CTBN on a tree as one Markov process on the joint states of its components.
// It uses sparse uniformisation (Jensen 1953), and never forms the joint rate matrix.
package exact

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rnamf/branching"
	"rnamf/internal/solver/plan"
)

// MaxStates is the most joint states that Solve takes.
const MaxStates = 1 << 18

const (
	maxCells = 1 << 27 // joint states times points, at 16 bytes each
	maxWork  = 3e10    // joint states times components times terms of the series
)

// Check reports, at once, whether a valid network has few enough states for Solve.
func Check(n *branching.Network) error {
	if n.JointStates(n.ConsecutiveBlocks(len(n.Components))[0]) > MaxStates {
		return fmt.Errorf("%w for exact inference, which takes at most %d joint states; use mean field or Gibbs", branching.ErrTooLarge, MaxStates)
	}
	return nil
}

// Solve returns the exact posterior and log-likelihood.
func Solve(ctx context.Context, problem branching.Problem) (*branching.Posterior, error) {
	p, err := plan.New(problem)
	if err != nil {
		return nil, err
	}
	if err := Check(p.Network); err != nil {
		return nil, err
	}
	law, err := p.Network.InitialLaw()
	if err != nil {
		return nil, err
	}
	s := &solution{process: newProcess(p), marginals: map[place][][]float64{}, statistics: map[int][]branching.Statistics{}, detailed: -1}
	if s.states*len(p.Points) > maxCells || s.rate*p.Tree.Length()*float64(max(s.states, 1000)*len(s.members)) > maxWork {
		return nil, fmt.Errorf("%w for exact inference: the tree is too large or the rates too high for %d joint states; use mean field or Gibbs", branching.ErrTooLarge, s.states)
	}
	if err := plan.CheckMemory(plan.ExactBytes(p.Network, len(p.Points)), "use mean field"); err != nil {
		return nil, err
	}
	logZ, err := s.backward(ctx)
	if err != nil {
		return nil, err
	}
	if err := s.forward(ctx); err != nil {
		return nil, err
	}
	return &branching.Posterior{Expectations: s, LogLikelihood: logZ - law.LogNormalizer, Kind: branching.Exact, Converged: true}, nil
}

func (s *solution) backward(ctx context.Context) (logZ float64, err error) {
	s.below, s.above = make([][]float64, len(s.Points)), make([][]float64, len(s.Points))
	for p := range s.below {
		s.below[p] = make([]float64, s.states) // logarithms until the point's turn
	}
	for p := len(s.Points) - 1; p >= 0; p-- {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		point, rho := &s.Points[p], s.below[p]
		for _, f := range point.Factors {
			logs := make([]float64, len(f.Values))
			for i, v := range f.Values {
				logs[i] = math.Log(v)
			}
			for x, i := range s.tableIndex(f.Components) {
				rho[x] += logs[i]
			}
		}
		top := floats.Max(rho)
		if math.IsInf(top, -1) {
			return 0, s.Impossible(s.Blocks[0].Members, p)
		}
		for x, v := range rho {
			rho[x] = math.Exp(v - top)
		}
		if logZ += top; p == 0 {
			break
		}
		if point.Jump != nil {
			s.Cross(point.Jump, rho)
		}
		s.above[p] = slices.Clone(rho)
		logZ += s.carry(s.above[p], point, point.Length(), rootward)
		for x, v := range s.above[p] {
			s.below[point.Parent][x] += math.Log(v)
		}
	}
	return logZ + math.Log(floats.Sum(s.below[0])), nil
}

func (s *solution) forward(ctx context.Context) error {
	children := make([][]int, len(s.Points))
	for p := 1; p < len(s.Points); p++ {
		children[s.Points[p].Parent] = append(children[s.Points[p].Parent], p)
	}
	for p := range s.Points {
		if err := ctx.Err(); err != nil {
			return err
		}
		mu := s.arrival(p)
		if jump := s.Points[p].Jump; jump != nil {
			s.Cross(jump, mu)
		}
		s.marginals[place{p, s.Points[p].End}] = s.split(mu)
		for _, child := range children[p] {
			for x, rho := range s.above[child] {
				if s.above[child][x] = 0; rho > 1e-290 {
					s.above[child][x] = mu[x] / rho
				}
			}
		}
	}
	return nil
}

// arrival returns the joint posterior at the end of a point's piece, before any observed jump.
func (s *solution) arrival(p int) []float64 {
	mu := slices.Clone(s.below[p])
	if p > 0 {
		alpha := slices.Clone(s.above[p])
		s.carry(alpha, &s.Points[p], s.Points[p].Length(), tipward)
		floats.Mul(mu, alpha)
	}
	floats.Scale(1/floats.Sum(mu), mu)
	return mu
}
