package kernel

import (
	"math"
	"math/bits"
)

// These kernels work in single precision, on many site patterns at once.
//
// A tile is 16 patterns in one rate class: a Row for each of 4 or 16 states, and then a Row of exponents. A value stands
// for itself times 2 to its pattern's exponent. The arguments of a kernel are tiles in a row, unless it says otherwise.
// Matrices come one after the other for the four classes, each with the entry from y to x at y·outputs + x.

// Row has a number for each pattern of a tile.
type Row = [16]float32

// Masks has for each pattern of a tile a bit for each state that it allows.
type Masks = [16]uint32

// Tiling says which tiles there are. A group is the tiles of the same patterns, which follow each other.
type Tiling struct {
	States  int
	Classes []uint8 // by tile; at least one
	Sizes   []uint8 // by group: its number of tiles
	Counts  []Row   // by group: how often each pattern occurs
}

// SumRows is the size of a tile of sums: three of them, and the exponents.
const SumRows = 4

// Rows returns the size of the tiles together.
func (t *Tiling) Rows() int { return len(t.Classes) * (t.States + 1) }

// Values are kept between 2^-level and twice 2^level, so that the product of two is a normal number.
const level = 50

// tileConstants are in the order in which gen/tiles.go names them.
var tileConstants = func() (rows [22]Row) {
	const unit, bias = 1 << 23, 127 // of the exponent, in the bits of a float32
	for k, value := range [...]float32{
		1 << level, 1.0 / (1 << level), -level, math.Float32frombits(0xff * unit), math.Float32frombits(unit - 1),
		unit, 1.0 / unit, bias - 0.5, bias * unit, bias + level, (2*bias + level) * unit, -farthestClass,
		leastSum, mostRatio, -mostRatio, 1, math.Sqrt2, 2.0 / 9, 2.0 / 7, 2.0 / 5, 2.0 / 3, 2,
	} {
		for lane := range rows[k] {
			rows[k][lane] = value
		}
	}
	return rows
}()

var stateBits = func() (rows [16]Masks) {
	for state := range rows {
		for lane := range rows[state] {
			rows[state][lane] = 1 << state
		}
	}
	return rows
}()

// tileKernel has the vector forms of one kernel: for 4 and for 16 states, and then their wide forms.
type tileKernel[F any] [4]F

func (k *tileKernel[F]) of(t *Tiling) F {
	form := t.States / 16
	if wide {
		form += 2
	}
	return k[form]
}

var (
	expanders = tileKernel[func(*Row, *Masks, *Masks, int, *Row)]{expand4Vector, expand16Vector, expand4Wide, expand16Wide}
	senders   = tileKernel[func(*Row, *float32, *Row, *uint8, int)]{send4Vector, send16Vector, send4Wide, send16Wide}
	weighers  = tileKernel[func(*Row, *float32, *Row, *uint8, int)]{weigh4Vector, weigh16Vector, weigh4Wide, weigh16Wide}
	meeters   = tileKernel[func(*Row, *Row, *Row, int, *Row)]{meet4Vector, meet16Vector, meet4Wide, meet16Wide}
	mergers   = tileKernel[func(*Row, *float32, *Row, *float32, *Row, *uint8, int, *Row)]{
		merge4Vector, merge16Vector, merge4Wide, merge16Wide,
	}
	spectra = tileKernel[func(*Row, *float32, *Row, *Row, *float32, int)]{
		spectrum4Vector, spectrum16Vector, spectrum4Wide, spectrum16Wide,
	}
	overlappers = tileKernel[func(*Row, *Row, *Row, *float32, int)]{inner4Vector, inner16Vector, inner4Wide, inner16Wide}
	forkers     = tileKernel[func(*Row, *Row, *Row, *Row, *Row, *Row, *float32, int, *Row)]{
		fork4Vector, fork16Vector, fork4Wide, fork16Wide,
	}
)

// tile returns one of some tiles: its values, and its exponents.
func (t *Tiling) tile(tiles []Row, index int) (values []Row, exponents *Row) {
	rows := tiles[index*(t.States+1):][:t.States+1]
	return rows[:t.States], &rows[t.States]
}

// Expand sets dst to 1 for the states that the masks of each tile allow, and to 0 for the rest.
func (t *Tiling) Expand(dst []Row, masks []Masks) {
	dst = dst[:t.Rows()]
	masks = masks[:len(t.Classes)]
	if vectorized {
		expanders.of(t)(&dst[0], &masks[0], &stateBits[0], len(masks), &tileConstants[0])
		return
	}
	for i := range masks {
		values, exponents := t.tile(dst, i)
		clear(values)
		for lane, mask := range &masks[i] {
			for ; mask != 0; mask &= mask - 1 {
				values[bits.TrailingZeros32(mask)][lane] = 1 << level
			}
			exponents[lane] = -level
		}
	}
}

// Send multiplies each tile by the matrix of its class. dst is not src.
func (t *Tiling) Send(dst []Row, matrices []float32, src []Row) {
	size := t.States * t.States
	dst = dst[:t.Rows()]
	src = src[:len(dst)]
	matrices = matrices[:4*size]
	if vectorized {
		senders.of(t)(&dst[0], &matrices[0], &src[0], &t.Classes[0], len(t.Classes))
		return
	}
	for i, class := range t.Classes {
		values, exponents := t.tile(dst, i)
		from, given := t.tile(src, i)
		productPlain(values, matrices[int(class)*size:], t.States, from)
		*exponents = *given
	}
}

// productPlain takes a matrix whose rows are stride apart. It takes four states at a time, and passes over those that
// no pattern allows, which at a tip are most.
func productPlain(dst []Row, matrix []float32, stride int, src []Row) {
	var none Row
	var rows [16]*Row
	var entries [16][]float32
	used := 0
	for y := range src {
		if src[y] != none {
			rows[used], entries[used] = &src[y], matrix[y*stride:][:len(dst)]
			used++
		}
	}
	for ; used%4 != 0; used++ {
		rows[used], entries[used] = &none, matrix[:len(dst)]
	}
	clear(dst)
	for k := 0; k < used; k += 4 {
		addFourRows(dst, (*[4]*Row)(rows[k:]), (*[4][]float32)(entries[k:]))
	}
}

// addFourRows is unrolled, and apart from its caller, so that all it needs stays in registers.
func addFourRows(dst []Row, rows *[4]*Row, entries *[4][]float32) {
	a, b, c, d := rows[0][:], rows[1][:], rows[2][:], rows[3][:]
	for x := range dst {
		sum, u, v, w, z := dst[x][:], entries[0][x], entries[1][x], entries[2][x], entries[3][x]
		for i := 0; i < len(sum); i += 8 {
			sum[i] += (u*a[i] + v*b[i]) + (w*c[i] + z*d[i])
			sum[i+1] += (u*a[i+1] + v*b[i+1]) + (w*c[i+1] + z*d[i+1])
			sum[i+2] += (u*a[i+2] + v*b[i+2]) + (w*c[i+2] + z*d[i+2])
			sum[i+3] += (u*a[i+3] + v*b[i+3]) + (w*c[i+3] + z*d[i+3])
			sum[i+4] += (u*a[i+4] + v*b[i+4]) + (w*c[i+4] + z*d[i+4])
			sum[i+5] += (u*a[i+5] + v*b[i+5]) + (w*c[i+5] + z*d[i+5])
			sum[i+6] += (u*a[i+6] + v*b[i+6]) + (w*c[i+6] + z*d[i+6])
			sum[i+7] += (u*a[i+7] + v*b[i+7]) + (w*c[i+7] + z*d[i+7])
		}
	}
}

// Meet sets dst to a∘b, scaled so that the largest value of each pattern is near 2^level. dst may be a.
func (t *Tiling) Meet(dst, a, b []Row) {
	dst = dst[:t.Rows()]
	a = a[:len(dst)]
	b = b[:len(dst)]
	if vectorized {
		meeters.of(t)(&dst[0], &a[0], &b[0], len(t.Classes), &tileConstants[0])
		return
	}
	size := t.States + 1
	for first := 0; first < len(dst); first += size {
		meetPlain(dst[first:][:size], a[first:], b[first:])
	}
}

// meetPlain takes one tile. It compares bits, which for numbers that are not negative is quicker and the same.
func meetPlain(dst, a, b []Row) {
	const least = (127 - level) << 23
	states := len(dst) - 1
	var largest Masks
	for x := range states {
		out, u, v := &dst[x], &a[x], &b[x]
		for lane := range out {
			out[lane] = u[lane] * v[lane]
			largest[lane] = max(largest[lane], math.Float32bits(out[lane]))
		}
	}
	var factors Row
	for lane, pattern := range &largest {
		excess := int(pattern>>23) - 127 - level
		factors[lane] = powerOfTwo(-excess)
		dst[states][lane] = a[states][lane] + b[states][lane] + float32(excess)
	}
	for x := range states {
		out := &dst[x]
		for lane, factor := range &factors {
			out[lane] = math.Float32frombits(max(least, math.Float32bits(out[lane]*factor)))
		}
	}
}

func powerOfTwo(exponent int) float32 { return math.Float32frombits(uint32(exponent+127) << 23) }

// Merge is the Meet of what Send makes of a and of b. dst is neither.
func (t *Tiling) Merge(dst []Row, toA []float32, a []Row, toB []float32, b []Row) {
	size := t.States * t.States
	dst = dst[:t.Rows()]
	a = a[:len(dst)]
	b = b[:len(dst)]
	toA = toA[:4*size]
	toB = toB[:4*size]
	if vectorized {
		mergers.of(t)(&dst[0], &toA[0], &a[0], &toB[0], &b[0], &t.Classes[0], len(t.Classes), &tileConstants[0])
		return
	}
	t.Send(dst, toA, a)
	var other [17]Row
	for i, class := range t.Classes {
		values, exponents := t.tile(b, i)
		productPlain(other[:t.States], toB[int(class)*size:], t.States, values)
		other[t.States] = *exponents
		own := dst[i*(t.States+1):][:t.States+1]
		meetPlain(own, own, other[:])
	}
}

// Spectrum multiplies two tiles in the eigenbasis, whose one matrix serves all classes. The last state, which is to be
// that of the eigenvalue 0, gives way to their overlap:
//
//	dst[i] = (basis·a)[i]·(basis·b)[i],  dst[last] = Σ_x chances[x]·a[x]·b[x]
func (t *Tiling) Spectrum(dst []Row, basis []float32, a, b []Row, chances []float32) {
	dst = dst[:t.Rows()]
	a = a[:len(dst)]
	b = b[:len(dst)]
	basis = basis[:t.States*t.States]
	chances = chances[:t.States]
	if vectorized {
		spectra.of(t)(&dst[0], &basis[0], &a[0], &b[0], &chances[0], len(t.Classes))
		return
	}
	last := t.States - 1
	var other [16]Row
	for i := range t.Classes {
		values, exponents := t.tile(dst, i)
		first, ofFirst := t.tile(a, i)
		second, ofSecond := t.tile(b, i)
		productPlain(values[:last], basis, t.States, first)
		productPlain(other[:last], basis, t.States, second)
		for x := range last {
			out, factors := &values[x], &other[x]
			for lane := range out {
				out[lane] *= factors[lane]
			}
		}
		values[last] = overlapPlain(first, second, chances)
		*exponents = addRows(ofFirst, ofSecond)
	}
}

func overlapPlain(a, b []Row, chances []float32) (sum Row) {
	for x, chance := range chances {
		u, v := &a[x], &b[x]
		for lane := range sum {
			sum[lane] += chance * u[lane] * v[lane]
		}
	}
	return sum
}

func addRows(a, b *Row) (sum Row) {
	for lane := range sum {
		sum[lane] = a[lane] + b[lane]
	}
	return sum
}
