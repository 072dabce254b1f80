package gibbs

import (
	"rnamf/branching"
	"rnamf/internal/numeric/reuse"
)

// leastMass is the posterior below which states are followed only by lot. See thin.
const leastMass = 0.01

// expect runs from the root to the tips with the posterior of the block's state, given the blanket and the
// candidate times, and tallies the jumps and dwell times that are expected under it.
func (c *chain) expect(b *block) {
	n := b.States
	c.laws = reuse.Sized(c.laws, n*len(c.Points))
	copy(c.laws, c.below[:n])
	c.thin(c.laws[:n])
	c.addMarginal(b, c.laws[:n], 0, 0)
	for p := 1; p < len(c.Points); p++ {
		law := c.laws[p*n:][:n]
		copy(law, c.laws[c.Points[p].Parent*n:])
		c.expectOnPiece(b, p, law)
	}
}

func (c *chain) expectOnPiece(b *block, p int, law []float64) {
	n, point, t := b.States, &c.Points[p], c.Tally
	c.thin(law)
	time := point.Start
	position := t.firstPosition(point)
	for i := c.stepsEnd[p-1]; i < c.stepsEnd[p]; i++ {
		s := &c.steps[i]
		for ; position < t.Intervals && t.timeOf(point.Branch, position) < s.time; position++ {
			c.addMarginal(b, law, point.Branch, position)
		}
		c.addDwell(b, law, s.time-time, point.Branch, s.setting)
		time = s.time
		if s.kind == candidate {
			c.expectJump(b, p, law, c.after[i*n:][:n], s.setting)
		}
	}
	if jump := point.Jump; jump != nil && b.has(jump.Component) {
		c.addObservedJump(b, law, jump, c.steps[c.stepsEnd[p]-1].setting)
		b.Cross(jump, law)
		c.thin(law)
	}
	if _, end := c.Range(point.Branch); p == end-1 {
		for ; position <= t.Intervals; position++ {
			c.addMarginal(b, law, point.Branch, position)
		}
	}
}

// expectJump carries the law across a candidate time.
func (c *chain) expectJump(b *block, p int, law, after []float64, s setting) {
	point, before := &c.Points[p], c.vectors[:b.States]
	for _, x := range c.likely {
		before[x] = law[x]
	}
	for _, x := range c.likely {
		c.spread(b, x, before[x], law, after, s, point.Held, point.Branch)
	}
	c.thin(law)
}

// thin gathers the mass of the unlikely states on one of them, chosen in proportion, and lists the states that
// are left. That saves most of the work, and changes no expectation.
func (c *chain) thin(law []float64) {
	likely, unlikely := c.likely[:0], c.unlikely[:0]
	total := 0.0
	for x, mass := range law {
		if mass >= leastMass {
			likely = append(likely, x)
		} else if mass > 0 {
			unlikely = append(unlikely, x)
			total += mass
		}
	}
	u, chosen := c.rng.Float64()*total, -1
	for _, x := range unlikely {
		if u >= 0 {
			chosen = x
		}
		u -= law[x]
		law[x] = 0
	}
	if chosen >= 0 {
		law[chosen] = total
		likely = append(likely, chosen)
	}
	c.likely = likely
	c.unlikely = unlikely
}

// spread moves the mass of state x on, in proportion to the weight of each choice.
func (c *chain) spread(b *block, x int, mass float64, law, after []float64, s setting, held []int, branch int) {
	stay, total := c.options(b, x, after, s, held)
	if !(total > 0) {
		return
	}
	scale := mass / total
	law[x] += stay*scale - mass
	for _, f := range b.movers {
		own := b.digits[f.index][x] * (f.size + 1) // where staying would be counted
		counts := c.Tally.Cells[f.component][branch].Total.Counts
		batch := c.Tally.current().Totals[f.component].Counts
		moves, stride := c.movesOf(f, x, s, held), f.stride
		for _, m := range moves {
			y := x + m.change*stride
			flow := scale * m.rate * after[y]
			law[y] += flow
			counts[own+m.change] += flow
			batch[own+m.change] += flow
		}
		if !c.settings.ByParents {
			continue
		}
		byParents := c.Tally.byParents(f, branch, c.bases[s.bases+f.index]+f.inside[x]).Counts
		for _, m := range moves {
			byParents[own+m.change] += scale * m.rate * after[x+m.change*stride]
		}
	}
}

// These three take a law that thin has just listed.

func (c *chain) addMarginal(b *block, law []float64, branch, position int) {
	for k, member := range b.Members {
		sums := c.Tally.Cells[member][branch].Marginals[position*b.families[k].size:]
		for _, x := range c.likely {
			sums[b.digits[k][x]] += law[x]
		}
	}
}

func (c *chain) addDwell(b *block, law []float64, time float64, branch int, s setting) {
	for k, member := range b.Members {
		f := &b.families[k]
		onBranch, batch := c.Tally.Cells[member][branch].Total.Dwell, c.Tally.current().Totals[member].Dwell
		for _, x := range c.likely {
			state := b.digits[k][x]
			onBranch[state] += time * law[x]
			batch[state] += time * law[x]
			if c.settings.ByParents {
				c.Tally.byParents(f, branch, c.bases[s.bases+k]+f.inside[x]).Dwell[state] += time * law[x]
			}
		}
	}
}

func (c *chain) addObservedJump(b *block, law []float64, jump *branching.Event, s setting) {
	for k, member := range b.Members {
		if member != jump.Component {
			continue
		}
		f := &b.families[k]
		cell := jump.From*f.size + jump.To
		c.Tally.Cells[member][jump.Branch].Total.Counts[cell]++
		c.Tally.current().Totals[member].Counts[cell]++
		for _, x := range c.likely {
			if c.settings.ByParents {
				c.Tally.byParents(f, jump.Branch, c.bases[s.bases+k]+f.inside[x]).Counts[cell] += law[x]
			}
		}
	}
}
