package kernel

import "math"

// These kernels make tiles of sums, of SumRows each, and add those up over classes and patterns.

// Weigh sums each tile with three sets of weights. Those of a class are a matrix with four outputs, the last unused.
func (t *Tiling) Weigh(sums []Row, weights []float32, src []Row) {
	size := SumRows * t.States
	sums = sums[:SumRows*len(t.Classes)]
	src = src[:t.Rows()]
	weights = weights[:4*size]
	if vectorized {
		weighers.of(t)(&sums[0], &weights[0], &src[0], &t.Classes[0], len(t.Classes))
		return
	}
	for i, class := range t.Classes {
		values, exponents := t.tile(src, i)
		productPlain(sums[SumRows*i:][:3], weights[int(class)*size:], SumRows, values)
		sums[SumRows*i+3] = *exponents
	}
}

// Overlap sets the first sum to Σ_x chances[x]·a[x]·b[x], and the other two to 0.
func (t *Tiling) Overlap(sums, a, b []Row, chances []float32) {
	sums = sums[:SumRows*len(t.Classes)]
	a = a[:t.Rows()]
	b = b[:len(a)]
	chances = chances[:t.States]
	if vectorized {
		overlappers.of(t)(&sums[0], &a[0], &b[0], &chances[0], len(t.Classes))
		return
	}
	for i := range t.Classes {
		first, ofFirst := t.tile(a, i)
		second, ofSecond := t.tile(b, i)
		copy(sums[SumRows*i:], []Row{overlapPlain(first, second, chances), {}, {}, addRows(ofFirst, ofSecond)})
	}
}

// Sloped is tiles with their derivatives, which share their exponents.
type Sloped struct{ Values, Slopes []Row }

// Fork sums the product of three tiles with chances, and then with the derivative of a, and of b, in its place:
//
//	Σ_x chances[x]·rest[x]·(a[x]·b[x],  a′[x]·b[x],  a[x]·b′[x])
func (t *Tiling) Fork(sums []Row, a, b Sloped, rest []Row, chances []float32) {
	sums = sums[:SumRows*len(t.Classes)]
	rest = rest[:t.Rows()]
	chances = chances[:t.States]
	last := len(rest) - 1
	_, _, _, _ = &a.Values[last], &a.Slopes[last], &b.Values[last], &b.Slopes[last]
	if vectorized {
		forkers.of(t)(&sums[0], &a.Values[0], &a.Slopes[0], &b.Values[0], &b.Slopes[0], &rest[0], &chances[0],
			len(t.Classes), &tileConstants[0])
		return
	}
	for i := range t.Classes {
		var own [SumRows]Row
		row := i * (t.States + 1)
		for _, chance := range chances {
			scaled := chance / (1 << level) // or the product would overflow
			u, du, v, dv, w := &a.Values[row], &a.Slopes[row], &b.Values[row], &b.Slopes[row], &rest[row]
			for lane := range w {
				weight := scaled * w[lane]
				ofA, ofB := weight*v[lane], weight*u[lane]
				own[0][lane] += ofA * u[lane]
				own[1][lane] += ofA * du[lane]
				own[2][lane] += ofB * dv[lane]
			}
			row++
		}
		for lane := range own[3] {
			own[3][lane] = a.Values[row][lane] + b.Values[row][lane] + rest[row][lane] + level
		}
		copy(sums[SumRows*i:], own[:])
	}
}

// Mixture is sums over the patterns, by their counts. L, L₁ and L₂ are a pattern's three sums over its classes.
type Mixture struct {
	Log     float64    // ln L
	Ratios  [2]float64 // L₁/L and L₂/L
	Squares [2]float64 // of those
}

const (
	// farthestClass is how far an exponent may lie below that of another class. A lower one counts as that far.
	farthestClass = 100
	// leastSum and mostRatio bound L and its ratios, where rounding has made L about 0 or less.
	leastSum  = 1.0 / (1 << 100)
	mostRatio = 1 << 30
	// groupsAtOnce keeps a sum of exponents exact in single precision.
	groupsAtOnce = 128
)

// Mix adds tiles of sums to a mixture.
func (t *Tiling) Mix(m *Mixture, sums []Row) {
	sums = sums[:SumRows*len(t.Classes)]
	if !vectorized {
		t.mixPlain(m, sums)
		return
	}
	for first := 0; ; first += groupsAtOnce {
		groups := min(groupsAtOnce, len(t.Sizes)-first)
		var totals [6]Row
		lanes := len(Row{}) / 2
		if wide {
			mixWide(&totals[0], &sums[0], &t.Sizes[first], &t.Counts[first], groups, &tileConstants[0])
			lanes = len(Row{})
		} else {
			mixVector(&totals[0], &sums[0], &t.Sizes[first], &t.Counts[first], groups, &tileConstants[0])
		}
		m.addTotals(&totals, lanes)
		if first+groups == len(t.Sizes) {
			return
		}
		for _, size := range t.Sizes[first:][:groups] {
			sums = sums[SumRows*int(size):]
		}
	}
}

// addTotals takes the exponents, the logarithms of the mantissas, and then each ratio and its square.
func (m *Mixture) addTotals(totals *[6]Row, lanes int) {
	var exponents float64
	var logs, first, firstSquared, second, secondSquared float32
	for lane, exponent := range totals[0][:lanes] {
		exponents += float64(exponent)
		logs += totals[1][lane]
		first += totals[2][lane]
		firstSquared += totals[3][lane]
		second += totals[4][lane]
		secondSquared += totals[5][lane]
	}
	m.Log += math.Ln2*exponents + float64(logs)
	m.Ratios[0] += float64(first)
	m.Ratios[1] += float64(second)
	m.Squares[0] += float64(firstSquared)
	m.Squares[1] += float64(secondSquared)
}

func (t *Tiling) mixPlain(m *Mixture, sums []Row) {
	for group, size := range t.Sizes {
		tiles := sums[:SumRows*int(size)]
		sums = sums[len(tiles):]
		for lane, count := range &t.Counts[group] {
			if count > 0 {
				m.addPattern(tiles, lane, float64(count))
			}
		}
	}
}

func (m *Mixture) addPattern(tiles []Row, lane int, count float64) {
	top := math.MinInt
	for row := 3; row < len(tiles); row += SumRows {
		top = max(top, int(tiles[row][lane]))
	}
	var mixed [3]float32
	for row := 0; row < len(tiles); row += SumRows {
		factor := powerOfTwo(max(-farthestClass, int(tiles[row+3][lane])-top))
		for k := range mixed {
			mixed[k] += factor * tiles[row+k][lane]
		}
	}
	likelihood := max(leastSum, float64(mixed[0]))
	m.Log += count * (math.Log(likelihood) + math.Ln2*float64(top))
	for k, sum := range mixed[1:] {
		ratio := float64(sum) / likelihood
		if math.Abs(ratio) > mostRatio {
			ratio = math.Copysign(mostRatio, ratio)
		}
		m.Ratios[k] += count * ratio
		m.Squares[k] += count * ratio * ratio
	}
}
