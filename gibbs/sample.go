package gibbs

import "slices"

// sample runs from the root to the tips, choosing the block's move at each candidate time.
func (c *chain) sample(b *block) {
	c.Network.SetStates(c.AtPoint[0], b.Members, c.draw(c.below(b, 0)))
	for _, member := range b.Members {
		c.Paths[member].Jumps = c.Paths[member].Jumps[:0]
	}
	for p := 1; p < len(c.Points); p++ {
		point, states, x := &c.Points[p], c.AtPoint[p], 0
		for _, member := range b.Members {
			states[member] = c.AtPoint[point.Parent][member]
			x += states[member] * b.Stride[member]
		}
		for i := c.stepsEnd[p-1]; i < c.stepsEnd[p]; i++ {
			s := &c.steps[i]
			if s.kind != candidate {
				continue
			}
			if f, change := c.choose(b, x, s, point.Held); f != nil {
				x += change * f.stride
				states[f.component] += change
				own := &c.Paths[f.component]
				own.Jumps = append(own.Jumps, jump{s.time, f.component, states[f.component]})
			}
		}
		for _, member := range b.Members {
			c.Paths[member].End[p] = len(c.Paths[member].Jumps)
			if point.Jump != nil && point.Jump.Component == member {
				states[member] = point.Jump.To
			}
		}
	}
}

// movesOf returns the moves that a member can make from the block's state x.
func (c *chain) movesOf(f *family, x int, s *setting, held []int) []move {
	if len(held) > 0 && slices.Contains(held, f.component) {
		return nil
	}
	return f.row(c.bases[s.bases+f.index] + f.inside[x]).moves
}

// staying returns the weight of staying in state x at a candidate time. All choices together have Ω·before(x).
func (c *chain) staying(x int, after []float64, s *setting) float64 {
	return (s.omega - c.excess[s.excess+x]) * after[x]
}

// choose draws the member that jumps from state x and its change, or nil to stay.
func (c *chain) choose(b *block, x int, s *step, held []int) (mover *family, change int) {
	before, after := c.around(b, s)
	around := c.settingOf(s)
	u := c.rng.Float64()*around.omega*before[x] - c.staying(x, after, around)
	for i := 0; i < len(b.movers) && u >= 0; i++ {
		f := b.movers[i]
		for _, m := range c.movesOf(f, x, around, held) {
			if w := m.rate * after[x+m.change*f.stride]; w > 0 && u >= 0 {
				mover = f
				change = m.change
				u -= w
			}
		}
	}
	return mover, change
}
