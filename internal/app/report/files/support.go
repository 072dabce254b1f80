package files

import (
	"rnamf/internal/app/outdir"
	"rnamf/internal/app/report"
	"rnamf/internal/app/report/page"
	"rnamf/internal/findings"
	"rnamf/internal/prose"
	"rnamf/support"
)

type supportSummary struct {
	Converged    bool                        `json:"converged"`
	Tips         int                         `json:"tips"`
	Columns      int                         `json:"columns"`
	Tested       int                         `json:"pairs_tested"`
	Pairs        findings.VerdictCounts      `json:"annotated_pairs"`
	Helices      findings.VerdictCounts      `json:"annotated_helices"`
	OtherSupport int                         `json:"other_supported_pairs"`
	Predicted    *findings.PredictionSummary `json:"predicted_structure,omitempty"`
	*report.Record
}

// Support returns every file of a test of pairs.
func Support(record *report.Record, s *prose.Support) outdir.Results {
	record.Findings = prose.TextsOf(s.Headlines())
	record.Details = s.Details()
	w := newWriter(record, s.Numbering)
	files := []outdir.File{w.supportFile(s.Result), w.supportHelicesFile(s.Support), newickFile(s.Tree), page.Support(record, s)}
	return withSummary(append(files, w.predictionFiles(s.Prediction)...), record, func() supportSummary {
		ofPairs, ofHelices := s.Verdicts()
		return supportSummary{
			Converged: s.Converged, Tips: len(s.Alignment.Sequences), Columns: s.Alignment.Columns(), Tested: s.Tested,
			Pairs: ofPairs, Helices: ofHelices, OtherSupport: len(s.Unannotated()), Predicted: s.Prediction.Summary(), Record: record,
		}
	})
}

func (r writer) supportFile(s *support.Result) outdir.File {
	const header = "site5 site3 e_value annotated verdict p_value log_likelihood_ratio changes5 changes3 canonical"
	return tableFile("support.tsv", r.header(header), func(t *table) {
		for _, p := range s.Pairs {
			t.whole(p.Five+1).whole(p.Three+1).digits(p.E, 3).truth(p.Annotated).cell(string(p.Verdict)).digits(p.P, 3)
			t.digits(p.LogRatio, 4).whole(p.Changes[0]).whole(p.Changes[1]).digits(p.Canonical, 3)
			r.end(t, p.Five, p.Three)
		}
	})
}

func (r writer) supportHelicesFile(s *findings.Support) outdir.File {
	const header = "helix site5 site3 pairs supported_pairs e_value verdict log_likelihood_ratio"
	return tableFile("support_helices.tsv", r.header(header)+" short_name", func(t *table) {
		for k, name := range findings.HelixNames(s.HelixPairs()) {
			h := s.Helices[k]
			outer := h.Helix[0]
			t.cell(h.String()).whole(outer.Five + 1).whole(outer.Three + 1).whole(len(h.Helix)).whole(h.Supported)
			t.digits(h.E, 3).cell(string(h.Verdict)).digits(h.LogRatio, 4)
			r.locate(t, outer.Five, outer.Three).cell(name).end()
		}
	})
}
