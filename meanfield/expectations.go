package meanfield

import (
	"rnamf/branching"
	"rnamf/internal/numeric/gauss"
	"rnamf/internal/numeric/kernel"
)

func (a *approximation) Marginal(dst []float64, component, branch int, position float64) []float64 {
	b := a.BlockOf[component]
	point, time, atPoint := a.Locate(branch, position)
	if atPoint {
		return a.Partition.Marginal(dst, component, a.processes[b].atPoint[point])
	}
	i := a.firstPanel[point]
	for i+1 < a.firstPanel[point+1] && a.panels[i+1].start <= time {
		i++
	}
	joint := make([]float64, a.Blocks[b].States)
	a.processes[b].courses[i].muAt(joint, (time-a.panels[i].start)/a.panels[i].length)
	return a.Partition.Marginal(dst, component, joint)
}

func (a *approximation) AddStatistics(sum branching.Statistics, component, branch int) {
	b, size := a.BlockOf[component], len(sum.Dwell)
	first, end := a.Range(branch)
	for panel := a.firstPanel[first]; panel < a.firstPanel[end]; panel++ {
		c := &a.processes[b].courses[panel]
		for x := range c.mu {
			sum.Dwell[a.State(component, x)] += a.integrate(panel, &c.mu[x])
		}
		for i, e := range a.blocks[b].edges {
			if e.component == component {
				sum.Counts[a.State(component, e.from)*size+a.State(component, e.to)] += a.integrate(panel, &c.gamma[i])
			}
		}
	}
	for _, p := range a.Points[first:end] {
		if p.Jump != nil && p.Jump.Component == component {
			sum.Counts[p.Jump.From*size+p.Jump.To]++
		}
	}
}

func (a *approximation) StatisticsByParents(component, branch int) []branching.Statistics {
	f := &a.families[component]
	all := a.Network.Components[component].NewStatisticsByParents()
	size, configs := len(all[0].Dwell), len(f.own.offsets)
	first, end := a.Range(branch)
	var scratch arena
	for panel := a.firstPanel[first]; panel < a.firstPanel[end]; panel++ {
		scratch.used = 0
		used := a.usage(&scratch, f, panel)
		for i, weights := range a.joint(&scratch, f.others, panel) {
			for l, w := range gauss.Weights {
				weights[l] *= w * a.panels[panel].length
			}
			for config, offset := range f.own.offsets {
				all[(offset+f.outerOffsets[i])/size].Dwell[offset%size] += kernel.Weigh(&weights, &used[config])
			}
			for k, m := range f.moves {
				offset := f.own.offsets[m.config]
				all[(offset+f.outerOffsets[i])/size].Counts[offset%size*size+m.to] += kernel.Weigh(&weights, &used[configs+k])
			}
		}
	}
	for p := first; p < end; p++ {
		if jump := a.Points[p].Jump; jump != nil && jump.Component == component {
			outer := a.jointAtPoint(f.others, p)
			for config, own := range a.jointAtPoint([]group{f.own}, p) {
				for i, mass := range outer {
					all[(f.own.offsets[config]+f.outerOffsets[i])/size].Counts[jump.From*size+jump.To] += own * mass
				}
			}
		}
	}
	return all
}
