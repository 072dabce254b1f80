package optim

import (
	"math"

	"rnamf/rnamodel"
)

// Bounded maps the whole line smoothly onto a closed range, as Low + (High-Low)·sin²x. An optimum on a limit
// is then an ordinary one in x. Near 0 it is also the square root, which evens out a length's curvature.
type Bounded struct {
	rnamodel.Range
	Logarithmic bool // the map applies to the logarithm
}

func (b Bounded) scale(v float64) float64 {
	if b.Logarithmic {
		return math.Log(v)
	}
	return v
}

func (b Bounded) value(x float64) float64 {
	sin := math.Sin(x)
	v := b.scale(b.Low) + (b.scale(b.High)-b.scale(b.Low))*sin*sin
	if b.Logarithmic {
		return math.Exp(v)
	}
	return v
}

// slope returns the derivative of value, or of its logarithm if the range is logarithmic.
func (b Bounded) slope(x float64) float64 { return (b.scale(b.High) - b.scale(b.Low)) * math.Sin(2*x) }

// share returns how far along the range a value lies.
func (b Bounded) share(v float64) float64 {
	return (b.scale(clamp(v, b.Range)) - b.scale(b.Low)) / (b.scale(b.High) - b.scale(b.Low))
}

func (b Bounded) coordinate(v float64) float64 { return math.Asin(math.Sqrt(b.share(v))) }

// fold returns the place from 0 to π/2 in each coordinate that means the same as x. Places can be compared or
// averaged only there. signs is the slope of each coordinate of it in x.
func fold(x []float64) (folded, signs []float64) {
	for _, v := range x {
		v = math.Remainder(v, math.Pi)
		folded = append(folded, math.Abs(v))
		signs = append(signs, math.Copysign(1, v))
	}
	return folded, signs
}

func clamp(v float64, r rnamodel.Range) float64 { return min(r.High, max(r.Low, v)) }
