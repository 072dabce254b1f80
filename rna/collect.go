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
	// unseenCount is about what one sweep adds for a change from a state so rare that no sweep followed it.
	// It keeps the standard error of such a change from being 0.
	unseenCount = 0.1
)

// collector is the engine's observer. It keeps in a Result what reports need of each posterior.
type collector struct {
	*Result
	full bool // keep every curve
}

func (c *collector) newSite(column int) *site {
	nodes := len(c.Data.Tree.Nodes)
	return &site{
		AtNode: make([]Bases, nodes), Substitutions: make([]float32, nodes), Curve: make([]int32, nodes),
		Present: inferPresence(c.Data, column),
	}
}

// mayVary reports whether a site could fall below certain within a branch. It cannot lose more than its
// expected number of substitutions.
func (c *collector) mayVary(s *site, branch int) bool {
	top := s.AtNode[c.Data.Tree.Nodes[branch].Parent]
	return c.full || top[top.Best()]-s.Substitutions[branch] < certain
}

// keepCurve stores a site's marginals inside a branch, unless it stays all but certain.
func (c *collector) keepCurve(s *site, branch int, inside []Bases) {
	top := s.AtNode[c.Data.Tree.Nodes[branch].Parent]
	best := top.Best()
	least := min(top[best], s.AtNode[branch][best])
	for _, p := range inside {
		least = min(least, p[best])
	}
	if c.full || least < certain {
		s.Inside = append(s.Inside, inside...)
		s.Curve[branch] = int32(len(s.Inside))
	}
}

func toBases(p []float64) Bases {
	return Bases{float32(p[0]), float32(p[1]), float32(p[2]), float32(p[3])}
}

// emptySite fills in a column that is a gap in every row. Nothing happens there.
func (c *collector) emptySite(column int) {
	s := c.newSite(column)
	s.Totals = branching.NewStatistics(4)
	if c.Method == Gibbs {
		s.Errors = s.Totals
	}
	law := toBases(c.Params.Loop.Stationary())
	for b := range s.AtNode {
		s.AtNode[b] = law
		if b > 0 && c.full {
			c.keepCurve(s, b, slices.Repeat([]Bases{law}, len(c.Positions)-2))
		}
	}
	c.sites[column] = s
}

// Site implements engine.Observer.
func (c *collector) Site(columns []int, e branching.Expectations) {
	s := c.newSite(columns[0])
	s.Totals = branching.NewStatistics(4)
	onBranch := branching.NewStatistics(4)
	inside := make([]Bases, len(c.Positions)-2)
	var marginal []float64
	for b := range s.AtNode {
		marginal = e.Marginal(marginal, 0, b, 1)
		s.AtNode[b] = toBases(marginal)
		if b == 0 {
			continue
		}
		onBranch.Reset()
		e.AddStatistics(onBranch, 0, b)
		s.Totals.Add(1, onBranch)
		s.Substitutions[b] = float32(floats.Sum(onBranch.Counts))
		if c.mayVary(s, b) {
			for i := range inside {
				marginal = e.Marginal(marginal, 0, b, c.Positions[i+1])
				inside[i] = toBases(marginal)
			}
			c.keepCurve(s, b, inside)
		}
	}
	s.Inside = slices.Clone(s.Inside) // sheds the room left by append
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
	nodes := len(five.AtNode)
	p := &pair{AtNode: make([]PairStates, nodes), Kinds: make([]ChangeKinds, nodes), ChangesEnd: make([]int32, nodes)}
	onBranch := branching.NewStatistics(rnamodel.PairStates)
	totals := branching.NewStatistics(rnamodel.PairStates)
	insideFive := make([]Bases, len(c.Positions)-2)
	insideThree := make([]Bases, len(c.Positions)-2)
	var marginal []float64
	for b := range nodes {
		marginal = e.Marginal(marginal, component, b, 1)
		for x, mass := range marginal {
			p.AtNode[b][x] = float32(mass)
		}
		five.AtNode[b], three.AtNode[b] = splitPair(marginal)
		if b == 0 {
			continue
		}
		onBranch.Reset()
		e.AddStatistics(onBranch, component, b)
		totals.Add(1, onBranch)
		if top := c.Data.Tree.Nodes[b].Parent; five.has(top) && five.has(b) && three.has(top) && three.has(b) {
			p.Mismatched += mismatchedTime(onBranch.Dwell)
		}
		five.Substitutions[b], three.Substitutions[b] = p.classify(b, onBranch.Counts)
		if c.mayVary(five, b) || c.mayVary(three, b) {
			for i := range insideFive {
				marginal = e.Marginal(marginal, component, b, c.Positions[i+1])
				insideFive[i], insideThree[i] = splitPair(marginal)
			}
			c.keepCurve(five, b, insideFive)
			c.keepCurve(three, b, insideThree)
		}
	}
	five.Totals = ofSite(totals, fivePrime)
	three.Totals = ofSite(totals, threePrime)
	five.Inside = slices.Clone(five.Inside)
	three.Inside = slices.Clone(three.Inside)
	p.Changes = slices.Clone(p.Changes)
	c.sites[sites.Five] = five
	c.sites[sites.Three] = three
	c.pairs[c.pairAt[sites.Five]] = p
}

// SampledSite implements engine.Observer.
func (c *collector) SampledSite(column int, sampled *gibbs.Result) {
	c.sites[column].noteSampling(sampled, 0, func(s branching.Statistics) branching.Statistics { return s })
}

// DrawnSite implements engine.Observer.
func (c *collector) DrawnSite(column int, draws []*branching.History) {
	for i, history := range draws {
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
}

// DrawnHelix implements engine.Observer.
func (c *collector) DrawnHelix(h rnamodel.Helix, draws []*branching.History) {
	for i, history := range draws {
		c.Draws[i].addHelix(h, history)
	}
}

// noteSampling keeps the Monte Carlo errors of a site, whose statistics project picks from a component's.
func (s *site) noteSampling(sampled *gibbs.Result, component int, project func(branching.Statistics) branching.Statistics) {
	s.Diagnostics = sampled.Diagnostics
	s.Errors = branching.NewStatistics(4)
	for a := range s.Errors.Dwell {
		s.Errors.Dwell[a] = sampled.StandardError(component, func(s branching.Statistics) float64 { return project(s).Dwell[a] })
	}
	for cell := range s.Errors.Counts {
		s.Errors.Counts[cell] = sampled.StandardError(component, func(s branching.Statistics) float64 {
			return project(s).Counts[cell]
		})
		if cell/4 != cell%4 {
			s.Errors.Counts[cell] = max(s.Errors.Counts[cell], unseenCount/float64(sampled.Samples))
		}
	}
}
