package report

import (
	"cmp"
	"io"
	"maps"
	"slices"

	"rnamf/internal/format/pairing"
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

// drawnStructure is the given or the predicted one, or else the supported pairs, as far as they share no site.
func (s *Support) drawnStructure() rnamodel.Structure {
	if s.Prediction != nil {
		return s.Prediction.Structure
	}
	if len(s.Data.Structure.Pairs()) > 0 {
		return s.Data.Structure
	}
	drawn := rnamodel.Structure(pairing.Open(len(s.Data.Structure)))
	for _, p := range s.unannotated() {
		if drawn[p.Five] == rnamodel.Unpaired && drawn[p.Three] == rnamodel.Unpaired {
			drawn[p.Five] = p.Three
			drawn[p.Three] = p.Five
		}
	}
	return drawn
}

func (s *Support) writePage(w io.Writer) error {
	drawn := s.drawnStructure()
	page := supportPage{
		pageBase: newPageBase(newPageFrame(s.Record, s.headlines(), s.details()), s.Data, drawn),
		Evidence: []pageEvidence{}, Helices: []pageHelixEvidence{},
	}
	evidence := map[rnamodel.Pair]pageEvidence{}
	for _, p := range drawn.Pairs() { // until the tests say more
		evidence[p] = pageEvidence{E: support.Listed, Verdict: support.Undecided, Predicted: true, Unlisted: true}
	}
	for _, p := range s.Pairs {
		if p.Annotated || p.Verdict == support.Supported || s.isPredicted(p.Pair) {
			evidence[p.Pair] = pageEvidence{
				E: p.E, Verdict: p.Verdict, Annotated: p.Annotated, Predicted: s.isPredicted(p.Pair),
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
		page.Helices = append(page.Helices, pageHelixEvidence{helixLabel(h.Helix), pairs, h.HardlyChanges, h.Supported, h.E, h.Verdict})
	}
	return writePage(w, asJSON(page), s.Title, "support.html", append(structureScripts(), "support.js")...)
}
