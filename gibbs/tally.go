package gibbs

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rnamf/branching"
	"rnamf/internal/solver/plan"
)

// cell is the sums over samples for one component on one branch.
type cell struct {
	branching.Statistics
	flow      []float64 // by position and state: how many are there at position 0, and then the net arrivals
	byParents []branching.Statistics
}

// tally sums one chain's samples, and after merging all chains'.
type tally struct {
	*plan.Plan
	intervals        int
	samples, planned int
	cells            [][]cell // by component, then branch
	batches          []batch
	draws            []*branching.History
	dwell            []float64 // of the sample in hand
}

func newTally(p *plan.Plan, s Settings, planned int) *tally {
	t := &tally{Plan: p, intervals: s.Intervals, planned: planned, batches: newBatches(p.Network, planned)}
	for _, c := range p.Network.Components {
		cells := make([]cell, len(p.Tree.Nodes))
		for b := range cells {
			cells[b] = cell{Statistics: branching.NewStatistics(len(c.States)), flow: make([]float64, (s.Intervals+1)*len(c.States))}
			if s.ByParents {
				cells[b].byParents = c.NewStatisticsByParents()
			}
		}
		t.cells = append(t.cells, cells)
	}
	return t
}

func (t *tally) add(c *chain) {
	current := &t.batches[t.samples*len(t.batches)/t.planned]
	t.samples++
	current.samples++
	for component := range t.cells {
		t.addPath(c, component, current)
		if t.cells[component][0].byParents != nil {
			t.addByParents(c, component)
		}
	}
}

func (t *tally) addPath(c *chain, component int, current *batch) {
	cells, totals := t.cells[component], current.totals[component]
	size, jumps := len(totals.Dwell), 0.0
	t.dwell = resized(t.dwell, size)
	clear(t.dwell)
	cells[0].flow[c.atPoint[0][component]]++
	for p := 1; p < len(t.Points); p++ {
		point := &t.Points[p]
		sums, state, time := &cells[point.Branch], c.atPoint[point.Parent][component], point.Start
		if time == 0 {
			sums.flow[state]++
		}
		pass := func(until float64, to int) {
			sums.Dwell[state] += until - time
			t.dwell[state] += until - time
			if to != state {
				sums.Counts[state*size+to]++
				totals.Counts[state*size+to]++
				jumps++
				position := min(t.intervals, int(math.Ceil(until/t.Tree.Nodes[point.Branch].Length*float64(t.intervals))))
				sums.flow[position*size+state]--
				sums.flow[position*size+to]++
			}
			state, time = to, until
		}
		for _, j := range c.paths[component].on(p) {
			pass(j.time, j.to)
		}
		pass(point.End, c.atPoint[p][component]) // which takes in an observed jump
	}
	for x, dwell := range t.dwell {
		totals.Dwell[x] += dwell
		current.squares[component][x] += dwell * dwell
	}
	current.squares[component][size] += jumps * jumps
}

func (t *tally) addByParents(c *chain, component int) {
	parents, size := t.Network.Components[component].Parents, len(t.Network.Components[component].States)
	members := append(slices.Clip(parents), component)
	for p := 1; p < len(t.Points); p++ {
		point := &t.Points[p]
		for _, member := range members {
			c.states[member] = c.atPoint[point.Parent][member]
		}
		time := point.Start
		c.events = append(c.gather(c.events[:0], members, p), jump{point.End, component, c.atPoint[p][component]})
		for _, e := range c.events {
			sums, from := t.cells[component][point.Branch].byParents[t.Network.JointIndex(parents, c.states)], c.states[component]
			sums.Dwell[from] += e.time - time
			if e.component == component && e.to != from {
				sums.Counts[from*size+e.to]++
			}
			time, c.states[e.component] = e.time, e.to
		}
	}
}

func (t *tally) merge(other *tally) {
	t.samples += other.samples
	for component, cells := range other.cells {
		for b, from := range cells {
			to := &t.cells[component][b]
			to.Add(1, from.Statistics)
			floats.Add(to.flow, from.flow)
			for u, sums := range from.byParents {
				to.byParents[u].Add(1, sums)
			}
		}
	}
}

func (t *tally) Marginal(dst []float64, component, branch int, position float64) []float64 {
	sums := &t.cells[component][branch]
	size, reach := len(sums.Dwell), min(1, max(0, position))*float64(t.intervals)
	dst = append(dst[:0], sums.flow[:size]...)
	for k := 1; float64(k-1) < reach; k++ {
		floats.AddScaled(dst, min(1, reach-float64(k-1)), sums.flow[k*size:][:size])
	}
	floats.Scale(1/float64(t.samples), dst)
	return dst
}

func (t *tally) AddStatistics(sum branching.Statistics, component, branch int) {
	sum.Add(1/float64(t.samples), t.cells[component][branch].Statistics)
}

func (t *tally) StatisticsByParents(component, branch int) []branching.Statistics {
	if t.cells[component][branch].byParents == nil {
		return nil
	}
	all := t.Network.Components[component].NewStatisticsByParents()
	for u, sums := range t.cells[component][branch].byParents {
		all[u].Add(1/float64(t.samples), sums)
	}
	return all
}
