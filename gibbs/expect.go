package gibbs

import (
	"gonum.org/v1/gonum/floats"

	"rnamf/branching"
	"rnamf/internal/numeric/reuse"
)

// leastMass is the posterior below which states are followed only by lot. See thin.
const leastMass = 1e-3

// expect runs from the root to the tips with the posterior of the block's state, given the blanket and the
// candidate times, and tallies the jumps and dwell times that are expected under it.
func (c *chain) expect(b *block) {
	n := b.States
	c.laws = reuse.Sized(c.laws, n*len(c.Points))
	copy(c.laws, c.below[:n])
	c.addMarginal(b, c.laws[:n], 0, 0)
	for p := 1; p < len(c.Points); p++ {
		law := c.laws[p*n:][:n]
		copy(law, c.laws[c.Points[p].Parent*n:])
		c.expectOnPiece(b, p, law)
	}
}

func (c *chain) expectOnPiece(b *block, p int, law []float64) {
	n, point, t := b.States, &c.Points[p], c.Tally
	dwell := c.vectors[2*n:]
	clear(dwell)
	time := point.Start
	position := t.firstPosition(point)
	for i := c.stepsEnd[p-1]; i < c.stepsEnd[p]; i++ {
		s := &c.steps[i]
		for ; position < t.Intervals && t.timeOf(point.Branch, position) < s.time; position++ {
			c.addMarginal(b, law, point.Branch, position)
		}
		floats.AddScaled(dwell, s.time-time, law)
		time = s.time
		if s.kind == candidate {
			c.expectJump(b, p, law, c.after[i*n:][:n], s.setting)
		}
		if s.kind != candidate && c.settings.ByParents || i == c.stepsEnd[p]-1 {
			c.addDwell(b, dwell, point.Branch, s.setting)
			clear(dwell)
		}
	}
	if jump := point.Jump; jump != nil && b.has(jump.Component) {
		c.addObservedJump(b, law, jump, c.steps[c.stepsEnd[p]-1].setting)
		b.Cross(jump, law)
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
	c.thin(law)
	copy(before, law)
	for x, mass := range before {
		if mass > 0 {
			c.spread(b, x, mass, law, after, s, point.Held, point.Branch)
		}
	}
}

// thin gathers the mass of the unlikely states on one of them, chosen in proportion. That saves most of the work,
// and changes no expectation.
func (c *chain) thin(law []float64) {
	total := 0.0
	for _, mass := range law {
		if mass < leastMass {
			total += mass
		}
	}
	u, chosen := c.rng.Float64()*total, -1
	for x, mass := range law {
		if mass < leastMass {
			if u >= 0 && mass > 0 {
				chosen = x
			}
			u -= mass
			law[x] = 0
		}
	}
	if chosen >= 0 {
		law[chosen] = total
	}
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
		from := b.digits[f.index][x]
		row := from*f.size + from
		counts := c.Tally.Cells[f.component][branch].Total.Counts
		batch := c.Tally.current().Totals[f.component].Counts
		byParents := c.Tally.byParents(f, branch, c.bases[s.bases+f.index]+f.inside[x]).Counts
		for _, m := range c.movesOf(f, x, s, held) {
			y := x + m.change*f.stride
			flow := scale * m.rate * after[y]
			law[y] += flow
			counts[row+m.change] += flow
			batch[row+m.change] += flow
			if byParents != nil {
				byParents[row+m.change] += flow
			}
		}
	}
}

func (c *chain) addMarginal(b *block, law []float64, branch, position int) {
	for k, member := range b.Members {
		sums := c.Tally.Cells[member][branch].Marginals[position*b.families[k].size:]
		for x, digit := range b.digits[k] {
			sums[digit] += law[x]
		}
	}
}

func (c *chain) addDwell(b *block, dwell []float64, branch int, s setting) {
	for k, member := range b.Members {
		f := &b.families[k]
		onBranch, batch := c.Tally.Cells[member][branch].Total.Dwell, c.Tally.current().Totals[member].Dwell
		for x, digit := range b.digits[k] {
			onBranch[digit] += dwell[x]
			batch[digit] += dwell[x]
		}
		for x := 0; x < len(dwell) && c.settings.ByParents; x++ {
			c.Tally.byParents(f, branch, c.bases[s.bases+k]+f.inside[x]).Dwell[b.digits[k][x]] += dwell[x]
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
		for x := 0; x < len(law) && c.settings.ByParents; x++ {
			c.Tally.byParents(f, jump.Branch, c.bases[s.bases+k]+f.inside[x]).Counts[cell] += law[x]
		}
	}
}
