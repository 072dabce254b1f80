package fit

import (
	"math"
	"slices"
)

// profileDrop is half the 95% point of chi-squared with one degree of freedom.
const profileDrop = 1.9207

// maxS is the upper limit of a fitted s.
const maxS = 1.0

// knot is the objective at one s, maximised over all else.
type knot struct {
	s, value, slope float64
	x               []float64 // where that maximum lies
}

// profile is knots in the order of s, from s = 0.
type profile []knot

func (p profile) with(k knot) profile {
	i, _ := slices.BinarySearchFunc(p, k.s, func(k knot, s float64) int { return int(math.Copysign(1, k.s-s)) })
	return slices.Insert(p, i, k)
}

func (p profile) last() knot { return p[len(p)-1] }

// around returns the two knots between which s lies, or else the last two.
func (p profile) around(s float64) (left, right knot) {
	i := 1
	for i < len(p)-1 && p[i].s < s {
		i++
	}
	return p[i-1], p[i]
}

// at interpolates by the cubic through the knots' values and slopes. Past the last it goes on as a parabola.
func (p profile) at(s float64) float64 {
	left, right := p.around(s)
	width := right.s - left.s
	if beyond := s - right.s; beyond > 0 {
		curvature := min(0, (right.slope-left.slope)/width)
		return right.value + beyond*(right.slope+beyond*curvature/2)
	}
	u := (s - left.s) / width
	rise := right.value - left.value
	return left.value + u*rise + u*(1-u)*((1-u)*(width*left.slope-rise)-u*(width*right.slope-rise))
}

// placeAt guesses where the maximum over all else lies, by the line through two knots.
func (p profile) placeAt(s float64) []float64 {
	left, right := p.around(s)
	x := make([]float64, len(left.x))
	for i := range x {
		x[i] = left.x[i] + (right.x[i]-left.x[i])*(s-left.s)/(right.s-left.s)
	}
	return x
}

// distance returns how far s is from the nearest knot.
func (p profile) distance(s float64) float64 {
	left, right := p.around(s)
	return min(math.Abs(s-left.s), math.Abs(s-right.s))
}

// sStep is the resolution of an estimate of s.
const sStep = 1e-4

// peak is the top of a curve in s, and where it has dropped by profileDrop on each side.
type peak struct {
	s, value  float64
	low, high float64 // 0 and the limit where it has not
}

// findPeak scans a curve from 0 to limit, coarsely and then finely.
func findPeak(curve func(s float64) float64, limit float64) peak {
	const coarse = 100 * sStep
	top := peak{value: curve(0), high: limit}
	scan := func(from, to, step float64) {
		for s := max(0, from); s <= min(limit, to); s += step {
			if value := curve(s); value > top.value {
				top.s, top.value = s, value
			}
		}
	}
	scan(0, limit, coarse)
	scan(top.s-coarse, top.s+coarse, sStep)
	end := func(side float64) float64 {
		s := top.s
		for _, step := range []float64{side * coarse, side * sStep} {
			for s+step >= 0 && s+step <= limit && curve(s+step) >= top.value-profileDrop {
				s += step
			}
		}
		return s
	}
	if curve(0) < top.value-profileDrop {
		top.low = end(-1)
	}
	if high := end(1); high < limit-2*sStep {
		top.high = high
	}
	return top
}
