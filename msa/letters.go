package msa

import (
	"bytes"
	"slices"
	"strings"
)

// Pseudouridine takes two bytes, so these stand for Ψ and ψ while a file is read. Text cannot hold them.
const (
	upperPsi = 2
	lowerPsi = 3
)

var (
	toOneByte   = strings.NewReplacer("Ψ", string(rune(upperPsi)), "ψ", string(rune(lowerPsi))).Replace
	fromOneByte = strings.NewReplacer(string(rune(upperPsi)), "Ψ", string(rune(lowerPsi)), "ψ").Replace
)

// resolvePseudouridine reads it as U in the rows, and puts its letter back wherever else it stood.
func (a *Alignment) resolvePseudouridine() {
	found := false
	for i := range a.Sequences {
		s := &a.Sequences[i]
		s.Name, s.Description = fromOneByte(s.Name), fromOneByte(s.Description)
		for site, letter := range s.Bases {
			if letter == upperPsi || letter == lowerPsi {
				s.Bases[site], found = 'U', true
			}
		}
	}
	if found {
		a.note("Pseudouridine, Ψ, is read as U.")
	}
	a.Tree, a.ID = fromOneByte(a.Tree), fromOneByte(a.ID)
	structures := a.Structures
	a.Structures = nil
	for name, structure := range structures {
		a.Structures = extend(a.Structures, fromOneByte(name), structure)
	}
}

// takeStrandBreaks turns each column that is & in every row into gaps. ViennaRNA writes that between two strands.
func (a *Alignment) takeStrandBreaks() {
	if len(a.Sequences) == 0 || bytes.IndexByte(a.Sequences[0].Bases, '&') < 0 {
		return
	}
	var others []int
	for site := range a.Columns() {
		if slices.ContainsFunc(a.Sequences, func(s Sequence) bool { return site >= len(s.Bases) || s.Bases[site] != '&' }) {
			others = append(others, site)
			continue
		}
		a.StrandBreaks = append(a.StrandBreaks, site)
		for _, s := range a.Sequences {
			s.Bases[site] = Gap
		}
	}
	if a.CoreColumns == nil {
		a.CoreColumns = others
	}
}
