package rnamodel

import (
	"slices"

	"rnamf/msa"
)

// Occupancy returns for each column the share of the sequences that have no gap there. Rows of nothing but gaps
// are not counted, and with no other rows every share is 1.
func (d *Data) Occupancy() []float64 {
	filled := make([]float64, len(d.Structure))
	rows := 0.0
	for _, row := range d.Rows {
		if !slices.ContainsFunc(row, func(code byte) bool { return code != msa.Gap }) {
			continue
		}
		rows++
		for site, code := range row {
			if code != msa.Gap {
				filled[site]++
			}
		}
	}
	if rows == 0 {
		return slices.Repeat([]float64{1}, len(filled))
	}
	for site := range filled {
		filled[site] /= rows
	}
	return filled
}

// Helices returns the helices that the model takes, in the order of their first sites.
//
// They are those of the structure once the empty columns are taken out, which leaves the partner of such a column
// unpaired. A helix also runs on across unpaired columns whose Occupancy is at most joinInserts.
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
		if isPaired(site) || share > joinInserts {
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
