package rnamodel

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/model/census"
)

// Occupancy returns for each column the share of the sequences that have no gap there. Copies count once, and a partial
// sequence only from its first base to its last. A share is 0 only if every row has a gap, and if there is nothing but
// gaps every share is 1. Each gene counts as a sequence of its own.
func (d *Data) Occupancy() []float64 {
	shares := make([]float64, len(d.Structure))
	if d.Parts != nil {
		for _, gene := range d.Parts.Genes() {
			for k, share := range d.Cut(gene.Sites).Occupancy() {
				shares[gene.Sites[k]] = share
			}
		}
		return shares
	}
	columns := census.Of(d.Rows).Columns
	for site := range min(len(shares), len(columns)) {
		shares[site] = columns[site].Occupancy()
	}
	if floats.Sum(shares) == 0 {
		floats.AddConst(1, shares)
	}
	return shares
}

// Helices returns the helices that the model takes, in the order of their first sites.
//
// They are those of the structure once the empty columns are taken out, which leaves the partner of such a column
// unpaired. A helix also runs on across unpaired columns whose Occupancy is at most joinInserts, but never
// from one strand or part to the next.
func (d *Data) Helices(joinInserts float64) []Helix {
	occupancy := d.Occupancy()
	isPaired := func(site int) bool {
		partner := d.Structure[site]
		return partner != Unpaired && occupancy[site] > 0 && occupancy[partner] > 0
	}
	// rank counts the columns up to each that would end a helix.
	rank := make([]int, len(occupancy))
	count := 0
	for site, share := range occupancy {
		if isPaired(site) || share > joinInserts || slices.Contains(d.StrandBreaks, site) {
			count++
		}
		rank[site] = count
	}
	var helices []Helix
	var last Pair
	partOf := d.Parts.BySite(len(d.Structure))
	for five, three := range d.Structure {
		if three < five || !isPaired(five) {
			continue
		}
		isStacked := rank[five] == rank[last.Five]+1 && rank[three] == rank[last.Three]-1
		if helices == nil || !isStacked || partOf[five] != partOf[last.Five] {
			helices = append(helices, nil)
		}
		last = Pair{five, three}
		helices[len(helices)-1] = append(helices[len(helices)-1], last)
	}
	return helices
}
