package gibbs

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"rnamf/branching"
)

type jump struct {
	Time          float64
	Component, To int
}

// path is a component's unobserved jumps, piece by piece.
type path struct {
	Jumps []jump
	End   []int // of each point's jumps
}

func (p *path) on(point int) []jump {
	if point == 0 {
		return nil
	}
	return p.Jumps[p.End[point-1]:p.End[point]]
}

// chainState is the part of a chain that a checkpoint keeps.
type chainState struct {
	Source  *rand.PCG
	Sweeps  int     // burn-in included
	AtPoint [][]int // by point, then component
	Paths   []path
	Tally   *tally
	Draws   []*branching.History
}

// chain is one state of the sampler.
type chain struct {
	*model
	chainState
	settings *Settings
	index    int
	rng      *rand.Rand
	workspace
}

// newChain starts every component in a random state that it never leaves.
func newChain(m *model, settings *Settings, index int) *chain {
	c := &chain{model: m, settings: settings, index: index}
	c.restore(chainState{Source: rand.NewPCG(settings.Seed, uint64(index)), Tally: newTally(m.Plan, settings)})
	c.states = make([]int, len(m.tables))
	for i, component := range m.Network.Components {
		c.states[i] = c.rng.IntN(len(component.States))
		c.Paths = append(c.Paths, path{End: make([]int, len(m.Points))})
	}
	for range m.Points {
		c.AtPoint = append(c.AtPoint, slices.Clone(c.states))
	}
	return c
}

func (c *chain) restore(state chainState) {
	c.chainState = state
	c.rng = rand.New(c.Source)
	c.Tally.attach(c.Plan)
}

// share returns how many of some samples are this chain's.
func (c *chain) share(samples int) int {
	return (samples + c.settings.Chains - 1 - c.index) / c.settings.Chains
}

// run takes some sweeps, or fewer if those reach its share of the target.
func (c *chain) run(ctx context.Context, target, sweeps int, joint []*block) error {
	s, before := c.settings, c.Tally.Samples
	for ; sweeps > 0 && c.Tally.Samples < c.share(target); sweeps-- {
		if err := ctx.Err(); err != nil {
			return err
		}
		kept := c.Sweeps >= s.BurnIn
		if err := c.sweep(kept, joint); err != nil {
			return err
		}
		// Draws are spread evenly over the chain's share of Samples.
		if due := c.Tally.Samples * c.share(s.Draws) / c.share(s.Samples); len(c.Draws) < min(due, c.share(s.Draws)) {
			c.Draws = append(c.Draws, c.history())
		}
	}
	if s.Progress != nil && c.Tally.Samples > before {
		s.Progress(c.Tally.Samples - before)
	}
	return nil
}

const (
	// extraCandidates is how many more candidate jumps each piece gets than uniformisation needs, so that a
	// change can move between short branches.
	extraCandidates = 1.5
	// wholeEvery is how often a sweep of the burn-in also resamples the components that never change.
	// The others hold those as they are, which costs a fraction.
	wholeEvery = 3
	// jointEvery is how often sticky components are resampled with a neighbour, which costs many sweeps.
	jointEvery = 4
)

func (c *chain) sweep(kept bool, joint []*block) error {
	if kept {
		c.Tally.beginSample()
	}
	blocks := c.blocks
	if !kept && c.Sweeps%wholeEvery > 0 {
		blocks = c.moving
	}
	for _, b := range blocks {
		if err := c.resample(b, kept); err != nil {
			return err
		}
	}
	if kept {
		c.Tally.addSquares(c)
	}
	c.Sweeps++
	for i := 0; i < len(joint) && c.Sweeps%jointEvery == 0; i++ {
		if err := c.resample(joint[i], false); err != nil {
			return err
		}
	}
	return nil
}

// resample draws a block's paths given its blanket, and may tally what is expected of them first.
func (c *chain) resample(b *block, counted bool) error {
	c.propose(b, extraCandidates)
	if c.filter(b, false) >= 0 {
		return fmt.Errorf("%w: the probabilities of %s underflow; make the rates less extreme", branching.ErrTooLarge, c.Names(b.Members))
	}
	switch {
	case counted && c.suitsKernels(b):
		c.expectWhole(b)
	case counted:
		c.expect(b)
	}
	c.sample(b)
	return nil
}

// draw returns an index in proportion to its weight, or -1 if all are 0.
func (c *chain) draw(weights []float64) int {
	total := 0.0
	for _, w := range weights {
		total += w
	}
	u, chosen := c.rng.Float64()*total, -1
	for x, w := range weights {
		if w > 0 {
			chosen = x
			if u -= w; u < 0 {
				break
			}
		}
	}
	return chosen
}

// gather appends the jumps of some components on a piece, and sorts them all by time.
func (c *chain) gather(jumps []jump, components []int, point int) []jump {
	for _, component := range components {
		jumps = append(jumps, c.Paths[component].on(point)...)
	}
	if len(jumps) > 1 {
		slices.SortFunc(jumps, func(a, b jump) int { return cmp.Compare(a.Time, b.Time) })
	}
	return jumps
}

func (c *chain) history() *branching.History {
	h := &branching.History{}
	all := c.Network.ConsecutiveBlocks(len(c.Paths))[0]
	for branch := range c.Tree.Nodes {
		first, end := c.Range(branch)
		for p := max(1, first); p < end; p++ {
			copy(c.states, c.AtPoint[c.Points[p].Parent])
			for _, j := range c.gather(nil, all, p) {
				h.Events = append(h.Events, branching.Event{
					Branch: branch, Time: j.Time, Component: j.Component, From: c.states[j.Component], To: j.To,
				})
				c.states[j.Component] = j.To
			}
			if observed := c.Points[p].Jump; observed != nil {
				h.Events = append(h.Events, *observed)
			}
		}
		h.States = append(h.States, slices.Clone(c.AtPoint[end-1]))
	}
	return h
}
