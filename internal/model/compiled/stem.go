package compiled

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"rnamf/rnamodel"
)

const (
	states   = rnamodel.PairStates
	kinds    = rnamodel.PairKinds
	mismatch = int(rnamodel.Mismatch)
)

// KindOf gives the kind of each pair state.
var KindOf = func() (table [states]uint8) {
	for x := range table {
		table[x] = uint8(rnamodel.PairState(x).Kind())
	}
	return table
}()

// ByKinds is a table by the kinds of an outer and an inner pair.
type ByKinds = [kinds][kinds]float64

// Stem is a pair, and what a stack adds to it. A missing neighbour acts as a mismatch, whose stacks cost nothing.
type Stem struct {
	Chain
	Stack ByKinds // the cost; a stack's factor of G is exp(-cost)
}

// Stem compiles the model of paired sites.
func (c *Compiler) Stem(m rnamodel.Stem) *Stem {
	rates := m.PairRates(rnamodel.Mismatch, rnamodel.Mismatch)
	stem := &Stem{Chain: symmetrize(m.PairWeights(), func(x int) []float64 { return rates[x][:] })}
	stem.Classes = c.classesOf(m.Substitution)
	for outer := range rnamodel.PairKind(kinds) {
		for inner := range rnamodel.PairKind(kinds) {
			stem.Stack[outer][inner] = m.StackCost(outer, inner)
		}
	}
	return stem
}

// StackWeights returns each stack's factor of G, to the given power.
func (s *Stem) StackWeights(power float64) (weights ByKinds) {
	for u := range kinds {
		for v := range kinds {
			weights[u][v] = math.Exp(-power * s.Stack[u][v])
		}
	}
	return weights
}

// Surroundings is a table by a pair's state, and the kinds of its outer and inner neighbour.
type Surroundings = [states]ByKinds

// LeavingRates returns the rate of leaving state x between neighbours of kinds u and v, in a class of rate 1:
//
//	Σ_y q(x,y) · W(u,y)·W(y,v) / (W(u,x)·W(x,v)),  with W = exp(-cost of the stack)
func (s *Stem) LeavingRates() *Surroundings {
	return s.weightedRates(func(int, int) float64 { return 1 })
}

// weightedRates is LeavingRates with a weight on each jump.
func (s *Stem) weightedRates(weigh func(x, y int) float64) *Surroundings {
	var toKind [states][kinds]float64
	for x := range states {
		for y, kind := range KindOf {
			toKind[x][kind] += weigh(x, y) * s.Rate(x, y)
		}
	}
	w, rates := s.StackWeights(1), &Surroundings{}
	for u := range kinds {
		for v := range kinds {
			var both [kinds]float64
			for k := range both {
				both[k] = w[u][k] * w[k][v]
			}
			for x, kind := range KindOf {
				rates[x][u][v] = floats.Dot(toKind[x][:], both[:]) / both[kind]
			}
		}
	}
	return rates
}
