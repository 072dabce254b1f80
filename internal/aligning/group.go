package aligning

import (
	"math"

	"rnamf/internal/folding"
)

// link is the likely matches of one sequence's sites in another.
type link struct {
	sparse
	identity float32 // the expected share of equal bases among the matches
	sureness float32 // the expected share of the shorter sequence that a drawn alignment has right
}

// leastMatch is the probability below which a match is forgotten.
const leastMatch = 0.02

// Group is some sequences, with a link from each to each other.
type Group struct {
	members []*Sequence
	links   [][]link
	sites   []*Sites
	told    []sparse // the pairs that each member tells the others of: its own, or its part of a consensus

	// The first members may be aligned already. Their links to each other then never change.
	fixed     []Row
	consensus []folding.Pair // of their columns

	// These sum up the links for a later round.
	weights   []float32 // of the members
	effective float32   // how many unrelated members they are worth
	kin       []kin
}

func newGroup(members []*Sequence) *Group {
	g := &Group{members: members, sites: make([]*Sites, len(members)), kin: make([]kin, len(members))}
	for _, s := range members {
		g.told = append(g.told, s.pairs)
		g.links = append(g.links, make([]link, len(members)))
	}
	return g
}

// newFixedGroup links the first members as their rows do, with certainty.
func newFixedGroup(members []*Sequence, rows []Row, consensus []folding.Pair) *Group {
	g := newGroup(members)
	g.fixed = rows
	g.consensus = consensus
	for x, row := range rows {
		for y, other := range rows[:x] {
			matches := sharedColumns(row.Columns, other.Columns)
			g.links[x][y], g.links[y][x] = newLinks(matches, members[x], members[y])
		}
	}
	return g
}

func newLinks(matches sparse, x, y *Sequence) (there, back link) {
	const addedMatches, unrelated = 2, 0.4 // so that a short overlap does not pass for kinship
	var matched, equal, squares float32 = addedMatches, addedMatches * unrelated, 0
	for i, base := range x.bases {
		for _, e := range matches.of(i) {
			squares += e.p * e.p
			if other := y.bases[e.at]; base != unknown && other != unknown {
				matched += e.p
				if base == other {
					equal += e.p
				}
			}
		}
	}
	there = link{matches, equal / matched, squares / float32(min(x.Len(), y.Len()))}
	return there, link{matches.transposed(y.Len()), there.identity, there.sureness}
}

// weigh shares one vote among members that are alike:
//
//	weight(x) ∝ 1 / (1 + Σ_y exp(-(1 - identity(x,y)) / likeness))
func (g *Group) weigh() {
	const likeness = 0.1
	g.weights = make([]float32, len(g.members))
	g.effective = 0
	for x, links := range g.links {
		alike := 1.0
		for y := range links {
			if y != x {
				alike += math.Exp(float64(links[y].identity-1) / likeness)
			}
		}
		g.weights[x] = float32(1 / alike)
		g.effective += g.weights[x]
	}
	for x := range g.weights {
		g.weights[x] /= g.effective
	}
}
