package rna

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"rnamf/branching"
	"rnamf/gibbs"
	"rnamf/rnamodel"
)

const (
	// certain is the probability above which a site's course along a branch is not worth keeping.
	certain = 0.99
	// leastChange is the smallest expected count that PairChanges lists.
	leastChange = 0.02
)

// collector is the engine's observer. It keeps in a Result what reports need of each posterior.
type collector struct {
	*Result
	full bool // keep every curve
}

func (c *collector) newSite(column int) *site {
	nodes := len(c.Data.Tree.Nodes)
	return &site{
		atNode: make([]Bases, nodes), substitutions: make([]float32, nodes), curve: make([]int32, nodes),
		present: inferPresence(c.Data, column),
	}
}

// mayVary reports whether a site could fall below certain within a branch. It cannot lose more than its
// expected number of substitutions.
func (c *collector) mayVary(s *site, branch int) bool {
	top := s.atNode[c.Data.Tree.Nodes[branch].Parent]
	return c.full || top[top.Best()]-s.substitutions[branch] < certain
}

// keepCurve stores a site's marginals inside a branch, unless it stays all but certain.
func (c *collector) keepCurve(s *site, branch int, inside []Bases) {
	top := s.atNode[c.Data.Tree.Nodes[branch].Parent]
	best := top.Best()
	least := min(top[best], s.atNode[branch][best])
	for _, p := range inside {
		least = min(least, p[best])
	}
	if c.full || least < certain {
		s.inside = append(s.inside, inside...)
		s.curve[branch] = int32(len(s.inside))
	}
}

func toBases(p []float64) Bases {
	return Bases{float32(p[0]), float32(p[1]), float32(p[2]), float32(p[3])}
}

// emptySite fills in a column that is a gap in every row. Nothing happens there.
func (c *collector) emptySite(column int) {
	s := c.newSite(column)
	s.totals = branching.NewStatistics(4)
	if c.Method == Gibbs {
		s.errors = s.totals
	}
	law := toBases(c.Params.Loop.Stationary())
	for b := range s.atNode {
		s.atNode[b] = law
		if b > 0 && c.full {
			c.keepCurve(s, b, slices.Repeat([]Bases{law}, len(c.Positions)-2))
		}
	}
	c.sites[column] = s
}

// Site implements engine.Observer.
func (c *collector) Site(columns []int, e branching.Expectations) {
	s := c.newSite(columns[0])
	s.totals = branching.NewStatistics(4)
	onBranch := branching.NewStatistics(4)
	inside := make([]Bases, len(c.Positions)-2)
	var marginal []float64
	for b := range s.atNode {
		marginal = e.Marginal(marginal, 0, b, 1)
		s.atNode[b] = toBases(marginal)
		if b == 0 {
			continue
		}
		onBranch.Reset()
		e.AddStatistics(onBranch, 0, b)
		s.totals.Add(1, onBranch)
		s.substitutions[b] = float32(floats.Sum(onBranch.Counts))
		if c.mayVary(s, b) {
			for i := range inside {
				marginal = e.Marginal(marginal, 0, b, c.Positions[i+1])
				inside[i] = toBases(marginal)
			}
			c.keepCurve(s, b, inside)
		}
	}
	s.inside = slices.Clone(s.inside) // sheds the room left by append
	for _, column := range columns {
		c.sites[column] = s
	}
}

func splitPair(p []float64) (five, three Bases) {
	p = p[:rnamodel.PairStates]
	for a := range 4 {
		five[a] = float32(p[4*a] + p[4*a+1] + p[4*a+2] + p[4*a+3])
		three[a] = float32(p[a] + p[4+a] + p[8+a] + p[12+a])
	}
	return five, three
}

// Pair implements engine.Observer.
func (c *collector) Pair(sites rnamodel.Pair, component int, e branching.Expectations) {
	five, three := c.newSite(sites.Five), c.newSite(sites.Three)
	nodes := len(five.atNode)
	p := &pair{atNode: make([]PairStates, nodes), kinds: make([]ChangeKinds, nodes), changesEnd: make([]int32, nodes)}
	onBranch := branching.NewStatistics(rnamodel.PairStates)
	totals := branching.NewStatistics(rnamodel.PairStates)
	insideFive := make([]Bases, len(c.Positions)-2)
	insideThree := make([]Bases, len(c.Positions)-2)
	var marginal []float64
	for b := range nodes {
		marginal = e.Marginal(marginal, component, b, 1)
		for x, mass := range marginal {
			p.atNode[b][x] = float32(mass)
		}
		five.atNode[b], three.atNode[b] = splitPair(marginal)
		if b == 0 {
			continue
		}
		onBranch.Reset()
		e.AddStatistics(onBranch, component, b)
		totals.Add(1, onBranch)
		five.substitutions[b], three.substitutions[b] = p.classify(b, onBranch.Counts)
		if c.mayVary(five, b) || c.mayVary(three, b) {
			for i := range insideFive {
				marginal = e.Marginal(marginal, component, b, c.Positions[i+1])
				insideFive[i], insideThree[i] = splitPair(marginal)
			}
			c.keepCurve(five, b, insideFive)
			c.keepCurve(three, b, insideThree)
		}
	}
	five.totals = ofSite(totals, fivePrime)
	three.totals = ofSite(totals, threePrime)
	five.inside = slices.Clone(five.inside)
	three.inside = slices.Clone(three.inside)
	p.changes = slices.Clone(p.changes)
	c.sites[sites.Five] = five
	c.sites[sites.Three] = three
	c.pairs[c.pairAt[sites.Five]] = p
}

// SampledSite implements engine.Observer.
func (c *collector) SampledSite(column int, sampled *gibbs.Result) {
	c.sites[column].noteSampling(sampled, 0, func(s branching.Statistics) branching.Statistics { return s })
	for i, history := range sampled.Draws {
		c.Draws[i].addSite(column, history)
	}
}

// SampledHelix implements engine.Observer.
func (c *collector) SampledHelix(h rnamodel.Helix, sampled *gibbs.Result) {
	for k, pair := range h {
		for side, column := range map[side]int{fivePrime: pair.Five, threePrime: pair.Three} {
			c.sites[column].noteSampling(sampled, k, func(s branching.Statistics) branching.Statistics { return ofSite(s, side) })
		}
	}
	for i, history := range sampled.Draws {
		c.Draws[i].addHelix(h, history)
	}
}

// noteSampling keeps the Monte Carlo errors of a site, whose statistics project picks from a component's.
func (s *site) noteSampling(sampled *gibbs.Result, component int, project func(branching.Statistics) branching.Statistics) {
	s.diagnostics = sampled.Diagnostics
	s.errors = branching.NewStatistics(4)
	for a := range s.errors.Dwell {
		s.errors.Dwell[a] = sampled.StandardError(component, func(s branching.Statistics) float64 { return project(s).Dwell[a] })
	}
	for cell := range s.errors.Counts {
		s.errors.Counts[cell] = sampled.StandardError(component, func(s branching.Statistics) float64 {
			return project(s).Counts[cell]
		})
	}
}
