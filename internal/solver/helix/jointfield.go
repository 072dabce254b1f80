package helix

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/model/compiled"
	"rnamf/internal/numeric/kernel"
)

// jointLine is a function of two pairs that is linear in time, as a rootward series meets it: start + τ·slope.
type jointLine struct {
	start, slope kernel.Square
	low, high    float64 // the range of start
	_            [6]float64
}

// jointField is the diagonal of two neighbouring pairs x and y on one segment:
//
//	r·first(x, kind y) + r′·second(y, kind x) + ψ(kind x) + ψ′(kind y)
//
// first and second are minus their leaving rates, and ψ and ψ′ those of the pairs beyond them.
type jointField struct {
	first, second, beyond jointLine

	values, law   [states * kinds]lanes // at the Gauss nodes
	middle, slope [states * kinds]float64
	moment        [states * kinds]float64
}

// set finds the field of a segment, and returns its mean over time under mean field.
func (f *jointField) set(c *cluster, segment int) (mean float64) {
	first, second := c.profile(c.pair, segment), c.profile(c.pair+1, segment)

	outer, hasOuter := c.kindsOf(c.pair-1, segment)
	kernel.MatVec(f.values[:], c.model.givenInner[hasOuter], outer)
	kernel.Outer(f.law[:], first[:states], second[states:states+kinds])
	mean += f.fitLine(states * kinds)
	f.spread(&f.first, &byStateAndKind, states*kinds)

	inner, hasInner := c.kindsOf(c.pair+2, segment)
	kernel.MatVec(f.values[:], c.model.givenOuter[hasInner], inner)
	kernel.Outer(f.law[:], second[:states], first[states:states+kinds])
	mean += f.fitLine(states * kinds)
	f.spread(&f.second, &byKindAndState, states*kinds)

	var outerPsi, innerPsi [paddedKinds]lanes
	c.neighborField(outerPsi[:], c.problem, c.pair, outward, segment)
	c.neighborField(innerPsi[:], c.problem, c.pair+1, inward, segment)
	outerPsi[kinds] = outerPsi[mismatch] // so that the padding does not widen the range
	innerPsi[kinds] = innerPsi[mismatch]
	for cell := range paddedKinds * paddedKinds {
		f.values[cell] = outerPsi[cell/paddedKinds]
		kernel.AddScaled(&f.values[cell], 1, &innerPsi[cell%paddedKinds])
	}
	kernel.Outer(f.law[:], first[states:], second[states:])
	mean += f.fitLine(paddedKinds * paddedKinds)
	f.spread(&f.beyond, &byKinds, paddedKinds*paddedKinds)
	return mean
}

// fitLine puts a straight line through each of the first n values, and returns its mean under the law.
// Over time, ∫ law·line = law₀·middle + law₁·slope/12, with law₀ and law₁ the law's own line.
func (f *jointField) fitLine(n int) float64 {
	moment := &f.moment
	kernel.Project(f.middle[:n], f.values[:], &legendre[0])
	kernel.Project(f.slope[:n], f.values[:], &slopeWeights)
	kernel.Project(moment[:n], f.law[:], &legendre[0])
	mean := floats.Dot(moment[:n], f.middle[:n])
	kernel.Project(moment[:n], f.law[:], &slopeWeights)
	return mean + floats.Dot(moment[:n], f.slope[:n])/12
}

// For each joint state of two pairs, its place in a table.
var (
	byStateAndKind = jointIndex(func(x, _, _, v int) int { return x*kinds + v })
	byKindAndState = jointIndex(func(_, y, u, _ int) int { return y*kinds + u })
	byKinds        = jointIndex(func(_, _, u, v int) int { return u*paddedKinds + v })
)

func jointIndex(place func(x, y, kindX, kindY int) int) (index [states * states]uint8) {
	for x, u := range compiled.KindOf {
		for y, v := range compiled.KindOf {
			index[x*states+y] = uint8(place(x, y, int(u), int(v)))
		}
	}
	return index
}

// spread lays the last line, of n values, out over the joint states, with time running rootward.
func (f *jointField) spread(line *jointLine, index *[states * states]uint8, n int) {
	start := floats.AddScaledTo(f.middle[:n], f.middle[:n], 0.5, f.slope[:n])
	floats.Scale(-1, f.slope[:n])
	// Hardly any start is above 0, so they order as the bits of their sizes do, which are quicker to compare.
	least, most := uint64(math.MaxUint64), uint64(0)
	for _, value := range start {
		size := math.Float64bits(value) << 1
		least, most = min(least, size), max(most, size)
	}
	line.low = -math.Float64frombits(most >> 1)
	line.high = -math.Float64frombits(least >> 1)
	for cell, i := range index {
		line.start[cell] = f.middle[i]
		line.slope[cell] = f.slope[i]
	}
}

// setDiagonal gives a series the diagonal for two class rates, less a shift that it returns. The states in which
// both pairs are fast have little weight, so the shift centres the spectrum on the others.
func (f *jointField) setDiagonal(series *kernel.JointSeries, firstRate, secondRate float64) (shift float64) {
	const slowWeight = 0.75
	low := firstRate*f.first.low + secondRate*f.second.low + f.beyond.low
	high := firstRate*f.first.high + secondRate*f.second.high + f.beyond.high
	shift = slowWeight*high + (1-slowWeight)*low
	floats.AddScaledTo(series.Start[:], f.beyond.start[:], firstRate, f.first.start[:])
	floats.AddScaled(series.Start[:], secondRate, f.second.start[:])
	floats.AddScaled(series.Start[:], -shift, allOnes[:])
	floats.AddScaledTo(series.Slope[:], f.beyond.slope[:], firstRate, f.first.slope[:])
	floats.AddScaled(series.Slope[:], secondRate, f.second.slope[:])
	return shift
}
