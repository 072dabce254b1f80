package folding

import (
	"slices"

	"rnamf/internal/format/pairing"
	"rnamf/internal/solver/nested"
)

// Keep is what every structure must have, in a profile's columns. The zero value is nothing.
type Keep struct {
	Partners []int  // of the pairs to keep, which may cross; nil for none
	IsTaken  []bool // by column: it is in such a pair, or is to stay unpaired
}

// layers returns the largest nested set of the pairs, and the largest among the rest. Each field is conditional on one.
func (k Keep) layers() (first, second []int) {
	if k.Partners == nil {
		return nil, nil
	}
	first = pairing.Nested(k.Partners)
	rest := slices.Clone(k.Partners)
	for site, partner := range first {
		if partner != pairing.Unpaired {
			rest[site] = pairing.Unpaired
		}
	}
	return first, pairing.Nested(rest)
}

// given returns the candidates whose structures are just those with a nested layer of pairs, and with no other pair in a
// column that is taken.
func (all *Candidates) given(layer []int, isTaken []bool) *Candidates {
	if layer == nil {
		return all
	}
	loopOf := loopsOf(layer)
	fitting := all.subset(func(i, j int) bool { return !isTaken[i] && !isTaken[j] && loopOf[i] == loopOf[j] })
	return &Candidates{Pairs: nested.Require(&fitting.Pairs, layer), Profile: all.Profile}
}

// settle gives each kept pair a probability of exactly 1, and puts them first.
func (k Keep) settle(pairs []Pair) []Pair {
	var kept []Pair
	for five, three := range k.Partners {
		if three > five {
			kept = append(kept, Pair{five, three, 1})
		}
	}
	return append(kept, slices.DeleteFunc(pairs, func(p Pair) bool { return k.IsTaken != nil && k.IsTaken[p.Five] })...)
}
