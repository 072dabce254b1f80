package page

import (
	"cmp"
	"io"
	"maps"
	"slices"

	"rnamf/internal/app/outdir"
	"rnamf/internal/app/report"
	"rnamf/internal/model/census"
	"rnamf/internal/prose"
	"rnamf/rnamodel"
	"rnamf/support"
)

type supportPage struct {
	pageBase
	Evidence []pageEvidence      `json:"evidence"` // of each of Pairs
	Helices  []pageHelixEvidence `json:"helices"`
}

type pageEvidence struct {
	E         float64         `json:"e"`
	Verdict   support.Verdict `json:"verdict"`
	Annotated bool            `json:"annotated"`
	Predicted bool            `json:"predicted"`
	Changes   [2]int          `json:"changes"`
	IsQuiet   bool            `json:"quiet"` // a column hardly changes
	Canonical float64         `json:"canonical"`
	Unlisted  bool            `json:"unlisted,omitempty"` // in support.tsv, so that only a bound on E is known
}

type pageHelixEvidence struct {
	Name      string          `json:"name"`
	Pairs     []int           `json:"pairs"`
	IsQuiet   bool            `json:"quiet"`
	Supported int             `json:"supported"`
	E         float64         `json:"e"`
	Verdict   support.Verdict `json:"verdict"`
}

// Support returns the page of a test of pairs.
func Support(record *report.Record, s *prose.Support) outdir.File {
	return file(func(w io.Writer) error { return writeSupport(w, record, s) })
}

func writeSupport(w io.Writer, record *report.Record, s *prose.Support) error {
	frame := newPageFrame(record, s.Numbering, s.Headlines(), s.Details())
	drawn := s.DrawnStructure()
	page := supportPage{
		pageBase: newPageBase(frame, census.RowsOf(s.Alignment), drawn),
		Evidence: []pageEvidence{}, Helices: []pageHelixEvidence{},
	}
	evidence := map[rnamodel.Pair]pageEvidence{}
	for _, p := range drawn.Pairs() { // until the tests say more
		evidence[p] = pageEvidence{E: support.Listed, Verdict: support.Undecided, Predicted: true, Unlisted: true}
	}
	for _, p := range s.Pairs {
		if p.Annotated || p.Verdict == support.Supported || s.IsPredicted(p.Pair) {
			evidence[p.Pair] = pageEvidence{
				E: p.E, Verdict: p.Verdict, Annotated: p.Annotated, Predicted: s.IsPredicted(p.Pair),
				Changes: p.Changes, IsQuiet: p.HardlyChanges(), Canonical: rounded(p.Canonical),
			}
		}
	}
	inOrder := func(a, b rnamodel.Pair) int { return cmp.Or(a.Five-b.Five, a.Three-b.Three) }
	indexOf := map[rnamodel.Pair]int{}
	for k, p := range slices.SortedFunc(maps.Keys(evidence), inOrder) {
		indexOf[p] = k
		page.Pairs = append(page.Pairs, [2]int{p.Five, p.Three})
		page.Evidence = append(page.Evidence, evidence[p])
	}
	for _, h := range s.Helices {
		var pairs []int
		for _, p := range h.Helix {
			pairs = append(pairs, indexOf[p])
		}
		ofHelix := pageHelixEvidence{prose.HelixLabel(h.Helix), pairs, h.HardlyChanges, h.Supported, h.E, h.Verdict}
		page.Helices = append(page.Helices, ofHelix)
	}
	return writePage(w, asJSON(page), record.Title, "support.html", append(structureScripts(), "support.js")...)
}
