package main

// sumsSize is that of a tile of sums, in bytes.
const sumsSize = 4 * tileRowSize

func (m tiler) inner(r []register) {
	sums, a, b, chances, n := r[0], r[1], r[2], r[3], r[4]
	m.repeat(n, func() {
		m.overlap(sums, a, b, chances, 0, 3)
		m.zero(0)
		for piece := range pieces(m) {
			m.store(sums.row(1, piece), 0)
			m.store(sums.row(2, piece), 0)
		}
		m.advance(sums, sumsSize)
		m.nextTile(a, b)
	})
}

func (m tiler) fork(r []register) {
	sums, a, da, b, db, rest, chances, n, constants := r[0], r[1], r[2], r[3], r[4], r[5], r[6], r[7], r[8]
	const exponent, weight, first, ofA, ofB, scale vector = 3, 4, 5, 6, 7, 8
	m.load(scale, constants.constant(lowest))
	m.repeat(n, func() {
		for piece := range pieces(m) {
			zeroFirst(m, 3)
			for x := range m.states {
				m.broadcast(weight, chances.at(x*singleSize))
				m.apply(multiply, weight, weight, scale)
				m.apply(multiply, weight, weight, rest.row(x, piece))
				m.load(first, a.row(x, piece))
				m.apply(multiply, ofA, weight, b.row(x, piece))
				m.apply(multiply, ofB, weight, first)
				m.apply(mulAdd, 0, ofA, first)
				m.apply(mulAdd, 1, ofA, da.row(x, piece))
				m.apply(mulAdd, 2, ofB, db.row(x, piece))
			}
			m.addExponents(exponent, piece, a, b, rest)
			m.apply(subtract, exponent, exponent, constants.constant(minusLevel))
			for row := range 4 {
				m.store(sums.row(row, piece), vector(row))
			}
		}
		m.advance(sums, sumsSize)
		m.nextTile(a, da, b, db, rest)
	})
}

// The vectors of mix. Its six totals come before them.
const (
	topExponent vector = 6 + iota
	mixed              // three sums
	_
	_
	patternCount
	firstSpare
	secondSpare
	thirdSpare
)

// mix adds both pieces of a Row to the same totals.
func mix(m machine, r []register) {
	totals, sums, sizes, counts, n, constants := r[0], r[1], r[2], r[3], r[4], r[5]
	tile, left := m.newRegister(), m.newRegister()
	eachTile := func(body func()) {
		m.move(tile, sums)
		m.loadByte(left, sizes.at(0))
		m.repeat(left, func() {
			body()
			m.advance(tile, sumsSize)
		})
	}
	zeroFirst(m, 6)
	m.repeat(n, func() {
		for piece := range pieces(m) {
			m.load(topExponent, sums.row(3, piece))
			eachTile(func() { m.apply(maximum, topExponent, topExponent, tile.row(3, piece)) })
			for k := range vector(3) {
				m.zero(mixed + k)
			}
			eachTile(func() { addClass(m, tile, constants, piece) })
			m.load(patternCount, counts.row(0, piece))
			m.apply(maximum, mixed, mixed, constants.constant(leastSum))
			addRatios(m, constants)
			addLogarithm(m, constants)
		}
		m.move(sums, tile)
		m.advance(sizes, 1)
		m.advance(counts, tileRowSize)
	})
	for k := range 6 {
		m.store(totals.row(k, 0), vector(k))
	}
}

// addClass brings a tile's sums to the top exponent, by a power of two that it makes from bits.
func addClass(m machine, tile, constants register, piece int) {
	const factor = firstSpare
	m.load(factor, tile.row(3, piece))
	m.apply(subtract, factor, factor, topExponent)
	m.apply(maximum, factor, factor, constants.constant(farthest))
	m.apply(multiply, factor, factor, constants.constant(exponentUnit))
	m.apply(add, factor, factor, constants.constant(biasBits))
	m.convert(toInteger, factor)
	for k := range 3 {
		m.apply(mulAdd, mixed+vector(k), factor, tile.row(k, piece))
	}
}

func addRatios(m machine, constants register) {
	const inverse, counted = firstSpare, secondSpare
	m.load(inverse, constants.constant(one))
	m.apply(divide, inverse, inverse, mixed)
	for k := range vector(2) {
		ratio := mixed + 1 + k
		m.apply(multiply, ratio, ratio, inverse)
		m.apply(minimum, ratio, ratio, constants.constant(mostRatio))
		m.apply(maximum, ratio, ratio, constants.constant(leastRatio))
		m.apply(multiply, counted, ratio, patternCount)
		m.apply(add, 2+2*k, 2+2*k, counted)
		m.apply(mulAdd, 3+2*k, counted, ratio)
	}
}

// addLogarithm parts the likelihood into 2^e·m, with m from 1 to 2:
//
//	ln L = (e + ½)·ln 2 + 2·(z + z³/3 + z⁵/5 + …),  z = (m - √2)/(m + √2)
func addLogarithm(m machine, constants register) {
	const z, square, series = firstSpare, secondSpare, thirdSpare
	m.apply(mask, z, mixed, constants.constant(exponentBits))
	m.convert(toFloat, z)
	m.apply(mulAdd, topExponent, z, constants.constant(perUnit))
	m.apply(subtract, topExponent, topExponent, constants.constant(biasLessHalf))
	m.apply(mulAdd, 0, topExponent, patternCount)

	m.apply(mask, mixed, mixed, constants.constant(mantissaBits))
	m.convert(toFloat, mixed)
	m.load(z, constants.constant(one))
	m.apply(mulAdd, z, mixed, constants.constant(perUnit))
	m.apply(add, square, z, constants.constant(rootOfTwo))
	m.apply(subtract, z, z, constants.constant(rootOfTwo))
	m.apply(divide, z, z, square)
	m.apply(multiply, square, z, z)
	m.load(series, constants.constant(logSeries))
	for term := logSeries + 1; term < constantCount; term++ {
		m.apply(multiply, series, series, square)
		m.apply(add, series, series, constants.constant(term))
	}
	m.apply(multiply, series, series, z)
	m.apply(mulAdd, 1, series, patternCount)
}
