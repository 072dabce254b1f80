package rna

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"rnamf/branching"
	"rnamf/internal/numeric/kernel"
	"rnamf/rnamodel"
)

const (
	// certain is the probability above which a site's course along a branch is not worth keeping.
	certain = 0.99
	// leastChange is the smallest expected count that PairChanges lists.
	leastChange = 0.02
)

func (r *run) newSite(column int) *site {
	nodes := len(r.result.Data.Tree.Nodes)
	return &site{
		atNode: make([]Bases, nodes), substitutions: make([]float32, nodes), curve: make([]int32, nodes),
		present: inferPresence(r.result.Data, column),
	}
}

// mayVary reports whether a site could fall below certain within a branch. It cannot lose more than its
// expected number of substitutions.
func (r *run) mayVary(s *site, branch int) bool {
	top := s.atNode[r.result.Data.Tree.Nodes[branch].Parent]
	return r.Full || top[top.Best()]-s.substitutions[branch] < certain
}

// keepCurve stores a site's marginals inside a branch, unless it stays all but certain.
func (r *run) keepCurve(s *site, branch int, inside []Bases) {
	top := s.atNode[r.result.Data.Tree.Nodes[branch].Parent]
	best := top.Best()
	least := min(top[best], s.atNode[branch][best])
	for _, p := range inside {
		least = min(least, p[best])
	}
	if r.Full || least < certain {
		s.inside = append(s.inside, inside...)
		s.curve[branch] = int32(len(s.inside))
	}
}

func toBases(p []float64) Bases {
	return Bases{float32(p[0]), float32(p[1]), float32(p[2]), float32(p[3])}
}

// reduceSite keeps what reports need of a component that is one site.
func (r *run) reduceSite(e branching.Expectations, component, column int) *site {
	s, onBranch := r.newSite(column), branching.NewStatistics(4)
	s.totals = branching.NewStatistics(4)
	var marginal []float64
	inside := make([]Bases, r.Points-2)
	for b := range s.atNode {
		marginal = e.Marginal(marginal, component, b, 1)
		if s.atNode[b] = toBases(marginal); b == 0 {
			continue
		}
		onBranch.Reset()
		e.AddStatistics(onBranch, component, b)
		s.totals.Add(1, onBranch)
		s.substitutions[b] = float32(floats.Sum(onBranch.Counts))
		if r.mayVary(s, b) {
			for i := range inside {
				marginal = e.Marginal(marginal, component, b, r.result.Positions[i+1])
				inside[i] = toBases(marginal)
			}
			r.keepCurve(s, b, inside)
		}
	}
	s.inside = slices.Clone(s.inside) // sheds the room left by append
	return s
}

func splitPair(p []float64) (five, three Bases) {
	p = p[:rnamodel.PairStates]
	for a := range 4 {
		five[a], three[a] = float32(p[4*a]+p[4*a+1]+p[4*a+2]+p[4*a+3]), float32(p[a]+p[4+a]+p[8+a]+p[12+a])
	}
	return five, three
}

// reducePair keeps what reports need of a component that is a pair.
func (r *run) reducePair(e branching.Expectations, component int, sites rnamodel.Pair) {
	five, three := r.newSite(sites.Five), r.newSite(sites.Three)
	nodes := len(five.atNode)
	p := &pair{atNode: make([]PairStates, nodes), kinds: make([]ChangeKinds, nodes), changesEnd: make([]int32, nodes)}
	onBranch, totals := branching.NewStatistics(rnamodel.PairStates), branching.NewStatistics(rnamodel.PairStates)
	var marginal []float64
	insideFive, insideThree := make([]Bases, r.Points-2), make([]Bases, r.Points-2)
	for b := range nodes {
		marginal = e.Marginal(marginal, component, b, 1)
		for x, mass := range marginal {
			p.atNode[b][x] = float32(mass)
		}
		if five.atNode[b], three.atNode[b] = splitPair(marginal); b == 0 {
			continue
		}
		onBranch.Reset()
		e.AddStatistics(onBranch, component, b)
		totals.Add(1, onBranch)
		five.substitutions[b], three.substitutions[b] = p.classify(b, onBranch.Counts)
		if r.mayVary(five, b) || r.mayVary(three, b) {
			for i := range insideFive {
				marginal = e.Marginal(marginal, component, b, r.result.Positions[i+1])
				insideFive[i], insideThree[i] = splitPair(marginal)
			}
			r.keepCurve(five, b, insideFive)
			r.keepCurve(three, b, insideThree)
		}
	}
	five.totals, three.totals = ofSite(totals, 0), ofSite(totals, 1)
	five.inside, three.inside, p.changes = slices.Clone(five.inside), slices.Clone(three.inside), slices.Clone(p.changes)
	r.result.sites[sites.Five], r.result.sites[sites.Three] = five, three
	r.result.pairs[r.result.pairAt[sites.Five]] = p
}

// moveGroup is the cells of a pair's counts that are alike in kind and in which sites they change.
type moveGroup struct {
	kind        ChangeKind
	five, three bool
	cells       []int
}

var moveGroups = func() (groups []moveGroup) {
	for _, m := range &kernel.Moves {
		g := moveGroup{kind: Change{From: rnamodel.PairState(m.From), To: rnamodel.PairState(m.To)}.Kind(), five: m.From>>2 != m.To>>2, three: m.From&3 != m.To&3}
		i := slices.IndexFunc(groups, func(o moveGroup) bool { return o.kind == g.kind && o.five == g.five && o.three == g.three })
		if i < 0 {
			i, groups = len(groups), append(groups, g)
		}
		groups[i].cells = append(groups[i].cells, int(m.From)*rnamodel.PairStates+int(m.To))
	}
	return groups
}()

// classify sorts a branch's counts by kind, and returns the substitutions at each site.
func (p *pair) classify(branch int, counts []float64) (five, three float32) {
	for _, g := range moveGroups {
		sum := 0.0
		for _, cell := range g.cells {
			if sum += counts[cell]; counts[cell] >= leastChange {
				p.changes = append(p.changes, Change{rnamodel.PairState(cell / rnamodel.PairStates), rnamodel.PairState(cell % rnamodel.PairStates), float32(counts[cell])})
			}
		}
		p.kinds[branch][g.kind] += float32(sum)
		if g.five {
			five += float32(sum)
		}
		if g.three {
			three += float32(sum)
		}
	}
	p.changesEnd[branch] = int32(len(p.changes))
	return five, three
}

// ofSite projects a pair's statistics onto its 5' (side 0) or 3' site.
func ofSite(s branching.Statistics, side int) branching.Statistics {
	out, shift := branching.NewStatistics(4), 2-2*side
	for x, dwell := range s.Dwell {
		out.Dwell[x>>shift&3] += dwell
		for y, count := range s.Counts[x*rnamodel.PairStates:][:rnamodel.PairStates] {
			if a, b := x>>shift&3, y>>shift&3; a != b {
				out.Counts[4*a+b] += count
			}
		}
	}
	return out
}
