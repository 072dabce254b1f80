package kernel

// These kernels take many vectors at once, each of 4 or of 16 states. None of their slices may be empty.

var allOnes = func() (v State) {
	for x := range v {
		v[x] = Splat(1)
	}
	return v
}()

// factorsOf returns the factors of the first vector, and the bytes to those of the next, in eights.
func factorsOf(times []Lanes, count, states int) (first *Lanes, stride int) {
	if times == nil {
		return &allOnes[0], 0
	}
	return &times[:count][0], states * len(Lanes{})
}

// Transform multiplies each vector of src by a matrix, and then by the same vector of times, unless that is nil:
//
//	dst[x] = times[x] · Σ_y matrix[y·states+x]·src[y]
//
// dst may be times, but not src.
func Transform(dst, matrix, src, times []Lanes, states int) {
	matrix, src = matrix[:states*states], src[:len(dst)]
	factors, stride := factorsOf(times, len(dst), states)
	switch vectors := len(dst) / states; {
	case wide && states == 4:
		transform4Wide(&dst[0], &matrix[0], &src[0], factors, stride, vectors)
	case wide && vectors > 1:
		transformTwoWide(&dst[0], &matrix[0], &src[0], factors, stride, vectors/2)
		if last := len(dst) - states; vectors%2 == 1 {
			Transform(dst[last:], matrix, src[last:], times[min(last, len(times)):], states)
		}
	case wide:
		transform16Wide(&dst[0], &matrix[0], &src[0], factors, stride, vectors)
	case vectorized && states == 4:
		transform4Vector(&dst[0], &matrix[0], &src[0], factors, stride, vectors)
	case vectorized:
		transform16Vector(&dst[0], &matrix[0], &src[0], factors, stride, vectors)
	default:
		transformPlain(dst, matrix, src, times, states)
	}
}

func transformPlain(dst, matrix, src, times []Lanes, states int) {
	for first := 0; first < len(dst); first += states {
		vector := src[first:][:states]
		for x := range states {
			var s0, s1, s2, s3 float64 // an array would not stay in registers
			for y := range vector {
				u, v := &matrix[y*states+x], &vector[y]
				s0 += u[0] * v[0]
				s1 += u[1] * v[1]
				s2 += u[2] * v[2]
				s3 += u[3] * v[3]
			}
			dst[first+x] = timesPlain(&Lanes{s0, s1, s2, s3}, times, first+x)
		}
	}
}

func timesPlain(u *Lanes, times []Lanes, i int) Lanes {
	if times == nil {
		return *u
	}
	v := &times[i]
	return Lanes{u[0] * v[0], u[1] * v[1], u[2] * v[2], u[3] * v[3]}
}

// Gather is Transform with each product looked up: it takes the vector of a table that its code names.
// Every code must be within the table.
func Gather(dst, table []Lanes, codes []uint8, times []Lanes, states int) {
	dst = dst[:len(codes)*states]
	factors, stride := factorsOf(times, len(dst), states)
	switch {
	case wide && states == 4:
		gather4Wide(&dst[0], &table[0], &codes[0], factors, stride, len(codes))
	case wide:
		gather16Wide(&dst[0], &table[0], &codes[0], factors, stride, len(codes))
	case vectorized && states == 4:
		gather4Vector(&dst[0], &table[0], &codes[0], factors, stride, len(codes))
	case vectorized:
		gather16Vector(&dst[0], &table[0], &codes[0], factors, stride, len(codes))
	default:
		for i := range dst {
			dst[i] = timesPlain(&table[int(codes[i/states])*states+i%states], times, i)
		}
	}
}
