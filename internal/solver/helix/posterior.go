package helix

import (
	"gonum.org/v1/gonum/floats"

	"rnamf/branching"
	"rnamf/internal/numeric/kernel"
	"rnamf/internal/solver/pruning"
)

// Posterior answers questions about the pair that is being updated, as components of the helix's PairNetwork:
// the pair itself and its rate class. It has no statistics by parents. It takes the tipward pass as far as each
// question needs and holds one branch at a time, so questions on the pair must come in the order of the branches.
type Posterior struct {
	solved *process
	tops   []kernel.State // α at the rootward end of each of the branch's segments

	*expansion
	segment    int // whose series are being worked on, or -1
	alpha, rho []kernel.State
}

// expansion is the branch's statistics, and memory for α and ρ at any time within a segment.
type expansion struct {
	alphaSeries, rhoSeries series
	alphaNow, rhoNow       kernel.State
	dwell                  [states]float64
	flows                  kernel.Flows
}

// recorder is the observer that fills in a Posterior.
type recorder struct{ *Posterior }

func (r recorder) begin(p *process) {
	if r.expansion == nil {
		r.expansion = new(expansion)
	}
	r.solved = p
	r.Posterior.segment = -1
}

func (r recorder) segment(p *process, branch, index int, weights *lanes, _ float64) {
	if index == p.first[branch] {
		r.tops = r.tops[:0]
		r.flows = kernel.Flows{}
		r.dwell = [states]float64{}
	}
	r.tops = append(r.tops, p.top)
	p.op.AddFlows(&r.flows, &p.alpha, &p.segments[index].rho, weights)
	var dwell [states]float64
	kernel.Project(dwell[:], p.marginal[:], weights)
	for x, time := range &dwell {
		r.dwell[x] += time
	}
}

func (recorder) endBranch(*process, int)        {}
func (recorder) node(float64, *[states]float64) {}

func (e *Posterior) isClass(component int) bool { return component >= len(e.solved.helix) }

// Marginal implements branching.Expectations.
func (e *Posterior) Marginal(dst []float64, component, branch int, position float64) []float64 {
	p := e.solved
	p.pass.DownTo(p, branch)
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
		if e.alpha = p.alphaTerms; e.alpha == nil || k+1 < p.count(branch) {
			p.enter(index, tipward)
			e.alpha = e.alphaSeries.expand(&p.op, &e.tops[k], p.segments[index].plan, p.segmentLength(branch))
		}
		e.expandRho(branch, index)
		e.segment = index
	}
	evaluate(&e.alphaNow, e.alpha, along-float64(k))
	evaluate(&e.rhoNow, e.rho, float64(k+1)-along)
	kernel.Mul(e.alphaNow[:], e.alphaNow[:], e.rhoNow[:])
	return pruning.SumClasses(dst, e.alphaNow[:])
}

// expandRho sets the series of ρ on a segment.
func (e *Posterior) expandRho(branch, index int) {
	p := e.solved
	p.enter(index, rootward)
	p.bottom(&e.rhoNow, branch, index)
	e.rho = e.rhoSeries.expand(&p.op, &e.rhoNow, p.segments[index].plan, p.segmentLength(branch))
}

// AddStatistics implements branching.Expectations.
func (e *Posterior) AddStatistics(sum branching.Statistics, component, branch int) {
	switch p := e.solved; {
	case p.count(branch) == 0:
	case e.isClass(component):
		floats.AddScaled(sum.Dwell, p.data.Tree.Nodes[branch].Length, p.pass.Weights[:])
	default:
		p.pass.DownTo(p, branch)
		kernel.Add(sum.Dwell, e.dwell[:])
		kernel.Add(sum.Counts, e.flows.Counts[:])
	}
}

// StatisticsByParents implements branching.Expectations.
func (*Posterior) StatisticsByParents(int, int) []branching.Statistics { return nil }
