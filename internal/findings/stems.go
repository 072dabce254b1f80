package findings

import (
	"slices"
	"strconv"

	"rnamf/rnamodel"
)

// Stem is a run of helices with only bulges and inner loops between them. Unlike a helix, it does not depend on how a
// model treats rare insertions, so every command names a structure's stems alike.
type Stem struct {
	Name    string // P1, P2 and so on, from the 5' end
	Helices []rnamodel.Helix
}

// Stems takes helices in the order of their first sites. It looks only at the first and the last pair of each.
func Stems(helices []rnamodel.Helix) (stems []Stem) {
	var strands []int // the outer end of each
	for _, h := range helices {
		strands = append(strands, h[0].Five, h[0].Three)
	}
	slices.Sort(strands)
	rank := func(site int) int {
		i, _ := slices.BinarySearch(strands, site)
		return i
	}
	goesOn := func(outer, inner rnamodel.Pair) bool {
		return rank(inner.Five) == rank(outer.Five)+1 && rank(inner.Three) == rank(outer.Three)-1
	}
	for k, h := range helices {
		if k == 0 || !goesOn(helices[k-1][0], h[0]) {
			stems = append(stems, Stem{Name: "P" + strconv.Itoa(len(stems)+1)})
		}
		last := &stems[len(stems)-1]
		last.Helices = append(last.Helices, h)
	}
	return stems
}

// HelixNames gives each helix the name of its stem, with a letter if that has several: P1, P2a, P2b.
func HelixNames(helices []rnamodel.Helix) (names []string) {
	for _, stem := range Stems(helices) {
		if len(stem.Helices) == 1 {
			names = append(names, stem.Name)
			continue
		}
		for k := range stem.Helices {
			names = append(names, stem.Name+lettersFor(k))
		}
	}
	return names
}

// lettersFor counts a to z, and then aa, ab and so on.
func lettersFor(k int) string {
	const letters = 26
	last := string(rune('a' + k%letters))
	if k < letters {
		return last
	}
	return lettersFor(k/letters-1) + last
}
