package main

// The kernel of ../joint.go, which says what it computes.

// Offsets of the fields of a JointSeries.
const (
	squareSize         = 16 * 16 * scalarSize
	jointSlopeOffset   = squareSize
	jointSumOffset     = 2 * squareSize
	jointLargestOffset = 3 * squareSize
	jointFactorOffset  = jointLargestOffset + lanesSize
)

const rowSize = 16 * scalarSize

func jointKernel() kernel {
	const parameters = "j *JointSeries, next *Square, last *Square, before *Square, first *Square, second *Square"
	return kernel{"jointTermVector", parameters, jointTerm}
}

// jointTerm takes two rows at a time, in vectors 0 to 7.
func jointTerm(m machine, r []register) {
	j, next, last, before, first, second := r[0], r[1], r[2], r[3], r[4], r[5]
	const value, factor, negated, largest vector = 8, 9, 10, 14
	m.zero(largest)
	rows, lastRows := copyOf(m, j), copyOf(m, last)
	times(m, 8, func() {
		for i := range 8 {
			m.load(value, lastRows.lanes(i))
			m.apply(multiply, vector(i), value, rows.lanes(i))
			m.load(value, before.lanes(i))
			m.apply(mulAdd, vector(i), value, rows.at(jointSlopeOffset+i*lanesSize))
		}
		addTwoRows(m, first, last)
		addTwoRows(m, lastRows, second)
		m.broadcast(factor, j.at(jointFactorOffset))
		for i := range 8 {
			term, sum := vector(i), rows.at(jointSumOffset+i*lanesSize)
			m.apply(multiply, term, term, factor)
			m.store(next.lanes(i), term)
			m.apply(add, value, term, sum)
			m.store(sum, value)
			m.zero(negated)
			m.apply(subtract, negated, negated, term)
			m.apply(maximum, negated, negated, term)
			m.apply(maximum, largest, largest, negated)
		}
		advanceAll(m, 2*rowSize, rows, lastRows, next, before, first)
	})
	m.store(j.at(jointLargestOffset), largest)
}

// addTwoRows adds the product of two rows and a square to vectors 0 to 7. It spoils vectors 8 to 13.
func addTwoRows(m machine, twoRows, square register) {
	const row, scalars vector = 8, 12
	for k := range 16 {
		m.broadcast(scalars, twoRows.scalar(k))
		m.broadcast(scalars+1, twoRows.scalar(16+k))
		for i := range vector(4) {
			m.load(row+i, square.lanes(4*k+int(i)))
			m.apply(mulAdd, i, row+i, scalars)
			m.apply(mulAdd, 4+i, row+i, scalars+1)
		}
	}
}
