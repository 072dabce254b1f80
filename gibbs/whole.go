package gibbs

import (
	"gonum.org/v1/gonum/floats"

	"rnamf/internal/numeric/kernel"
	"rnamf/internal/numeric/reuse"
)

// wholeLaws is the posterior of every state of a block, for one that suits the kernels.
type wholeLaws struct {
	atPoint []float64 // by point: for each state of the block, and then for each of its mover
	spare   []float64 // also takes the second sum of a tally that has only one
	kernel.Candidate
}

// suitsKernels reports whether a block's one mover has had a shared matrix in all of the last proposal, and was never observed.
func (c *chain) suitsKernels(b *block) bool {
	return c.isAllShared && !c.hasObservedPaths && !c.settings.ByParents && b.groups > 0
}

// expectWhole is expect without tickets.
func (c *chain) expectWhole(b *block) {
	const negligible = 1e-30 // less would go on to denormal numbers, which are slow
	mover, size := b.movers[0], b.States+b.movers[0].size
	w := &c.whole
	w.atPoint = reuse.Sized(w.atPoint, len(c.Points)*size)
	w.spare = reuse.Sized(w.spare, b.States)
	root := w.atPoint[:size]
	clear(root)
	likelihoods := c.below(b, 0)
	total := floats.Sum(likelihoods)
	for x, likelihood := range likelihoods {
		if mass := likelihood / total; mass > negligible {
			root[x] = mass
			root[b.States+x%mover.size] += mass
			c.addFrozen(b, x, mass)
		}
	}
	floats.Add(c.Tally.Cells[mover.component][0].Marginals[:mover.size], root[b.States:])
	for p := 1; p < len(c.Points); p++ {
		law := w.atPoint[p*size:][:size]
		copy(law, w.atPoint[c.Points[p].Parent*size:])
		c.expectWholeOnPiece(b, p, law[:b.States], law[b.States:])
	}
}

func (c *chain) expectWholeOnPiece(b *block, p int, law, ofMover []float64) {
	point, t, w, size := &c.Points[p], c.Tally, &c.whole, len(ofMover)
	component := b.movers[0].component
	cell, batch := &t.Cells[component][point.Branch], &t.current().Totals[component]
	since, position := point.Start, t.firstPosition(point)
	tallyUpTo := func(time float64) {
		for ; position < t.Intervals && t.timeOf(point.Branch, position) < time; position++ {
			kernel.Tally(cell.Marginals[position*size:], w.spare, ofMover, 1)
		}
		kernel.Tally(cell.Total.Dwell, batch.Dwell, ofMover, time-since)
		since = time
	}
	for i := c.stepsEnd[p-1]; i < c.stepsEnd[p]; i++ {
		s := &c.steps[i]
		if s.kind != candidate {
			continue
		}
		tallyUpTo(s.time)
		w.Before, w.After = c.around(b, s)
		stretch := c.settingOf(s)
		w.Rates = c.excess[stretch.excess:]
		w.Factors = w.Rates[b.States:][:b.groups]
		w.Departures = stretch.shared.departures
		w.Scale = 1 / stretch.omega
		w.Advance(law, ofMover, cell.Total.Counts, batch.Counts, w.spare)
	}
	tallyUpTo(point.End)
	if _, end := c.Range(point.Branch); p == end-1 {
		for ; position <= t.Intervals; position++ {
			kernel.Tally(cell.Marginals[position*size:], w.spare, ofMover, 1)
		}
	}
}
