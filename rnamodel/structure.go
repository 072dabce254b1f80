package rnamodel

import (
	"fmt"
	"slices"
	"strings"

	"rnamf/internal/format/textio"
)

// Unpaired is the partner of a loop site.
const Unpaired = -1

// Structure gives each site's partner. Sites count from 0.
type Structure []int

// Pair is two paired sites, Five before Three.
type Pair struct{ Five, Three int }

// Helix is a run of stacked pairs, outermost first.
type Helix []Pair

// Helices returns the helices in the order of their first sites.
func (s Structure) Helices() []Helix {
	var helices []Helix
	for i, j := range s {
		if j < i {
			continue
		}
		if i == 0 || s[i-1] != j+1 {
			helices = append(helices, nil)
		}
		helices[len(helices)-1] = append(helices[len(helices)-1], Pair{i, j})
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

const (
	openers  = "(<[{ABCDEFGHIJKLMNOPQRSTUVWXYZ"
	closers  = ")>]}abcdefghijklmnopqrstuvwxyz"
	unpaired = ".,:_-~"
)

func allUnpaired(sites int) Structure {
	s := make(Structure, sites)
	for i := range s {
		s[i] = Unpaired
	}
	return s
}

// ParseStructure reads dot-bracket or WUSS notation. Each kind of bracket, and each letter, nests on its own.
func ParseStructure(text string) (Structure, error) {
	symbols := []rune(text)
	s := allUnpaired(len(symbols))
	var open [len(openers)][]int
	var bad textio.Offenders
	for i, c := range symbols {
		opener, closer := strings.IndexRune(openers, c), strings.IndexRune(closers, c)
		switch {
		case opener >= 0:
			open[opener] = append(open[opener], i)
		case closer >= 0 && len(open[closer]) > 0:
			last := len(open[closer]) - 1
			s[i], s[open[closer][last]] = open[closer][last], i
			open[closer] = open[closer][:last]
		case closer >= 0:
			bad.Add("column %d: %q closes nothing", i+1, c)
		case !strings.ContainsRune(unpaired, c):
			bad.Add("column %d: %q is no structure symbol", i+1, c)
		}
	}
	for kind, sites := range open {
		for _, i := range sites {
			bad.Add("column %d: %q is never closed", i+1, openers[kind])
		}
	}
	if err := bad.Err("the structure is unbalanced or malformed", "Give each bracket its partner, and write . for an unpaired site."); err != nil {
		return nil, err
	}
	return s, nil
}

// WUSS returns the structure with ( ) for nested pairs and letters for pseudoknots, the longer of two
// crossing helices counting as nested. Pairs that cross more deeply than 26 letters allow are written as unpaired.
func (s Structure) WUSS() string {
	const opening, closing = "(ABCDEFGHIJKLMNOPQRSTUVWXYZ", ")abcdefghijklmnopqrstuvwxyz"
	text, helices := []byte(strings.Repeat(".", len(s))), s.Helices()
	slices.SortStableFunc(helices, func(a, b Helix) int { return len(b) - len(a) })
	var levels [len(opening)][]Pair
	for _, h := range helices {
		inside := func(site int) bool { return h[0].Five < site && site < h[0].Three }
		for level, placed := range levels {
			if !slices.ContainsFunc(placed, func(p Pair) bool { return inside(p.Five) != inside(p.Three) }) {
				levels[level] = append(placed, h[0])
				for _, p := range h {
					text[p.Five], text[p.Three] = opening[level], closing[level]
				}
				break
			}
		}
	}
	return string(text)
}
