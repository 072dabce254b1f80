package lattice

import "rnamf/internal/numeric/reuse"

// Counts is how often an alignment is expected to use each weight. That is also the gradient of LogSum by their logarithms.
type Counts struct {
	Cells []Roles
	Gaps  Gaps
}

// arrival is the forward sums of a cell's gaps, and of the gap that its match may close.
type arrival struct{ gap, shortX, longX, shortY, longY float64 }

// departure is the derivatives of LogSum: by a cell's match, by the parts of that which stop or open a gap, and by its gaps.
// Those of Y are by what the cell passes to the next in its row.
type departure struct {
	match, stop, openShort, openLong float64
	arrival
}

// Count sets counts, in the memory that it has.
func (l *Lattice) Count(gaps *Gaps, counts *Counts) {
	counts.Cells = reuse.Zeroed(counts.Cells, l.Cells())
	counts.Gaps = Gaps{}
	l.counts = counts
	l.trace = reuse.Sized(l.trace, l.Cells())
	l.run(gaps)
}

func (l *Lattice) count(i, k int, by departure) {
	cell, gaps := l.Index(i, k), &l.counts.Gaps
	w, m, at := &l.weights[cell], l.matched[cell], &l.trace[cell]
	byArrival := l.scale[i] * w.Match * by.match
	left := m * w.Leave
	l.counts.Cells[cell] = Roles{
		Match: m * by.match,
		Enter: byArrival * w.Enter * at.gap,
		Leave: left * (by.openShort + by.openLong),
	}
	gaps[Open] += left * by.openShort
	gaps[Open+1] += left * by.openLong
	gaps[Extend] += at.shortX*by.shortX + at.shortY*(by.gap+l.short.extend*by.shortY)
	gaps[Extend+1] += at.longX*by.longX + at.longY*(by.gap+l.long.extend*by.longY)
	gaps[Both] += at.shortX * l.short.turn * by.shortY
	gaps[Both+1] += at.longX * l.long.turn * by.longY
	gaps[EndIndex(i, k)] += byArrival * l.begun[i] * l.ends.start[endClass(i)][k]
	gaps[EndIndex(len(l.Low)-1-i, l.columns-1-k)] += m * by.stop
}
