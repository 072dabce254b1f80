package kernel

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Square is a 16 by 16 matrix, by row. As a function of two pairs, the row is the first one's state.
type Square = [16 * 16]float64

// JointSeries carries a function of two pairs along a segment.
type JointSeries struct {
	Start, Slope Square // the diagonal of the generator is Start + τ·Slope

	sum     Square
	largest [8]float64 // size of an entry of the newest term
	factor  [8]float64
	terms   [3]Square
}

// leastJointOrder lets each pair make two jumps on a tiny branch, and one more.
const leastJointOrder = 5

// Solve replaces v with the solution at τ = 1 of
//
//	v′ = length · (first·v + v·second + (Start + τ·Slope)∘v)
//
// by a Taylor series that ends at a term whose entries are below the tolerance.
func (j *JointSeries) Solve(v, first, second *Square, length, tolerance float64) {
	before, last, next := &j.terms[0], &j.terms[1], &j.terms[2]
	*before = Square{}
	*last = *v
	j.sum = *v
	for order := 1; order < MaxTerms; order++ {
		j.factor[0] = length * Reciprocals[order]
		switch {
		case wide:
			jointTermWide(j, next, last, before, first, second)
		case vectorized:
			jointTermVector(j, next, last, before, first, second)
		default:
			j.termPlain(next, last, before, first, second)
		}
		if order >= leastJointOrder && floats.Max(j.largest[:]) < tolerance {
			break
		}
		before, last, next = last, next, before
	}
	*v = j.sum
}

func (j *JointSeries) termPlain(next, last, before, first, second *Square) {
	clear(j.largest[:])
	for cell := range next {
		x, y := cell/16, cell%16
		value := j.Start[cell]*last[cell] + j.Slope[cell]*before[cell]
		for k := range 16 {
			value += first[16*x+k]*last[16*k+y] + last[16*x+k]*second[16*k+y]
		}
		next[cell] = value * j.factor[0]
		j.sum[cell] += next[cell]
		j.largest[0] = max(j.largest[0], math.Abs(next[cell]))
	}
}
