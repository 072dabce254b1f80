package page

import (
	"cmp"
	"io"
	"maps"
	"slices"

	"rnamf/internal/app/outdir"
	"rnamf/internal/app/report"
	"rnamf/internal/app/report/figure"
	"rnamf/internal/prose"
	"rnamf/rnamodel"
	"rnamf/support"
)

type supportPage struct {
	pageFrame
	figure.Structure
	Evidence []pageEvidence      `json:"evidence"` // of each of Pairs
	Helices  []pageHelixEvidence `json:"helices"`
}

type pageEvidence struct {
	Changes   [2]int  `json:"changes"`
	Canonical float64 `json:"canonical"`
	Unlisted  bool    `json:"unlisted,omitempty"` // in support.tsv, so that only a bound on E is known
}

type pageHelixEvidence struct {
	Name      string        `json:"name"`
	Pairs     []int         `json:"pairs"`
	Supported int           `json:"supported"`
	E         float64       `json:"e"`
	Answer    figure.Answer `json:"answer"`
}

// Support returns the page of a test of pairs.
func Support(record *report.Record, s *prose.Support) outdir.File {
	return file(func(w io.Writer) error { return writeSupport(w, record, s) })
}

func writeSupport(w io.Writer, record *report.Record, s *prose.Support) error {
	drawn := s.DrawnStructure()
	page := supportPage{
		pageFrame: newPageFrame(record, s.Numbering, s.Headlines(), s.Details()), Structure: structureOf(s.Alignment, drawn),
		Evidence: []pageEvidence{}, Helices: []pageHelixEvidence{},
	}
	page.Significant = support.Significant
	tested := map[rnamodel.Pair]*support.Pair{}
	for _, p := range drawn.Pairs() { // until the tests say more
		tested[p] = nil
	}
	for k, p := range s.Pairs {
		if p.Annotated || p.Verdict == support.Supported || s.IsPredicted(p.Pair) {
			tested[p.Pair] = &s.Pairs[k]
		}
	}
	inOrder := func(a, b rnamodel.Pair) int { return cmp.Or(a.Five-b.Five, a.Three-b.Three) }
	indexOf := map[rnamodel.Pair]int{}
	for k, pair := range slices.SortedFunc(maps.Keys(tested), inOrder) {
		indexOf[pair] = k
		page.addPair(pair, tested[pair], s.IsPredicted(pair))
	}
	for k, label := range prose.HelixLabels(s.HelixPairs()) {
		page.addHelix(s.Helices[k], label, indexOf)
	}
	return writePage(w, asJSON(page), record.Title, "support.html", pairScripts("support.js"))
}

// addPair takes nil for a predicted pair that is not listed.
func (page *supportPage) addPair(sites rnamodel.Pair, p *support.Pair, isPredicted bool) {
	answer, e, evidence := figure.Answer("predicted"), float64(support.Listed), pageEvidence{Unlisted: true}
	if p != nil {
		e = p.E
		evidence = pageEvidence{Changes: p.Changes, Canonical: rounded(p.Canonical)}
	}
	switch {
	case p == nil || isPredicted && p.Verdict != support.Supported:
	case p.Annotated || isPredicted:
		answer = answerOf(p.Verdict, p.HardlyChanges())
	default:
		answer = "other"
	}
	page.Pairs = append(page.Pairs, [2]int{sites.Five, sites.Three})
	page.Answers = append(page.Answers, answer)
	page.EValues = append(page.EValues, e)
	page.Evidence = append(page.Evidence, evidence)
}

// addHelix gives its verdict to those of its pairs that are undecided by themselves.
func (page *supportPage) addHelix(h support.Helix, label string, indexOf map[rnamodel.Pair]int) {
	shared := map[support.Verdict]figure.Answer{support.Supported: "inSupported", support.Against: "inAgainst"}[h.Verdict]
	var pairs []int
	for _, p := range h.Helix {
		k := indexOf[p]
		pairs = append(pairs, k)
		if own := page.Answers[k]; own == quiet || own == figure.Answer(support.Undecided) {
			page.Answers[k] = cmp.Or(shared, own)
		}
	}
	page.Helices = append(page.Helices, pageHelixEvidence{label, pairs, h.Supported, h.E, answerOf(h.Verdict, h.HardlyChanges)})
}

const quiet figure.Answer = "quiet"

func answerOf(v support.Verdict, hardlyChanges bool) figure.Answer {
	if v == support.Undecided && hardlyChanges {
		return quiet
	}
	return figure.Answer(v)
}
