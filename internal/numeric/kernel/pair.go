package kernel

import "math"

// State is a function of a base pair's 16 states, with a lane for each rate class.
type State = [16]Lanes

// Profile describes a pair at four times, one a lane: 16 entries by state, then 8 by kind of pair.
type Profile = [24]Lanes

// Line is a Profile that is linear in the time τ from 0 to 1: Middle + (τ - ½)·Slope.
type Line struct{ Middle, Slope [24]float64 }

// Operator is the generator of a pair on one segment: A(τ) = r·S + diag(start + τ·slope), for τ from 0 to 1,
// with a symmetric coupling S and the rate r of each class.
type Operator struct {
	start, slope State
	rates        Lanes
	coupling     [16 * 16]float64
	kinds        [16]uint8
	sparse       bool           // the coupling is 0 outside sparsePattern
	_            [15]uint8      // keeps what follows aligned
	jumps        [16 * 16]Lanes // r·S, for the wide kernels
}

// SetModel sets S by row, r, and the kind of each state, which is below 8.
func (op *Operator) SetModel(coupling []float64, rates Lanes, kinds [16]uint8) {
	copy(op.coupling[:], coupling)
	op.rates = rates
	op.kinds = kinds
	op.sparse = true
	for cell, value := range coupling {
		op.jumps[cell] = Lanes{value * rates[0], value * rates[1], value * rates[2], value * rates[3]}
		if value != 0 && sparsePattern[cell/16]>>(cell%16)&1 == 0 {
			op.sparse = false
		}
	}
}

// Span is the range of an operator's diagonal at the middle of its segment, and the largest size of its slope.
type Span struct {
	Low, High, Slope Lanes
	_                Lanes // keeps what follows aligned
}

// SetDiagonal sets the diagonal to r·line[state] + line[kind]. A direction of -1 reverses time, and 1 keeps it.
func (op *Operator) SetDiagonal(span *Span, line *Line, direction float64) {
	*span = Span{Low: Splat(math.MaxFloat64), High: Splat(-math.MaxFloat64)}
	if vectorized {
		setDiagonalVector(op, span, line, &[2]float64{direction, -0.5})
		return
	}
	for x, kind := range op.kinds {
		for c, r := range op.rates {
			middle := r*line.Middle[x] + line.Middle[16+kind]
			slope := direction * (r*line.Slope[x] + line.Slope[16+kind])
			op.start[x][c] = middle - slope/2
			op.slope[x][c] = slope
			span.Low[c] = min(span.Low[c], middle)
			span.High[c] = max(span.High[c], middle)
			span.Slope[c] = max(span.Slope[c], math.Abs(slope))
		}
	}
}

// MaxTerms is the most terms that a series may have.
const MaxTerms = 96

// Reciprocals holds 1/n.
var Reciprocals = func() (table [MaxTerms]float64) {
	for n := 1; n < MaxTerms; n++ {
		table[n] = 1 / float64(n)
	}
	return table
}()

// Series subtracts shift from the diagonal, and solves v′ = length·A(τ)·v as a Taylor series in τ:
//
//	v[n+1] = length/(n+1) · ((r·S + start)·v[n] + slope·v[n-1])
//
// terms[0] must be zero, and terms[1] is v(0). The rest are filled in.
func (op *Operator) Series(terms []State, length, shift float64) {
	_ = terms[2]
	_ = Reciprocals[len(terms)-2]
	switch {
	case !vectorized:
		op.seriesPlain(terms, length, shift)
	case wide && op.sparse:
		sparseSeriesWide(op, &terms[0], len(terms)-2, &[2]float64{length, shift}, &Reciprocals[0])
	case wide:
		denseSeriesWide(op, &terms[0], len(terms)-2, &[2]float64{length, shift}, &Reciprocals[0])
	case op.sparse:
		sparseSeriesVector(op, &terms[0], len(terms)-2, &[2]float64{length, shift}, &Reciprocals[0])
	default:
		denseSeriesVector(op, &terms[0], len(terms)-2, &[2]float64{length, shift}, &Reciprocals[0])
	}
}

func (op *Operator) seriesPlain(terms []State, length, shift float64) {
	for x := range op.start {
		for c := range 4 {
			op.start[x][c] -= shift
		}
	}
	for n := 2; n < len(terms); n++ {
		before, last, next := &terms[n-2], &terms[n-1], &terms[n]
		matVecPlain(next[:], op.coupling[:], last[:])
		factor := length / float64(n-1)
		for x := range next {
			for c, r := range &op.rates {
				next[x][c] = factor * (r*next[x][c] + op.start[x][c]*last[x][c] + op.slope[x][c]*before[x][c])
			}
		}
	}
}

// Combine sets dst to the sum of weights[n]·terms[n].
func Combine(dst *State, terms []State, weights []float64) {
	weights = weights[:len(terms)]
	if vectorized {
		combineVector(dst, &terms[0], len(terms), &weights[0])
		return
	}
	for x := range dst {
		var s0, s1, s2, s3 float64 // an array would not stay in registers
		for n, w := range weights {
			v := &terms[n][x]
			s0 += w * v[0]
			s1 += w * v[1]
			s2 += w * v[2]
			s3 += w * v[3]
		}
		out := &dst[x]
		out[0], out[1], out[2], out[3] = s0, s1, s2, s3
	}
}

// Evaluate is Combine at five times, the four inside a segment and then its end. powers[n] holds their n-th powers.
func Evaluate(inside *[4]State, end *State, terms []State, powers [][5]float64) {
	powers = powers[:len(terms)]
	if wide {
		evaluateWide(inside, end, &terms[0], len(terms), &powers[0])
		return
	}
	if vectorized {
		evaluateVector(inside, end, &terms[0], len(terms), &powers[0])
		return
	}
	var weights [MaxTerms]float64
	for p, dst := range []*State{&inside[0], &inside[1], &inside[2], &inside[3], end} {
		for n := range powers {
			weights[n] = powers[n][p]
		}
		Combine(dst, terms, weights[:])
	}
}

// Marginals turns α and ρ at four times into μ = α·ρ of each state, summed over classes, and into a
// profile: by state μ weighted by the class's rate, and by kind the plain μ.
func (op *Operator) Marginals(profile *Profile, marginal *State, alpha, rho *[4]State) {
	if vectorized {
		marginalsVector(op, profile, marginal, alpha, rho)
		return
	}
	clear(profile[16:])
	for x, kind := range op.kinds {
		for p := range 4 {
			var mu Lanes
			addProduct(&mu, &alpha[p][x], &rho[p][x])
			marginal[x][p] = Sum(&mu)
			profile[x][p] = Weigh(&op.rates, &mu)
			profile[16+kind][p] += marginal[x][p]
		}
	}
}

// Flows is expected numbers of jumps.
type Flows struct {
	Counts  [16 * 16]float64 // from state x to state y, at 16x + y
	ByClass Lanes
}

// AddFlows adds γ(x,y) = α(x)·r·S(x,y)·ρ(y), summed over four times with weights.
func (op *Operator) AddFlows(flows *Flows, alpha, rho *[4]State, weights *Lanes) {
	if wide {
		addFlowsWide(op, flows, alpha, rho, weights, &orders)
		return
	}
	if vectorized {
		addFlowsVector(op, flows, alpha, rho, weights)
		return
	}
	for x := range len(State{}) {
		counts, coupling := (*[16]float64)(flows.Counts[16*x:]), (*[16]float64)(op.coupling[16*x:])
		for c, r := range &op.rates {
			a0, a1 := r*weights[0]*alpha[0][x][c], r*weights[1]*alpha[1][x][c]
			a2, a3 := r*weights[2]*alpha[2][x][c], r*weights[3]*alpha[3][x][c]
			ofClass := 0.0
			for y := range counts {
				gamma := coupling[y] * (a0*rho[0][y][c] + a1*rho[1][y][c] + a2*rho[2][y][c] + a3*rho[3][y][c])
				counts[y] += gamma
				ofClass += gamma
			}
			flows.ByClass[c] += ofClass
		}
	}
}
