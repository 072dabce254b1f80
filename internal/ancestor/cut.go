package ancestor

import (
	"rnamf/internal/format/columns"
	"rnamf/rna"
	"rnamf/rnamodel"
)

// Cut returns the posterior in some ascending sites, numbered from 0. They hold all of a helix, or none of it.
func (p *Posterior) Cut(sites []int) *Posterior {
	cut := &Posterior{
		Sequence: columns.Of(p.Sequence, sites), Bases: columns.Of(p.Bases, sites), GapDoubt: columns.Of(p.GapDoubt, sites),
		StrandBreaks: columns.Ranks(p.StrandBreaks, sites), DoubtfulColumns: columns.Ranks(p.DoubtfulColumns, sites),
	}
	if p.Pairs != nil {
		cut.Pairs = []rna.PairStates{}
	}
	first := 0
	for _, h := range p.Helices {
		if own := rnamodel.Helix(rnamodel.CutPairs(h, sites)); len(own) == len(h) {
			cut.Helices = append(cut.Helices, own)
			cut.Pairs = append(cut.Pairs, p.Pairs[first:first+len(h)]...)
		}
		first += len(h)
	}
	return cut
}
