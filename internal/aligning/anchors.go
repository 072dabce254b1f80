package aligning

import (
	"math"

	"rnamf/internal/numeric/reuse"
	"rnamf/internal/solver/lattice"
)

// anchors narrows the first round's band to the rectangles between long words that two sequences share.
type anchors struct {
	table []word // by hash, with open addressing
}

// word is some bases, and where the two sequences have it.
type word struct {
	code     uint32 // with a leading 1, so that 0 is an empty slot
	inX, inY int32  // a site from 1, or 0 for none, or repeated
}

const repeated = -1

// box is the sites from x up to xEnd of one sequence, and from y up to yEnd of the other.
type box struct{ x, xEnd, y, yEnd int }

const (
	// anchorMargin is how far an alignment may stray from an anchor.
	anchorMargin = 6
	// smallBox is the number of cells under which anchors would save little.
	smallBox = 60 * 60
	// surplusBases is by how many an anchor is longer than the longest word that a box would share by chance.
	surplusBases = 4
	longestWord  = 15
)

func (a *anchors) cover(band *lattice.Band, x, y []uint8) {
	band.Reset(len(x), len(y))
	a.split(band, x, y, box{0, len(x), 0, len(y)})
	band.Close()
}

// split covers a box. The smaller boxes between its anchors can trust shorter words.
func (a *anchors) split(band *lattice.Band, x, y []uint8, b box) {
	var chain []lattice.Match
	cells := (b.xEnd - b.x) * (b.yEnd - b.y)
	if cells > smallBox {
		length := min(longestWord, int(math.Round(math.Log2(float64(cells))/2))+surplusBases)
		chain = lattice.Heaviest(a.shared(x[b.x:b.xEnd], y[b.y:b.yEnd], length), b.yEnd-b.y)
	}
	if len(chain) == 0 {
		b.cover(band)
		return
	}
	next := b
	for _, m := range chain {
		next.xEnd = b.x + int(m.Row)
		next.yEnd = b.y + int(m.Column)
		a.split(band, x, y, next)
		next.x = next.xEnd + 1
		next.y = next.yEnd + 1
	}
	a.split(band, x, y, box{next.x, b.xEnd, next.y, b.yEnd})
}

// cover leaves out the far corners of a huge box. Only sequences that are hardly related have one, and it would take
// gigabytes.
func (b box) cover(band *lattice.Band) {
	const farthest = 600 // from the diagonals through the box's two corners
	surplus := (b.yEnd - b.y) - (b.xEnd - b.x)
	for i := b.x - 1; i <= b.xEnd; i++ {
		diagonal := b.y + i - b.x
		low, high := diagonal+min(0, surplus)-farthest, diagonal+max(0, surplus)+farthest
		band.Cover(i, max(low, b.y-1-anchorMargin), i, min(high, b.yEnd+anchorMargin))
	}
}

// shared returns the middle of each word that both sequences have just once.
func (a *anchors) shared(x, y []uint8, length int) (middles []lattice.Match) {
	a.table = reuse.Zeroed(a.table, 2*(len(x)+len(y)))
	once := func(known *int32, last int) {
		if *known == 0 {
			*known = int32(last + 1 - length/2)
		} else {
			*known = repeated
		}
	}
	eachWord(x, length, func(last int, code uint32) { once(&a.find(code).inX, last) })
	eachWord(y, length, func(last int, code uint32) { once(&a.find(code).inY, last) })
	eachWord(x, length, func(_ int, code uint32) {
		if w := a.find(code); w.inX > 0 && w.inY > 0 {
			middles = append(middles, lattice.Match{Row: w.inX - 1, Column: w.inY - 1, Gain: 1})
		}
	})
	return middles
}

func (a *anchors) find(code uint32) *word {
	const goldenRatio = 0x9e3779b9 // times 2³², which spreads the codes evenly
	slot := int(uint64(code*goldenRatio) * uint64(len(a.table)) >> 32)
	for a.table[slot].code != code && a.table[slot].code != 0 {
		slot = (slot + 1) % len(a.table)
	}
	a.table[slot].code = code
	return &a.table[slot]
}

// eachWord visits the words without an unknown base. A code has two bits for each base, after a leading 1.
func eachWord(bases []uint8, length int, visit func(last int, code uint32)) {
	lead := uint32(1) << (2 * length)
	code, known := uint32(0), 0
	for site, base := range bases {
		known++
		if base == unknown {
			known = 0
		}
		code = (code<<2 | uint32(base%baseCount)) & (lead - 1)
		if known >= length {
			visit(site, lead|code)
		}
	}
}
