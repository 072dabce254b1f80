package gibbs

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"

	"rnamf/branching"
)

// fullEvery is how often frozen members are resampled together with the rest of their block. That costs
// several sweeps, and is needed only where each holds the other in place.
const fullEvery = 16

type jump struct {
	time          float64
	component, to int
}

// path is a component's unobserved jumps, piece by piece.
type path struct {
	jumps []jump
	end   []int // of each point's jumps
}

func (p *path) on(point int) []jump {
	if point == 0 {
		return nil
	}
	return p.jumps[p.end[point-1]:p.end[point]]
}

// chain is one state of the sampler.
type chain struct {
	*model
	rng     *rand.Rand
	atPoint [][]int // by point, then component
	paths   []path
	workspace
}

// newChain starts every component in a random state that it never leaves.
func newChain(m *model, rng *rand.Rand) *chain {
	c := &chain{model: m, rng: rng}
	c.states = make([]int, len(m.tables))
	for i, component := range m.Network.Components {
		c.states[i] = rng.IntN(len(component.States))
		c.paths = append(c.paths, path{end: make([]int, len(m.Points))})
	}
	for range m.Points {
		c.atPoint = append(c.atPoint, slices.Clone(c.states))
	}
	return c
}

// follow replaces a component's path with a draw that has a posterior's marginals at a few times on each
// piece, and as few jumps as those allow.
func (c *chain) follow(posterior branching.Expectations, component int) {
	const times = 8
	laws := make([][]float64, len(c.Points))
	laws[0] = posterior.Marginal(nil, component, 0, 1)
	c.atPoint[0][component] = c.draw(laws[0])
	own := &c.paths[component]
	for p := 1; p < len(c.Points); p++ {
		point := &c.Points[p]
		law, state := laws[point.Parent], c.atPoint[point.Parent][component]
		for k := 1.0; k <= times && point.Length() > 0; k++ {
			time := point.Start + point.Length()*k/times
			next := posterior.Marginal(nil, component, point.Branch, time/c.Tree.Nodes[point.Branch].Length)
			if c.rng.Float64()*law[state] > next[state] {
				gains := make([]float64, len(law))
				for x := range gains {
					gains[x] = max(0, next[x]-law[x])
				}
				if to := c.draw(gains); to >= 0 {
					state = to
					own.jumps = append(own.jumps, jump{time - c.rng.Float64()*point.Length()/times, component, to})
				}
			}
			law = next
		}
		laws[p], c.atPoint[p][component], own.end[p] = law, state, len(own.jumps)
	}
}

// start makes the first paths agree with the evidence, offering ever more candidate jumps until they can.
func (c *chain) start() error {
	for _, b := range c.full {
		for extra := 4.0; ; extra *= 3 {
			stuck := c.resample(b, extra, true)
			if stuck < 0 {
				break
			}
			if extra > float64(100+2*b.States) {
				return c.Impossible(b.Members, stuck)
			}
		}
	}
	return nil
}

func (c *chain) sweep(number int) error {
	blocks := c.quick
	if number%fullEvery == 0 {
		blocks = c.full
	}
	for _, b := range blocks {
		if c.resample(b, 1, false) >= 0 {
			return fmt.Errorf("%w: the probabilities of %s underflow; make the rates less extreme", branching.ErrTooLarge, c.Names(b.Members))
		}
	}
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
			if chosen, u = x, u-w; u < 0 {
				break
			}
		}
	}
	return chosen
}

// gather appends the jumps of some components on a piece, and sorts them all by time.
func (c *chain) gather(jumps []jump, components []int, point int) []jump {
	for _, component := range components {
		jumps = append(jumps, c.paths[component].on(point)...)
	}
	if len(jumps) > 1 {
		slices.SortFunc(jumps, func(a, b jump) int { return cmp.Compare(a.time, b.time) })
	}
	return jumps
}

func (c *chain) history() *branching.History {
	h := &branching.History{}
	all := c.Network.ConsecutiveBlocks(len(c.paths))[0]
	for branch := range c.Tree.Nodes {
		first, end := c.Range(branch)
		for p := max(1, first); p < end; p++ {
			copy(c.states, c.atPoint[c.Points[p].Parent])
			for _, j := range c.gather(nil, all, p) {
				h.Events = append(h.Events, branching.Event{Branch: branch, Time: j.time, Component: j.component, From: c.states[j.component], To: j.to})
				c.states[j.component] = j.to
			}
			if observed := c.Points[p].Jump; observed != nil {
				h.Events = append(h.Events, *observed)
			}
		}
		h.States = append(h.States, slices.Clone(c.atPoint[end-1]))
	}
	return h
}
