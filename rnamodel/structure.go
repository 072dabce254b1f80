package rnamodel

import (
	"fmt"

	"rnamf/internal/format/pairing"
)

// Unpaired is the partner of a loop site.
const Unpaired = -1

// Structure gives each site's partner. Sites count from 0.
type Structure []int

// Pair is two paired sites, Five before Three.
type Pair struct{ Five, Three int }

// Helix is a run of stacked pairs, outermost first.
type Helix []Pair

// Helices returns the unbroken helices in the order of their first sites. Data.Helices gives those of the model.
func (s Structure) Helices() []Helix {
	var helices []Helix
	for _, run := range pairing.Runs(s) {
		h := make(Helix, run.Pairs)
		for k := range h {
			h[k] = Pair{run.Five + k, run.Three - k}
		}
		helices = append(helices, h)
	}
	return helices
}

// Pairs returns the pairs in the order of their first sites.
func (s Structure) Pairs() []Pair {
	var pairs []Pair
	for _, h := range s.Helices() {
		pairs = append(pairs, h...)
	}
	return pairs
}

// Loops returns the unpaired sites.
func (s Structure) Loops() []int {
	var sites []int
	for i, j := range s {
		if j == Unpaired {
			sites = append(sites, i)
		}
	}
	return sites
}

// String names the helix by its sites, counted from 1.
func (h Helix) String() string {
	first, last := h[0], h[len(h)-1]
	return fmt.Sprintf("helix %d-%d/%d-%d", first.Five+1, last.Five+1, last.Three+1, first.Three+1)
}

// ParseStructure reads dot-bracket or WUSS notation. Each kind of bracket, and each letter, nests on its own.
func ParseStructure(text string) (Structure, error) { return pairing.Parse(text) }

// WUSS returns the structure with ( ) for nested pairs and letters for pseudoknots. As many pairs as can be
// count as nested. Pairs that cross more deeply than 26 letters allow are written as unpaired.
func (s Structure) WUSS() string { return pairing.Format(s) }
