// Package meanfield approximates the posterior of a CTBN on a tree by independent, time-inhomogeneous
// processes, one for each component or block, and bounds the log-likelihood from below.
//
// The method is that of Cohn, El-Hay, Friedman and Kupferman, "Mean field variational approximation for
// continuous-time Bayesian networks", UAI 2009. docs/method.md gives the form used here.
//
// This package serves any network. An RNA helix has a much faster solver of its own, which rna.Infer and
// fit.RNA use by default: see package rnamf/internal/solver/helix. The two are separate so that they can
// check each other.
package meanfield

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"

	"rnamf/branching"
	"rnamf/internal/solver/plan"
)

// DefaultTolerance is the default of Settings.Tolerance.
const DefaultTolerance = 1e-3

// Settings tunes the solver. The zero value works.
type Settings struct {
	// Tolerance is the error aimed at in the bound, for each component. It sets both the accuracy of the
	// integration and when the sweeps stop. The default is DefaultTolerance.
	Tolerance float64
	MaxSweeps int    // default 1000
	Restarts  int    // further random starts; the best bound wins
	Seed      uint64 // of the random starts
	// FixedPanels, if positive, turns error control off: each piece of branch gets this many equal panels of
	// five steps. The result is then no guaranteed bound. It exists to measure what adaptivity gains.
	FixedPanels int
	// Start, if set, replaces the first random start. It must come from a problem that differs only in
	// the values of its positive rates and factors.
	Start *Result
	// Progress, if set, is called after each sweep that gives a bound.
	Progress func(sweep int, bound float64)
}

// Result is a posterior whose LogLikelihood is the free energy, Energy + Entropy.
type Result struct {
	branching.Posterior
	Energy, Entropy float64
	Blocks          [][]int // the network's, and any that rates of zero made necessary
	state           *approximation
}

// Solve raises the bound by updating one block at a time until none moves.
func Solve(ctx context.Context, problem branching.Problem, settings Settings) (*Result, error) {
	settings.Tolerance = cmp.Or(settings.Tolerance, DefaultTolerance)
	settings.MaxSweeps = cmp.Or(settings.MaxSweeps, 1000)
	if !(settings.Tolerance > 0) || settings.MaxSweeps < 0 || settings.Restarts < 0 {
		return nil, errors.New("meanfield: Tolerance, MaxSweeps and Restarts must not be negative")
	}
	p, err := plan.New(problem)
	if err != nil {
		return nil, err
	}
	m, err := newModel(p)
	if err != nil {
		return nil, err
	}
	var best *Result
	for attempt := range settings.Restarts + 1 {
		if err := m.checkMemory(0, len(p.Points)*max(1, settings.FixedPanels)); err != nil {
			return nil, err
		}
		s := newSolver(m, settings)
		if attempt == 0 && settings.Start != nil {
			err = s.copyFrom(settings.Start.state)
		} else {
			err = s.startAtRandom(ctx, rand.New(rand.NewPCG(settings.Seed, uint64(attempt))))
		}
		if err != nil {
			return nil, err
		}
		result, err := s.iterate(ctx)
		if err != nil {
			return nil, err
		}
		if best == nil || result.LogLikelihood > best.LogLikelihood {
			best = result
		}
	}
	return best, nil
}

// startAtRandom gives each block its posterior under one random state of its parents, as the paper does.
func (s *solver) startAtRandom(ctx context.Context, rng *rand.Rand) error {
	s.pinned = make([]int, len(s.families))
	for i, f := range s.families {
		s.pinned[i] = rng.IntN(len(f.outerOffsets))
	}
	defer func() { s.pinned = nil }()
	for refined := true; refined; {
		for b := range s.blocks {
			if _, err := s.update(ctx, b); err != nil {
				return err
			}
		}
		var err error
		if refined, err = s.refine(); err != nil {
			return err
		}
	}
	return nil
}

func (s *solver) iterate(ctx context.Context) (*Result, error) {
	result := &Result{Posterior: branching.Posterior{Expectations: s.approximation, Kind: branching.LowerBound}, state: s.approximation}
	for _, b := range s.Blocks {
		result.Blocks = append(result.Blocks, b.Members)
	}
	// The bound is flat at its optimum, so its error goes with the square of a marginal's.
	threshold := 0.02 * math.Sqrt(s.settings.Tolerance)
	drift := make([]float64, len(s.blocks)) // how far each block's blanket has moved since its update
	stale := true
	for !result.Converged && len(result.Bounds) < s.settings.MaxSweeps {
		for b := range s.blocks {
			if !stale && drift[b] <= threshold {
				continue
			}
			moved, err := s.update(ctx, b)
			if err != nil {
				return nil, err
			}
			drift[b] = 0
			for _, other := range s.blocks[b].blanket {
				drift[other] += moved
			}
		}
		var err error
		if stale, err = s.refine(); err != nil {
			return nil, err
		}
		if stale {
			continue // on too coarse a grid the free energy is no bound
		}
		result.Energy, result.Entropy = s.freeEnergy()
		result.LogLikelihood = result.Energy + result.Entropy
		if math.IsNaN(result.LogLikelihood) || math.IsInf(result.LogLikelihood, 0) {
			return nil, errOutOfRange
		}
		result.Bounds = append(result.Bounds, result.LogLikelihood)
		if s.settings.Progress != nil {
			s.settings.Progress(len(result.Bounds), result.LogLikelihood)
		}
		result.Converged = true
		for _, d := range drift {
			result.Converged = result.Converged && d <= threshold
		}
	}
	return result, nil
}
