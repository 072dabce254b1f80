package aligning

import (
	"rnamf/internal/numeric/kernel"
	"rnamf/internal/numeric/reuse"
	"rnamf/internal/solver/lattice"
)

// First is the memory of the first round.
type First struct {
	band    lattice.Band
	anchors anchors
	grown   []kernel.Lanes
}

// Weigh gives a lattice the first round's weights, within the band that the sequences' anchors leave, and returns them:
//
//	match(i,k) = exp(traits(i)·traits(k)) · match(i) · match(k),  and enter and leave without the first factor
func (f *First) Weigh(l *lattice.Lattice, x, y *Sequence, ofX, ofY *Sites) []lattice.Roles {
	band := &f.band
	f.anchors.cover(band, x.bases, y.bases)
	weights := l.AllWeights(band)
	var traits [Traits]kernel.Lanes
	for first := 0; first < x.Len(); first += Lanes {
		end := min(first+Lanes, x.Len())
		low, high := band.Low[first], band.High[end-1]
		for i := first; i < end; i++ {
			for k, trait := range ofX.traitsOf(i) {
				traits[k][i-first] = trait
			}
		}
		f.grown = reuse.Sized(f.grown, high-low)
		kernel.MatVec(f.grown, ofY.Traits[low*Traits:], traits[:])
		kernel.Growth(f.grown, f.grown, 1)
		for i := first; i < end; i++ {
			row, own, lane := lattice.Row(band, weights, i), ofX.factors[i], (i-first)%Lanes
			grown, others := f.grown[band.Low[i]-low:][:len(row)], ofY.factors[band.Low[i]:][:len(row)]
			for k := range row {
				other := &others[k]
				row[k].Match = (1 + grown[k][lane]) * own[Match] * other[Match]
				row[k].Enter = own[Enter] * other[Enter]
				row[k].Leave = own[Leave] * other[Leave]
			}
		}
	}
	return weights
}
