package kernel

import (
	"math"
	"unsafe"

	"gonum.org/v1/gonum/floats"
)

// Square is a 16 by 16 matrix, by row. As a function of two pairs, the row is the first one's state.
type Square = [16 * 16]float64

// LanesOf returns a square's own memory, for the kernels that take lanes.
func LanesOf(s *Square) []Lanes { return (*[len(s) / len(Lanes{})]Lanes)(unsafe.Pointer(s))[:] }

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
	for cell := range next {
		next[cell] = j.Start[cell]*last[cell] + j.Slope[cell]*before[cell]
	}
	addSquareProduct(next, first, last)
	addSquareProduct(next, last, second)
	var largest uint64 // sizes order as their bits do, which are quicker to compare
	for cell := range next {
		next[cell] *= j.factor[0]
		j.sum[cell] += next[cell]
		largest = max(largest, math.Float64bits(next[cell])<<1)
	}
	j.largest = [8]float64{math.Float64frombits(largest >> 1)}
}

// addSquareProduct adds a·b to sum. It takes four rows of b at a time, so that all it needs stays in registers.
func addSquareProduct(sum, a, b *Square) {
	type row = [16]float64
	for cell := 0; cell < len(a); cell += 4 {
		out, from := (*row)(sum[cell&^15:]), b[cell%16*16:][:64]
		u, v, w, z := a[cell], a[cell+1], a[cell+2], a[cell+3]
		for y := 0; y < len(out); y += 2 {
			out[y] += (u*from[y] + v*from[16+y]) + (w*from[32+y] + z*from[48+y])
			out[y+1] += (u*from[y+1] + v*from[17+y]) + (w*from[33+y] + z*from[49+y])
		}
	}
}
