package fold

import (
	"cmp"
	"fmt"
	"slices"

	"rnamf/internal/folding"
	"rnamf/internal/format/columns"
	"rnamf/internal/format/pairing"
	"rnamf/internal/format/textio"
	"rnamf/internal/model/census"
	"rnamf/internal/model/patterns"
	"rnamf/msa"
	"rnamf/rnamodel"
)

// Known is what is known of a structure beforehand. The probabilities are conditional on it.
type Known struct {
	Pairs    []rnamodel.Pair // that it has; they may cross
	Unpaired []int           // sites
	// Parts, if set, has each gene folded apart, and no pair of the structure split between two parts.
	Parts rnamodel.Parts
}

func (s Settings) known() Known { return *cmp.Or(s.Known, &Known{}) }

func (k Known) isEmpty() bool { return len(k.Pairs)+len(k.Unpaired) == 0 }

// partners returns the pairs as a structure of some width.
func (k Known) partners(width int) rnamodel.Structure {
	s := pairing.Open(width)
	for _, pair := range k.Pairs {
		s[pair.Five] = pair.Three
		s[pair.Three] = pair.Five
	}
	return s
}

func (k Known) validate(a *msa.Alignment) error {
	var bad textio.Offenders
	isTaken := make([]bool, a.Columns())
	for _, site := range slices.Concat(patterns.SitesOf(k.Pairs), k.Unpaired) {
		if site < 0 || site >= len(isTaken) || isTaken[site] {
			return fmt.Errorf("column %d is to be kept in two ways, or lies outside the alignment", site+1)
		}
		isTaken[site] = true
	}
	for _, pair := range k.Pairs {
		hasBoth := func(s msa.Sequence) bool {
			return census.IsRead(s.Bases[pair.Five]) && census.IsRead(s.Bases[pair.Three])
		}
		joinsStrands := slices.ContainsFunc(a.StrandBreaks, func(site int) bool { return site > pair.Five && site < pair.Three })
		switch {
		case pair.Three-pair.Five <= pairing.ShortestHairpin && !joinsStrands:
			bad.Add("%d–%d encloses fewer than %d columns", pair.Five+1, pair.Three+1, pairing.ShortestHairpin)
		case !slices.ContainsFunc(a.Sequences, hasBoth):
			bad.Add("%d–%d has both bases in no sequence, or is left out", pair.Five+1, pair.Three+1)
		}
	}
	return bad.Err("pairs to keep cannot form", "Write . for them.")
}

// within returns what it says of the ascending sites of one gene, numbered from 0.
func (k Known) within(sites []int) Known {
	return Known{Pairs: rnamodel.CutPairs(k.Pairs, sites), Unpaired: columns.Ranks(k.Unpaired, sites)}
}

// on needs a profile that has the paired sites.
func (k Known) on(p *folding.Profile) folding.Keep {
	if k.isEmpty() {
		return folding.Keep{}
	}
	own := k.within(p.Sites)
	keep := folding.Keep{Partners: own.partners(len(p.Sites)), IsTaken: make([]bool, len(p.Sites))}
	for _, column := range slices.Concat(patterns.SitesOf(own.Pairs), own.Unpaired) {
		keep.IsTaken[column] = true
	}
	return keep
}
