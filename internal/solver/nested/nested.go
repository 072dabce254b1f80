// Package nested sums over all nested structures that some candidate pairs can form, by the inside and outside
// recursions of McCaskill (1990). It knows nothing of bases: the caller scores each candidate in each role.
package nested

import (
	"math"
	"slices"
)

// Pairs lists candidates in the order of their 5' and then their 3' sites. Add to it in that order, and then Close it.
type Pairs struct {
	Five, Three []int32
	start       []int32 // of each 5' site's candidates
	mustPair    []bool  // by 5' site, if any is that of a required pair
}

// Require returns the candidates with some nested pairs added, which every structure must then have. partners gives
// those by site, and a negative number elsewhere. No candidate may cross one of them, or share a site with it.
func Require(p *Pairs, partners []int) Pairs {
	all := Pairs{mustPair: make([]bool, p.Sites())}
	for five, three := range partners {
		if three > five {
			all.Add(five, three)
			all.mustPair[five] = true
		}
		for c, end := p.row(five); c < end; c++ {
			all.Add(p.At(c))
		}
	}
	all.Close(p.Sites())
	return all
}

// asUnpaired is the weight of a site without a partner after it. The 3' site of a required pair needs no rule of its own.
func (p *Pairs) asUnpaired(site int) float64 {
	if p.mustPair != nil && p.mustPair[site] {
		return 0
	}
	return 1
}

// Add appends a candidate.
func (p *Pairs) Add(five, three int) {
	p.Five = append(p.Five, int32(five))
	p.Three = append(p.Three, int32(three))
}

// Close ends the list.
func (p *Pairs) Close(sites int) {
	p.start = make([]int32, sites+1)
	for _, five := range p.Five {
		p.start[five+1]++
	}
	for i := range sites {
		p.start[i+1] += p.start[i]
	}
}

// Len returns the number of candidates.
func (p *Pairs) Len() int { return len(p.Five) }

// Sites returns the length of the molecule.
func (p *Pairs) Sites() int { return len(p.start) - 1 }

// At returns the sites of a candidate.
func (p *Pairs) At(c int) (five, three int) { return int(p.Five[c]), int(p.Three[c]) }

// Find returns the index of a pair, if it is a candidate.
func (p *Pairs) Find(five, three int) (c int, isCandidate bool) {
	first, end := p.row(five)
	rank, isCandidate := slices.BinarySearch(p.Three[first:end], int32(three))
	return first + rank, isCandidate
}

func (p *Pairs) row(five int) (first, end int) { return int(p.start[five]), int(p.start[five+1]) }

// Roles has a number for each role of a pair.
type Roles = [RoleCount]float64

// A pair closes one loop, and lies in another. A pair that another stacks on has no score for lying there.
const (
	Stacks = iota
	ClosesHairpin
	ClosesBulge
	ClosesInterior
	ClosesJunction
	InBulge
	InInterior
	Branches // from a junction, or from the outside of all pairs
	RoleCount
)

// LongestInterior is the most unpaired sites in a bulge or an interior loop.
const LongestInterior = 20

// hairpinClasses takes lengths one by one up to 12, and then three to each doubling up to 100 or so.
const hairpinClasses = 23

// HairpinIndex returns the place in Loops of a hairpin loop with some unpaired sites.
func HairpinIndex(length int) int {
	const singly = 12
	if length <= singly {
		return length
	}
	return min(hairpinClasses-1, singly+1+int(3*math.Log2(float64(length)/singly)))
}

// Loops holds the scores of loops by their lengths: of hairpins, of interior loops, and of an unpaired site in a
// junction. A junction is any loop with a branch. So a loop with one branch also counts as a junction, its two
// weights add up, and it may have any length.
type Loops []float64

// The layout of Loops.
const (
	interiorSide = LongestInterior + 1
	interiorAt   = hairpinClasses
	// JunctionSite must not score above 0, or long molecules could overflow.
	JunctionSite = interiorAt + interiorSide*interiorSide
	LoopScores   = JunctionSite + 1
)

// InteriorIndex returns the place in Loops of a loop with unpaired sites on its 5' and its 3' side.
func InteriorIndex(left, right int) int { return interiorAt + left*interiorSide + right }
