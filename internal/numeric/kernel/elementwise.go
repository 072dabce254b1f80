package kernel

// tiny is the least divisor. What is smaller counts as 0, so that no quotient overflows.
const tiny = 1e-290

// Mul sets dst[i] to a[i]·b[i].
func Mul(dst, a, b []Lanes) {
	if _, _ = a[len(dst)-1], b[len(dst)-1]; vectorized {
		mulAVX2(dst, a, b)
		return
	}
	for i := range dst {
		u, v := &a[i], &b[i]
		dst[i] = Lanes{u[0] * v[0], u[1] * v[1], u[2] * v[2], u[3] * v[3]}
	}
}

// Div sets dst[i] to a[i]/b[i], or to 0 where b[i] is all but 0.
func Div(dst, a, b []Lanes) {
	if _, _ = a[len(dst)-1], b[len(dst)-1]; vectorized {
		divAVX2(dst, a, b, tiny)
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
	if _, _ = a[len(dst)-1], b[len(dst)-1]; vectorized {
		addPositiveAVX2(dst, a, b)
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
	if _, _ = a[len(dst)-1], w[len(dst)-1]; vectorized {
		weightAVX2(dst, a, w)
		return
	}
	for i := range dst {
		u := &a[i]
		dst[i] = Lanes{u[0] * w[i], u[1] * w[i], u[2] * w[i], u[3] * w[i]}
	}
}

// Rescale multiplies v by to/from, lane by lane, or by 0 where from is all but 0.
func Rescale(v []Lanes, from, to *Lanes) {
	if _ = v[0]; vectorized {
		rescaleAVX2(v, from, to, tiny)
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
	if _ = v[0]; vectorized {
		totalAVX2(dst, v)
		return
	}
	*dst = Lanes{}
	for i := range v {
		u := &v[i]
		*dst = Lanes{dst[0] + u[0], dst[1] + u[1], dst[2] + u[2], dst[3] + u[3]}
	}
}
