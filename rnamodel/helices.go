package rnamodel

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/model/census"
)

// Occupancy returns for each column the share of the sequences that have no gap there. Copies count once, and a partial
// sequence only from its first base to its last. A share is 0 only if every row has a gap, and if there is nothing but
// gaps every share is 1.
func (d *Data) Occupancy() []float64 {
	shares := make([]float64, len(d.Structure))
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
// from one strand to the next.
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
	for five, three := range d.Structure {
		if three < five || !isPaired(five) {
			continue
		}
		if helices == nil || rank[five] != rank[last.Five]+1 || rank[three] != rank[last.Three]-1 {
			helices = append(helices, nil)
		}
		last = Pair{five, three}
		helices[len(helices)-1] = append(helices[len(helices)-1], last)
	}
	return helices
}
