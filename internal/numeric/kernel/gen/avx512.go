package main

import (
	"regexp"
	"slices"
)

// avx512 is avx2 with a Z register for each vector, which then holds two Lanes. It has no comparisons or sums of lanes.
type avx512 struct{ avx2 }

func (*avx512) width() int { return 2 }

// text turns each Y register into a Z, and each H, for its lower half, into a Y.
func (m *avx512) text() string {
	text := regexp.MustCompile(`\bY(\d+)\b`).ReplaceAllString(m.avx2.text(), "Z$1")
	return regexp.MustCompile(`\bH(\d+)\b`).ReplaceAllString(text, "Y$1")
}

func (m *avx512) loadEverywhere(dst vector, from address) {
	m.emit("VBROADCASTF64X4 %s, Y%d", m.name(from), dst)
}

// wideKernels are the few that take most of the time.
func wideKernels() []kernel {
	return slices.Concat([]kernel{
		{"denseSeriesWide", seriesParameters, func(m machine, r []register) { wideSeries(m, r, false) }},
		{"sparseSeriesWide", seriesParameters, func(m machine, r []register) { wideSeries(m, r, true) }},
		{"outerWide", outerParameters, func(m machine, r []register) { outer(m, r, false) }},
		{"addOuterWide", outerParameters, func(m machine, r []register) { outer(m, r, true) }},
		{"matVecWide", "dst *Lanes, m *float64, src *Lanes, groups int, columns int, orders *[3][8]uint64", wideMatVec},
		{"addFlowsWide", flowsParameters + ", orders *[3][8]uint64", wideFlows},
		{"evaluateWide", evaluateParameters, evaluate},
		{"jointTermWide", jointParameters, jointTerm},
		{"transformTwoWide", transformParameters, transformTwo},
		retreatKernel(16, "Wide"), advanceKernel(16, "Wide"), flowKernel(16, "Wide"),
		{"mulWide", "dst *Lanes, a *Lanes, b *Lanes, eights int", func(m machine, r []register) {
			eachEight(m, r, func(v vector, b address) { m.apply(multiply, v, v, b) })
		}},
		{"divWide", "dst *Lanes, a *Lanes, b *Lanes, eights int, least *float64", wideDivide},
	}, batchKernels("Wide"), eigenKernels("Wide"), tileKernels("Wide"))
}

// eachEight is eachElement for eight Lanes a turn.
func eachEight(m machine, arguments []register, body func(v vector, b address)) {
	dst, a, b, eights := arguments[0], arguments[1], arguments[2], arguments[3]
	m.repeat(eights, func() {
		for v := range vector(4) {
			m.load(v, a.lanes(2*int(v)))
			body(v, b.lanes(2*int(v)))
			m.store(dst.lanes(2*int(v)), v)
		}
		advanceAll(m, 8*lanesSize, dst, a, b)
	})
}

func wideDivide(general machine, r []register) {
	m := general.(*avx512)
	const divisor, least vector = 4, 5
	m.broadcast(least, r[4].scalar(0))
	eachEight(m, r, func(v vector, b address) {
		m.load(divisor, b)
		m.emit("VCMPPD $0x1e, Y%d, Y%d, K1", least, divisor)
		m.emit("VDIVPD.Z Y%d, Y%d, K1, Y%[2]d", divisor, v)
	})
}

// wideSeries is series with two states in each vector. It reads r·S from a table with a Lanes for each jump.
func wideSeries(general machine, r []register, sparse bool) {
	m := general.(*avx512)
	op, last, n, step, reciprocal := r[0], r[1], r[2], r[3], r[4]
	const value, length, factor, starts, newest vector = 8, 11, 12, 16, 24
	subtractShift(m, op, step)
	m.broadcast(length, step.scalar(0))
	for v := range vector(8) {
		m.load(starts+v, op.at(startOffset+int(v)*2*lanesSize))
		m.load(newest+v, last.lanes(16+2*int(v)))
	}
	m.repeat(n, func() {
		m.advance(reciprocal, scalarSize)
		m.broadcast(factor, reciprocal.scalar(0))
		m.apply(multiply, factor, factor, length)
		for v := range vector(8) {
			m.load(value, last.lanes(2*int(v)))
			m.apply(multiply, v, value, op.at(slopeOffset+int(v)*2*lanesSize))
			m.apply(mulAdd, v, newest+v, starts+v)
		}
		for y := range 16 {
			m.emit("VSHUFF64X2 $%#x, Y%d, Y%[2]d, Y%d", []int{0x44, 0xee}[y%2], newest+vector(y/2), value) // one half, twice
			for x := 0; x < 16; x += 2 {
				if !sparse || inSparsePattern(x, y) || inSparsePattern(x+1, y) {
					m.apply(mulAdd, vector(x/2), value, op.at(jumpsOffset+(16*y+x)*lanesSize))
				}
			}
		}
		m.advance(last, stateSize)
		for v := range vector(8) {
			m.apply(multiply, newest+v, v, factor)
			m.store(last.lanes(16+2*int(v)), newest+v)
		}
	})
}

// wideMatVec is matVec on eight rows and two columns at a time. It interleaves the two columns' lanes, so that one
// load can put each beside its own entry of the matrix.
func wideMatVec(general machine, r []register) {
	m := general.(*avx512)
	dst, matrix, src, groups, columns, orders := r[0], r[1], r[2], r[3], r[4], r[5]
	const value, entries, interleave, separate vector = 8, 9, 10, 11
	column, left, entry := m.newRegister(), m.newRegister(), m.newRegister()
	m.load(interleave, orders.lanes(0))
	m.load(separate, orders.lanes(2))
	m.repeat(groups, func() {
		zeroFirst(m, 8)
		m.move(column, src)
		m.move(left, columns)
		m.emit("SHRQ $1, %s", avx2Registers[left])
		m.repeat(left, func() {
			m.emit("VPERMPD %s, Y%d, Y%d", m.name(column.lanes(0)), interleave, value)
			m.move(entry, matrix)
			for row := range vector(8) {
				if row > 0 {
					m.index(entry, entry, columns, 3)
				}
				m.emit("VBROADCASTF64X2 %s, Y%d", m.name(entry.scalar(0)), entries)
				m.apply(mulAdd, row, value, entries)
			}
			m.advance(column, 2*lanesSize)
			m.advance(matrix, 2*scalarSize)
		})
		for row := vector(0); row < 8; row += 2 {
			m.addNeighbors(row, row+1)
			m.emit("VPERMPD Y%d, Y%d, Y%[1]d", row, separate)
			m.store(dst.lanes(int(row)), row)
		}
		m.advance(dst, 8*lanesSize)
		m.move(matrix, entry)
		m.advance(matrix, 2*scalarSize)
	})
}

// addNeighbors sets a to a0+a1, b0+b1, a2+a3, b2+b3 and so on.
func (m *avx512) addNeighbors(a, b vector) {
	m.emit("VUNPCKHPD Y%d, Y%d, Y%d", b, a, spare)
	m.emit("VUNPCKLPD Y%d, Y%d, Y%[2]d", b, a)
	m.apply(add, a, a, spare)
}

// wideFlows is addFlows on eight states of arrival at a time.
func wideFlows(general machine, r []register) {
	m := general.(*avx512)
	op, flows, alpha, rho, weights, orders := r[0], r[1], r[2], r[3], r[4], r[5]
	const departure, byClass, order vector = 4, 8, 12
	m.load(order, orders.lanes(4))
	for i := range vector(4) {
		m.zero(byClass + i)
	}
	times(m, 16, func() {
		for p := range 4 {
			m.loadEverywhere(departure+vector(p), alpha.lanes(16*p))
			m.broadcast(spare, weights.scalar(p))
			m.apply(multiply, departure+vector(p), departure+vector(p), spare)
		}
		for first := 0; first < 16; first += 8 {
			for v := range vector(4) {
				y := first + 2*int(v)
				m.apply(multiply, v, departure, rho.lanes(y))
				for p := 1; p < 4; p++ {
					m.apply(mulAdd, v, departure+vector(p), rho.lanes(16*p+y))
				}
				m.apply(multiply, v, v, op.at(jumpsOffset+y*lanesSize))
				m.apply(add, byClass+v, byClass+v, v)
			}
			m.addNeighbors(0, 1)
			m.addNeighbors(2, 3)
			m.emit("VSHUFF64X2 $0xdd, Y2, Y0, Y1") // the odd quarters
			m.emit("VSHUFF64X2 $0x88, Y2, Y0, Y0") // and the even
			m.apply(add, 0, 0, vector(1))
			m.emit("VPERMPD Y0, Y%d, Y0", order)
			m.apply(add, 0, 0, flows.scalar(first))
			m.store(flows.scalar(first), 0)
		}
		m.advance(op, stateSize)
		m.advance(flows, 16*scalarSize)
		m.advance(alpha, lanesSize)
	})
	for i := range vector(3) {
		m.apply(add, byClass, byClass, byClass+1+i)
	}
	m.emit("VEXTRACTF64X4 $1, Y%d, H0", byClass) // the total by class follows the counts
	m.emit("VADDPD H%d, H0, H0", byClass)
	m.emit("VADDPD %s, H0, H0", m.name(flows.lanes(0)))
	m.emit("VMOVUPD H0, %s", m.name(flows.lanes(0)))
}
