// Package rnamodel is the model of RNA evolution: secondary structures, stacking energies, parameters,
// and the continuous-time Bayesian networks that they give. docs/model.md states the model.
package rnamodel

import (
	"math/bits"

	"rnamf/internal/model/iupac"
)

// Bases lists the bases in the order of their states.
const Bases = "ACGU"

// StateOf returns the state of an upper-case letter, and whether that is one of Bases.
func StateOf(letter byte) (state int, isBase bool) {
	set := iupac.Set(letter)
	return bits.TrailingZeros8(set), bits.OnesCount8(set) == 1
}

// PairState is the state of a base pair: 4 times its 5' base plus its 3' base.
type PairState uint8

// PairStates is the number of pair states.
const PairStates = 16

// PairStateOf returns the state of two upper-case letters, and whether both are among Bases.
func PairStateOf(five, three byte) (state PairState, areBases bool) {
	a, isFiveBase := StateOf(five)
	b, isThreeBase := StateOf(three)
	if !isFiveBase || !isThreeBase {
		return 0, false
	}
	return PairState(4*a + b), true
}

// PairKind is what a stack sees of a pair: which canonical pair it is, or that it is none.
type PairKind uint8

// The kinds of pair.
const (
	CG PairKind = iota
	GC
	GU
	UG
	AU
	UA
	Mismatch
)

// PairKinds is the number of kinds.
const PairKinds = 7

var kinds = [PairStates]PairKind{
	Mismatch, Mismatch, Mismatch, AU,
	Mismatch, Mismatch, CG, Mismatch,
	Mismatch, GC, Mismatch, GU,
	UA, Mismatch, UG, Mismatch,
}

// Kind returns the pair's kind.
func (x PairState) Kind() PairKind { return kinds[x] }

// Bases returns the states of the 5' and the 3' site.
func (x PairState) Bases() (five, three int) { return int(x >> 2), int(x & 3) }

// String returns the two bases, 5' first.
func (x PairState) String() string { return string([]byte{Bases[x>>2], Bases[x&3]}) }

// turner holds the Turner 2004 stacking energies at 37 °C in kcal/mol (Turner and Mathews, as rounded in
// ViennaRNA). The row is the outer pair, and the column the inner pair read 3' to 5'.
var turner = [PairKinds][PairKinds]float64{
	CG: {-2.4, -3.3, -2.1, -1.4, -2.1, -2.1},
	GC: {-3.3, -3.4, -2.5, -1.5, -2.2, -2.4},
	GU: {-2.1, -2.5, 1.3, -0.5, -1.4, -1.3},
	UG: {-1.4, -1.5, -0.5, 0.3, -0.6, -1.0},
	AU: {-2.1, -2.2, -1.4, -0.6, -1.1, -0.9},
	UA: {-2.1, -2.4, -1.3, -1.0, -0.9, -1.3},
}

// StackEnergy returns the energy in kcal/mol of pair (i, j) stacked on (i+1, j-1). It is 0 with a mismatch.
func StackEnergy(outer, inner PairKind) float64 {
	if inner == Mismatch {
		return 0
	}
	return turner[outer][inner^1] // kinds are listed beside their reverses
}

// BaseSet is the bases that an alignment cell allows, as bits in the order of Bases.
type BaseSet uint8

// AnyBase is missing data.
const AnyBase BaseSet = 15

// Allowed returns the bases that an upper-case IUPAC code allows. Anything else allows all.
func Allowed(code byte) BaseSet { return BaseSet(iupac.Set(code)) }

// Has reports whether the set holds the base.
func (s BaseSet) Has(base int) bool { return s>>base&1 != 0 }
