package msa

import (
	"bytes"
)

func isInsert(letter byte) bool { return letter >= 'a' && letter <= 'z' }

// splitInserts returns a row's letters in the match columns of A2M, and the insert before each and after the last.
func splitInserts(row []byte) (matches []byte, inserts [][]byte) {
	inserts = [][]byte{nil}
	for _, letter := range row {
		switch last := len(inserts) - 1; {
		case isInsert(letter):
			inserts[last] = append(inserts[last], letter)
		case letter != '.':
			matches = append(matches, letter)
			inserts = append(inserts, nil)
		}
	}
	return matches, inserts
}

// padInserts aligns rows that differ in length only by their lower-case letters, as HMMER and Infernal write A2M.
func (a *Alignment) padInserts() {
	if a.IsAligned() {
		return
	}
	var widths []int
	for _, s := range a.Sequences {
		matches, inserts := splitInserts(s.Bases)
		if widths == nil {
			widths = make([]int, len(inserts))
		}
		if len(matches) == 0 || len(inserts) != len(widths) {
			return
		}
		for i, insert := range inserts {
			widths[i] = max(widths[i], len(insert))
		}
	}
	for i, s := range a.Sequences {
		matches, inserts := splitInserts(s.Bases)
		var row []byte
		a.CoreColumns = a.CoreColumns[:0]
		for k, insert := range inserts {
			row = append(append(row, insert...), bytes.Repeat([]byte{Gap}, widths[k]-len(insert))...)
			if k < len(matches) {
				a.CoreColumns = append(a.CoreColumns, len(row))
				row = append(row, matches[k])
			}
		}
		a.Sequences[i].Bases = row
	}
	a.note("The alignment is read as A2M. Its lower-case inserts are padded with gaps, and sites count the %d columns that gives.",
		a.Columns())
}
