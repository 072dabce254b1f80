package indel

import (
	"bytes"
	"math"
	"slices"

	"rnamf/internal/model/census"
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

// reader tells what the rows show, column by column.
type reader struct {
	*rnamodel.Data
	census              *census.Census
	endGapsAreDeletions bool
	extents             []census.Span // by node
	molecule            census.Span   // beyond which the columns are flanks
}

func newReader(d *rnamodel.Data, endGapsAreDeletions bool) *reader {
	r := &reader{Data: d, census: census.Of(d.Rows), endGapsAreDeletions: endGapsAreDeletions}
	for _, row := range d.Rows {
		r.extents = append(r.extents, census.Extent(row))
	}
	r.molecule = r.census.Core
	for _, pair := range d.Structure.Pairs() { // whoever gave the structure knows these for a part of the molecule
		r.molecule.First = min(r.molecule.First, pair.Five)
		r.molecule.End = max(r.molecule.End, pair.Three+1)
	}
	return r
}

// isFlank reports whether a column lies beside the molecule, so that the rows which stop short of it do lack it.
func (r *reader) isFlank(site int) bool { return !r.endGapsAreDeletions && !r.molecule.Has(site) }

func (r *reader) isEmpty(site int) bool {
	return r.census.Columns == nil || r.census.Columns[site].IsEmpty
}

func (r *reader) cell(node, site int) byte {
	if r.extents[node].IsEmpty() { // a row with nothing read is a missing sequence, and no deletion of everything
		return unknown
	}
	isGap := r.Rows[node][site] == msa.Gap
	isInside := r.extents[node].Has(site)
	switch {
	case isGap && (isInside || r.endGapsAreDeletions || r.isFlank(site)):
		return gap
	case isInside:
		return base
	}
	return unknown // an N there may be no more than padding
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
		if r.isEmpty(site) {
			bySite = append(bySite, empty)
			continue
		}
		for node := range cells {
			cells[node] = r.cell(node, site)
		}
		p := full
		if bytes.IndexByte(cells, gap) >= 0 {
			k := key{string(cells), r.isFlank(site)}
			if known[k] == nil {
				known[k] = &pattern{cells: slices.Clone(cells), isFlank: k.isFlank}
				distinct = append(distinct, known[k])
			}
			p = known[k]
		}
		switch {
		case p.isFlank:
		case p == previous && p != full:
			p.weight += repeatWeight
		default:
			p.weight++
		}
		bySite = append(bySite, p)
		previous = p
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
		if !extent.IsEmpty() {
			cells[node] = shown
		}
	}
	return cells
}
