package rna

import (
	"slices"

	"rnamf/branching"
	"rnamf/rnamodel"
)

// side is a site of a pair, as the shift that brings its base to the low two bits of the pair's state.
type side uint8

const (
	fivePrime  side = 2
	threePrime side = 0
)

func (s side) base(state int) int { return state >> s & 3 }

// moveClass is what the moves of a group share: their kind, and which sites they change.
type moveClass struct {
	kind        ChangeKind
	five, three bool
}

// moveGroup is the cells of a pair's counts that are alike.
type moveGroup struct {
	moveClass
	cells []uint8
}

func changeAt(cell int) Change {
	return Change{From: rnamodel.PairState(cell / rnamodel.PairStates), To: rnamodel.PairState(cell % rnamodel.PairStates)}
}

// possibleMoves groups the moves that any of some models allows.
func possibleMoves(models []rnamodel.Params) (groups []moveGroup) {
	var isPossible [rnamodel.PairStates][rnamodel.PairStates]bool
	for _, model := range models {
		for from, row := range model.Stem.PairRates(rnamodel.Mismatch, rnamodel.Mismatch) {
			for to, rate := range row {
				isPossible[from][to] = isPossible[from][to] || rate != 0
			}
		}
	}
	for cell := range rnamodel.PairStates * rnamodel.PairStates {
		change := changeAt(cell)
		if change.From == change.To || !isPossible[change.From][change.To] {
			continue
		}
		class := moveClass{kind: change.Kind(), five: change.From/4 != change.To/4, three: change.From%4 != change.To%4}
		i := slices.IndexFunc(groups, func(g moveGroup) bool { return g.moveClass == class })
		if i < 0 {
			i = len(groups)
			groups = append(groups, moveGroup{moveClass: class})
		}
		groups[i].cells = append(groups[i].cells, uint8(cell))
	}
	return groups
}

// classify sorts a branch's counts by kind, and returns the substitutions at each site.
func (p *pair) classify(groups []moveGroup, branch int, all []float64) (five, three float32) {
	counts := (*[256]float64)(all)
	var kinds ChangeKinds
	for i := range groups {
		g := &groups[i]
		sum := g.sum(counts)
		for k := 0; k < len(g.cells) && sum >= leastChange; k++ {
			if cell := g.cells[k]; counts[cell] >= leastChange {
				p.Changes.add(branch, cell, float32(counts[cell]))
			}
		}
		kinds[g.kind] += float32(sum)
		if g.five {
			five += float32(sum)
		}
		if g.three {
			three += float32(sum)
		}
	}
	p.Kinds.add(kinds[:]...)
	return five, three
}

// sum runs two chains of additions, since one alone would wait on itself.
func (g *moveGroup) sum(counts *[256]float64) float64 {
	var even, odd float64
	for cells := g.cells; len(cells) >= 2; cells = cells[2:] {
		even += counts[cells[0]]
		odd += counts[cells[1]]
	}
	if len(g.cells)%2 == 1 {
		odd += counts[g.cells[len(g.cells)-1]]
	}
	return even + odd
}

// dwell returns the time that a component spends with a base on this side.
func (s side) dwell(of branching.Statistics, base int) (time float64) {
	for x, spent := range of.Dwell {
		if s.base(x) == base {
			time += spent
		}
	}
	return time
}

// count returns a component's changes from one base to another on this side.
func (s side) count(of branching.Statistics, from, to int) (changes float64) {
	states := len(of.Dwell)
	for i := 0; i < states/4 && from != to; i++ {
		row := of.Counts[s.state(from, i)*states:]
		for j := range states / 4 {
			changes += row[s.state(to, j)]
		}
	}
	return changes
}

// state returns that with one base on this side, and one on the other.
func (s side) state(own, other int) int { return own<<s | other<<(fivePrime-s) }

// ofSite projects a pair's statistics onto one of its sites.
func ofSite(s branching.Statistics, site side) branching.Statistics {
	out := branching.NewStatistics(4)
	for a := range out.Dwell {
		out.Dwell[a] = site.dwell(s, a)
		for b := range out.Dwell {
			out.Counts[4*a+b] = site.count(s, a, b)
		}
	}
	return out
}

func mismatchedTime(dwell []float64) (time float64) {
	for x, spent := range dwell {
		if rnamodel.PairState(x).Kind() == rnamodel.Mismatch {
			time += spent
		}
	}
	return time
}
