package helix

import (
	"math"

	"rnamf/internal/numeric/gauss"
	"rnamf/internal/numeric/kernel"
)

// legendre holds the weights that give the orthonormal Legendre coefficients of values at the Gauss nodes.
var legendre = func() (weights [4]lanes) {
	for p, node := range gauss.Nodes {
		u := 2*node - 1
		for degree, value := range []float64{1, u, (3*u*u - 1) / 2, (5*u*u - 3) * u / 2} {
			weights[degree][p] = gauss.Weights[p] * value * math.Sqrt(float64(2*degree+1))
		}
	}
	return weights
}()

// slopeWeights give the slope of the best straight line through values at the Gauss nodes.
var slopeWeights = func() (weights lanes) {
	kernel.AddScaled(&weights, math.Sqrt(12), &legendre[1])
	return weights
}()

// fitLine keeps the first two Legendre coefficients of a field.
func fitLine(line *kernel.Line, field *kernel.Profile) {
	kernel.Project(line.Middle[:], field[:], &legendre[0])
	kernel.Project(line.Slope[:], field[:], &slopeWeights)
}

// The directions of time along a branch.
const (
	tipward  = 1
	rootward = -1
)

// The powers of the four Gauss nodes and of 1, as a series that runs in each direction meets them.
var (
	tipwardPowers  = powerTable(gauss.Nodes[0], gauss.Nodes[1], gauss.Nodes[2], gauss.Nodes[3], 1)
	rootwardPowers = powerTable(gauss.Nodes[3], gauss.Nodes[2], gauss.Nodes[1], gauss.Nodes[0], 1)
)

func powerTable(times ...float64) [][5]float64 {
	table := make([][5]float64, kernel.MaxTerms)
	for n := range table {
		for p, time := range times {
			table[n][p] = math.Pow(time, float64(n))
		}
	}
	return table
}

// seriesPlan is how a segment's Taylor series is taken, the same in both directions.
type seriesPlan struct {
	shift float64 // taken off the diagonal, to centre the spectrum
	terms int
}

const (
	// lastTermShare is the size of the last term, as a share of the tolerance.
	lastTermShare = 0.05
	// leastTerms keeps a pair that needs two jumps on a tiny branch accurate.
	leastTerms = 5
	// slowWeight places the centre of the spectrum nearer to the slow states, which matter most.
	slowWeight = 0.6
)

// planSeries chooses the terms from a scalar series that is larger than the true one. The spectrum lies between
// low and high, and steepest bounds the slope of the diagonal.
func planSeries(low, high, steepest, length, tolerance float64) seriesPlan {
	plan := seriesPlan{shift: slowWeight*high + (1-slowWeight)*low, terms: 1}
	radius := length * (slowWeight*(high-low) + steepest/2)
	slope := length * steepest
	before, last := 0.0, 1.0
	for plan.terms < leastTerms || plan.terms < kernel.MaxTerms && last > lastTermShare*tolerance {
		before, last = last, (radius*last+slope*before)*kernel.Reciprocals[plan.terms]
		plan.terms++
	}
	return plan
}

// series is the Taylor coefficients of α or ρ on one segment.
type series struct {
	memory [kernel.MaxTerms + 1]kernel.State // the first is always zero
}

// expand returns the coefficients from start, under the diagonal that op has.
func (s *series) expand(op *kernel.Operator, start *kernel.State, plan seriesPlan, length float64) []kernel.State {
	terms := s.memory[:plan.terms+1]
	terms[1] = *start
	op.Series(terms, length, plan.shift)
	return terms[1:]
}

// evaluate sums a series at a time from 0 to 1.
func evaluate(dst *kernel.State, terms []kernel.State, time float64) {
	var powers [kernel.MaxTerms]float64
	powers[0] = 1
	for n, power := 1, time; n < len(terms); n++ {
		powers[n] = power
		power *= time
	}
	kernel.Combine(dst, terms, powers[:])
}
