package findings

import (
	"bytes"
	"slices"

	"rnamf/internal/format/pairing"
	"rnamf/msa"
	"rnamf/rnamodel"
)

// strandMark stands between two strands, as in ViennaRNA.
const strandMark = '&'

// WithStrands returns an aligned row with a mark in each column that parts two strands.
func WithStrands(row []byte, strandBreaks []int) []byte {
	marked := slices.Clone(row)
	for _, site := range strandBreaks {
		marked[site] = strandMark
	}
	return marked
}

// Ungapped returns a row without its gaps.
func Ungapped(row []byte) []byte { return bytes.ReplaceAll(row, []byte{msa.Gap}, nil) }

// OwnPairs returns in brackets the structure of a row without its gaps, and without the pairs that it cannot form.
// It keeps the marks between strands.
func OwnPairs(s rnamodel.Structure, row []byte) string {
	bases, own := Ungapped(row), s.OfRow(row)
	for _, p := range own.Pairs() {
		state, areBases := rnamodel.PairStateOf(bases[p.Five], bases[p.Three])
		isMismatch := areBases && state.Kind() == rnamodel.Mismatch
		loop := bases[p.Five+1 : p.Three]
		isTooTight := len(loop) < pairing.ShortestHairpin && !slices.Contains(loop, strandMark)
		if isMismatch || isTooTight || bases[p.Five] == strandMark || bases[p.Three] == strandMark {
			own[p.Five], own[p.Three] = rnamodel.Unpaired, rnamodel.Unpaired
		}
	}
	text := []byte(pairing.Brackets(own))
	for position, letter := range bases {
		if letter == strandMark {
			text[position] = strandMark
		}
	}
	return string(text)
}
