package kernel

// State is a function of a base pair's 16 states, with a lane for each rate class.
type State = [16]Lanes

// Profile describes a pair at four times, one a lane: 16 entries by state, then 8 by kind of pair.
type Profile = [24]Lanes

// Couplings lists the unordered jumps that have a symmetric rate of their own: six between the bases of one
// site, and then eleven double substitutions between pair states. The assembly has this order built in.
var Couplings = [17][2]int{
	{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 3}, {2, 3},
	{3, 9}, {6, 12}, {3, 6}, {3, 12}, {3, 14}, {6, 9}, {9, 12}, {9, 14}, {6, 11}, {11, 12}, {11, 14},
}

// Move is a jump between pair states.
type Move struct{ From, To, Coupling uint8 }

// Moves lists all single and double substitutions of a pair.
var Moves = func() (moves [118]Move) {
	list := moves[:0]
	both := func(x, y, coupling int) {
		list = append(list, Move{uint8(x), uint8(y), uint8(coupling)}, Move{uint8(y), uint8(x), uint8(coupling)})
	}
	for i, c := range Couplings {
		for other := 0; other < 4 && i < 6; other++ {
			both(4*c[0]+other, 4*c[1]+other, i)
			both(4*other+c[0], 4*other+c[1], i)
		}
		if i >= 6 {
			both(c[0], c[1], i)
		}
	}
	return moves
}()

// Operator is the generator of a pair on one segment: symmetric couplings, and a diagonal Start + τ·Slope
// for τ from 0 to 1.
type Operator struct {
	Start, Slope State
	Coupling     [17]Lanes
	Rates        Lanes     // of the classes
	Kinds        [16]uint8 // of the states, each below 8
	_            [16]uint8 // keeps what follows an Operator aligned
}

// Span is the range of an operator's diagonal at the middle of its segment, and the largest size of its slope.
type Span struct{ Low, High, Slope Lanes }

// SetDiagonal sets the diagonal from a field: the part by state scales with the rate class, and the part
// by kind does not. start and slope are the weights of the field's four times.
func (op *Operator) SetDiagonal(span *Span, field *Profile, start, slope *Lanes) {
	if vectorized {
		setDiagonalAVX2(op, span, field, start, slope)
		return
	}
	for x, kind := range op.Kinds {
		own0, own1 := Weigh(start, &field[x]), Weigh(slope, &field[x])
		near0, near1 := Weigh(start, &field[16+kind]), Weigh(slope, &field[16+kind])
		for c, r := range op.Rates {
			op.Start[x][c], op.Slope[x][c] = r*own0+near0, r*own1+near1
			middle := op.Start[x][c] + op.Slope[x][c]/2
			if x == 0 {
				span.Low[c], span.High[c], span.Slope[c] = middle, middle, 0
			}
			span.Low[c], span.High[c] = min(span.Low[c], middle), max(span.High[c], middle)
			span.Slope[c] = max(span.Slope[c], op.Slope[x][c], -op.Slope[x][c])
		}
	}
}

// Series subtracts shift from the diagonal, and fills terms[2:] with the Taylor coefficients in τ of the
// solution that starts at terms[1], on a segment of the given length. terms[0] must be zero.
func (op *Operator) Series(terms []State, length, shift float64) {
	if _ = terms[2]; vectorized {
		seriesAVX2(op, terms, length, shift)
		return
	}
	for x := range op.Start {
		for c := range 4 {
			op.Start[x][c] -= shift
		}
	}
	for n := 2; n < len(terms); n++ {
		before, last, next := &terms[n-2], &terms[n-1], &terms[n]
		for x := range next {
			for c := range 4 {
				next[x][c] = op.Start[x][c]*last[x][c] + op.Slope[x][c]*before[x][c]
			}
		}
		for _, m := range &Moves {
			d, u, v := &next[m.From&15], &op.Coupling[m.Coupling], &last[m.To&15]
			d[0], d[1], d[2], d[3] = d[0]+u[0]*v[0], d[1]+u[1]*v[1], d[2]+u[2]*v[2], d[3]+u[3]*v[3]
		}
		f := length / float64(n-1)
		for x := range next {
			d := &next[x]
			d[0], d[1], d[2], d[3] = d[0]*f, d[1]*f, d[2]*f, d[3]*f
		}
	}
}

// Combine sets dst to the sum of weights[n]·terms[n].
func Combine(dst *State, terms []State, weights []float64) {
	if _ = weights[len(terms)-1]; vectorized {
		combineAVX2(dst, terms, weights)
		return
	}
	for x := range dst {
		var s0, s1, s2, s3 float64
		for n := range terms {
			v, w := &terms[n][x], weights[n]
			s0, s1, s2, s3 = s0+w*v[0], s1+w*v[1], s2+w*v[2], s3+w*v[3]
		}
		dst[x] = Lanes{s0, s1, s2, s3}
	}
}

// Marginals turns α and ρ at four times into the marginal of each state, summed over classes, and into a
// profile: by state the marginal weighted by the class's rate, and by kind the plain marginal.
func (op *Operator) Marginals(profile *Profile, marginal *State, alpha, rho *[4]State) {
	if vectorized {
		marginalsAVX2(op, profile, marginal, alpha, rho)
		return
	}
	clear(profile[16:])
	for x, kind := range op.Kinds {
		for p := range 4 {
			u, v := &alpha[p][x], &rho[p][x]
			mu := Lanes{u[0] * v[0], u[1] * v[1], u[2] * v[2], u[3] * v[3]}
			marginal[x][p], profile[x][p] = Sum(&mu), Weigh(&op.Rates, &mu)
			profile[16+kind][p] += marginal[x][p]
		}
	}
}

// AddFlows adds to each move the sum over four times of weight·α(from)·coupling·ρ(to).
func (op *Operator) AddFlows(flows *[len(Moves)]Lanes, alpha, rho *[4]State, weights *Lanes) {
	if vectorized {
		addFlowsAVX2(op, flows, alpha, rho, weights, Moves[:])
		return
	}
	for i, m := range &Moves {
		for c := range 4 {
			sum := 0.0
			for p, w := range weights {
				sum += w * alpha[p][m.From][c] * rho[p][m.To][c]
			}
			flows[i][c] += sum * op.Coupling[m.Coupling][c]
		}
	}
}
