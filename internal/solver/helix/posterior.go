package helix

import (
	"gonum.org/v1/gonum/floats"

	"rnamf/branching"
	"rnamf/internal/numeric/kernel"
	"rnamf/internal/numeric/reuse"
	"rnamf/internal/solver/pruning"
)

// Posterior answers questions about the pair that was just updated, as components of the helix's PairNetwork:
// the pair itself and its rate class. It has no statistics by parents. It works on its own memory, so that a
// question never changes the solver.
type Posterior struct {
	solved   *process
	tops     []kernel.State // α at the rootward end of each segment
	branches []branchStatistics

	*expansion
	segment    int // whose series are in hand, or -1
	alpha, rho []kernel.State
}

type branchStatistics struct {
	flows kernel.Flows
	dwell [states]float64
}

// expansion is memory for α and ρ at any time within a segment.
type expansion struct {
	op                     kernel.Operator
	span                   kernel.Span
	alphaSeries, rhoSeries series
	alphaNow, rhoNow       kernel.State
}

// recorder is the observer that fills in a Posterior.
type recorder struct{ *Posterior }

func (r recorder) begin(p *process) {
	if r.expansion == nil {
		r.expansion = new(expansion)
	}
	r.solved = p
	r.op = p.op
	r.Posterior.segment = -1
	r.tops = reuse.Sized(r.tops, len(p.segments))
	r.branches = reuse.Zeroed(r.branches, len(p.factors))
}

func (r recorder) segment(p *process, branch, index int, weights *lanes, _ float64) {
	r.tops[index] = p.top
	sums := &r.branches[branch]
	p.op.AddFlows(&sums.flows, &p.alpha, &p.segments[index].rho, weights)
	var dwell [states]float64
	kernel.Project(dwell[:], p.marginal[:], weights)
	for x, time := range &dwell {
		sums.dwell[x] += time
	}
}

func (recorder) endBranch(*process, int) {}
func (recorder) end(*process)            {}

func (e *Posterior) isClass(component int) bool { return component >= len(e.solved.helix) }

// Marginal implements branching.Expectations.
func (e *Posterior) Marginal(dst []float64, component, branch int, position float64) []float64 {
	p := e.solved
	switch {
	case e.isClass(component):
		return append(dst[:0], p.pass.Weights[:]...)
	case position >= 1 || p.count(branch) == 0:
		return pruning.SumClasses(dst, p.pass.Marginal(branch))
	case position <= 0:
		return pruning.SumClasses(dst, p.pass.Marginal(p.data.Tree.Nodes[branch].Parent))
	}
	along := position * float64(p.count(branch))
	k := min(int(along), p.count(branch)-1)
	if index := p.first[branch] + k; index != e.segment {
		s := &p.segments[index]
		e.op.SetDiagonal(&e.span, &s.line, tipward)
		e.alpha = e.alphaSeries.expand(&e.op, &e.tops[index], s.plan, p.segmentLength(branch))
		e.op.SetDiagonal(&e.span, &s.line, rootward)
		e.rho = e.rhoSeries.expand(&e.op, &s.bottom, s.plan, p.segmentLength(branch))
		e.segment = index
	}
	evaluate(&e.alphaNow, e.alpha, along-float64(k))
	evaluate(&e.rhoNow, e.rho, float64(k+1)-along)
	kernel.Mul(e.alphaNow[:], e.alphaNow[:], e.rhoNow[:])
	return pruning.SumClasses(dst, e.alphaNow[:])
}

// AddStatistics implements branching.Expectations.
func (e *Posterior) AddStatistics(sum branching.Statistics, component, branch int) {
	switch p := e.solved; {
	case branch == 0:
	case e.isClass(component):
		floats.AddScaled(sum.Dwell, p.data.Tree.Nodes[branch].Length, p.pass.Weights[:])
	default:
		floats.Add(sum.Dwell, e.branches[branch].dwell[:])
		floats.Add(sum.Counts, e.branches[branch].flows.Counts[:])
	}
}

// StatisticsByParents implements branching.Expectations.
func (*Posterior) StatisticsByParents(int, int) []branching.Statistics { return nil }
