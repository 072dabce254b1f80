package main

// The kernel of ../joint.go, which says what it computes.

// Offsets of the fields of a JointSeries.
const (
	squareSize         = 16 * 16 * scalarSize
	jointSlopeOffset   = squareSize
	jointSumOffset     = 2 * squareSize
	jointLargestOffset = 3 * squareSize
	jointFactorOffset  = jointLargestOffset + 2*lanesSize
)

const rowSize = 16 * scalarSize

const jointParameters = "j *JointSeries, next *Square, last *Square, before *Square, first *Square, second *Square"

// jointTerm takes as many rows at a time as fill vectors 0 to 7.
func jointTerm(m machine, r []register) {
	j, next, last, before, first, second := r[0], r[1], r[2], r[3], r[4], r[5]
	const value, factor, negated, largest vector = 8, 9, 10, 14
	m.zero(largest)
	rows, lastRows := copyOf(m, j), copyOf(m, last)
	times(m, 8/m.width(), func() {
		for i := range 8 {
			m.load(value, vectorAt(m, lastRows.at(0), i))
			m.apply(multiply, vector(i), value, vectorAt(m, rows.at(0), i))
			m.load(value, vectorAt(m, before.at(0), i))
			m.apply(mulAdd, vector(i), value, vectorAt(m, rows.at(jointSlopeOffset), i))
		}
		addProduct(m, first, last)
		addProduct(m, lastRows, second)
		m.broadcast(factor, j.at(jointFactorOffset))
		for i := range 8 {
			term, sum := vector(i), vectorAt(m, rows.at(jointSumOffset), i)
			m.apply(multiply, term, term, factor)
			m.store(vectorAt(m, next.at(0), i), term)
			m.apply(add, value, term, sum)
			m.store(sum, value)
			m.zero(negated)
			m.apply(subtract, negated, negated, term)
			m.apply(maximum, negated, negated, term)
			m.apply(maximum, largest, largest, negated)
		}
		advanceAll(m, 2*m.width()*rowSize, rows, lastRows, next, before, first)
	})
	m.store(j.at(jointLargestOffset), largest)
}

// addProduct adds the product of those rows and a square to vectors 0 to 7. It spoils vectors 8 to 12.
func addProduct(m machine, rows, square register) {
	const squareRow, scalar vector = 8, 12
	perRow := 4 / m.width()
	for k := range 16 {
		for i := range perRow {
			m.load(squareRow+vector(i), vectorAt(m, square.at(k*rowSize), i))
		}
		for row := range 8 / perRow {
			m.broadcast(scalar, rows.scalar(16*row+k))
			for i := range perRow {
				m.apply(mulAdd, vector(row*perRow+i), squareRow+vector(i), scalar)
			}
		}
	}
}
