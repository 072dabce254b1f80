package main

import "fmt"

// The kernels of ../matrix.go, which says what each computes.

const outerParameters = "dst *Lanes, a *Lanes, b *Lanes, rows int, vectors int"

func matrixKernels() []kernel {
	kernels := []kernel{
		{"outerVector", outerParameters, func(m machine, r []register) { outer(m, r, false) }},
		{"addOuterVector", outerParameters, func(m machine, r []register) { outer(m, r, true) }},
		{"crossVector", "dst *[4]Lanes, a *Lanes, b *Lanes, n int", cross},
	}
	for _, rows := range []int{8, 4, 1} {
		kernels = append(kernels, kernel{
			fmt.Sprint("matVecBy", rows), "dst *Lanes, m *float64, src *Lanes, groups int, columns int",
			func(m machine, r []register) { matVec(m, r, rows) },
		})
	}
	return kernels
}

// matVec takes the matrix in groups of rows, with a sum for each row in a vector of its own.
func matVec(m machine, r []register, rows int) {
	dst, matrix, src, groups, columns := r[0], r[1], r[2], r[3], r[4]
	column, left, entry := m.newRegister(), m.newRegister(), m.newRegister()
	m.repeat(groups, func() {
		zeroFirst(m, rows)
		m.move(column, src)
		m.move(left, columns)
		m.repeat(left, func() {
			m.load(8, column.lanes(0))
			m.move(entry, matrix)
			for row := range vector(rows) {
				if row > 0 {
					m.index(entry, entry, columns, 3)
				}
				m.mulAddScalar(row, 8, entry.scalar(0))
			}
			m.advance(column, lanesSize)
			m.advance(matrix, scalarSize)
		})
		storeFirst(m, dst, rows)
		m.advance(dst, rows*lanesSize)
		m.move(matrix, entry) // the last entry of the group
		m.advance(matrix, scalarSize)
	})
}

func outer(m machine, r []register, accumulate bool) {
	dst, a, b, rows, columns := r[0], r[1], r[2], r[3], r[4]
	column, left := m.newRegister(), m.newRegister()
	m.repeat(rows, func() {
		m.loadEverywhere(0, a.lanes(0))
		m.move(column, b)
		m.move(left, columns)
		m.repeat(left, func() {
			if accumulate {
				m.load(1, dst.lanes(0))
				m.apply(mulAdd, 1, 0, column.lanes(0))
			} else {
				m.apply(multiply, 1, 0, column.lanes(0))
			}
			m.store(dst.lanes(0), 1)
			advanceAll(m, m.width()*lanesSize, dst, column)
		})
		m.advance(a, lanesSize)
	})
}

func cross(m machine, r []register) {
	dst, a, b, n := r[0], r[1], r[2], r[3]
	zeroFirst(m, 4)
	m.repeat(n, func() {
		m.load(4, b.lanes(0))
		for p := range 4 {
			m.mulAddScalar(vector(p), 4, a.scalar(p))
		}
		advanceAll(m, lanesSize, a, b)
	})
	storeFirst(m, dst, 4)
}
