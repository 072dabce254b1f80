package main

import "fmt"

// The kernels of ../sampler.go, which says what each computes.

func samplerKernels() []kernel {
	return []kernel{
		retreatKernel(4, "Vector"), retreatKernel(16, "Vector"),
		{"tallyVector", "first *float64, second *float64, rates *float64, after *float64, scale *float64, quads int", tally},
		{"joinVector", "product *float64, message *float64, scale *float64, sums *Lanes, quads int", join},
	}
}

func retreatKernel(states int, suffix string) kernel {
	return kernel{
		fmt.Sprint("retreat", states, suffix),
		"dst *float64, after *float64, rates *float64, arrivals *float64, factors *float64, scale *float64, n int",
		func(m machine, r []register) { retreat(m, r, states) },
	}
}

// retreat sums the even and the odd states of arrival apart, since one chain of additions would wait on itself.
func retreat(m machine, r []register, states int) {
	dst, after, rates, arrivals, factors, scalar, n := r[0], r[1], r[2], r[3], r[4], r[5], r[6]
	const odd, value, lost, factor, scale vector = 4, 8, 9, 10, 11
	vectors := states / 4 / m.width()
	m.broadcast(scale, scalar.scalar(0))
	m.repeat(n, func() {
		for y := range states {
			m.broadcast(value, after.scalar(y))
			op := mulAdd
			if y < 2 {
				op = multiply
			}
			for k := range vectors {
				m.apply(op, odd*vector(y%2)+vector(k), value, vectorAt(m, arrivals.at(0), y*vectors+k))
			}
		}
		m.broadcast(factor, factors.scalar(0))
		for k := range vectors {
			sum := vector(k)
			m.apply(add, sum, sum, odd+sum)
			m.apply(multiply, sum, sum, factor)
			m.load(value, vectorAt(m, after.at(0), k))
			m.apply(multiply, lost, value, vectorAt(m, rates.at(0), k))
			m.apply(subtract, sum, sum, lost)
			m.apply(mulAdd, value, sum, scale)
			m.store(vectorAt(m, dst.at(0), k), value)
		}
		advanceAll(m, states*scalarSize, dst, after, rates)
		m.advance(factors, scalarSize)
	})
}

func tally(m machine, r []register) {
	first, second, rates, after, scale, quads := r[0], r[1], r[2], r[3], r[4], r[5]
	const flow, sum, factor vector = 0, 1, 2
	m.broadcast(factor, scale.scalar(0))
	m.repeat(quads, func() {
		m.apply(multiply, flow, factor, rates.lanes(0))
		m.apply(multiply, flow, flow, after.lanes(0))
		for _, sums := range []register{first, second} {
			m.apply(add, sum, flow, sums.lanes(0))
			m.store(sums.lanes(0), sum)
		}
		advanceAll(m, lanesSize, first, second, rates, after)
	})
}

func join(m machine, r []register) {
	product, message, scale, sums, quads := r[0], r[1], r[2], r[3], r[4]
	const value, sum, factor vector = 0, 1, 2
	m.broadcast(factor, scale.scalar(0))
	m.zero(sum)
	m.repeat(quads, func() {
		m.apply(multiply, value, factor, message.lanes(0))
		m.apply(multiply, value, value, product.lanes(0))
		m.store(product.lanes(0), value)
		m.apply(add, sum, sum, value)
		advanceAll(m, lanesSize, product, message)
	})
	m.store(sums.lanes(0), sum)
}
