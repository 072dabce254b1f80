package page

import (
	"cmp"
	"io"
	"slices"

	"rnamf/internal/app/outdir"
	"rnamf/internal/app/report"
	"rnamf/internal/app/report/figure"
	"rnamf/internal/findings"
	"rnamf/internal/prose"
	"rnamf/rnamodel"
)

type foldPage struct {
	pageFrame
	figure.Structure
	Evidence []pageFoldPair `json:"evidence"` // of each of Pairs
	Others   []pageArc      `json:"others"`
}

type pageFoldPair struct {
	Canonical float64       `json:"canonical"`
	Changes   [3]int        `json:"changes"`
	Fate      findings.Fate `json:"fate,omitempty"`
}

// pageArc is a pair that the structure lacks: an alternative, or one that was given.
type pageArc struct {
	Sites       [2]int  `json:"sites"`
	Probability float64 `json:"p"`
	IsGiven     bool    `json:"given,omitempty"`
}

// Fold returns the page of a predicted structure.
func Fold(record *report.Record, f *prose.Fold) outdir.File {
	return file(func(w io.Writer) error { return writeFold(w, record, f) })
}

func writeFold(w io.Writer, record *report.Record, f *prose.Fold) error {
	frame := newPageFrame(record, f.Numbering, f.Headlines(), f.Details())
	page := foldPage{frame, structureOf(f.Alignment, f.Structure), []pageFoldPair{}, []pageArc{}}
	fates := map[rnamodel.Pair]findings.Fate{}
	for _, p := range f.Compared() {
		fates[p.Pair] = p.Fate
		if p.Fate == findings.Dropped {
			probability := rounded(f.ProbabilityOf(p.Five, p.Three))
			page.Others = append(page.Others, pageArc{[2]int{p.Five, p.Three}, probability, true})
		}
	}
	for _, p := range f.Pairs {
		sites := [2]int{p.Five, p.Three}
		if f.Structure[p.Five] == p.Three {
			changes := [3]int{p.Compensatory, p.HalfCompensatory, p.Breaking}
			page.Pairs = append(page.Pairs, sites)
			page.Chances = append(page.Chances, rounded(p.Probability))
			page.Evidence = append(page.Evidence, pageFoldPair{rounded(p.Canonical), changes, fates[p.Pair]})
		} else if fates[p.Pair] != findings.Dropped {
			page.Others = append(page.Others, pageArc{Sites: sites, Probability: rounded(p.Probability)})
		}
	}
	// The likeliest are drawn last, on top.
	slices.SortStableFunc(page.Others, func(a, b pageArc) int { return cmp.Compare(a.Probability, b.Probability) })
	return writePage(w, asJSON(page), record.Title, "fold.html", pairScripts("fold.js"))
}
