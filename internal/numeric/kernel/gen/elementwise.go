package main

// The kernels of ../elementwise.go, which says what each computes.

func elementwiseKernels() []kernel {
	const binary = "dst *Lanes, a *Lanes, b *Lanes, n int"
	return []kernel{
		{"mulVector", binary, func(m machine, r []register) {
			eachElement(m, r, func() { m.apply(multiply, 0, 0, r[2].lanes(0)) })
		}},
		{"addVector", "dst *float64, a *float64, b *float64, quads int", func(m machine, r []register) {
			eachElement(m, r, func() { m.apply(add, 0, 0, r[2].lanes(0)) })
		}},
		{"divVector", binary + ", least *float64", func(m machine, r []register) {
			m.broadcast(3, r[4].scalar(0))
			eachElement(m, r, func() { divideAbove(m, r[2].lanes(0), 3) })
		}},
		{"addPositiveVector", binary, func(m machine, r []register) {
			m.zero(1)
			eachElement(m, r, func() {
				m.apply(add, 0, 0, r[2].lanes(0))
				m.apply(maximum, 0, 0, vector(1))
			})
		}},
		{"prefetchVector", "from *byte, lines int", func(m machine, r []register) {
			m.repeat(r[1], func() {
				m.prefetch(r[0].at(0))
				m.advance(r[0], 64)
			})
		}},
		{"weightVector", "dst *Lanes, a *Lanes, w *float64, n int", weight},
		{"rescaleVector", "v *Lanes, from *Lanes, to *Lanes, n int, least *float64", rescale},
		{"totalVector", "dst *Lanes, v *Lanes, n int", total},
		{"dotVector", binary, dot},
		{"projectVector", "dst *float64, v *Lanes, w *Lanes, quads int", project},
	}
}

// eachElement loads each a[i] into vector 0, runs body, and stores vector 0 in dst[i].
func eachElement(m machine, arguments []register, body func()) {
	dst, a, b, n := arguments[0], arguments[1], arguments[2], arguments[3]
	m.repeat(n, func() {
		m.load(0, a.lanes(0))
		body()
		m.store(dst.lanes(0), 0)
		advanceAll(m, lanesSize, dst, a, b)
	})
}

// divideAbove divides vector 0, and gives 0 where the divisor is not above least. It spoils vectors 1 and 2.
func divideAbove(m machine, divisor address, least vector) {
	m.load(1, divisor)
	m.apply(greater, 2, 1, least)
	m.apply(divide, 0, 0, vector(1))
	m.apply(mask, 0, 0, vector(2))
}

func weight(m machine, r []register) {
	dst, a, w, n := r[0], r[1], r[2], r[3]
	m.repeat(n, func() {
		m.broadcast(0, w.scalar(0))
		m.apply(multiply, 0, 0, a.lanes(0))
		m.store(dst.lanes(0), 0)
		advanceAll(m, lanesSize, dst, a)
		m.advance(w, scalarSize)
	})
}

func rescale(m machine, r []register) {
	v, from, to, n, least := r[0], r[1], r[2], r[3], r[4]
	m.broadcast(3, least.scalar(0))
	m.load(0, to.lanes(0))
	divideAbove(m, from.lanes(0), 3)
	m.repeat(n, func() {
		m.apply(multiply, 1, 0, v.lanes(0))
		m.store(v.lanes(0), 1)
		m.advance(v, lanesSize)
	})
}

func total(m machine, r []register) {
	dst, v, n := r[0], r[1], r[2]
	m.zero(0)
	m.repeat(n, func() {
		m.apply(add, 0, 0, v.lanes(0))
		m.advance(v, lanesSize)
	})
	m.store(dst.lanes(0), 0)
}

// dot multiplies and adds apart, since an addition alone makes a shorter chain of dependent steps.
func dot(m machine, r []register) {
	dst, a, b, n := r[0], r[1], r[2], r[3]
	m.zero(0)
	m.repeat(n, func() {
		m.load(1, a.lanes(0))
		m.apply(multiply, 1, 1, b.lanes(0))
		m.apply(add, 0, 0, vector(1))
		advanceAll(m, lanesSize, a, b)
	})
	m.store(dst.lanes(0), 0)
}

func project(m machine, r []register) {
	dst, v, w, quads := r[0], r[1], r[2], r[3]
	m.load(4, w.lanes(0))
	m.repeat(quads, func() {
		for i := range 4 {
			m.apply(multiply, vector(i), 4, v.lanes(i))
		}
		m.sumLanes(0)
		m.store(dst.lanes(0), 0)
		m.advance(v, 4*lanesSize)
		m.advance(dst, lanesSize)
	})
}

func growth(m machine, r []register) {
	dst, rates, time, n, constants := r[0], r[1], r[2], r[3], r[4]
	const terms, doublings = 11, 7
	const x, sum, next, length, least, shrink, two vector = 0, 1, 2, 3, 4, 5, 6
	m.broadcast(length, time.scalar(0))
	for k, constant := range []vector{least, shrink, two} {
		m.broadcast(constant, constants.scalar(k))
	}
	m.repeat(n, func() {
		m.apply(multiply, x, length, rates.lanes(0))
		m.apply(maximum, x, x, least)
		m.apply(multiply, x, x, shrink)
		m.zero(sum)
		for term := range terms {
			m.broadcast(next, constants.scalar(3+term))
			m.apply(add, sum, sum, next)
			m.apply(multiply, sum, sum, x)
		}
		for range doublings {
			m.apply(add, next, sum, two)
			m.apply(multiply, sum, sum, next)
		}
		m.store(dst.lanes(0), sum)
		advanceAll(m, lanesSize, dst, rates)
	})
}
