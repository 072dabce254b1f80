package main

import "fmt"

// The kernels of ../eigen.go, which says what each computes.

// eigenKernels returns those that have a wide form, with a suffix to their names.
func eigenKernels(suffix string) (kernels []kernel) {
	for _, states := range []int{4, 16} {
		kernels = append(kernels, kernel{
			fmt.Sprint("carry", states, suffix),
			"dst *Lanes, eigen *Lanes, src *Lanes, into *Lanes, back *Lanes, growth *Lanes, change *Lanes, n int",
			func(m machine, r []register) { carry(m, r, states) },
		}, kernel{
			fmt.Sprint("commutators", states, suffix), "sums *Lanes, a *Lanes, b *Lanes, growth *Lanes, n int",
			func(m machine, r []register) { commutators(m, r, states) },
		})
	}
	return kernels
}

func overlapKernels() (kernels []kernel) {
	for _, states := range []int{4, 16} {
		kernels = append(kernels, kernel{
			fmt.Sprint("overlaps", states, "Vector"),
			"sums *Lanes, weighted *Lanes, a *Lanes, b *Lanes, growth *Lanes, weights *Lanes, length *float64, n int",
			func(m machine, r []register) { overlaps(m, r, states) },
		})
	}
	return kernels
}

func carry(m machine, r []register, states int) {
	dst, eigen, src, into, back, growth, change, n := r[0], r[1], r[2], r[3], r[4], r[5], r[6], r[7]
	const zero vector = 9
	m.zero(zero)
	m.repeat(n, func() {
		product(m, into, src, states, func(sum vector, x int) {
			m.store(eigen.lanes(x), sum)
			m.apply(multiply, sum, sum, growth.lanes(x))
			m.store(change.lanes(x), sum)
		})
		product(m, back, change, states, func(sum vector, x int) {
			m.apply(add, sum, sum, src.lanes(x))
			m.apply(maximum, sum, sum, zero)
			m.store(dst.lanes(x), sum)
		})
		advanceAll(m, states*lanesSize, dst, eigen, src)
	})
}

// commutators holds some columns of b, and of -growth∘b, in vectors while it runs down the rows.
func commutators(m machine, r []register, states int) {
	sums, a, b, growth, n := r[0], r[1], r[2], r[3], r[4]
	const plain, shrunk, value, grown, sum vector = 0, 4, 8, 9, 10
	width := m.width()
	held := min(4, states/width)
	m.repeat(n, func() {
		for first := 0; first < states; first += held * width {
			for k := range vector(held) {
				m.load(plain+k, b.lanes(first+int(k)*width))
				m.zero(shrunk + k)
				m.apply(subtract, shrunk+k, shrunk+k, plain+k)
				m.apply(multiply, shrunk+k, shrunk+k, growth.lanes(first+int(k)*width))
			}
			for i := range states {
				m.loadEverywhere(value, a.lanes(i))
				m.loadEverywhere(grown, growth.lanes(i))
				m.apply(multiply, grown, grown, value)
				for k := range vector(held) {
					cell := sums.lanes(i*states + first + int(k)*width)
					m.load(sum+k, cell)
					m.apply(mulAdd, sum+k, value, shrunk+k)
					m.apply(mulAdd, sum+k, grown, plain+k)
					m.store(cell, sum+k)
				}
			}
		}
		advanceAll(m, states*lanesSize, a, b)
		for range states { // in steps that every machine can take
			m.advance(sums, states*lanesSize)
		}
	})
}

func overlaps(m machine, r []register, states int) {
	sums, weighted, a, b, growth, weights, length, n := r[0], r[1], r[2], r[3], r[4], r[5], r[6], r[7]
	const overlap, spared, time vector = 2, 3, 4
	m.broadcast(time, length.scalar(0))
	m.repeat(n, func() {
		zeroFirst(m, 2)
		for i := range states {
			m.apply(multiply, overlap, time, a.lanes(i))
			m.apply(multiply, overlap, overlap, b.lanes(i))
			m.apply(mulAdd, overlap, overlap, growth.lanes(i))
			m.apply(mulAdd, vector(i%2), overlap, weights.lanes(i))
			m.apply(add, spared, overlap, sums.lanes(i))
			m.store(sums.lanes(i), spared)
		}
		m.apply(add, 0, 0, vector(1))
		m.store(weighted.lanes(0), 0)
		m.advance(weighted, lanesSize)
		advanceAll(m, states*lanesSize, sums, a, b)
	})
}
