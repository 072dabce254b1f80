package helix

import (
	"rnamf/branching"
	"rnamf/internal/numeric/kernel"
	"rnamf/internal/solver/pruning"
)

// record is what an update of a pair keeps, to answer questions about it.
type record struct {
	ends     []segmentEnds
	branches []branchStatistics
}

type segmentEnds struct{ alpha, rho kernel.State } // at the top and at the bottom

type branchStatistics struct {
	dwell [states]float64
	flows [len(kernel.Moves)]float64
}

func (s *Solver) recordFlows(branch int) {
	for i := range s.flows {
		s.record.branches[branch].flows[i] = kernel.Sum(&s.flows[i])
	}
	clear(s.flows[:])
}

// expectations works on one pair at a time, and on one segment of it.
type expectations struct {
	s             *Solver
	pair, segment int
	alpha, rho    []kernel.State // series on that segment
}

// turnTo makes a component's pair the current one, and reports whether the component is its rate class.
func (e *expectations) turnTo(component int) (isClass bool) {
	s := e.s
	if pair := component % len(s.helix); pair != e.pair {
		s.dry, s.score = true, nil
		_ = s.update(pair, true) // it fails only on impossible data, which Solve has ruled out
		e.pair, e.segment = pair, -1
	}
	return component >= len(s.helix)
}

func (e *expectations) Marginal(dst []float64, component, branch int, position float64) []float64 {
	s := e.s
	switch {
	case e.turnTo(component):
		return append(dst[:0], s.pass.Weights[:]...)
	case position >= 1 || s.count(branch) == 0:
		return pruning.SumClasses(dst, s.pass.Marginal(branch))
	case position <= 0:
		return pruning.SumClasses(dst, s.pass.Marginal(s.data.Tree.Nodes[branch].Parent))
	}
	along := position * float64(s.count(branch))
	k := min(int(along), s.count(branch)-1)
	if i := s.first[branch] + k; i != e.segment {
		s.op.SetDiagonal(&s.span, &s.work[i].field, &forward.start, &forward.slope)
		e.alpha = s.expand(&s.terms, &s.record.ends[i].alpha, i, s.segmentLength(branch))
		s.op.SetDiagonal(&s.span, &s.work[i].field, &backward.start, &backward.slope)
		e.rho, e.segment = s.expand(&s.moreTerms, &s.record.ends[i].rho, i, s.segmentLength(branch)), i
	}
	weights := s.weights[:len(e.alpha)]
	fillPowers(weights, along-float64(k))
	kernel.Combine(&s.vector, e.alpha, weights)
	fillPowers(weights, float64(k+1)-along)
	kernel.Combine(&s.marginal, e.rho, weights)
	kernel.Mul(s.vector[:], s.vector[:], s.marginal[:])
	return pruning.SumClasses(dst, s.vector[:])
}

func (e *expectations) AddStatistics(sum branching.Statistics, component, branch int) {
	if isClass := e.turnTo(component); isClass {
		for c := 0; c < 4 && branch > 0; c++ {
			sum.Dwell[c] += e.s.pass.Weights[c] * e.s.data.Tree.Nodes[branch].Length
		}
		return
	}
	kept := &e.s.record.branches[branch]
	for x, dwell := range &kept.dwell {
		sum.Dwell[x] += dwell
	}
	for i, m := range &kernel.Moves {
		sum.Counts[int(m.From)*states+int(m.To)] += kept.flows[i]
	}
}

func (e *expectations) StatisticsByParents(int, int) []branching.Statistics { return nil }
