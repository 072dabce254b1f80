package lattice

import (
	"math"

	"rnamf/internal/numeric/reuse"
)

// Roles has a number for each role of a cell: as a match, and as a match that a gap comes before, or after.
type Roles struct{ Match, Enter, Leave float64 }

// Lattice is all the alignments within a band that have a match. One weighs the product of its cells' roles and its gaps.
// Call Weights with a closed band and fill them in, and then ask for Probabilities or Counts. Memory is reused.
type Lattice struct {
	*Band
	LogSum float64 // of the weights of all alignments

	weights     []Roles
	short, long steps
	ends        ends

	scale, begun []float64 // by row: what keeps its sums near 1, and the product of those before it
	matched      []float64 // by cell: the sum over all that ends with its match; and at last its probability
	sum          float64   // of all alignments, times all scales
	front        []state   // by column, for the row in hand
	counts       *Counts   // nil if they are not wanted
	trace        []arrival // by cell, for the counts
}

// state is what a cell passes on: to the next match, without a gap and through one, and to the gaps of the cell below.
// Backward, it is the derivatives of LogSum by those.
type state struct{ match, gap, short, long float64 }

// Weights returns a weight of 0 for each role of each cell, for the caller to change.
func (l *Lattice) Weights(b *Band) []Roles {
	clear(l.AllWeights(b))
	return l.weights
}

// AllWeights is Weights for a caller that sets every one.
func (l *Lattice) AllWeights(b *Band) []Roles {
	l.Band = b
	l.weights = reuse.Sized(l.weights, l.Cells())
	return l.weights
}

// Probabilities returns that of each cell's match. The next call overwrites them.
func (l *Lattice) Probabilities(gaps *Gaps) []float64 {
	l.counts = nil
	l.run(gaps)
	return l.matched
}

func (l *Lattice) run(gaps *Gaps) {
	l.short = gaps.steps(0)
	l.long = gaps.steps(1)
	l.ends.reset(gaps, l.columns)
	l.forward()
	if l.sum > 0 {
		l.backward()
	}
}

// vanishing is the least weight of starting or stopping. It keeps every sum from the slow subnormal numbers.
const vanishing = 1e-200

// forward sums over the beginnings of alignments. With X for the gaps that skip a site of the first sequence, and Y for
// those of the second, each in both classes:
//
//	M(i,k) = match(i,k) · (start(i,k) + M(i-1,k-1) + enter(i,k) · Σ (X + Y)(i-1,k-1))
//	X(i,k) = open · leave(i-1,k) · M(i-1,k) + extend · X(i-1,k)
//	Y(i,k) = open · leave(i,k-1) · M(i,k-1) + extend · Y(i,k-1) + turn · X(i,k-1)
func (l *Lattice) forward() {
	rows := len(l.Low)
	l.scale = reuse.Sized(l.scale, rows)
	l.begun = reuse.Sized(l.begun, rows)
	l.matched = reuse.Sized(l.matched, l.Cells())
	l.front = reuse.Zeroed(l.front, l.columns)
	l.sum = 0
	l.LogSum = 0
	begun, total, scales := 1.0, 1.0, 1.0
	for i := range rows {
		l.scale[i] = 1 / total
		l.begun[i] = begun
		going, stopped := l.forwardRow(i)
		l.sum = l.sum*l.scale[i] + stopped
		begun = max(vanishing, begun*l.scale[i])
		scales *= total
		if scales > 1e100 || scales < 1e-100 {
			l.LogSum += math.Log(scales)
			scales = 1
		}
		total = begun + going + l.sum
	}
	l.LogSum += math.Log(scales * l.sum)
}

// forwardRow returns the sum of what goes on from the row, and of the alignments that stop in it.
func (l *Lattice) forwardRow(i int) (going, stopped float64) {
	weights, low := Row(l.Band, l.weights, i), l.Low[i]
	front := l.front[low:][:len(weights)]
	matched := Row(l.Band, l.matched, i)[:len(weights)]
	start := l.ends.start[endClass(i)][low:][:len(weights)]
	stop := l.ends.stop[endClass(len(l.Low)-1-i)][low:][:len(weights)]
	var match, gap, shortY, longY float64 // from the cell before on the diagonal, and from that before in the row
	if i > 0 && low > l.Low[i-1] {
		match, gap = l.front[low-1].match, l.front[low-1].gap
	}
	scale, begun := l.scale[i], l.begun[i]
	for k := range weights {
		w, s := &weights[k], &front[k]
		m := scale * w.Match * (begun*start[k] + match + w.Enter*gap)
		shortX, longX := scale*s.short, scale*s.long
		if l.counts != nil {
			l.trace[l.first[i]+k] = arrival{gap, shortX, longX, shortY, longY}
		}
		match, gap = s.match, s.gap
		left := m * w.Leave
		s.match = m
		s.gap = (shortX + longX) + (shortY + longY)
		s.short = l.short.open*left + l.short.extend*shortX
		s.long = l.long.open*left + l.long.extend*longX
		shortY = l.short.extend*shortY + (l.short.open*left + l.short.turn*shortX)
		longY = l.long.extend*longY + (l.long.open*left + l.long.turn*longX)
		matched[k] = m
		going += m + s.gap
		stopped += m * stop[k]
	}
	return going, stopped
}

// backward takes the derivatives of LogSum through the steps of forward, in reverse. A match's probability is its
// forward sum times that derivative.
func (l *Lattice) backward() {
	clear(l.front)
	finish := 1 / l.sum
	for i := len(l.Low) - 1; i >= 0; i-- {
		l.backwardRow(i, finish)
		finish = max(vanishing, finish*l.scale[i])
	}
}

func (l *Lattice) backwardRow(i int, finish float64) {
	weights, low, high := Row(l.Band, l.weights, i), l.Low[i], l.High[i]
	front := l.front[low:][:len(weights)]
	matched := Row(l.Band, l.matched, i)[:len(weights)]
	stop := l.ends.stop[endClass(len(l.Low)-1-i)][low:][:len(weights)]
	var match, gap, shortY, longY float64 // from the next cell on the diagonal, and from the next in the row
	if i+1 < len(l.Low) && high < l.High[i+1] {
		match, gap = l.front[high].match, l.front[high].gap
	}
	scale := l.scale[i]
	for k := len(weights) - 1; k >= 0; k-- {
		w, s := &weights[k], &front[k]
		byShort, byLong := l.short.open*(s.short+shortY), l.long.open*(s.long+longY)
		byMatch := finish*stop[k] + match + w.Leave*(byShort+byLong)
		shortX := gap + l.short.extend*s.short + l.short.turn*shortY
		longX := gap + l.long.extend*s.long + l.long.turn*longY
		if l.counts != nil {
			l.count(i, low+k, departure{byMatch, finish * stop[k], byShort, byLong, arrival{gap, shortX, longX, shortY, longY}})
		}
		shortY = gap + l.short.extend*shortY
		longY = gap + l.long.extend*longY
		match, gap = s.match, s.gap
		s.match = scale * w.Match * byMatch
		s.gap = s.match * w.Enter
		s.short = scale * shortX
		s.long = scale * longX
		matched[k] *= byMatch
	}
}
