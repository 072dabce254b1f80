package report

import (
	"cmp"
	"io"
	"slices"

	"rnamf/rnamodel"
)

type foldPage struct {
	pageBase
	Evidence []pageFoldPair `json:"evidence"` // of each of Pairs
	Others   []pageArc      `json:"others"`
}

type pageFoldPair struct {
	Probability float64 `json:"p"`
	Canonical   float64 `json:"canonical"`
	Changes     [3]int  `json:"changes"`
	Fate        fate    `json:"fate,omitempty"`
}

// pageArc is a pair that the structure lacks: an alternative, or one that was given.
type pageArc struct {
	Sites       [2]int  `json:"sites"`
	Probability float64 `json:"p"`
	IsGiven     bool    `json:"given,omitempty"`
}

func (f *Fold) writePage(w io.Writer) error {
	frame := newPageFrame(f.Record, f.headlines(), f.details())
	page := foldPage{newPageBase(frame, f.Data, f.Structure), []pageFoldPair{}, []pageArc{}}
	fates := map[rnamodel.Pair]fate{}
	for _, p := range f.compared() {
		if fates[p.Pair] = p.fate; p.fate == dropped {
			probability := rounded(f.probabilityOf(p.Five, p.Three))
			page.Others = append(page.Others, pageArc{[2]int{p.Five, p.Three}, probability, true})
		}
	}
	for _, p := range f.Pairs {
		sites := [2]int{p.Five, p.Three}
		if f.Structure[p.Five] == p.Three {
			changes := [3]int{p.Compensatory, p.HalfCompensatory, p.Breaking}
			page.Pairs = append(page.Pairs, sites)
			evidence := pageFoldPair{rounded(p.Probability), rounded(p.Canonical), changes, fates[p.Pair]}
			page.Evidence = append(page.Evidence, evidence)
		} else if fates[p.Pair] != dropped {
			page.Others = append(page.Others, pageArc{Sites: sites, Probability: rounded(p.Probability)})
		}
	}
	// The likeliest are drawn last, on top.
	slices.SortStableFunc(page.Others, func(a, b pageArc) int { return cmp.Compare(a.Probability, b.Probability) })
	return writePage(w, asJSON(page), f.Title, "fold.html", append(structureScripts(), "fold.js")...)
}
