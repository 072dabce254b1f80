package rna

import (
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"rnamf/branching"
	"rnamf/gibbs"
	"rnamf/internal/numeric/kernel"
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
	full   bool // keep every curve
	moves  []moveGroup
	drafts sync.Pool
}

// draft is room to build the record of a site or a pair in. What is kept is a copy of just the size needed.
type draft struct {
	sites  [2]site
	pair   pair
	atNode [2][]Bases
	inside [2][]float32
}

func (c *collector) newDraft() *draft {
	if d, reused := c.drafts.Get().(*draft); reused {
		return d
	}
	d, nodes := &draft{}, len(c.Data.Tree.Nodes)
	compact := nodes*len(c.sites) > mostPlainCells
	d.pair.AtNode.Uncertain.Values.Compact = compact
	d.pair.Kinds.Compact = compact
	d.pair.Changes.Expected.Compact = compact
	for i := range d.sites {
		s := &d.sites[i]
		s.AtNode.Uncertain.Values.Compact = compact
		s.Substitutions.Compact = compact
		s.Inside.Values.Compact = compact
		d.atNode[i] = make([]Bases, nodes)
		d.inside[i] = make([]float32, 4*(len(c.Positions)-2))
	}
	return d
}

func (s *site) take(totals branching.Statistics) *site {
	return &site{AtNode: s.AtNode.take(), Substitutions: s.Substitutions.take(), Inside: s.Inside.take(), Totals: totals}
}

// mayVary reports whether a site could fall below certain within a branch. It cannot lose more than its
// expected number of substitutions.
func (c *collector) mayVary(atNode []Bases, branch int, substitutions float32) bool {
	top := &atNode[c.Data.Tree.Nodes[branch].Parent]
	return c.full || max(top[0], top[1], top[2], top[3])-substitutions < certain
}

// keepCurve stores the marginals of one of a draft's sites inside a branch, unless it stays all but certain.
func (c *collector) keepCurve(d *draft, place, branch int) {
	top := &d.atNode[place][c.Data.Tree.Nodes[branch].Parent]
	best := top.Best()
	least := min(top[best], d.atNode[place][branch][best])
	for p := range slices.Chunk(d.inside[place], 4) {
		least = min(least, p[best])
	}
	if c.full || least < certain {
		d.sites[place].Inside.add(branch, len(Bases{}), d.inside[place])
	}
}

func narrow(dst []float32, p []float64) {
	for x := range dst {
		dst[x] = float32(p[x])
	}
}

// emptySite fills in a column that is a gap in every row. Nothing happens there.
func (c *collector) emptySite(column int) {
	if c.Site([]int{column}, unchanging(c.ParamsAt(column).Loop.Stationary())); c.Method == Gibbs {
		c.sites[column].Errors = c.sites[column].Totals
	}
	if !c.full {
		c.sites[column].Inside = someRows{}
	}
}

// unchanging is the Expectations of a site that has the same distribution everywhere, and no statistics.
type unchanging []float64

func (u unchanging) Marginal(dst []float64, _, _ int, _ float64) []float64 {
	return append(dst[:0], u...)
}
func (unchanging) AddStatistics(branching.Statistics, int, int)        {}
func (unchanging) StatisticsByParents(int, int) []branching.Statistics { return nil }

// Site implements engine.Observer.
func (c *collector) Site(columns []int, e branching.Expectations) {
	d := c.newDraft()
	defer c.drafts.Put(d)
	s, atNode := &d.sites[0], d.atNode[0]
	onBranch, totals := branching.NewStatistics(4), branching.NewStatistics(4)
	var marginal []float64
	for b := range atNode {
		marginal = e.Marginal(marginal, 0, b, 1)
		narrow(atNode[b][:], marginal)
		s.AtNode.add(atNode[b][:])
		measure(onBranch, totals, e, 0, b)
		substitutions := float32(floats.Sum(onBranch.Counts))
		s.Substitutions.add(substitutions)
		if b > 0 && c.mayVary(atNode, b, substitutions) {
			for i, position := range c.Positions[1 : len(c.Positions)-1] {
				marginal = e.Marginal(marginal, 0, b, position)
				narrow(d.inside[0][4*i:][:4], marginal)
			}
			c.keepCurve(d, 0, b)
		}
	}
	kept := s.take(totals)
	for _, column := range columns {
		c.sites[column] = kept
	}
}

// measure sets the statistics of a branch, and adds them to the totals.
func measure(onBranch, totals branching.Statistics, e branching.Expectations, component, branch int) {
	if onBranch.Reset(); branch > 0 {
		e.AddStatistics(onBranch, component, branch)
		kernel.Add(totals.Dwell, onBranch.Dwell)
		kernel.Add(totals.Counts, onBranch.Counts)
	}
}

// Pair implements engine.Observer.
func (c *collector) Pair(sites rnamodel.Pair, component int, e branching.Expectations) {
	d := c.newDraft()
	defer c.drafts.Put(d)
	onBranch, totals := branching.NewStatistics(rnamodel.PairStates), branching.NewStatistics(rnamodel.PairStates)
	var marginal []float64
	var probs PairStates
	mismatched := 0.0
	for b := range c.Data.Tree.Nodes {
		marginal = e.Marginal(marginal, component, b, 1)
		narrow(probs[:], marginal)
		d.pair.AtNode.add(probs[:])
		d.atNode[0][b] = probs.five()
		d.atNode[1][b] = probs.three()
		measure(onBranch, totals, e, component, b)
		atFive, atThree := d.pair.classify(c.moves, b, onBranch.Counts)
		d.sites[0].Substitutions.add(atFive)
		d.sites[1].Substitutions.add(atThree)
		if b == 0 {
			continue
		}
		if c.Spans(b, sites.Five) && c.Spans(b, sites.Three) {
			mismatched += mismatchedTime(onBranch.Dwell)
		}
		if c.mayVary(d.atNode[0], b, atFive) || c.mayVary(d.atNode[1], b, atThree) {
			for i, position := range c.Positions[1 : len(c.Positions)-1] {
				marginal = e.Marginal(marginal, component, b, position)
				narrow(probs[:], marginal)
				*(*Bases)(d.inside[0][4*i:]) = probs.five()
				*(*Bases)(d.inside[1][4*i:]) = probs.three()
			}
			c.keepCurve(d, 0, b)
			c.keepCurve(d, 1, b)
		}
	}
	c.sites[sites.Five] = d.sites[0].take(ofSite(totals, fivePrime))
	c.sites[sites.Three] = d.sites[1].take(ofSite(totals, threePrime))
	c.pairs[c.pairAt[sites.Five]] = d.pair.take(mismatched)
}

func (p *pair) take(mismatched float64) *pair {
	return &pair{p.AtNode.take(), p.Kinds.take(), p.Changes.take(), mismatched}
}

// SampledSite implements engine.Observer.
func (c *collector) SampledSite(column int, sampled *gibbs.Result) {
	c.sites[column].noteSampling(sampled, 0, threePrime)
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
			c.sites[column].noteSampling(sampled, k, side)
		}
	}
}

// DrawnHelix implements engine.Observer.
func (c *collector) DrawnHelix(h rnamodel.Helix, draws []*branching.History) {
	for i, history := range draws {
		c.Draws[i].addHelix(h, history)
	}
}

// noteSampling keeps the Monte Carlo errors of a site, which is one side of a component. A lone site counts as the 3' side.
func (s *site) noteSampling(sampled *gibbs.Result, component int, place side) {
	s.Diagnostics = sampled.Diagnostics
	s.Errors = branching.NewStatistics(4)
	for a := range s.Errors.Dwell {
		s.Errors.Dwell[a] = sampled.StandardError(component, func(s branching.Statistics) float64 { return place.dwell(s, a) })
	}
	for cell := range s.Errors.Counts {
		s.Errors.Counts[cell] = sampled.StandardError(component, func(s branching.Statistics) float64 {
			return place.count(s, cell/4, cell%4)
		})
		if cell/4 != cell%4 {
			s.Errors.Counts[cell] = max(s.Errors.Counts[cell], unseenCount/float64(sampled.Samples))
		}
	}
}
