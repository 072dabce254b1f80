package main

import (
	"fmt"
	"math/bits"
)

// The kernels of ../tiles.go and ../tilesums.go, which say what each computes. All are in single precision.

// Sizes in bytes.
const (
	singleSize  = 4
	tileRowSize = 16 * singleSize
)

// constant is a row of tileConstants.
type constant int

const (
	highest constant = iota // 2^level
	lowest                  // 2^-level
	minusLevel
	exponentBits
	mantissaBits
	exponentUnit // in those bits
	perUnit
	biasLessHalf
	biasBits
	biasAndLevel
	levellingBits // less the bits of an exponent e, those of 2^(level - e)
	farthest
	leastSum
	mostRatio
	leastRatio
	one
	rootOfTwo
	logSeries     // five terms, from the highest
	constantCount = logSeries + 5
)

func (r register) constant(c constant) address { return r.at(int(c) * tileRowSize) }

// row returns the address of one vector of the i-th Row from r.
func (r register) row(i, piece int) address { return r.at(i*tileRowSize + piece*lanesSize) }

// pieces returns how many vectors make a Row.
func pieces(m machine) int { return 2 / m.width() }

// tileKernels returns them with a suffix to their names.
func tileKernels(suffix string) []kernel {
	const byClass = "dst *Row, matrices *float32, src *Row, classes *uint8, n int"
	kernels := []kernel{{"mix" + suffix, "totals *Row, sums *Row, sizes *uint8, counts *Row, n int, constants *Row", inSingle(mix)}}
	for _, states := range []int{4, 16} {
		add := func(name, parameters string, body func(tiler, []register)) {
			ofStates := func(m machine, r []register) { body(tiler{m, states}, r) }
			kernels = append(kernels, kernel{fmt.Sprint(name, states, suffix), parameters, inSingle(ofStates)})
		}
		add("expand", "dst *Row, masks *Masks, bits *Masks, n int, constants *Row", tiler.expand)
		add("send", byClass, func(m tiler, r []register) { m.send(r, states, states) })
		add("weigh", byClass, func(m tiler, r []register) { m.send(r, 3, 4) })
		add("meet", "dst *Row, a *Row, b *Row, n int, constants *Row", tiler.meet)
		add("merge", "dst *Row, toA *float32, a *Row, toB *float32, b *Row, classes *uint8, n int, constants *Row", tiler.merge)
		add("spectrum", "dst *Row, basis *float32, a *Row, b *Row, chances *float32, n int", tiler.spectrum)
		add("inner", "sums *Row, a *Row, b *Row, chances *float32, n int", tiler.inner)
		add("fork", "sums *Row, a *Row, da *Row, b *Row, db *Row, rest *Row, chances *float32, n int, constants *Row", tiler.fork)
	}
	return kernels
}

func inSingle(body func(machine, []register)) func(machine, []register) {
	return func(m machine, r []register) {
		m.useSingle()
		body(m, r)
	}
}

// tiler writes kernels for tiles of some number of states.
type tiler struct {
	machine
	states int
}

func (m tiler) nextTile(pointers ...register) { advanceAll(m, (m.states+1)*tileRowSize, pointers...) }

// pick sets dst to the matrix of a tile's class, given the size of one.
func (m tiler) pick(dst, matrices, classes register, entries int) {
	m.loadByte(dst, classes.at(0))
	for range bits.TrailingZeros(uint(entries*singleSize)) - 3 {
		m.index(dst, dst, dst, 0)
	}
	m.index(dst, matrices, dst, 3)
}

// product multiplies a tile by a matrix whose rows are stride apart. It hands each sum to finish, and spoils vectors 0 to 10.
func (m tiler) product(matrix, src register, outputs, stride int, finish func(sum vector, x, piece int)) {
	const values, entry vector = 8, 10
	each := pieces(m)
	for first := 0; first < outputs; first += 8 / each {
		count := min(8/each, outputs-first)
		zeroFirst(m, count*each)
		for y := range m.states {
			for piece := range each {
				m.load(values+vector(piece), src.row(y, piece))
			}
			for k := range count {
				m.broadcast(entry, matrix.at((y*stride+first+k)*singleSize))
				for piece := range each {
					m.apply(mulAdd, vector(k*each+piece), entry, values+vector(piece))
				}
			}
		}
		for sum := range count * each {
			finish(vector(sum), first+sum/each, sum%each)
		}
	}
}

func (m tiler) storeIn(dst register) func(vector, int, int) {
	return func(sum vector, x, piece int) { m.store(dst.row(x, piece), sum) }
}

// addExponents sets a vector to the sum of those of some tiles.
func (m tiler) addExponents(dst vector, piece int, tiles ...register) {
	m.load(dst, tiles[0].row(m.states, piece))
	for _, tile := range tiles[1:] {
		m.apply(add, dst, dst, tile.row(m.states, piece))
	}
}

func (m tiler) expand(r []register) {
	dst, masks, stateBits, n, constants := r[0], r[1], r[2], r[3], r[4]
	const allowed, value, top, exponent vector = 0, 1, 2, 3
	m.load(top, constants.constant(highest))
	m.load(exponent, constants.constant(minusLevel))
	m.repeat(n, func() {
		for piece := range pieces(m) {
			m.load(allowed, masks.row(0, piece))
			for x := range m.states {
				m.apply(mask, value, allowed, stateBits.row(x, 0))
				m.convert(toFloat, value)
				m.apply(multiply, value, value, top)
				m.apply(minimum, value, value, top)
				m.store(dst.row(x, piece), value)
			}
			m.store(dst.row(m.states, piece), exponent)
		}
		m.nextTile(dst)
		m.advance(masks, tileRowSize)
	})
}

func (m tiler) send(r []register, outputs, stride int) {
	dst, matrices, src, classes, n := r[0], r[1], r[2], r[3], r[4]
	matrix := m.newRegister()
	m.repeat(n, func() {
		m.pick(matrix, matrices, classes, m.states*stride)
		m.product(matrix, src, outputs, stride, m.storeIn(dst))
		for piece := range pieces(m) {
			m.addExponents(0, piece, src)
			m.store(dst.row(outputs, piece), 0)
		}
		m.advance(dst, (outputs+1)*tileRowSize)
		m.nextTile(src)
		m.advance(classes, 1)
	})
}

// largest is the first of the vectors that hold the largest value of each pattern, one for each piece.
const largest vector = 11

// keep stores a value of a tile that is to be levelled.
func (m tiler) keep(dst register, value vector, x, piece int) {
	m.store(dst.row(x, piece), value)
	top := largest + vector(piece)
	if x == 0 {
		m.apply(maximum, top, value, value)
	} else {
		m.apply(maximum, top, top, value)
	}
}

// level scales the product of a and b in dst, by a power of two that it takes from the bits of the largest values.
func (m tiler) level(dst, a, b, constants register) {
	const exponent, factor, least, value vector = 0, 1, 2, 3
	m.load(least, constants.constant(lowest))
	for piece := range pieces(m) {
		top := largest + vector(piece)
		m.apply(mask, top, top, constants.constant(exponentBits))
		m.convert(toFloat, top)
		m.addExponents(exponent, piece, a, b)
		m.apply(mulAdd, exponent, top, constants.constant(perUnit))
		m.apply(subtract, exponent, exponent, constants.constant(biasAndLevel))
		m.store(dst.row(m.states, piece), exponent)
		m.load(factor, constants.constant(levellingBits))
		m.apply(subtract, factor, factor, top)
		m.convert(toInteger, factor)
		for x := range m.states {
			m.apply(multiply, value, factor, dst.row(x, piece))
			m.apply(maximum, value, value, least)
			m.store(dst.row(x, piece), value)
		}
	}
}

func (m tiler) meet(r []register) {
	dst, a, b, n, constants := r[0], r[1], r[2], r[3], r[4]
	m.repeat(n, func() {
		for x := range m.states {
			for piece := range pieces(m) {
				m.load(0, a.row(x, piece))
				m.apply(multiply, 0, 0, b.row(x, piece))
				m.keep(dst, 0, x, piece)
			}
		}
		m.level(dst, a, b, constants)
		m.nextTile(dst, a, b)
	})
}

func (m tiler) merge(r []register) {
	dst, toA, a, toB, b, classes, n, constants := r[0], r[1], r[2], r[3], r[4], r[5], r[6], r[7]
	matrix := m.newRegister()
	m.repeat(n, func() {
		m.pick(matrix, toA, classes, m.states*m.states)
		m.product(matrix, a, m.states, m.states, m.storeIn(dst))
		m.pick(matrix, toB, classes, m.states*m.states)
		m.product(matrix, b, m.states, m.states, func(sum vector, x, piece int) {
			m.apply(multiply, sum, sum, dst.row(x, piece))
			m.keep(dst, sum, x, piece)
		})
		m.level(dst, a, b, constants)
		m.nextTile(dst, a, b)
		m.advance(classes, 1)
	})
}

// overlap stores that of two tiles in one row of dst, and their exponents in another.
func (m tiler) overlap(dst, a, b, chances register, row, exponentRow int) {
	const even, odd, value vector = 0, 1, 2
	for piece := range pieces(m) {
		zeroFirst(m, 2)
		for x := range m.states {
			m.broadcast(value, chances.at(x*singleSize))
			m.apply(multiply, value, value, a.row(x, piece))
			m.apply(mulAdd, vector(x%2), value, b.row(x, piece))
		}
		m.apply(add, even, even, odd)
		m.store(dst.row(row, piece), even)
		m.addExponents(value, piece, a, b)
		m.store(dst.row(exponentRow, piece), value)
	}
}

func (m tiler) spectrum(r []register) {
	dst, basis, a, b, chances, n := r[0], r[1], r[2], r[3], r[4], r[5]
	last := m.states - 1
	m.repeat(n, func() {
		m.product(basis, a, last, m.states, m.storeIn(dst))
		m.product(basis, b, last, m.states, func(sum vector, x, piece int) {
			m.apply(multiply, sum, sum, dst.row(x, piece))
			m.store(dst.row(x, piece), sum)
		})
		m.overlap(dst, a, b, chances, last, m.states)
		m.nextTile(dst, a, b)
	})
}
