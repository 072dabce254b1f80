// Package gibbs samples whole trajectories of a CTBN on a tree, given evidence. It is exact in the limit
// and uses no time grid.
//
// A sweep resamples each block given its Markov blanket (El-Hay, Friedman and Kupferman 2008), by the
// uniformisation step of Rao and Teh (2013). The package shares no numerics with package meanfield.
package gibbs

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"

	"rnamf/branching"
	"rnamf/internal/numeric/parallel"
	"rnamf/internal/solver/plan"
)

// Defaults of Settings.
const (
	DefaultSamples = 2000
	DefaultChains  = 4
)

// Settings tunes the sampler. The zero value works.
type Settings struct {
	Samples int // sweeps kept, over all chains; at least 4 a chain
	Chains  int
	BurnIn  int // sweeps dropped from each chain; by default a tenth of those it keeps, and at least 20
	Seed    uint64
	Threads int // by default all processors; results do not depend on it
	// Start, if set, starts every other chain from a path drawn with this posterior's marginals.
	// The other chains start from random states.
	Start branching.Expectations
	// Intervals is the number of equal parts of a branch at whose ends marginals are tallied.
	// Between those they are interpolated. The default is 100.
	Intervals int
	ByParents bool // keep the statistics by parent state, which costs time and memory
	Draws     int  // histories to return, spread evenly over the kept sweeps
	// Progress, if set, is called now and then with the sweeps done since its last call, from any chain's goroutine.
	// In all they come to Samples.
	Progress func(sweeps int)
}

// Result is a posterior estimated from samples. It has converged if its Diagnostics are good.
type Result struct {
	branching.Posterior
	Diagnostics Diagnostics
	Draws       []*branching.History
	batches     [][]batch // by chain
}

// Solve runs the chains.
func Solve(ctx context.Context, problem branching.Problem, settings Settings) (*Result, error) {
	s := settings
	s.Samples, s.Chains, s.Intervals = cmp.Or(s.Samples, DefaultSamples), cmp.Or(s.Chains, DefaultChains), cmp.Or(s.Intervals, 100)
	if s.Chains < 0 || s.Samples/4 < s.Chains || s.BurnIn < 0 || s.Intervals < 0 || s.Draws < 0 || s.Draws > s.Samples {
		return nil, errors.New("gibbs: settings must not be negative, with at least 4 samples a chain, and no more draws than samples")
	}
	s.BurnIn = cmp.Or(s.BurnIn, max(20, s.Samples/s.Chains/10))
	p, err := plan.New(problem)
	if err != nil {
		return nil, err
	}
	m, err := newModel(p)
	if err != nil {
		return nil, err
	}
	chains := make([]*chain, s.Chains)
	for i := range chains {
		chains[i] = newChain(m, rand.New(rand.NewPCG(s.Seed, uint64(i))))
	}
	for c := range p.Network.Components { // component by component, as a posterior prefers
		for i := 1; i < len(chains) && s.Start != nil; i += 2 {
			chains[i].follow(s.Start, c)
		}
	}
	tallies := make([]*tally, s.Chains)
	err = parallel.Each(ctx, s.Threads, s.Chains, func(ctx context.Context, _, i int) (err error) {
		tallies[i], err = chains[i].run(ctx, s, i*s.Samples/s.Chains, (i+1)*s.Samples/s.Chains)
		return err
	})
	if err != nil {
		return nil, err
	}
	result := &Result{Posterior: branching.Posterior{Expectations: tallies[0], Kind: branching.Unknown}}
	for i, t := range tallies {
		result.batches, result.Draws = append(result.batches, t.batches), append(result.Draws, t.draws...)
		if i > 0 {
			tallies[0].merge(t)
		}
	}
	result.Diagnostics = result.diagnose(p.Tree.Length())
	result.Converged = result.Diagnostics.Good()
	return result, nil
}

// run keeps the samples numbered from first up to end.
func (c *chain) run(ctx context.Context, s Settings, first, end int) (*tally, error) {
	const reportEvery = 50
	if err := c.start(); err != nil {
		return nil, err
	}
	t := newTally(c.Plan, s, end-first)
	for i := -s.BurnIn; i < end-first; i++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if err := c.sweep(i + s.BurnIn); err != nil {
			return nil, err
		}
		if i < 0 {
			continue
		}
		t.add(c)
		if sample := first + i; (sample+1)*s.Draws/s.Samples > sample*s.Draws/s.Samples {
			t.draws = append(t.draws, c.history())
		}
		if s.Progress != nil && (i%reportEvery == reportEvery-1 || first+i == end-1) {
			s.Progress(i%reportEvery + 1)
		}
	}
	return t, nil
}
