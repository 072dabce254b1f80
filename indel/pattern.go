package indel

import (
	"bytes"
	"math"
	"slices"

	"rnamf/internal/model/coverage"
	"rnamf/msa"
	"rnamf/rnamodel"
)

// What a node shows in a column.
const (
	unknown byte = iota
	base
	gap
)

// pattern is the columns whose nodes show the same.
type pattern struct {
	cells   []byte  // by node; nil once they are no longer needed
	weight  float64 // in the fit of the mixture
	isFlank bool

	likelihoods *byClass
	chances     []uint16 // of a base, by node; or nil if each is everywhere
	everywhere  uint16
	changes     []change
}

func (p *pattern) chanceAt(node int) uint16 {
	if p.chances == nil {
		return p.everywhere
	}
	return p.chances[node]
}

func (p *pattern) has(node int) bool { return p.chanceAt(node) > math.MaxUint16/2 }

// leastEndGaps is the share of the distinct rows that must stop short of a column to make it a flank.
const leastEndGaps = 2.0 / 3

// reader tells what the rows show, column by column.
type reader struct {
	*rnamodel.Data
	endGapsAreDeletions bool
	extents             [][2]int // by node
	isFlank             []bool   // by site
}

func newReader(d *rnamodel.Data, endGapsAreDeletions bool) *reader {
	r := &reader{Data: d, endGapsAreDeletions: endGapsAreDeletions, isFlank: make([]bool, len(d.Structure))}
	for _, row := range d.Rows {
		first, end := coverage.Extent(row)
		r.extents = append(r.extents, [2]int{first, end})
	}
	if !endGapsAreDeletions {
		r.findFlanks()
	}
	return r
}

// findFlanks marks the columns beyond the outermost pairs that few rows reach. They more likely lie beside the
// molecule than in a part of it that most sequences miss.
func (r *reader) findFlanks() {
	stopShort, rows := make([]float64, len(r.Structure)), 0.0
	for _, row := range coverage.Distinct(r.Rows) {
		first, end := coverage.Extent(row)
		if first == end {
			continue
		}
		rows++
		for site, letter := range row {
			if letter == msa.Gap && (site < first || site >= end) {
				stopShort[site]++
			}
		}
	}
	firstPaired, lastPaired := len(r.Structure), -1
	for _, pair := range r.Structure.Pairs() {
		firstPaired, lastPaired = min(firstPaired, pair.Five), max(lastPaired, pair.Three)
	}
	for site, count := range stopShort {
		r.isFlank[site] = count > 0 && count/rows >= leastEndGaps && (site < firstPaired || site > lastPaired)
	}
}

func (r *reader) cell(node, site int) byte {
	first, end := r.extents[node][0], r.extents[node][1]
	if first == end { // a row with nothing read is a missing sequence, and no deletion of everything
		return unknown
	}
	isGap, isInside := r.Rows[node][site] == msa.Gap, site >= first && site < end
	switch {
	case isGap && (isInside || r.endGapsAreDeletions || r.isFlank[site]):
		return gap
	case isInside:
		return base
	}
	return unknown // an N there may be no more than padding
}

func (r *reader) isEmpty(site int) bool {
	return !slices.ContainsFunc(r.Rows, func(row []byte) bool { return row != nil && row[site] != msa.Gap })
}

// repeatWeight is how much a column counts in the fit if it repeats the one before, as within one long insertion.
const repeatWeight = 0.3

// findPatterns returns each site's pattern, and those that the model must solve. Of these the last has a base at
// every tip, and stands for the columns without a gap.
func (r *reader) findPatterns() (bySite, distinct []*pattern) {
	empty, full := &pattern{}, &pattern{everywhere: math.MaxUint16}
	type key struct {
		cells   string
		isFlank bool
	}
	known, cells := map[key]*pattern{}, make([]byte, len(r.Rows))
	var previous *pattern
	for site := range r.Structure {
		for node := range cells {
			cells[node] = r.cell(node, site)
		}
		p := full
		if bytes.IndexByte(cells, base) < 0 && r.isEmpty(site) {
			bySite = append(bySite, empty)
			continue
		} else if bytes.IndexByte(cells, gap) >= 0 {
			k := key{string(cells), r.isFlank[site]}
			if p = known[k]; p == nil {
				p = &pattern{cells: slices.Clone(cells), isFlank: k.isFlank}
				known[k], distinct = p, append(distinct, p)
			}
		}
		switch {
		case p.isFlank:
		case p == previous && p != full:
			p.weight += repeatWeight
		default:
			p.weight++
		}
		bySite, previous = append(bySite, p), p
	}
	if len(distinct) == 0 {
		return bySite, nil
	}
	return bySite, append(distinct, &pattern{cells: r.everywhere(base), weight: full.weight})
}

// everywhere returns the cells of a column in which all rows show the same.
func (r *reader) everywhere(shown byte) []byte {
	cells := make([]byte, len(r.Rows))
	for node, extent := range r.extents {
		if extent[0] < extent[1] {
			cells[node] = shown
		}
	}
	return cells
}
