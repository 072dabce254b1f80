package gibbs

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"rnamf/branching"
	"rnamf/internal/numeric/reuse"
	"rnamf/internal/solver/plan"
)

// Where the kernels cannot take it whole, the posterior of a block's state is followed as so many tickets, which go to the states by systematic sampling.
// Few states then hold any, which saves most of the work, and it changes no expectation.
const tickets = 64

// A flow of less than one of so many crumbs of a ticket is tallied by lot, as a whole crumb.
const crumbs = 16

// holding is a state with some of the tickets.
type holding struct{ state, tickets int }

func (h holding) mass() float64 { return float64(h.tickets) / tickets }

// expect runs from the root to the tips with the posterior of the block's state, given the blanket and the
// candidate times, and tallies the jumps and dwell times that are expected under it.
func (c *chain) expect(b *block) {
	c.lawEnds = reuse.Sized(c.lawEnds, len(c.Points)+1)
	c.law = c.law[:0]
	root := c.below(b, 0)
	scale, offset, given := tickets/floats.Sum(root), c.rng.Float64(), 0
	for x, weight := range root {
		if offset += scale * weight; int(offset) > given && given < tickets {
			c.law = append(c.law, holding{x, min(tickets, int(offset)) - given})
			given = int(offset)
		}
	}
	for _, h := range c.law {
		c.addFrozen(b, h.state, h.mass())
	}
	c.addMarginals(b, 0, 0, 1)
	c.laws = append(c.laws[:0], c.law...)
	c.lawEnds[0], c.lawEnds[1] = 0, len(c.laws)
	for p := 1; p < len(c.Points); p++ {
		parent := c.Points[p].Parent
		c.law = append(c.law[:0], c.laws[c.lawEnds[parent]:c.lawEnds[parent+1]]...)
		c.expectOnPiece(b, p)
		c.laws = append(c.laws, c.law...)
		c.lawEnds[p+1] = len(c.laws)
	}
}

// expectOnPiece tallies each stretch of time only once the law is about to change, which it seldom does.
func (c *chain) expectOnPiece(b *block, p int) {
	point, t := &c.Points[p], c.Tally
	since, position := point.Start, t.firstPosition(point)
	tallyUpTo := func(s *step) {
		first := position
		for position < t.Intervals && t.timeOf(point.Branch, position) < s.time {
			position++
		}
		if position > first {
			c.addMarginals(b, point.Branch, first, position)
		}
		c.addDwell(b, s.time-since, point.Branch, c.settingOf(s))
		since = s.time
	}
	steps := c.steps[c.stepsEnd[p-1]:c.stepsEnd[p]]
	for i := range steps {
		s := &steps[i]
		c.transfers = c.transfers[:0]
		if s.kind == candidate {
			offset := c.rng.Float64()
			for k := range c.law {
				offset = c.expectJump(b, point, s, k, offset)
			}
		}
		if len(c.transfers) > 0 || c.settings.ByParents || i == len(steps)-1 {
			tallyUpTo(s)
			c.transfer()
		}
	}
	if jump := point.Jump; jump != nil && b.has(jump.Component) {
		c.addObservedJump(b, jump, c.settingOf(&steps[len(steps)-1]))
		for k := range c.law {
			c.law[k].state += (jump.To - jump.From) * b.Stride[jump.Component]
		}
	}
	if _, end := c.Range(point.Branch); p == end-1 {
		c.addMarginals(b, point.Branch, position, t.Intervals+1)
	}
}

// transfer is tickets that are about to go from an entry of the law to some state.
type transfer struct {
	entry int
	to    holding
}

// expectJump tallies the jumps from one entry of the law at a candidate time, and lists the tickets that leave it.
// offset is uniform from 0 to 1, and so is the one that it hands on to the next entry.
//
//	P(x → y) = q(x,y)·after(y) / (Ω·before(x))
func (c *chain) expectJump(b *block, point *plan.Point, s *step, entry int, offset float64) (next float64) {
	h, before, after := c.law[entry], c.likelihoods[s.before:], c.likelihoods[s.after:]
	around := c.settingOf(s)
	x, total := h.state, around.omega*before[h.state]
	if !(total > 0) {
		return offset
	}
	// The tickets that stay come last in the sampling, so that it is quick to see whether all do.
	scale := h.mass() / total
	leaving := max(0, float64(h.tickets)-tickets*scale*c.staying(x, after, around))
	next = offset + leaving
	if int(next*crumbs) > int(offset*crumbs) {
		for _, f := range b.movers {
			if len(point.Held) == 0 || !slices.Contains(point.Held, f.component) {
				c.addFlows(b, f, x, after, scale/min(1, leaving*crumbs), point.Branch, around)
			}
		}
	}
	if next < 1 {
		return next
	}
	given, due := 0, min(h.tickets, int(next))
	for _, f := range b.movers {
		for _, m := range c.movesOf(f, x, around, point.Held) {
			y := x + m.change*f.stride
			if offset += tickets * scale * m.rate * after[y]; int(offset) > given && given < due {
				c.transfers = append(c.transfers, transfer{entry, holding{y, min(due, int(offset)) - given}})
				given = int(offset)
			}
		}
	}
	return next - float64(int(next))
}

func (c *chain) addFlows(b *block, f *family, x int, after []float64, scale float64, branch int, s *setting) {
	from, row := b.digits[f.index][x], c.bases[s.bases+f.index]+f.inside[x]
	counts := c.Tally.Cells[f.component][branch].Total.Counts[from*f.size:]
	batch := c.Tally.current().Totals[f.component].Counts[from*f.size:]
	for _, m := range f.row(row).moves {
		flow := scale * m.rate * after[x+m.change*f.stride]
		counts[from+m.change] += flow
		batch[from+m.change] += flow
	}
	if !c.settings.ByParents {
		return
	}
	byParents := c.Tally.byParents(f, branch, row).Counts[from*f.size:]
	for _, m := range f.row(row).moves {
		byParents[from+m.change] += scale * m.rate * after[x+m.change*f.stride]
	}
}

func (c *chain) transfer() {
	if len(c.transfers) == 0 {
		return
	}
	for _, t := range c.transfers {
		c.law[t.entry].tickets -= t.to.tickets
		k := 0
		for k < len(c.law) && c.law[k].state != t.to.state {
			k++
		}
		if k < len(c.law) {
			c.law[k].tickets += t.to.tickets
		} else {
			c.law = append(c.law, t.to)
		}
	}
	c.law = slices.DeleteFunc(c.law, func(h holding) bool { return h.tickets == 0 })
}

// addFrozen tallies the members that never change once, at the root. tally.spreadFrozen gives that to the branches.
func (c *chain) addFrozen(b *block, x int, mass float64) {
	for k, member := range b.Members {
		if b.families[k].frozen {
			state := b.digits[k][x]
			c.Tally.Cells[member][0].Marginals[state] += mass
			c.Tally.current().Totals[member].Dwell[state] += mass * c.length
		}
	}
}

// addMarginals tallies the law at some positions of a branch.
func (c *chain) addMarginals(b *block, branch, first, end int) {
	for _, f := range b.movers {
		sums, digits := c.Tally.Cells[f.component][branch].Marginals[:end*f.size], b.digits[f.index]
		for _, h := range c.law {
			for cell := first*f.size + digits[h.state]; cell < len(sums); cell += f.size {
				sums[cell] += h.mass()
			}
		}
	}
}

func (c *chain) addDwell(b *block, time float64, branch int, s *setting) {
	for _, f := range b.movers {
		onBranch, batch := c.Tally.Cells[f.component][branch].Total.Dwell, c.Tally.current().Totals[f.component].Dwell
		for _, h := range c.law {
			state, dwell := b.digits[f.index][h.state], time*h.mass()
			onBranch[state] += dwell
			batch[state] += dwell
		}
	}
	for k := 0; k < len(b.Members) && c.settings.ByParents; k++ {
		f := &b.families[k]
		for _, h := range c.law {
			c.Tally.byParents(f, branch, c.bases[s.bases+k]+f.inside[h.state]).Dwell[b.digits[k][h.state]] += time * h.mass()
		}
	}
}

func (c *chain) addObservedJump(b *block, jump *branching.Event, s *setting) {
	k := slices.Index(b.Members, jump.Component)
	f := &b.families[k]
	cell := jump.From*f.size + jump.To
	c.Tally.Cells[jump.Component][jump.Branch].Total.Counts[cell]++
	c.Tally.current().Totals[jump.Component].Counts[cell]++
	for i := 0; i < len(c.law) && c.settings.ByParents; i++ {
		h := c.law[i]
		c.Tally.byParents(f, jump.Branch, c.bases[s.bases+k]+f.inside[h.state]).Counts[cell] += h.mass()
	}
}
