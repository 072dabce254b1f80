package msa

import (
	"bytes"
	"slices"
)

// identical stands for "as in the first row" while a file is read. Text cannot hold it.
const identical = 1

func (a *Alignment) copyIdentical() {
	for _, s := range a.Sequences {
		first := a.Sequences[0].Bases
		for site, c := range s.Bases[:min(len(first), len(s.Bases))] {
			if c == identical && first[site] == identical {
				s.Bases[site] = Gap
			} else if c == identical {
				s.Bases[site] = first[site]
			}
		}
	}
}

// resolveDots decides whether dots are gaps or, as PAML and MEGA write them, mean "as in the first row".
// They mean that if the first row has none, and no row with dots ever spells out the first row's base.
func (a *Alignment) resolveDots() {
	hasDots := func(s Sequence) bool { return bytes.IndexByte(s.Bases, '.') >= 0 }
	if len(a.Sequences) == 0 || hasDots(a.Sequences[0]) || !slices.ContainsFunc(a.Sequences, hasDots) {
		return
	}
	first := a.Sequences[0].Bases
	repeatsFirst := func(s Sequence) bool {
		for site, c := range s.Bases[:min(len(first), len(s.Bases))] {
			if bytes.IndexByte([]byte("ACGU"), code[c]) >= 0 && code[c] == code[first[site]] {
				return true
			}
		}
		return false
	}
	if slices.ContainsFunc(a.Sequences, func(s Sequence) bool { return hasDots(s) && repeatsFirst(s) }) {
		a.note(`Dots in the alignment are read as gaps. If they mean "as in the first row", write the bases out.`)
		return
	}
	a.note(`Dots in the alignment are read as "as in the first row". If they are gaps, write them as -.`)
	for i, s := range a.Sequences {
		a.Sequences[i].Bases = bytes.ReplaceAll(s.Bases, []byte{'.'}, []byte{identical})
	}
	a.copyIdentical()
}
