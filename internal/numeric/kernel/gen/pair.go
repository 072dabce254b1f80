package main

import (
	"fmt"
	"slices"
)

// The kernels of ../pair.go, which says what each computes.

// Offsets of the fields of an Operator. A test of package kernel would fail if they went stale.
const (
	startOffset    = 0
	slopeOffset    = startOffset + stateSize
	ratesOffset    = slopeOffset + stateSize
	couplingOffset = ratesOffset + lanesSize
	kindsOffset    = couplingOffset + 16*16*scalarSize
	jumpsOffset    = kindsOffset + 32
)

// profileSize is the number of entries in a Profile, and in each half of a Line.
const profileSize = 24

const (
	seriesParameters   = "op *Operator, terms *State, n int, step *[2]float64, reciprocals *float64"
	flowsParameters    = "op *Operator, flows *Flows, alpha *[4]State, rho *[4]State, weights *Lanes"
	evaluateParameters = "inside *[4]State, end *State, terms *State, n int, powers *[5]float64"
)

func pairKernels() []kernel {
	return []kernel{
		{"setDiagonalVector", "op *Operator, span *Span, line *Line, constants *[2]float64", setDiagonal},
		{"denseSeriesVector", seriesParameters, func(m machine, r []register) { series(m, r, denseJumps) }},
		{"sparseSeriesVector", seriesParameters, func(m machine, r []register) { series(m, r, sparseJumps) }},
		{"combineVector", "dst *State, terms *State, n int, weights *float64", combine},
		{"evaluateVector", evaluateParameters, evaluate},
		{"marginalsVector", "op *Operator, profile *Profile, marginal *State, alpha *[4]State, rho *[4]State", marginals},
		{"addFlowsVector", flowsParameters, addFlows},
	}
}

// inSparsePattern picks the jumps at one site and those between canonical pairs, which are all that most models have.
func inSparsePattern(x, y int) bool {
	canonical := []int{3, 6, 9, 11, 12, 14}
	sharesBase := x/4 == y/4 || x%4 == y%4
	return x != y && (sharesBase || slices.Contains(canonical, x) && slices.Contains(canonical, y))
}

func sparsePatternSource() string {
	source := "package kernel\n\n// sparsePattern has bit y of entry x set if the sparse series takes in the jump between x and y.\n"
	source += "var sparsePattern = [16]uint16{\n"
	for x := range 16 {
		bits := 0
		for y := range 16 {
			if inSparsePattern(x, y) {
				bits |= 1 << y
			}
		}
		source += fmt.Sprintf("\t0b%016b,\n", bits)
	}
	return source + "}\n"
}

func setDiagonal(m machine, r []register) {
	op, span, line, constants := r[0], r[1], r[2], r[3]
	const middle, slope, negated, low, high, steepest, rates, direction, minusHalf, nothing vector = 0, 1, 2, 3, 4, 5, 6, 7, 8, 9
	m.load(rates, op.at(ratesOffset))
	m.broadcast(direction, constants.scalar(0))
	m.broadcast(minusHalf, constants.scalar(1))
	m.load(low, span.lanes(0))
	m.load(high, span.lanes(1))
	m.zero(steepest)
	m.zero(nothing)
	kinds, own, near := copyOf(m, op), copyOf(m, line), m.newRegister()
	times(m, 16, func() {
		m.loadByte(near, kinds.at(kindsOffset))
		m.index(near, line, near, 3)
		m.broadcast(middle, near.scalar(16))
		m.broadcast(slope, near.scalar(profileSize+16))
		m.mulAddScalar(middle, rates, own.scalar(0))
		m.mulAddScalar(slope, rates, own.scalar(profileSize))
		m.apply(minimum, low, low, middle)
		m.apply(maximum, high, high, middle)
		m.apply(subtract, negated, nothing, slope)
		m.apply(maximum, negated, negated, slope)
		m.apply(maximum, steepest, steepest, negated)
		m.apply(multiply, slope, slope, direction)
		m.apply(mulAdd, middle, slope, minusHalf)
		m.store(op.at(startOffset), middle)
		m.store(op.at(slopeOffset), slope)
		m.advance(op, lanesSize)
		m.advance(own, scalarSize)
		m.advance(kinds, 1)
	})
	m.store(span.lanes(0), low)
	m.store(span.lanes(1), high)
	m.store(span.lanes(2), steepest)
}

// jumps adds Σ S(x,y)·last[y] to vector x - first, for eight states x from first on. It may spoil vector 8.
type jumps func(m machine, op, last register, first int)

func denseJumps(m machine, op, last register, first int) {
	const rowsEach = 4
	row, value := copyOf(m, op), copyOf(m, last)
	times(m, 16/rowsEach, func() {
		for y := range rowsEach {
			m.load(8, value.lanes(y))
			for x := range 8 {
				m.mulAddScalar(vector(x), 8, row.at(couplingOffset+(16*y+first+x)*scalarSize))
			}
		}
		m.advance(row, rowsEach*16*scalarSize)
		m.advance(value, rowsEach*lanesSize)
	})
	m.release(3)
}

func sparseJumps(m machine, op, last register, first int) {
	for y := range 16 {
		m.load(8, last.lanes(y))
		for x := range 8 {
			if inSparsePattern(first+x, y) {
				m.mulAddScalar(vector(x), 8, op.at(couplingOffset+(16*y+first+x)*scalarSize))
			}
		}
	}
}

func subtractShift(m machine, op, step register) {
	m.broadcast(1, step.scalar(1))
	for i := range 16 / m.width() {
		start := vectorAt(m, op.at(startOffset), i)
		m.load(0, start)
		m.apply(subtract, 0, 0, vector(1))
		m.store(start, 0)
	}
}

func series(m machine, r []register, addJumps jumps) {
	op, last, n, step, reciprocal := r[0], r[1], r[2], r[3], r[4]
	const value, sum, rates, length, factor vector = 8, 9, 10, 11, 12
	subtractShift(m, op, step)
	m.load(rates, op.at(ratesOffset))
	m.broadcast(length, step.scalar(0))
	m.repeat(n, func() {
		m.advance(last, stateSize)
		m.advance(reciprocal, scalarSize)
		m.broadcast(factor, reciprocal.scalar(0))
		m.apply(multiply, factor, factor, length)
		for _, first := range []int{0, 8} {
			zeroFirst(m, 8)
			addJumps(m, op, last, first)
			for x := first; x < first+8; x++ {
				m.load(sum, last.lanes(x-16))
				m.apply(multiply, sum, sum, op.at(slopeOffset+x*lanesSize))
				m.load(value, last.lanes(x))
				m.apply(mulAdd, sum, value, op.at(startOffset+x*lanesSize))
				m.apply(mulAdd, sum, vector(x-first), rates)
				m.apply(multiply, sum, sum, factor)
				m.store(last.lanes(x+16), sum)
			}
		}
	})
}

func combine(m machine, r []register) {
	dst, terms, n, weights := r[0], r[1], r[2], r[3]
	times(m, 2, func() {
		zeroFirst(m, 8)
		term, weight := copyOf(m, terms), copyOf(m, weights)
		m.repeat(copyOf(m, n), func() {
			m.broadcast(8, weight.scalar(0))
			for x := range 8 {
				m.apply(mulAdd, vector(x), 8, term.lanes(x))
			}
			m.advance(term, stateSize)
			m.advance(weight, scalarSize)
		})
		storeFirst(m, dst, 8)
		advanceAll(m, 8*lanesSize, dst, terms)
	})
}

// evaluate takes two vectors of states at a time, with vectors 2p and 2p+1 for their sums at time p.
func evaluate(m machine, r []register) {
	inside, end, terms, n, powers := r[0], r[1], r[2], r[3], r[4]
	const first, second, power vector = 10, 11, 12
	w := m.width()
	times(m, 8/w, func() {
		zeroFirst(m, 10)
		term, row := copyOf(m, terms), copyOf(m, powers)
		m.repeat(copyOf(m, n), func() {
			m.load(first, term.lanes(0))
			m.load(second, term.lanes(w))
			for p := range 5 {
				m.broadcast(power, row.scalar(p))
				m.apply(mulAdd, vector(2*p), first, power)
				m.apply(mulAdd, vector(2*p+1), second, power)
			}
			m.advance(term, stateSize)
			m.advance(row, 5*scalarSize)
		})
		for v := range 8 {
			m.store(inside.lanes(v/2*16+v%2*w), vector(v))
		}
		m.store(end.lanes(0), 8)
		m.store(end.lanes(w), 9)
		advanceAll(m, 2*w*lanesSize, inside, end, terms)
	})
}

func marginals(m machine, r []register) {
	op, profile, marginal, alpha, rho := r[0], r[1], r[2], r[3], r[4]
	const plain, weighted, rates vector = 0, 4, 8
	m.load(rates, op.at(ratesOffset))
	m.zero(0)
	for kind := range 8 {
		m.store(profile.lanes(16+kind), 0)
	}
	byState, byKind := copyOf(m, profile), m.newRegister()
	times(m, 16, func() {
		for p := range vector(4) {
			m.load(plain+p, alpha.lanes(16*int(p)))
			m.apply(multiply, plain+p, plain+p, rho.lanes(16*int(p)))
			m.apply(multiply, weighted+p, plain+p, rates)
		}
		m.sumLanes(plain)
		m.sumLanes(weighted)
		m.store(marginal.lanes(0), plain)
		m.store(byState.lanes(0), weighted)
		m.loadByte(byKind, op.at(kindsOffset))
		m.index(byKind, byKind, byKind, 0)
		m.index(byKind, byKind, byKind, 0)
		m.index(byKind, profile, byKind, 3)
		m.apply(add, plain, plain, byKind.lanes(16))
		m.store(byKind.lanes(16), plain)
		advanceAll(m, lanesSize, byState, marginal, alpha, rho)
		m.advance(op, 1)
	})
}

// addFlows takes one state of departure and four of arrival at a time.
func addFlows(m machine, r []register) {
	op, flows, alpha, rho, weights := r[0], r[1], r[2], r[3], r[4]
	const flow, departure, byClass, rates vector = 0, 4, 8, 12
	m.load(rates, op.at(ratesOffset))
	for y := range vector(4) {
		m.zero(byClass + y)
	}
	times(m, 16, func() {
		for p := range 4 {
			v := departure + vector(p)
			m.broadcast(v, weights.scalar(p))
			m.apply(multiply, v, v, rates)
			m.apply(multiply, v, v, alpha.lanes(16*p))
		}
		for y := range 16 {
			v := flow + vector(y%4)
			m.apply(multiply, v, departure, rho.lanes(y))
			for p := 1; p < 4; p++ {
				m.apply(mulAdd, v, departure+vector(p), rho.lanes(16*p+y))
			}
			m.mulAddScalar(byClass+vector(y%4), v, op.at(couplingOffset+y*scalarSize))
			if y%4 == 3 {
				m.sumLanes(flow)
				m.load(flow+1, flows.scalar(y-3))
				m.apply(mulAdd, flow+1, flow, op.at(couplingOffset+(y-3)*scalarSize))
				m.store(flows.scalar(y-3), flow+1)
			}
		}
		advanceAll(m, 16*scalarSize, op, flows)
		m.advance(alpha, lanesSize)
	})
	m.load(0, flows.lanes(0)) // the total by class follows the counts
	for y := range vector(4) {
		m.apply(add, 0, 0, byClass+y)
	}
	m.store(flows.lanes(0), 0)
}
