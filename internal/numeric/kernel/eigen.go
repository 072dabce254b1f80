package kernel

// These kernels carry many vectors, each of 4 or of 16 states, along one branch in the eigenbasis of a rate matrix.
// growth holds exp(λrt) - 1 for each eigenvalue, and so tells the number of states. Matrices are as Transform takes them.

// Carry takes each vector of src to the other end of the branch, and keeps its form in the eigenbasis:
//
//	eigen = into·src,  dst = max(0, src + back·(growth∘eigen))
//
// dst may be src.
func Carry(dst, eigen, src, into, back, growth []Lanes) {
	states := len(growth)
	eigen, src, into, back = eigen[:len(dst)], src[:len(dst)], into[:states*states], back[:states*states]
	var change State
	switch n := len(dst) / states; {
	case wide && states == 4:
		carry4Wide(&dst[0], &eigen[0], &src[0], &into[0], &back[0], &growth[0], &change[0], n)
	case wide:
		carry16Wide(&dst[0], &eigen[0], &src[0], &into[0], &back[0], &growth[0], &change[0], n)
	case vectorized && states == 4:
		carry4Vector(&dst[0], &eigen[0], &src[0], &into[0], &back[0], &growth[0], &change[0], n)
	case vectorized:
		carry16Vector(&dst[0], &eigen[0], &src[0], &into[0], &back[0], &growth[0], &change[0], n)
	default:
		Transform(eigen, into, src, nil, states)
		var moved State
		for first := 0; first < len(dst); first += states {
			Mul(change[:states], eigen[first:], growth)
			Transform(moved[:states], back, change[:], nil, states)
			AddPositive(dst[first:][:states], src[first:], moved[:])
		}
	}
}

// AddCommutators adds to one matrix of sums for each two vectors:
//
//	sums[i·states+j] += a[i]·b[j]·(growth[i] - growth[j])
func AddCommutators(sums, a, b, growth []Lanes) {
	states := len(growth)
	sums, b = sums[:len(a)*states], b[:len(a)]
	switch n := len(a) / states; {
	case wide && states == 4:
		commutators4Wide(&sums[0], &a[0], &b[0], &growth[0], n)
	case wide:
		commutators16Wide(&sums[0], &a[0], &b[0], &growth[0], n)
	case vectorized && states == 4:
		commutators4Vector(&sums[0], &a[0], &b[0], &growth[0], n)
	case vectorized:
		commutators16Vector(&sums[0], &a[0], &b[0], &growth[0], n)
	default:
		for row := range a {
			i := row % states
			u, g, others, own := a[row], growth[i], b[row-i:][:states], sums[row*states:][:states]
			for j := range growth {
				sum, v, h := &own[j], &others[j], &growth[j]
				sum[0] += u[0] * v[0] * (g[0] - h[0])
				sum[1] += u[1] * v[1] * (g[1] - h[1])
				sum[2] += u[2] * v[2] * (g[2] - h[2])
				sum[3] += u[3] * v[3] * (g[3] - h[3])
			}
		}
	}
}

// AddOverlaps adds the overlap of each two vectors along a branch of some length, and gives it summed with weights:
//
//	overlap[i] = length·a[i]·(1 + growth[i])·b[i],  sums[i] += overlap[i],  weighted = Σ_i weights[i]·overlap[i]
func AddOverlaps(sums, weighted, a, b, growth, weights []Lanes, length float64) {
	states := len(growth)
	sums, weighted, b, weights = sums[:len(a)], weighted[:len(a)/states], b[:len(a)], weights[:states]
	switch {
	case vectorized && states == 4:
		overlaps4Vector(&sums[0], &weighted[0], &a[0], &b[0], &growth[0], &weights[0], &length, len(weighted))
	case vectorized:
		overlaps16Vector(&sums[0], &weighted[0], &a[0], &b[0], &growth[0], &weights[0], &length, len(weighted))
	default:
		clear(weighted)
		for row := range a {
			for l, change := range growth[row%states] {
				overlap := length * a[row][l] * (1 + change) * b[row][l]
				sums[row][l] += overlap
				weighted[row/states][l] += weights[row%states][l] * overlap
			}
		}
	}
}
