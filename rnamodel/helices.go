package rnamodel

import (
	"slices"

	"rnamf/internal/model/coverage"
	"rnamf/msa"
)

// Occupancy returns for each column the share of the sequences that have no gap there. Identical sequences count
// once, and a partial one only from its first base to its last. A share is 0 only if every row has a gap, and
// if there is nothing but gaps every share is 1.
func (d *Data) Occupancy() []float64 {
	columns := len(d.Structure)
	filled, read, hasLetter := make([]float64, columns), make([]float64, columns), make([]bool, columns)
	for _, row := range coverage.Distinct(d.Rows) {
		first, end := coverage.Extent(row)
		for site, code := range row {
			hasLetter[site] = hasLetter[site] || code != msa.Gap
			if site >= first && site < end {
				read[site]++
				if code != msa.Gap {
					filled[site]++
				}
			}
		}
	}
	isBlank := !slices.Contains(hasLetter, true)
	for site := range filled {
		switch {
		case filled[site] > 0:
			filled[site] /= read[site]
		case hasLetter[site] || isBlank: // only an N beyond the end of its sequence
			filled[site] = 1 / (read[site] + 1)
		}
	}
	return filled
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
