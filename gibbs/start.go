package gibbs

import (
	"errors"
	"slices"

	"rnamf/branching"
)

// adopt replaces the paths with those of a history.
func (c *chain) adopt(h *branching.History) error {
	components := len(c.Paths)
	if len(h.States) != len(c.Tree.Nodes) || slices.ContainsFunc(h.States, func(s []int) bool { return len(s) != components }) {
		return errors.New("gibbs: a starting history is of another problem")
	}
	copy(c.AtPoint[0], h.States[0])
	events := h.Events
	for p := 1; p < len(c.Points); p++ {
		point := &c.Points[p]
		copy(c.AtPoint[p], c.AtPoint[point.Parent])
		for ; len(events) > 0 && events[0].Branch == point.Branch && events[0].Time <= point.End; events = events[1:] {
			e := events[0]
			c.AtPoint[p][e.Component] = e.To
			if point.Jump == nil || e != *point.Jump {
				c.Paths[e.Component].Jumps = append(c.Paths[e.Component].Jumps, jump{e.Time, e.Component, e.To})
			}
		}
		for k := range c.Paths {
			c.Paths[k].End[p] = len(c.Paths[k].Jumps)
		}
	}
	return nil
}

// follow replaces a component's path with a draw that has a posterior's marginals at a few times on each
// piece, and as few jumps as those allow.
func (c *chain) follow(posterior branching.Expectations, component int) {
	const times = 8
	laws := make([][]float64, len(c.Points))
	laws[0] = posterior.Marginal(nil, component, 0, 1)
	c.AtPoint[0][component] = c.draw(laws[0])
	own := &c.Paths[component]
	for p := 1; p < len(c.Points); p++ {
		point := &c.Points[p]
		law, state := laws[point.Parent], c.AtPoint[point.Parent][component]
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
					own.Jumps = append(own.Jumps, jump{time - c.rng.Float64()*point.Length()/times, component, to})
				}
			}
			law = next
		}
		laws[p] = law
		c.AtPoint[p][component] = state
		own.End[p] = len(own.Jumps)
	}
}

// start makes the first paths agree with the evidence, offering ever more candidate jumps until they can.
func (c *chain) start() error {
	for _, b := range c.blocks {
		for extra := 4.0; ; extra *= 3 {
			c.propose(b, extra)
			stuck := c.filter(b, true)
			if stuck < 0 {
				c.sample(b)
				break
			}
			if extra > float64(100+2*b.States) {
				return c.Impossible(b.Members, stuck)
			}
		}
	}
	return nil
}
