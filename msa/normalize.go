package msa

import (
	"bytes"
	"errors"
	"slices"
	"unicode/utf8"

	"github.com/biogo/biogo/alphabet"

	"rnamf/internal/format/textio"
)

// code maps a byte of input to its clean form, or to 0 if it is no nucleotide.
var code = func() (table [256]byte) {
	for c := byte('A'); c <= 'Z'; c++ {
		if alphabet.RNAredundant.IsValid(alphabet.Letter(c)) {
			table[c] = c
		}
	}
	table['T'] = 'U'
	table['X'] = 'N'
	table['?'] = 'N'
	table[upperPsi], table[lowerPsi] = 'U', 'U'
	copy(table['a':'z'+1], table['A':])
	for _, c := range "-._~" {
		table[c] = Gap
	}
	return table
}()

// normalize cleans the rows and reports every fault in them.
func (a *Alignment) normalize(mayBeBare bool) error {
	if len(a.Sequences) == 0 {
		return errNoSequences
	}
	var nameless, repeated, unequal, foreign textio.Offenders
	uses := map[string]int{}
	rowsOfLength, usual := map[int]int{}, 0
	for _, s := range a.Sequences {
		length := utf8.RuneCount(s.Bases)
		if rowsOfLength[length]++; rowsOfLength[length] > rowsOfLength[usual] {
			usual = length
		}
	}
	protein := 0
	for i, s := range a.Sequences {
		if uses[s.Name]++; s.Name == "" {
			nameless.Add("sequence %d", i+1)
		} else if uses[s.Name] == 2 {
			repeated.Add("%s", textio.Excerpt(s.Name))
		}
		if length := utf8.RuneCount(s.Bases); length != usual {
			unequal.Add("%s has %d columns, not %d", textio.Excerpt(s.Name), length, usual)
		}
		for column, c := range s.Bases {
			if code[c] == 0 {
				letter, _ := utf8.DecodeRune(s.Bases[column:])
				foreign.Add("%s has %q in column %d", textio.Excerpt(s.Name), letter, column+1)
				if bytes.ContainsAny(s.Bases[column:], "EFLPQeflpq") {
					protein++
				}
				break
			}
			s.Bases[column] = code[c]
		}
	}
	mend := "Use A, C, G, U or T, an IUPAC code, or - for a gap. For a modified base, write its parent base or N."
	if 2*protein > len(a.Sequences) {
		mend = "This looks like a protein alignment; rnamf needs RNA or DNA."
	}
	lengthErr := unequal.Err("rows differ in length",
		"Check that the file is whole. To have rnamf align the sequences, give them as FASTA without gaps.")
	if mayBeBare && a.isBare() {
		lengthErr = nil
	}
	err := errors.Join(
		nameless.Err("sequences have no name", "Name them."),
		repeated.Err("sequences share a name", "Give each sequence its own name."),
		lengthErr,
		foreign.Err("rows hold characters that are not nucleotides", mend))
	if err == nil && rowsOfLength[0] == len(a.Sequences) {
		return errors.New("the sequences are empty")
	}
	return err
}

// isBare tells raw sequences from an alignment whose rows are damaged.
func (a *Alignment) isBare() bool {
	hasGap := func(s Sequence) bool { return bytes.IndexByte(s.Bases, Gap) >= 0 }
	return a.Structure == "" && !slices.ContainsFunc(a.Sequences, hasGap)
}
