package optim

import (
	"cmp"
	"math"
	"slices"
)

// ProfileDrop is half the 95% point of chi-squared with one degree of freedom.
const ProfileDrop = 1.9207

// knot is the objective at one s, maximised over all else.
type knot struct {
	s, value, slope float64
	boundGap        float64   // what the bound is estimated to lack there
	shortfall       float64   // what maximising the bound, and not the refined likelihood, has cost
	isMeasured      bool      // are those two, and not scaled from another knot's
	heldBack        bool      // by the penalty on work
	x               []float64 // where the maximum lies
}

// knots are in the order of s, from s = 0. Their methods need at least two.
type knots []knot

// rank returns how many knots lie below s.
func (k knots) rank(s float64) int {
	i, _ := slices.BinarySearchFunc(k, s, func(k knot, s float64) int { return cmp.Compare(k.s, s) })
	return i
}

func (k knots) last() knot { return k[len(k)-1] }

// around returns the two knots between which s lies, or else the last two.
func (k knots) around(s float64) (left, right knot) {
	i := k.rightOf(s)
	return k[i-1], k[i]
}

// rightOf is the index of the right end of the piece that holds s, or of the nearest piece.
func (k knots) rightOf(s float64) int { return min(max(1, k.rank(s)), len(k)-1) }

// bound interpolates by the cubic through the knots' values and slopes. Past the last it goes on as a parabola.
func (k knots) bound(s float64) float64 {
	left, right := k.around(s)
	width := right.s - left.s
	if beyond := s - right.s; beyond > 0 {
		curvature := min(0, (right.slope-left.slope)/width)
		return right.value + beyond*(right.slope+beyond*curvature/2)
	}
	return hermite((s-left.s)/width, left.value, right.value, width*left.slope, width*right.slope)
}

// hermite is the cubic from u = 0 to 1 with given values and slopes at those ends.
func hermite(u, left, right, leftSlope, rightSlope float64) float64 {
	rise := right - left
	return left + u*rise + u*(1-u)*((1-u)*(leftSlope-rise)-u*(rightSlope-rise))
}

// square interpolates a value of the knots that grows about as s², by way of its root. The slope is continuous,
// since estimates would stick at a kink. Past the last knot the root goes on straight.
func (k knots) square(s float64, of func(knot) float64) float64 {
	roots := make([]float64, len(k))
	for i := range k {
		roots[i] = math.Sqrt(of(k[i]))
	}
	i := k.rightOf(s)
	root := roots[i] + (s-k[i].s)*k.slopeOf(roots, i)
	if width := k[i].s - k[i-1].s; s < k[i].s {
		root = hermite((s-k[i-1].s)/width, roots[i-1], roots[i], width*k.slopeOf(roots, i-1), width*k.slopeOf(roots, i))
	}
	return root * root
}

// slopeOf is the slope at a knot of the parabola through its value and its neighbours'. At an end it is that of the line.
func (k knots) slopeOf(values []float64, i int) float64 {
	secant := func(right int) float64 { return (values[right] - values[right-1]) / (k[right].s - k[right-1].s) }
	if i == 0 || i == len(k)-1 {
		return secant(max(1, i))
	}
	before, after := k[i].s-k[i-1].s, k[i+1].s-k[i].s
	return (after*secant(i) + before*secant(i+1)) / (before + after)
}

// placeAt guesses where the maximum over all else lies, by the line through two knots.
func (k knots) placeAt(s float64) []float64 {
	left, right := k.around(s)
	x := make([]float64, len(left.x))
	for i := range x {
		x[i] = left.x[i] + (right.x[i]-left.x[i])*(s-left.s)/(right.s-left.s)
	}
	return x
}

// distance returns how far s is from the nearest knot.
func (k knots) distance(s float64) float64 {
	left, right := k.around(s)
	return min(math.Abs(s-left.s), math.Abs(s-right.s))
}

// Peak is the top of a curve in s, and where the curve has dropped by ProfileDrop on each side.
type Peak struct {
	S, Value  float64
	Low, High float64 // 0 and the limit of s where it has not dropped that far
}

// findPeak scans a curve from 0 to limit, coarsely and then finely.
func findPeak(curve func(s float64) float64, limit float64) Peak {
	const coarse, fine = 1e-2, 1e-4
	top := Peak{Value: curve(0), High: limit}
	scan := func(from, to, step float64) {
		for s := max(0, from); s <= min(limit, to); s += step {
			if value := curve(s); value > top.Value {
				top.S, top.Value = s, value
			}
		}
	}
	scan(0, limit, coarse)
	scan(top.S-coarse, top.S+coarse, fine)
	top.S = math.Round(top.S/fine) / (1 / fine)
	end := func(side float64) float64 {
		s := top.S
		for _, step := range []float64{side * coarse, side * fine} {
			for s+step >= 0 && s+step <= limit && curve(s+step) >= top.Value-ProfileDrop {
				s += step
			}
		}
		return s
	}
	if curve(0) < top.Value-ProfileDrop {
		top.Low = end(-1)
	}
	if high := end(1); high < limit-2*fine {
		top.High = high
	}
	return top
}
