package kernel

// orders holds the permutations of the wide kernels: to interleave two Lanes, to part them, and to swap the middle
// of each.
var orders = [3][8]uint64{{0, 4, 1, 5, 2, 6, 3, 7}, {0, 2, 4, 6, 1, 3, 5, 7}, {0, 2, 1, 3, 4, 6, 5, 7}}

// MatVec sets dst to m·src, where m is len(dst) rows of len(src) scalars.
func MatVec(dst []Lanes, m []float64, src []Lanes) {
	rows, columns := len(dst), len(src)
	m = m[:rows*columns]
	if !vectorized {
		matVecPlain(dst, m, src)
		return
	}
	done := rows / 8 * 8
	if wide && done > 0 && columns%2 == 0 {
		matVecWide(&dst[0], &m[0], &src[0], rows/8, columns, &orders)
	} else if done > 0 {
		matVecBy8(&dst[0], &m[0], &src[0], rows/8, columns)
	}
	if rows-done >= 4 {
		matVecBy4(&dst[done], &m[done*columns], &src[0], 1, columns)
		done += 4
	}
	if done < rows {
		matVecBy1(&dst[done], &m[done*columns], &src[0], rows-done, columns)
	}
}

func matVecPlain(dst []Lanes, m []float64, src []Lanes) {
	for i := range dst {
		var s0, s1, s2, s3 float64 // an array would not stay in registers
		row, rest := m[i*len(src):][:len(src)], src
		for ; len(row) >= 4 && len(rest) >= 4; row, rest = row[4:], rest[4:] {
			u, v, w, z := row[0], row[1], row[2], row[3]
			s0 += (u*rest[0][0] + v*rest[1][0]) + (w*rest[2][0] + z*rest[3][0])
			s1 += (u*rest[0][1] + v*rest[1][1]) + (w*rest[2][1] + z*rest[3][1])
			s2 += (u*rest[0][2] + v*rest[1][2]) + (w*rest[2][2] + z*rest[3][2])
			s3 += (u*rest[0][3] + v*rest[1][3]) + (w*rest[2][3] + z*rest[3][3])
		}
		for j, w := range row {
			v := &rest[j]
			s0 += w * v[0]
			s1 += w * v[1]
			s2 += w * v[2]
			s3 += w * v[3]
		}
		out := &dst[i]
		out[0], out[1], out[2], out[3] = s0, s1, s2, s3
	}
}

// Outer sets dst[i*len(b)+j] to a[i]·b[j].
func Outer(dst, a, b []Lanes) {
	dst = dst[:len(a)*len(b)]
	if wide && len(b)%2 == 0 {
		outerWide(&dst[0], &a[0], &b[0], len(a), len(b)/2)
		return
	}
	if vectorized {
		outerVector(&dst[0], &a[0], &b[0], len(a), len(b))
		return
	}
	clear(dst)
	AddOuter(dst, a, b)
}

// AddOuter adds a[i]·b[j] to dst[i*len(b)+j].
func AddOuter(dst, a, b []Lanes) {
	dst = dst[:len(a)*len(b)]
	if wide && len(b)%2 == 0 {
		addOuterWide(&dst[0], &a[0], &b[0], len(a), len(b)/2)
		return
	}
	if vectorized {
		addOuterVector(&dst[0], &a[0], &b[0], len(a), len(b))
		return
	}
	for i := range a {
		row := dst[i*len(b):][:len(b)]
		for j := range b {
			addProduct(&row[j], &a[i], &b[j])
		}
	}
}

// Cross sets dst[p][q] to the sum of a[i][p]·b[i][q].
func Cross(dst *[4]Lanes, a, b []Lanes) {
	b = b[:len(a)]
	if vectorized {
		crossVector(dst, &a[0], &b[0], len(a))
		return
	}
	*dst = [4]Lanes{}
	for i := range a {
		for p, u := range &a[i] {
			AddScaled(&dst[p], u, &b[i])
		}
	}
}
