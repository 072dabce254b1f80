// Package iupac holds the IUPAC codes of nucleotides, as sets of bases with the bits 1, 2, 4 and 8 for A, C, G and U.
package iupac

import (
	"math/bits"
	"strings"
)

// Any is the set of all four bases.
const Any = 15

// letters holds the code of each set.
const letters = "-ACMGRSVUWYHKDBN"

var sets = func() (table [256]uint8) {
	for letter := range table {
		table[letter] = Any
	}
	for set := uint8(1); set < Any; set++ {
		table[letters[set]] = set
	}
	return table
}()

// Set returns the bases that an upper-case code allows. Anything else allows all.
func Set(letter byte) uint8 { return sets[letter] }

// Letter returns the code of a set.
func Letter(set uint8) byte { return letters[set] }

// ReverseComplement returns the other strand of a row of upper-case codes and gaps.
func ReverseComplement(row []byte) []byte {
	other := make([]byte, len(row))
	for site, letter := range row {
		if letter != letters[0] {
			letter = Letter(bits.Reverse8(Set(letter)) >> 4) // ACGU is its own reverse complement
		}
		other[len(row)-1-site] = letter
	}
	return other
}

// IsForeign reports whether a letter is neither an upper-case code nor a gap.
func IsForeign(letter byte) bool { return strings.IndexByte(letters, letter) < 0 }
