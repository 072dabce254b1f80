package lattice

import (
	"math"
	"math/bits"
)

// Gaps holds the scores of the sites that an alignment skips. A gap between two matches is short or long, and each
// class has its own three scores. If it skips a sites of one sequence and b of the other, then it weighs
//
//	Σ over the two classes of  exp(Open + (a + b)·Extend + Both·[a > 0 and b > 0])
//
// The sites before the first match, and those after the last, are scored by their two numbers together.
type Gaps [GapScores]float64

// The layout of Gaps. The long class of each score follows the short one.
const (
	Open = 2 * iota
	// Extend must not score above 0, or long gaps could overflow.
	Extend
	Both
	endsAt

	GapScores = endsAt + endClasses*(endClasses+1)/2
)

// endClasses takes the sites that are skipped at an end as 0, 1, 2 to 3, 4 to 7, and so on, up to 64 or more.
const endClasses = 8

func endClass(skipped int) int { return min(endClasses-1, bits.Len(uint(skipped))) }

// EndIndex returns the place in Gaps of an end at which so many sites of the two sequences are skipped.
func EndIndex(a, b int) int { return indexOfClasses(endClass(a), endClass(b)) }

func indexOfClasses(a, b int) int { return endsAt + max(a, b)*(max(a, b)+1)/2 + min(a, b) }

// steps are the weights of skipping a site in one class: the first of a gap, a further one, and the first of the second
// sequence after some of the first.
type steps struct{ open, extend, turn float64 }

func (g *Gaps) steps(class int) steps {
	extend := g[Extend+class]
	return steps{math.Exp(g[Open+class] + extend), math.Exp(extend), math.Exp(g[Both+class] + extend)}
}

// ends holds the weight of starting and of stopping at each column, by the class of what the first sequence skips.
type ends struct{ start, stop [endClasses][]float64 }

func (e *ends) reset(g *Gaps, columns int) {
	for a := range endClasses {
		var weights [endClasses]float64
		for b := range weights {
			weights[b] = math.Exp(g[indexOfClasses(a, b)])
		}
		e.start[a] = e.start[a][:0]
		e.stop[a] = e.stop[a][:0]
		for k := range columns {
			e.start[a] = append(e.start[a], weights[endClass(k)])
			e.stop[a] = append(e.stop[a], weights[endClass(columns-1-k)])
		}
	}
}
