package helix

import (
	"math"

	"rnamf/internal/numeric/gauss"
	"rnamf/internal/numeric/kernel"
)

const maxTerms = 96

// legendre holds the weights that give the orthonormal Legendre coefficients of values at the Gauss nodes.
var legendre = func() (w [4]lanes) {
	for p, node := range gauss.Nodes {
		u := 2*node - 1
		for degree, value := range []float64{1, u, (3*u*u - 1) / 2, (5*u*u - 3) * u / 2} {
			w[degree][p] = gauss.Weights[p] * value * math.Sqrt(float64(2*degree+1))
		}
	}
	return w
}()

// line holds the weights that give the best straight line through values at the Gauss nodes.
type line struct{ start, slope lanes }

func newLine(direction float64) (l line) {
	for p := range l.start {
		l.slope[p] = direction * math.Sqrt(12) * legendre[1][p]
		l.start[p] = legendre[0][p] - l.slope[p]/2
	}
	return l
}

var forward, backward = newLine(1), newLine(-1)

// powers holds those of the four Gauss nodes, and of 1.
var powers = func() (table [5][maxTerms]float64) {
	for p, at := range append(gauss.Nodes[:4:4], 1) {
		fillPowers(table[p][:], at)
	}
	return table
}()

func fillPowers(dst []float64, of float64) {
	power := 1.0
	for n := range dst {
		dst[n], power = power, power*of
	}
}

// seriesPlan is how a segment's Taylor series is taken, the same in both directions.
type seriesPlan struct {
	shift float64 // taken off the diagonal, to centre the spectrum
	terms int
}

// planSeries chooses the terms from a scalar series that is larger than the true one.
func (s *Solver) planSeries(length float64) seriesPlan {
	// The fastest class has the lowest diagonal and the steepest; any class may have the highest.
	low, high, slope := s.span.Low[3]-s.model.reach/2, s.span.High[0], s.span.Slope[0]
	for c := 1; c < 4; c++ {
		if s.span.High[c] > high {
			high = s.span.High[c]
		}
		if s.span.Slope[c] > slope {
			slope = s.span.Slope[c]
		}
	}
	// The slow states matter most, so the centre lies nearer to them.
	plan := seriesPlan{shift: high - 0.4*(high-low), terms: 1}
	radius, slope := length*(0.6*(high-low)+slope/2), length*slope
	// Four powers keep a pair that needs two jumps on a tiny branch accurate.
	for before, last, least := 0.0, 1.0, seriesShare*s.tolerance; plan.terms < 5 || plan.terms < maxTerms && last > least; plan.terms++ {
		before, last = last, (radius*last+slope*before)*reciprocals[plan.terms]
	}
	return plan
}

// seriesShare is the size of the last term, as a share of the tolerance.
const seriesShare = 0.05

var reciprocals = func() (table [maxTerms]float64) {
	for n := 1; n < maxTerms; n++ {
		table[n] = 1 / float64(n)
	}
	return table
}()

// expand returns the Taylor coefficients, from start, under the diagonal that was last set.
func (s *Solver) expand(memory *[]kernel.State, start *kernel.State, segment int, length float64) []kernel.State {
	if *memory == nil {
		*memory = make([]kernel.State, maxTerms+1)
	}
	terms := (*memory)[:s.series[segment].terms+1]
	terms[1] = *start
	s.op.Series(terms, length, s.series[segment].shift)
	return terms[1:]
}
