package files

import (
	"fmt"
	"io"

	"rnamf/internal/app/outdir"
	"rnamf/internal/app/report"
	"rnamf/internal/app/report/page"
	"rnamf/internal/findings"
	"rnamf/internal/format/pairing"
	"rnamf/internal/prose"
)

// predictionFiles returns none if there is no prediction.
func (r writer) predictionFiles(p *findings.Prediction) []outdir.File {
	if p == nil {
		return nil
	}
	r.warnOfRenaming("structure.sto", p.Alignment.Sequences)
	const header = "site5 site3 probability in_structure canonical compensatory half_compensatory breaking"
	return []outdir.File{
		textFile("structure.dbn", func() string { return pairing.Brackets(p.Structure) + "\n" }),
		{Name: "structure.sto", Write: func(w io.Writer) error { return writePrediction(w, p) }},
		tableFile("fold.tsv", r.header(header), func(t *table) {
			for _, pair := range p.Pairs {
				t.whole(pair.Five+1).whole(pair.Three+1).digits(pair.Probability, 4)
				t.truth(p.Structure[pair.Five] == pair.Three)
				t.digits(pair.Canonical, 3).whole(pair.Compensatory).whole(pair.HalfCompensatory).whole(pair.Breaking)
				r.end(t, pair.Five, pair.Three)
			}
		}),
	}
}

func writePrediction(w io.Writer, p *findings.Prediction) error {
	file := newStockholm(w, "The consensus structure predicted by rnamf", p.Alignment.Sequences)
	for i, s := range p.Alignment.Sequences {
		file.line(file.words[i], findings.WithStrands(s.Bases, p.Alignment.StrandBreaks))
	}
	return file.end(asInRfam(p.Structure))
}

type foldSummary struct {
	Converged bool   `json:"converged"` // always, since nothing is iterated
	Sequences int    `json:"sequences"`
	Columns   int    `json:"columns"`
	Structure string `json:"structure"`
	*findings.PredictionSummary
	Given *givenSummary `json:"given_structure,omitempty"`
	*report.Record
}

type givenSummary struct {
	Kept    int `json:"kept"`
	Dropped int `json:"dropped"`
	Added   int `json:"added"`
}

// Fold returns every file of a prediction that was asked for.
func Fold(record *report.Record, f *prose.Fold) outdir.Results {
	record.Findings = prose.TextsOf(f.Headlines())
	record.Details = f.Details()
	w := newWriter(record, f.Numbering)
	files := append(w.predictionFiles(f.Prediction), page.Fold(record, f))
	var given *givenSummary
	if f.Given != nil {
		files = append(files, w.foldComparisonFile(f.Fold))
		given = &givenSummary{len(f.With(findings.Kept)), len(f.With(findings.Dropped)), len(f.With(findings.Added))}
	}
	if f.Numbering.Row != nil {
		files = append(files, textFile("sequence.dbn", func() string { return ownStructure(f) }))
	}
	return withSummary(files, record, func() foldSummary {
		return foldSummary{
			Converged: true, Sequences: len(f.Alignment.Sequences), Columns: len(f.Structure), Structure: f.Structure.WUSS(),
			PredictionSummary: f.Summary(), Given: given, Record: record,
		}
	})
}

func (r writer) foldComparisonFile(f *findings.Fold) outdir.File {
	return tableFile("fold_comparison.tsv", r.header("site5 site3 fate probability"), func(t *table) {
		for _, p := range f.Compared() {
			t.whole(p.Five+1).whole(p.Three+1).cell(string(p.Fate)).digits(f.ProbabilityOf(p.Five, p.Three), 4)
			r.end(t, p.Five, p.Three)
		}
	})
}

// ownStructure is the numbering sequence without its gaps, with the pairs that it can form.
func ownStructure(f *prose.Fold) string {
	row := findings.WithStrands(f.Numbering.Row, f.Alignment.StrandBreaks)
	header := ">" + prose.OneLine(f.Numbering.Name)
	return fmt.Sprintf("%s\n%s\n%s\n", header, findings.Ungapped(row), findings.OwnPairs(f.Structure, row))
}
