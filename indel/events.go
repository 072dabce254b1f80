package indel

import (
	"math"
	"slices"

	"rnamf/internal/model/census"
	"rnamf/rnamodel"
)

// Event is a run of columns that a branch likely gained or lost.
type Event struct {
	Branch      int
	IsInsertion bool
	Sites       []int // with no column between them that either end of the branch has
	// Probability is the mean over the sites of the chance that this branch changes each so.
	Probability float64
}

// change is an event in one pattern.
type change struct {
	branch      int32
	probability float32
}

// conclude keeps the chance of a base at each node, and the branches whose ends likely differ.
func (p *pattern) conclude(on *pass, weights *byClass) {
	nodes := on.average(p.posterior(weights))
	p.chances = make([]uint16, len(nodes))
	for node, posterior := range nodes {
		p.chances[node] = uint16(math.Round(min(1, posterior.base) * math.MaxUint16))
	}
	isWitnessed := census.Witnessed(on.tree, func(node int) bool { return p.cells[node] != unknown })
	for b := 1; b < len(nodes) && !p.isFlank; b++ {
		if p.has(b) == p.has(on.tree.Nodes[b].Parent) || !isWitnessed[b] {
			continue
		}
		probability := nodes[b].lost
		if p.has(b) {
			probability = nodes[b].gained
		}
		p.changes = append(p.changes, change{int32(b), float32(probability)})
	}
	p.cells = nil
}

func (r *Result) findEvents() []Event {
	byBranch := make([][]Event, len(r.data.Rows))
	for site, p := range r.patterns {
		for _, c := range p.changes {
			events := byBranch[c.branch]
			next := Event{Branch: int(c.branch), IsInsertion: p.has(int(c.branch))}
			if len(events) == 0 || !r.runsOn(events[len(events)-1], next.IsInsertion, site) {
				events = append(events, next)
			}
			last := &events[len(events)-1]
			last.Sites = append(last.Sites, site)
			last.Probability += (float64(c.probability) - last.Probability) / float64(len(last.Sites))
			byBranch[c.branch] = events
		}
	}
	return slices.Concat(byBranch...)
}

// runsOn reports whether a later site belongs to an event.
func (r *Result) runsOn(e Event, isInsertion bool, site int) bool {
	for _, between := range r.patterns[e.Sites[len(e.Sites)-1]+1 : site] {
		if between.has(e.Branch) || between.has(r.data.Tree.Nodes[e.Branch].Parent) {
			return false
		}
	}
	return e.IsInsertion == isInsertion
}

// Effect is what an event does to one helix.
type Effect struct {
	// Touches is true if the event has a site of one of the strands, or one that lies within it.
	Touches bool
	// A strand is lost if the event deletes over half of its bases, and at least three.
	LosesFive, LosesThree bool
}

// fewestLost keeps the fraying of a short helix from counting as its loss.
const fewestLost = 3

// On returns the event's effect on a helix.
func (e Event) On(h rnamodel.Helix) Effect {
	outer, inner := h[0], h[len(h)-1]
	effect := Effect{Touches: e.hasSiteIn(outer.Five, inner.Five) || e.hasSiteIn(inner.Three, outer.Three)}
	if !effect.Touches || e.IsInsertion {
		return effect
	}
	five, three := 0, 0
	for _, pair := range h {
		if e.hasSiteIn(pair.Five, pair.Five) {
			five++
		}
		if e.hasSiteIn(pair.Three, pair.Three) {
			three++
		}
	}
	enough := max(fewestLost, len(h)/2+1)
	effect.LosesFive, effect.LosesThree = five >= enough, three >= enough
	return effect
}

func (e Event) hasSiteIn(first, last int) bool {
	if len(e.Sites) == 0 || last < e.Sites[0] || first > e.Sites[len(e.Sites)-1] { // as for most helices
		return false
	}
	i, _ := slices.BinarySearch(e.Sites, first)
	return e.Sites[i] <= last
}
