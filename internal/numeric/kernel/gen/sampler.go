package main

import "fmt"

// The kernels of ../sampler.go, which says what each computes.

func samplerKernels() []kernel {
	return []kernel{
		retreatKernel(4, "Vector"), retreatKernel(16, "Vector"),
		advanceKernel(4, "Vector"), advanceKernel(16, "Vector"),
		flowKernel(4, "Vector"), flowKernel(16, "Vector"),
		{"tallyVector", "first *float64, second *float64, values *float64, scale *float64, quads int", tally},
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

// The vectors that hold a group's factor and the scale, in acrossJump.
const groupFactor, jumpScale vector = 10, 11

// acrossJump takes one vector of states across a candidate jump, and hands each piece of the result to finish.
// It sums the even and the odd states apart, since one chain of additions would wait on itself.
func acrossJump(m machine, src, rates, matrix register, states int, finish func(value vector, k int)) {
	const odd, value, lost vector = 4, 8, 9
	vectors := states / 4 / m.width()
	for y := range states {
		m.broadcast(value, src.scalar(y))
		op := mulAdd
		if y < 2 {
			op = multiply
		}
		for k := range vectors {
			m.apply(op, odd*vector(y%2)+vector(k), value, vectorAt(m, matrix.at(0), y*vectors+k))
		}
	}
	for k := range vectors {
		sum := vector(k)
		m.apply(add, sum, sum, odd+sum)
		m.apply(multiply, sum, sum, groupFactor)
		m.load(value, vectorAt(m, src.at(0), k))
		m.apply(multiply, lost, value, vectorAt(m, rates.at(0), k))
		m.apply(subtract, sum, sum, lost)
		m.apply(mulAdd, value, sum, jumpScale)
		finish(value, k)
	}
}

func retreat(m machine, r []register, states int) {
	dst, after, rates, arrivals, factors, scalar, n := r[0], r[1], r[2], r[3], r[4], r[5], r[6]
	m.broadcast(jumpScale, scalar.scalar(0))
	m.repeat(n, func() {
		m.broadcast(groupFactor, factors.scalar(0))
		acrossJump(m, after, rates, arrivals, states, func(value vector, k int) { m.store(vectorAt(m, dst.at(0), k), value) })
		advanceAll(m, states*scalarSize, dst, after, rates)
		m.advance(factors, scalarSize)
	})
}

func advanceKernel(states int, suffix string) kernel {
	return kernel{
		fmt.Sprint("advance", states, suffix),
		"law *float64, total *float64, shares *float64, before *float64, after *float64, rates *float64, departures *float64, " +
			"factors *float64, scalars *[2]float64, n int",
		func(m machine, r []register) { advance(m, r, states) },
	}
}

// advance leaves in shares each w times its factor and the scale. Its scalars are the scale, and the least divisor.
func advance(m machine, r []register, states int) {
	law, total, shares, before, after, rates, departures, factors, scalars, n :=
		r[0], r[1], r[2], r[3], r[4], r[5], r[6], r[7], r[8], r[9]
	const least, both, share vector = 12, 13, 14
	vectors := states / 4 / m.width()
	at := func(base register, k int) address { return vectorAt(m, base.at(0), k) }
	m.broadcast(jumpScale, scalars.scalar(0))
	m.broadcast(least, scalars.scalar(1))
	m.zero(0)
	for k := range vectors {
		m.store(at(total, k), 0)
	}
	m.repeat(n, func() {
		for k := range vectors {
			m.apply(maximum, 0, least, at(before, k))
			m.load(share, at(law, k))
			m.apply(divide, share, share, vector(0))
			m.store(at(shares, k), share)
		}
		m.broadcast(groupFactor, factors.scalar(0))
		m.apply(multiply, both, groupFactor, jumpScale)
		acrossJump(m, shares, rates, departures, states, func(value vector, k int) {
			m.apply(multiply, value, value, at(after, k))
			m.store(at(law, k), value)
			m.apply(add, value, value, at(total, k))
			m.store(at(total, k), value)
			m.apply(multiply, share, both, at(shares, k))
			m.store(at(shares, k), share)
		})
		advanceAll(m, states*scalarSize, law, shares, before, after, rates)
		m.advance(factors, scalarSize)
	})
}

func flowKernel(states int, suffix string) kernel {
	return kernel{
		fmt.Sprint("flow", states, suffix),
		"first *float64, second *float64, departures *float64, shares *float64, after *float64, n int",
		func(m machine, r []register) { flow(m, r, states) },
	}
}

// flow sums over the groups for as many states of departure as fill eight vectors.
func flow(m machine, r []register, states int) {
	first, second, departures, shares, after, n := r[0], r[1], r[2], r[3], r[4], r[5]
	const arrival, value vector = 8, 12
	vectors := states / 4 / m.width()
	rows := min(states, 8/vectors)
	from, to, left := m.newRegister(), m.newRegister(), m.newRegister()
	times(m, states/rows, func() {
		zeroFirst(m, rows*vectors)
		m.move(from, shares)
		m.move(to, after)
		m.move(left, n)
		m.repeat(left, func() {
			for k := range vectors {
				m.load(arrival+vector(k), vectorAt(m, to.at(0), k))
			}
			for x := range rows {
				m.broadcast(value, from.scalar(x))
				for k := range vectors {
					m.apply(mulAdd, vector(x*vectors+k), value, arrival+vector(k))
				}
			}
			advanceAll(m, states*scalarSize, from, to)
		})
		for k := range rows * vectors {
			m.apply(multiply, vector(k), vector(k), vectorAt(m, departures.at(0), k))
			for _, sums := range []register{first, second} {
				m.apply(add, value, vector(k), vectorAt(m, sums.at(0), k))
				m.store(vectorAt(m, sums.at(0), k), value)
			}
		}
		advanceAll(m, rows*states*scalarSize, first, second, departures)
		m.advance(shares, rows*scalarSize)
	})
}

func tally(m machine, r []register) {
	first, second, values, scale, quads := r[0], r[1], r[2], r[3], r[4]
	const flow, sum, factor vector = 0, 1, 2
	m.broadcast(factor, scale.scalar(0))
	m.repeat(quads, func() {
		m.apply(multiply, flow, factor, values.lanes(0))
		for _, sums := range []register{first, second} {
			m.apply(add, sum, flow, sums.lanes(0))
			m.store(sums.lanes(0), sum)
		}
		advanceAll(m, lanesSize, first, second, values)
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
