package kernel

import (
	"math"
	"math/rand/v2"
	"testing"
)

// eachForm runs a test on the plain kernels, and on the vector forms that the processor has.
func eachForm(t *testing.T, test func(t *testing.T)) {
	hasVectors, hasWide := vectorized, wide
	defer func() { vectorized, wide = hasVectors, hasWide }()
	for _, form := range []string{"plain", "vector", "wide"} {
		vectorized = hasVectors && form != "plain"
		wide = hasWide && form == "wide"
		t.Run(form, test)
	}
}

// tileCase is random tiles, which the tests read in double precision.
type tileCase struct {
	*testing.T
	*Tiling
	*rand.Rand
}

func eachTiling(t *testing.T, groups int, test func(c tileCase)) {
	eachForm(t, func(t *testing.T) {
		for _, states := range []int{4, 16} {
			c := tileCase{t, &Tiling{States: states, Counts: make([]Row, groups)}, rand.New(rand.NewPCG(1, 1))}
			for group := range groups {
				c.Sizes = append(c.Sizes, uint8(1+c.IntN(4)))
				for range c.Sizes[group] {
					c.Classes = append(c.Classes, uint8(c.IntN(4)))
				}
				for lane := range c.Counts[group] {
					c.Counts[group][lane] = float32(c.IntN(4))
				}
			}
			test(c)
		}
	})
}

func (c tileCase) numbers(n int) []float32 {
	v := make([]float32, n)
	for i := range v {
		v[i] = 0.01 + c.Float32()
	}
	return v
}

// tiles have some rows of values, which are as large as those of a tree.
func (c tileCase) tiles(values int) (rows []Row) {
	for range c.Classes {
		var exponents Row
		for lane := range exponents {
			exponents[lane] = float32(-60 - c.IntN(8))
		}
		for range values {
			row := Row(c.numbers(len(Row{})))
			for lane := range row {
				row[lane] *= 1 << 45
			}
			rows = append(rows, row)
		}
		rows = append(rows, exponents)
	}
	return rows
}

// cell is one pattern of one tile.
type cell struct{ tile, lane int }

func (c tileCase) value(tiles []Row, at cell, x int) float64 {
	size := len(tiles) / len(c.Classes)
	return math.Ldexp(float64(tiles[at.tile*size+x][at.lane]), int(tiles[(at.tile+1)*size-1][at.lane]))
}

func (c tileCase) sum(term func(x int) float64) (sum float64) {
	for x := range c.States {
		sum += term(x)
	}
	return sum
}

// sent is an entry of a tile times the matrix of its class, or times the only one.
func (c tileCase) sent(matrices []float32, outputs int, src []Row, at cell, x int) float64 {
	first := int(c.Classes[at.tile]) * c.States * outputs % len(matrices)
	return c.sum(func(y int) float64 { return float64(matrices[first+y*outputs+x]) * c.value(src, at, y) })
}

func (c tileCase) expect(name string, got []Row, want func(at cell, x int) float64) {
	c.Helper()
	for tile := range c.Classes {
		for lane := range len(Row{}) {
			for x := range len(got)/len(c.Classes) - 1 {
				at := cell{tile, lane}
				if !(math.Abs(c.value(got, at, x)-want(at, x)) <= 2e-6*want(at, x)) {
					c.Fatalf("%s of %d states at %v, %d: %v, want %v", name, c.States, at, x, c.value(got, at, x), want(at, x))
				}
			}
		}
	}
}

func TestTilesFollowTheirFormulas(t *testing.T) {
	eachTiling(t, 3, func(c tileCase) {
		n := c.States
		dst, a, b := c.tiles(n), c.tiles(n), c.tiles(n)
		toA, toB, chances := c.numbers(4*n*n), c.numbers(4*n*n), c.numbers(n)
		masks := make([]Masks, len(c.Classes))
		for i := range len(masks) * len(Masks{}) {
			masks[i/16][i%16] = c.Uint32N(1 << n)
		}
		c.Expand(dst, masks)
		c.expect("Expand", dst, func(at cell, x int) float64 { return float64(masks[at.tile][at.lane] >> x & 1) })
		c.Send(dst, toA, a)
		c.expect("Send", dst, func(at cell, x int) float64 { return c.sent(toA, n, a, at, x) })
		c.Meet(dst, a, b)
		c.expect("Meet", dst, func(at cell, x int) float64 { return c.value(a, at, x) * c.value(b, at, x) })
		c.Merge(dst, toA, a, toB, b)
		c.expect("Merge", dst, func(at cell, x int) float64 { return c.sent(toA, n, a, at, x) * c.sent(toB, n, b, at, x) })
		c.Spectrum(dst, toA, a, b, chances)
		c.expect("Spectrum", dst, func(at cell, x int) float64 {
			if x == n-1 {
				return c.sum(func(y int) float64 { return float64(chances[y]) * c.value(a, at, y) * c.value(b, at, y) })
			}
			return c.sent(toA[:n*n], n, a, at, x) * c.sent(toA[:n*n], n, b, at, x)
		})
	})
}

func TestMeetKeepsValuesInRange(t *testing.T) {
	eachTiling(t, 2, func(c tileCase) {
		product, factor := c.tiles(c.States), c.tiles(c.States)
		for lane := range factor[0] {
			factor[0][lane] = 1
		}
		for range 20 {
			c.Meet(product, product, factor)
		}
		for lane, least := range product[0] {
			var largest float32
			for _, row := range product[:c.States] {
				largest = max(largest, row[lane])
			}
			if least != 1.0/(1<<level) || largest < 1<<level || largest >= 2<<level {
				c.Errorf("the values lie from %v to %v", least, largest)
			}
		}
	})
}

func TestSumsOfTilesFollowTheirFormulas(t *testing.T) {
	eachTiling(t, 3, func(c tileCase) {
		n := c.States
		sums, weights, chances, rest := c.tiles(3), c.numbers(4*n*SumRows), c.numbers(n), c.tiles(n)
		a, b := Sloped{c.tiles(n), c.tiles(n)}, Sloped{c.tiles(n), c.tiles(n)}
		for row := n; row < len(rest); row += n + 1 {
			a.Slopes[row] = a.Values[row]
			b.Slopes[row] = b.Values[row]
		}
		overlap := func(at cell, factors ...[]Row) float64 {
			return c.sum(func(x int) float64 {
				product := float64(chances[x])
				for _, factor := range factors {
					product *= c.value(factor, at, x)
				}
				return product
			})
		}
		c.Weigh(sums, weights, rest)
		c.expect("Weigh", sums, func(at cell, k int) float64 { return c.sent(weights, SumRows, rest, at, k) })
		c.Overlap(sums, a.Values, rest, chances)
		c.expect("Overlap", sums, func(at cell, k int) float64 { return []float64{overlap(at, a.Values, rest), 0, 0}[k] })
		c.Fork(sums, a, b, rest, chances)
		c.expect("Fork", sums, func(at cell, k int) float64 {
			return overlap(at, rest, [][]Row{a.Values, a.Slopes, a.Values}[k], [][]Row{b.Values, b.Values, b.Slopes}[k])
		})
	})
}

func TestMixAddsUpClassesAndThenPatterns(t *testing.T) {
	eachTiling(t, 2*groupsAtOnce+3, func(c tileCase) {
		sums := c.tiles(3)
		var got, want Mixture
		c.Mix(&got, sums)
		first := 0
		for group, size := range c.Sizes {
			for lane, count := range c.Counts[group] {
				var mixed [3]float64
				for i := range 3 * int(size) {
					mixed[i%3] += c.value(sums, cell{first + i/3, lane}, i%3)
				}
				want.Log += float64(count) * math.Log(mixed[0])
				for k, sum := range mixed[1:] {
					ratio := sum / mixed[0]
					want.Ratios[k] += float64(count) * ratio
					want.Squares[k] += float64(count) * ratio * ratio
				}
			}
			first += int(size)
		}
		isNear := math.Abs(got.Log-want.Log) < 1e-3
		for k := range 2 {
			isNear = isNear && math.Abs(got.Ratios[k]/want.Ratios[k]-1) < 1e-5 && math.Abs(got.Squares[k]/want.Squares[k]-1) < 1e-5
		}
		if !isNear {
			c.Errorf("the mixture is %v, want %v", got, want)
		}
	})
}

func TestMixStaysFiniteWhereRoundingLeavesNoLikelihood(t *testing.T) {
	eachForm(t, func(t *testing.T) {
		tiling := Tiling{States: 4, Classes: []uint8{0, 1}, Sizes: []uint8{2}, Counts: []Row{{1}}}
		var got Mixture
		tiling.Mix(&got, []Row{{-1}, {1e30}, {-1e30}, {}, {1}, {}, {}, {-5000}})
		if math.Abs(got.Log-math.Log(leastSum)) > 1e-4 || got.Ratios != [2]float64{mostRatio, -mostRatio} {
			t.Errorf("the mixture is %v", got)
		}
	})
}

// BenchmarkMerge takes the 32 tiles of about 250 pairs.
func BenchmarkMerge(b *testing.B) {
	c := tileCase{nil, &Tiling{States: 16, Classes: make([]uint8, 32)}, rand.New(rand.NewPCG(1, 1))}
	dst, first, second, matrices := c.tiles(16), c.tiles(16), c.tiles(16), c.numbers(4*16*16)
	for b.Loop() {
		c.Merge(dst, matrices, first, matrices, second)
	}
}
