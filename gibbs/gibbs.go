// Package gibbs samples whole trajectories of a CTBN on a tree, given evidence. It is exact in the limit
// and uses no time grid.
//
// A sweep resamples each block given its Markov blanket (El-Hay, Friedman and Kupferman 2008), by the
// uniformisation step of Rao and Teh (2013). What it counts are not the jumps that it draws, but their expectations
// given the blanket and the candidate times, which vary far less. The package shares no numerics with package meanfield.
package gibbs

import (
	"cmp"
	"context"
	"errors"
	"slices"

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
	// MostSamples, if above Samples, lets the chains go on towards that many until they have converged,
	// and the standard errors of the counts are small.
	MostSamples int
	Chains      int
	BurnIn      int // sweeps dropped from each chain; by default a tenth of its share of Samples, and at least 20
	Seed        uint64
	Threads     int // by default all processors; results do not depend on it
	// Start, if set, starts every other chain from a path drawn with this posterior's marginals.
	// The other chains start from random states.
	Start branching.Expectations
	// Starts takes the place of Start, with a whole history for each of those chains in turn.
	Starts []*branching.History
	// Intervals is the number of equal parts of a branch at whose ends marginals are tallied.
	// Between those they are interpolated. The default is 100.
	Intervals int
	ByParents bool // keep the statistics by parent state, which costs time and memory
	Draws     int  // histories to return, spread evenly over the first Samples sweeps
	// Progress, if set, is called now and then with the sweeps done since its last call, from any chain's goroutine.
	// In all they come to the number kept.
	Progress func(sweeps int)
	// Checkpoint, if set, lets a run that was stopped go on from near where it was, with the same result.
	Checkpoint branching.Checkpoint
}

// Result is a posterior estimated from samples. It has converged if its Diagnostics are good.
type Result struct {
	branching.Posterior
	Diagnostics Diagnostics
	Draws       []*branching.History
	Samples     int       // sweeps kept
	batches     [][]batch // by chain
}

func (s *Settings) complete() error {
	const leastBurnIn = 20
	s.Samples = cmp.Or(s.Samples, DefaultSamples)
	s.Chains = cmp.Or(s.Chains, DefaultChains)
	s.Intervals = cmp.Or(s.Intervals, 100)
	if s.Chains < 0 || s.Samples/4 < s.Chains || s.BurnIn < 0 || s.Intervals < 0 || s.Draws < 0 || s.Draws > s.Samples {
		return errors.New("gibbs: settings must not be negative, with at least 4 samples a chain, and no more draws than samples")
	}
	s.BurnIn = cmp.Or(s.BurnIn, max(leastBurnIn, s.Samples/s.Chains/10))
	s.MostSamples = max(s.MostSamples, s.Samples)
	return nil
}

// sampler is one call of Solve.
type sampler struct {
	Settings
	*model
	chains []*chain
	stage
}

// stage is how far a sampler has come, apart from its chains.
type stage struct {
	Target int   // samples that the chains are running to
	Sticky []int // components that mix badly alone, so that they are also resampled with their neighbours
}

// firstCheck is the number of samples from which the diagnostics are good enough to steer by.
const firstCheck = 256

// Solve runs the chains.
func Solve(ctx context.Context, problem branching.Problem, settings Settings) (*Result, error) {
	s := &sampler{Settings: settings}
	if err := s.complete(); err != nil {
		return nil, err
	}
	p, err := plan.New(problem)
	if err != nil {
		return nil, err
	}
	size := plan.Sampler{Chains: s.Chains, Intervals: s.Intervals, ByParents: s.ByParents, IsSaved: s.Checkpoint != nil}
	if err := plan.CheckMemory(size.Bytes(p.Network, len(p.Points)), "take fewer --chains or --points, or use mean field"); err != nil {
		return nil, err
	}
	if s.model, err = newModel(p); err != nil {
		return nil, err
	}
	if err := s.startChains(); err != nil {
		return nil, err
	}
	for {
		if err := s.runToTarget(ctx); err != nil {
			return nil, err
		}
		result := s.interim()
		if s.Target >= s.MostSamples || s.Target >= s.Samples && result.Converged && result.precise() {
			return s.finish(result), nil
		}
		s.nextStage(result)
	}
}

func (s *sampler) startChains() error {
	for i := range s.Chains {
		s.chains = append(s.chains, newChain(s.model, &s.Settings, i))
	}
	s.Target = min(s.Samples, max(firstCheck, 16*s.Chains))
	if resumed, err := s.resume(); resumed || err != nil {
		return err
	}
	for i := 1; i < len(s.chains) && len(s.Starts) > 0; i += 2 {
		if err := s.chains[i].adopt(s.Starts[i/2%len(s.Starts)]); err != nil {
			return err
		}
	}
	for c := range s.Network.Components { // component by component, as a posterior prefers
		for i := 1; i < len(s.chains) && s.Start != nil && len(s.Starts) == 0; i += 2 {
			s.chains[i].follow(s.Start, c)
		}
	}
	for _, c := range s.chains {
		if err := c.start(); err != nil {
			return err
		}
	}
	return nil
}

// runToTarget runs the chains in short spells, between which their state may be saved.
func (s *sampler) runToTarget(ctx context.Context) error {
	const pointsInSpell = 200_000 // about a tenth of a second for blocks of 64 states
	spell := max(1, pointsInSpell/(len(s.Points)*len(s.blocks)))
	joint := s.jointBlocks(s.Sticky)
	for slices.ContainsFunc(s.chains, func(c *chain) bool { return c.Tally.Samples < c.share(s.Target) }) {
		err := parallel.Each(ctx, s.Threads, len(s.chains), func(ctx context.Context, _, i int) error {
			return s.chains[i].run(ctx, s.Target, spell, joint)
		})
		if err == nil {
			err = s.save()
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// interim returns the diagnostics so far.
func (s *sampler) interim() *Result {
	result := &Result{Posterior: branching.Posterior{Kind: branching.Unknown}, Samples: s.Target}
	for _, c := range s.chains {
		result.batches = append(result.batches, c.Tally.Batches)
	}
	result.Diagnostics = Diagnostics{RHat: 1, EffectiveSize: float64(s.Target) * mostGain}
	for component := range s.Network.Components {
		result.Diagnostics = result.Diagnostics.worse(result.diagnose(component, s.length))
	}
	result.Converged = result.Diagnostics.Good()
	return result
}

// nextStage runs half as long again, and from now on helps the components that are slow to mix.
func (s *sampler) nextStage(result *Result) {
	// A component is sticky if it takes this many sweeps to give one effective sample.
	const stickySweeps = 10
	for component := range s.Network.Components {
		d := result.diagnose(component, s.length)
		if d.EffectiveSize*stickySweeps < float64(s.Target) && !slices.Contains(s.Sticky, component) {
			s.Sticky = append(s.Sticky, component)
		}
	}
	limit := s.MostSamples
	if s.Target < s.Samples {
		limit = s.Samples
	}
	s.Target = min(limit, s.Target*3/2)
}

func (s *sampler) finish(result *Result) *Result {
	total := s.chains[0].Tally
	for i, c := range s.chains {
		result.Draws = append(result.Draws, c.Draws...)
		if i > 0 {
			total.merge(c.Tally)
		}
	}
	for component := range s.tables {
		if s.tables[component].frozen {
			total.spreadFrozen(component)
		}
	}
	result.Expectations = total
	return result
}
