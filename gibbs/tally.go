package gibbs

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rnamf/branching"
	"rnamf/internal/numeric/reuse"
	"rnamf/internal/solver/plan"
)

// cell is the sums over samples for one component on one branch.
type cell struct {
	Total     branching.Statistics
	Marginals []float64 // by position and state
	ByParents []branching.Statistics
}

// tally sums one chain's samples, and after merging all chains'.
type tally struct {
	Intervals int
	Samples   int
	Cells     [][]cell // by component, then branch
	Batches   []batch
	BatchSize int

	plan      *plan.Plan
	fractions []float64 // of a branch, at each position
	dwell     []float64 // of the path in hand
}

func newTally(p *plan.Plan, s *Settings) *tally {
	t := &tally{Intervals: s.Intervals, BatchSize: 1}
	for _, c := range p.Network.Components {
		cells := make([]cell, len(p.Tree.Nodes))
		// A sweep touches all of the first of these in order, and little of the second.
		states, marginals := len(c.States), (s.Intervals+1)*len(c.States)
		often, seldom := make([]float64, len(cells)*(states+marginals)), make([]float64, len(cells)*states*states)
		for b := range cells {
			own := often[b*(states+marginals):]
			cells[b].Total = branching.Statistics{Dwell: own[:states:states], Counts: seldom[b*states*states:][: states*states : states*states]}
			cells[b].Marginals = own[states:][:marginals:marginals]
			if s.ByParents {
				cells[b].ByParents = c.NewStatisticsByParents()
			}
		}
		t.Cells = append(t.Cells, cells)
	}
	return t
}

// attach gives a new or restored tally what a checkpoint does not keep.
func (t *tally) attach(p *plan.Plan) {
	t.plan = p
	t.fractions = floats.Span(make([]float64, t.Intervals+1), 0, 1)
}

func (t *tally) current() *batch { return &t.Batches[len(t.Batches)-1] }

// beginSample opens a batch if the last is full. To keep their number down it joins them two by two.
func (t *tally) beginSample() {
	if t.Samples == mostBatches*t.BatchSize {
		for i := range mostBatches / 2 {
			t.Batches[2*i].add(t.Batches[2*i+1])
			t.Batches[i] = t.Batches[2*i]
		}
		t.Batches = t.Batches[:mostBatches/2]
		t.BatchSize *= 2
	}
	if t.Samples%t.BatchSize == 0 {
		t.Batches = append(t.Batches, newBatch(t.plan.Network))
	}
	t.Samples++
	t.current().Samples++
}

// timeOf returns the time of a tallied position on a branch.
func (t *tally) timeOf(branch, position int) float64 {
	return t.plan.Tree.Nodes[branch].Length * t.fractions[position]
}

// firstPosition returns the first tallied position that is not before a point's piece.
func (t *tally) firstPosition(point *plan.Point) int {
	position := 0
	for point.Start > 0 && position < t.Intervals && t.timeOf(point.Branch, position) < point.Start {
		position++
	}
	return position
}

// byParents returns the sums for a row of a member's table.
func (t *tally) byParents(f *family, branch, row int) branching.Statistics {
	return t.Cells[f.component][branch].ByParents[row/f.size]
}

// addSquares notes the paths themselves. Their spread is the posterior's, against which mixing is judged.
func (t *tally) addSquares(c *chain) {
	for component, moments := range t.current().Paths {
		t.dwell = reuse.Zeroed(t.dwell, len(moments)-1)
		own := &c.Paths[component]
		for p := 1; p < len(c.Points); p++ {
			point := &c.Points[p]
			state, time := c.AtPoint[point.Parent][component], point.Start
			for _, j := range own.on(p) {
				t.dwell[state] += j.Time - time
				state = j.To
				time = j.Time
			}
			t.dwell[state] += point.End - time
		}
		for k, value := range append(t.dwell, float64(len(own.Jumps))) {
			moments[k].Sum += value
			moments[k].Squares += value * value
		}
	}
}

func (t *tally) merge(other *tally) {
	t.Samples += other.Samples
	for component, cells := range other.Cells {
		for b, from := range cells {
			to := &t.Cells[component][b]
			to.Total.Add(1, from.Total)
			floats.Add(to.Marginals, from.Marginals)
			for u, sums := range from.ByParents {
				to.ByParents[u].Add(1, sums)
			}
		}
	}
}

// spreadFrozen gives every branch the sums that a component which never changes has at the root.
func (t *tally) spreadFrozen(component int) {
	cells := t.Cells[component]
	atRoot := cells[0].Marginals[:len(cells[0].Total.Dwell)]
	for branch := 1; branch < len(cells); branch++ {
		floats.ScaleTo(cells[branch].Total.Dwell, t.plan.Tree.Nodes[branch].Length, atRoot)
		for position := range slices.Chunk(cells[branch].Marginals, len(atRoot)) {
			copy(position, atRoot)
		}
	}
}

func (t *tally) Marginal(dst []float64, component, branch int, position float64) []float64 {
	sums := &t.Cells[component][branch]
	size := len(sums.Total.Dwell)
	if branch == 0 {
		position = 0
	}
	below, fraction := math.Modf(min(1, max(0, position)) * float64(t.Intervals))
	dst = append(dst[:0], sums.Marginals[int(below)*size:][:size]...)
	if fraction > 0 {
		floats.Scale(1-fraction, dst)
		floats.AddScaled(dst, fraction, sums.Marginals[int(below+1)*size:][:size])
	}
	floats.Scale(1/floats.Sum(dst), dst)
	return dst
}

func (t *tally) AddStatistics(sum branching.Statistics, component, branch int) {
	sum.Add(1/float64(t.Samples), t.Cells[component][branch].Total)
}

func (t *tally) StatisticsByParents(component, branch int) []branching.Statistics {
	if t.Cells[component][branch].ByParents == nil {
		return nil
	}
	all := t.plan.Network.Components[component].NewStatisticsByParents()
	for u, sums := range t.Cells[component][branch].ByParents {
		all[u].Add(1/float64(t.Samples), sums)
	}
	return all
}
