package main

import "regexp"

// avx512 is avx2 with a Z register for each vector, which then holds two Lanes. It has no comparisons or sums of lanes.
type avx512 struct{ avx2 }

func (*avx512) width() int { return 2 }

func (m *avx512) text() string {
	return yRegister.ReplaceAllString(m.avx2.text(), "Z$1")
}

var yRegister = regexp.MustCompile(`\bY(\d+)\b`)

func (m *avx512) loadEverywhere(dst vector, from address) {
	m.emit("VBROADCASTF64X4 %s, Y%d", m.name(from), dst)
}

// wideKernels are the few that take most of the time.
func wideKernels() []kernel {
	return []kernel{
		{"denseSeriesWide", seriesParameters, func(m machine, r []register) { wideSeries(m, r, false) }},
		{"sparseSeriesWide", seriesParameters, func(m machine, r []register) { wideSeries(m, r, true) }},
		{"outerWide", outerParameters, func(m machine, r []register) { outer(m, r, false) }},
		{"addOuterWide", outerParameters, func(m machine, r []register) { outer(m, r, true) }},
		{"evaluateWide", evaluateParameters, evaluate},
		{"jointTermWide", jointParameters, jointTerm},
	}
}

// wideSeries is series with two states in each vector. It reads r·S from a table with a Lanes for each jump.
func wideSeries(m machine, r []register, sparse bool) {
	op, last, n, step, reciprocal := r[0], r[1], r[2], r[3], r[4]
	const value, length, factor vector = 8, 11, 12
	subtractShift(m, op, step)
	m.broadcast(length, step.scalar(0))
	m.repeat(n, func() {
		m.advance(last, stateSize)
		m.advance(reciprocal, scalarSize)
		m.broadcast(factor, reciprocal.scalar(0))
		m.apply(multiply, factor, factor, length)
		for x := 0; x < 16; x += 2 {
			m.load(value, last.lanes(x-16))
			m.apply(multiply, vector(x/2), value, op.at(slopeOffset+x*lanesSize))
			m.load(value, last.lanes(x))
			m.apply(mulAdd, vector(x/2), value, op.at(startOffset+x*lanesSize))
		}
		for y := range 16 {
			m.loadEverywhere(value, last.lanes(y))
			for x := 0; x < 16; x += 2 {
				if !sparse || inSparsePattern(x, y) || inSparsePattern(x+1, y) {
					m.apply(mulAdd, vector(x/2), value, op.at(jumpsOffset+(16*y+x)*lanesSize))
				}
			}
		}
		for x := 0; x < 16; x += 2 {
			m.apply(multiply, vector(x/2), vector(x/2), factor)
			m.store(last.lanes(x+16), vector(x/2))
		}
	})
}
