package kernel

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// tiny is the least divisor. What is smaller counts as 0, so that no quotient overflows.
var tiny = 1e-290

// Mul sets dst[i] to a[i]·b[i].
func Mul(dst, a, b []Lanes) {
	a = a[:len(dst)]
	b = b[:len(dst)]
	if wide && len(dst)%8 == 0 {
		mulWide(&dst[0], &a[0], &b[0], len(dst)/8)
		return
	}
	if vectorized {
		mulVector(&dst[0], &a[0], &b[0], len(dst))
		return
	}
	for i := range dst {
		u, v := &a[i], &b[i]
		dst[i] = Lanes{u[0] * v[0], u[1] * v[1], u[2] * v[2], u[3] * v[3]}
	}
}

// Div sets dst[i] to a[i]/b[i], or to 0 where b[i] is all but 0.
func Div(dst, a, b []Lanes) {
	a = a[:len(dst)]
	b = b[:len(dst)]
	if wide && len(dst)%8 == 0 {
		divWide(&dst[0], &a[0], &b[0], len(dst)/8, &tiny)
		return
	}
	if vectorized {
		divVector(&dst[0], &a[0], &b[0], len(dst), &tiny)
		return
	}
	for i := range dst {
		for l, divisor := range b[i] {
			if divisor > tiny {
				dst[i][l] = a[i][l] / divisor
			} else {
				dst[i][l] = 0
			}
		}
	}
}

// AddPositive sets dst[i] to a[i]+b[i], or to 0 where rounding makes that negative.
func AddPositive(dst, a, b []Lanes) {
	a = a[:len(dst)]
	b = b[:len(dst)]
	if vectorized {
		addPositiveVector(&dst[0], &a[0], &b[0], len(dst))
		return
	}
	for i := range dst {
		for l := range dst[i] {
			dst[i][l] = max(0, a[i][l]+b[i][l])
		}
	}
}

// Weight sets dst[i] to a[i]·w[i], the same in every lane.
func Weight(dst, a []Lanes, w []float64) {
	a = a[:len(dst)]
	w = w[:len(dst)]
	if vectorized {
		weightVector(&dst[0], &a[0], &w[0], len(dst))
		return
	}
	for i := range dst {
		u := &a[i]
		dst[i] = Lanes{u[0] * w[i], u[1] * w[i], u[2] * w[i], u[3] * w[i]}
	}
}

// Rescale multiplies v by to/from, lane by lane, or by 0 where from is all but 0.
func Rescale(v []Lanes, from, to *Lanes) {
	if vectorized {
		rescaleVector(&v[0], from, to, len(v), &tiny)
		return
	}
	for l, divisor := range from {
		factor := 0.0
		if divisor > tiny {
			factor = to[l] / divisor
		}
		for i := range v {
			v[i][l] *= factor
		}
	}
}

// Total sets dst to the sum of v.
func Total(dst *Lanes, v []Lanes) {
	if vectorized {
		totalVector(dst, &v[0], len(v))
		return
	}
	*dst = Lanes{}
	for i := range v {
		u := &v[i]
		*dst = Lanes{dst[0] + u[0], dst[1] + u[1], dst[2] + u[2], dst[3] + u[3]}
	}
}

// Dot sets dst to the sum of a[i]·b[i].
func Dot(dst *Lanes, a, b []Lanes) {
	b = b[:len(a)]
	if vectorized {
		dotVector(dst, &a[0], &b[0], len(a))
		return
	}
	var sum Lanes
	for i := range a {
		addProduct(&sum, &a[i], &b[i])
	}
	*dst = sum
}

// Project sets dst[i] to the sum of the lanes of v[i] with weights w. The length must be a multiple of 4.
func Project(dst []float64, v []Lanes, w *Lanes) {
	v = v[:len(dst)]
	if vectorized {
		projectVector(&dst[0], &v[0], w, len(dst)/4)
		return
	}
	for i := range dst {
		dst[i] = Weigh(w, &v[i])
	}
}

// Add adds v to sum. The length must be a multiple of 4.
func Add(sum, v []float64) {
	v = v[:len(sum)]
	if vectorized {
		addVector(&sum[0], &sum[0], &v[0], len(sum)/4)
		return
	}
	floats.Add(sum, v)
}

// growthConstants are the least exponent that matters, the factor that undoes the doublings, the number 2, and the
// terms of the series from the highest.
var growthConstants = [...]float64{-40, 1.0 / (1 << 7), 2,
	1.0 / 39916800, 1.0 / 3628800, 1.0 / 362880, 1.0 / 40320, 1.0 / 5040, 1.0 / 720, 1.0 / 120, 1.0 / 24, 1.0 / 6, 1.0 / 2, 1}

// Growth sets dst[i] to exp(rates[i]·time) - 1, for exponents of at most 20. The vector form sums the series of
// a 128th of the exponent, and then doubles that seven times by g ← g·(g + 2).
func Growth(dst, rates []Lanes, time float64) {
	rates = rates[:len(dst)]
	if vectorized {
		growthVector(&dst[0], &rates[0], &time, len(dst), &growthConstants[0])
		return
	}
	for i := range dst {
		for l, rate := range &rates[i] {
			dst[i][l] = math.Expm1(rate * time)
		}
	}
}
