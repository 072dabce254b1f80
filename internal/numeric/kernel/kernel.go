// Package kernel holds the inner loops, on vectors of four lanes: four rate classes, or four times.
// Each has a plain Go form, and one in AVX2 with FMA that is used where the processor has both.
package kernel

// Lanes is four numbers that undergo the same arithmetic.
type Lanes = [4]float64

// Splat returns x in every lane.
func Splat(x float64) Lanes { return Lanes{x, x, x, x} }

// Sum adds up the lanes.
func Sum(v *Lanes) float64 { return (v[0] + v[1]) + (v[2] + v[3]) }

// Weigh adds up the lanes of v with weights w.
func Weigh(w, v *Lanes) float64 { return (w[0]*v[0] + w[1]*v[1]) + (w[2]*v[2] + w[3]*v[3]) }

// MatVec sets dst to m·src, where m is len(dst) rows of len(src) scalars.
func MatVec(dst []Lanes, m []float64, src []Lanes) {
	if _ = m[len(dst)*len(src)-1]; vectorized {
		matVecAVX2(dst, m, src)
	} else {
		matVecGo(dst, m, src)
	}
}

func matVecGo(dst []Lanes, m []float64, src []Lanes) {
	for i := range dst {
		var s0, s1, s2, s3 float64
		for j, w := range m[i*len(src):][:len(src)] {
			v := &src[j]
			s0, s1, s2, s3 = s0+w*v[0], s1+w*v[1], s2+w*v[2], s3+w*v[3]
		}
		dst[i] = Lanes{s0, s1, s2, s3}
	}
}

// Outer sets dst[i*len(b)+j] to a[i]·b[j].
func Outer(dst, a, b []Lanes) {
	if _ = dst[len(a)*len(b)-1]; vectorized {
		outerAVX2(dst, a, b)
	} else {
		clear(dst[:len(a)*len(b)])
		addOuterGo(dst, a, b)
	}
}

// AddOuter adds a[i]·b[j] to dst[i*len(b)+j].
func AddOuter(dst, a, b []Lanes) {
	if _ = dst[len(a)*len(b)-1]; vectorized {
		addOuterAVX2(dst, a, b)
	} else {
		addOuterGo(dst, a, b)
	}
}

func addOuterGo(dst, a, b []Lanes) {
	for i, u := range a {
		row := dst[i*len(b):][:len(b)]
		for j := range b {
			d, v := &row[j], &b[j]
			d[0], d[1], d[2], d[3] = d[0]+u[0]*v[0], d[1]+u[1]*v[1], d[2]+u[2]*v[2], d[3]+u[3]*v[3]
		}
	}
}

// Dot sets dst to the sum of a[i]·b[i].
func Dot(dst *Lanes, a, b []Lanes) {
	if _ = b[len(a)-1]; vectorized {
		dotAVX2(dst, a, b)
	} else {
		dotGo(dst, a, b)
	}
}

func dotGo(dst *Lanes, a, b []Lanes) {
	var s0, s1, s2, s3 float64
	for i := range a {
		u, v := &a[i], &b[i]
		s0, s1, s2, s3 = s0+u[0]*v[0], s1+u[1]*v[1], s2+u[2]*v[2], s3+u[3]*v[3]
	}
	*dst = Lanes{s0, s1, s2, s3}
}

// Cross sets dst[p][q] to the sum of a[i][p]·b[i][q].
func Cross(dst *[4]Lanes, a, b []Lanes) {
	if _ = b[len(a)-1]; vectorized {
		crossAVX2(dst, a, b)
	} else {
		crossGo(dst, a, b)
	}
}

func crossGo(dst *[4]Lanes, a, b []Lanes) {
	*dst = [4]Lanes{}
	for i := range a {
		for p, u := range &a[i] {
			for q, v := range &b[i] {
				dst[p][q] += u * v
			}
		}
	}
}
