package main

import "fmt"

// The kernels of ../batch.go, which says what each computes.

const transformParameters = "dst *Lanes, matrix *Lanes, src *Lanes, times *Lanes, stride int, n int"

// batchKernels returns those that have a wide form, with a suffix to their names.
func batchKernels(suffix string) (kernels []kernel) {
	for _, states := range []int{4, 16} {
		kernels = append(kernels, kernel{
			fmt.Sprint("transform", states, suffix), transformParameters,
			func(m machine, r []register) { transform(m, r, states) },
		}, kernel{
			fmt.Sprint("gather", states, suffix), "dst *Lanes, table *Lanes, codes *uint8, times *Lanes, stride int, n int",
			func(m machine, r []register) { gather(m, r, states) },
		})
	}
	return kernels
}

// product multiplies a vector by a matrix, with up to eight sums in vectors at a time. It hands each sum to finish,
// with its first state. It spoils vector 8.
func product(m machine, matrix, src register, states int, finish func(sum vector, x int)) {
	const value vector = 8
	width := m.width()
	sums := min(8, states/width)
	for first := 0; first < states; first += sums * width {
		for y := range states {
			m.loadEverywhere(value, src.lanes(y))
			op := mulAdd
			if y == 0 {
				op = multiply
			}
			for k := range sums {
				m.apply(op, vector(k), value, matrix.lanes(y*states+first+k*width))
			}
		}
		for k := range sums {
			finish(vector(k), first+k*width)
		}
	}
}

func transform(m machine, r []register, states int) {
	dst, matrix, src, times, stride, n := r[0], r[1], r[2], r[3], r[4], r[5]
	m.repeat(n, func() {
		product(m, matrix, src, states, func(sum vector, x int) {
			m.apply(multiply, sum, sum, times.lanes(x))
			m.store(dst.lanes(x), sum)
		})
		advanceAll(m, states*lanesSize, dst, src)
		m.index(times, times, stride, 3)
	})
}

// transformTwo takes two vectors of 16 states at a time, so that each load of the matrix serves both. It needs the 32
// registers of AVX-512.
func transformTwo(m machine, r []register) {
	dst, matrix, src, times, stride, n := r[0], r[1], r[2], r[3], r[4], r[5]
	const states, sums = 16, 8
	const value, entries vector = 2 * sums, 2*sums + 2
	m.repeat(n, func() {
		zeroFirst(m, 2*sums)
		for y := range states {
			m.loadEverywhere(value, src.lanes(y))
			m.loadEverywhere(value+1, src.lanes(states+y))
			for k := range vector(sums) {
				m.load(entries, matrix.lanes(y*states+2*int(k)))
				m.apply(mulAdd, k, value, entries)
				m.apply(mulAdd, sums+k, value+1, entries)
			}
		}
		for _, first := range []vector{0, sums} {
			for k := range vector(sums) {
				m.apply(multiply, first+k, first+k, times.lanes(2*int(k)))
				m.store(dst.lanes(2*int(k)), first+k)
			}
			advanceAll(m, states*lanesSize, dst, src)
			m.index(times, times, stride, 3)
		}
	})
}

func gather(m machine, r []register, states int) {
	dst, table, codes, times, stride, n := r[0], r[1], r[2], r[3], r[4], r[5]
	entry, zero := m.newRegister(), m.newRegister()
	m.set(zero, 0)
	m.repeat(n, func() {
		m.loadByte(entry, codes.at(0))
		m.index(entry, zero, entry, 3)
		m.index(entry, zero, entry, map[int]int{4: 1, 16: 3}[states]) // with the last shift, the bytes of a vector
		m.index(entry, table, entry, 3)
		for x := 0; x < states; x += m.width() {
			m.load(0, entry.lanes(x))
			m.apply(multiply, 0, 0, times.lanes(x))
			m.store(dst.lanes(x), 0)
		}
		m.advance(dst, states*lanesSize)
		m.advance(codes, 1)
		m.index(times, times, stride, 3)
	})
}
