// Package pairing reads and writes secondary structures, as lists of each site's partner.
package pairing

import (
	"slices"
	"strings"

	"rnamf/internal/format/textio"
)

// Unpaired is the partner of a site that has none.
const Unpaired = -1

// ShortestHairpin is the fewest sites that a pair encloses within one strand.
const ShortestHairpin = 3

const (
	openers  = "(<[{ABCDEFGHIJKLMNOPQRSTUVWXYZ"
	closers  = ")>]}abcdefghijklmnopqrstuvwxyz"
	unpaired = ".,:_-~+&" // + is a site of a G-quadruplex, and & parts two strands
	brackets = "()<>[]{}"
)

// Open returns a structure with no pairs.
func Open(sites int) []int { return slices.Repeat([]int{Unpaired}, sites) }

// Parse reads dot-bracket or WUSS notation. Each kind of bracket, and each letter, nests on its own.
// Angle brackets may point the other way throughout, as tRNAscan-SE writes them.
func Parse(text string) ([]int, error) {
	partners, err := parse(text)
	if i := strings.IndexAny(text, "<>"); err != nil && i >= 0 && text[i] == '>' {
		if swapped, swappedErr := parse(strings.NewReplacer("<", ">", ">", "<").Replace(text)); swappedErr == nil {
			return swapped, nil
		}
	}
	return partners, err
}

func parse(text string) ([]int, error) {
	symbols := []rune(text)
	partners := Open(len(symbols))
	var open [len(openers)][]int
	var bad textio.Offenders
	for i, c := range symbols {
		opener, closer := strings.IndexRune(openers, c), strings.IndexRune(closers, c)
		switch {
		case opener >= 0:
			open[opener] = append(open[opener], i)
		case closer >= 0 && len(open[closer]) > 0:
			last := len(open[closer]) - 1
			partners[i] = open[closer][last]
			partners[partners[i]] = i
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
	const mend = "Give each bracket its partner, and write . for an unpaired site."
	if err := bad.Err("the structure is unbalanced or malformed", mend); err != nil {
		return nil, err
	}
	return partners, nil
}

// Run is stacked pairs: from Five and Three inward.
type Run struct{ Five, Three, Pairs int }

// Runs returns the runs of stacked pairs, in the order of their first sites.
func Runs(partners []int) []Run {
	var runs []Run
	for i, j := range partners {
		if j < i {
			continue
		}
		if i == 0 || partners[i-1] != j+1 {
			runs = append(runs, Run{Five: i, Three: j})
		}
		runs[len(runs)-1].Pairs++
	}
	return runs
}

// Format writes ( ) for nested pairs and letters for pseudoknots. The nested ones are the most that can be, and so on
// for each letter. Pairs that cross more deeply than 26 letters allow are written as unpaired.
func Format(partners []int) string {
	return format(partners, "(ABCDEFGHIJKLMNOPQRSTUVWXYZ", ")abcdefghijklmnopqrstuvwxyz")
}

// Brackets is Format with [ ], { } and < > for pseudoknots.
func Brackets(partners []int) string { return format(partners, "([{<", ")]}>") }

// KeepBracketed opens the pairs that cross too deeply for Brackets.
func KeepBracketed(partners []int) {
	for site, symbol := range Brackets(partners) {
		if symbol == '.' {
			partners[site] = Unpaired
		}
	}
}

func format(partners []int, opening, closing string) string {
	text, runs := []byte(strings.Repeat(".", len(partners))), Runs(partners)
	for level := 0; level < len(opening) && len(runs) > 0; level++ {
		var nested []Run
		nested, runs = largestNested(runs)
		for _, run := range nested {
			for k := range run.Pairs {
				text[run.Five+k] = opening[level]
				text[run.Three-k] = closing[level]
			}
		}
	}
	return string(text)
}

// Mutual reports whether a site is unpaired, or is its partner's partner.
func Mutual(partners []int, i int) bool {
	j := partners[i]
	return j == Unpaired || j >= 0 && j < len(partners) && j != i && partners[j] == i
}

// AddLayer adds the pairs of another structure of the same length, unless one of them gives a site a second partner.
// It reports whether it did.
func AddLayer(partners, layer []int) bool {
	for i, j := range layer {
		if j != Unpaired && partners[i] != Unpaired && partners[i] != j {
			return false
		}
	}
	for i, j := range layer {
		if j != Unpaired {
			partners[i] = j
		}
	}
	return true
}

// Majority returns the pairs that more than half of some structures of one length have. No two of those share a site.
func Majority(structures [][]int) []int {
	consensus := Open(len(structures[0]))
	for i := range consensus {
		votes := map[int]int{}
		for _, s := range structures {
			if votes[s[i]]++; 2*votes[s[i]] > len(structures) {
				consensus[i] = s[i]
			}
		}
	}
	return consensus
}

// LooksLike reports whether text has brackets, and none of the letters that only a sequence would have.
func LooksLike(text string) bool {
	return !strings.ContainsAny(text, "GUTgut") && strings.ContainsAny(text, brackets)
}

// IsBare reports whether text holds nothing but brackets and marks of unpaired sites.
func IsBare(text string) bool { return text != "" && strings.Trim(text, brackets+unpaired) == "" }
