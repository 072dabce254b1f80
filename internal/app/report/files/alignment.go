package files

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"strings"

	"rnamf/internal/app/outdir"
	"rnamf/internal/app/report"
	"rnamf/internal/app/report/page"
	"rnamf/internal/findings"
	"rnamf/internal/format/pairing"
	"rnamf/internal/prose"
	"rnamf/msa"
)

// alignmentFiles returns none if the job aligned nothing.
func (r writer) alignmentFiles() []outdir.File {
	a := r.Aligned
	if a == nil {
		return nil
	}
	r.warnOfRenaming("alignment.sto", a.Alignment.Sequences)
	return []outdir.File{
		{Name: "alignment.sto", Write: func(w io.Writer) error { return writeConfidence(w, a) }},
		{Name: "alignment.fasta", Write: func(w io.Writer) error { return writeRows(w, a.Alignment.Sequences) }},
	}
}

func writeRows(w io.Writer, rows []msa.Sequence) error {
	buffered := bufio.NewWriterSize(w, 1<<16)
	for _, s := range rows {
		header := prose.OneLine(strings.TrimSuffix(s.Name+" "+s.Description, " "))
		if _, err := fmt.Fprintf(buffered, ">%s\n%s\n", header, s.Bases); err != nil {
			return err
		}
	}
	return buffered.Flush()
}

func writeConfidence(w io.Writer, a *findings.Alignment) error {
	file := newStockholm(w, "Aligned by rnamf", a.Alignment.Sequences)
	ofColumns := bytes.Repeat([]byte{'.'}, a.Alignment.Columns())
	for row, s := range a.Alignment.Sequences {
		file.line(file.words[row], s.Bases)
		if row >= a.Kept {
			file.line("#=GR "+file.words[row]+" PP", a.Symbols(row))
		}
		for column, letter := range s.Bases {
			if letter != msa.Gap && ofColumns[column] == '.' {
				ofColumns[column] = msa.ConfidenceSymbol(a.Alignment.Confidence[column])
			}
		}
	}
	file.line("#=GC PP_cons", ofColumns)
	return file.end(asInRfam(a.Structure))
}

type alignSummary struct {
	Converged bool                        `json:"converged"` // always, since the rounds are fixed
	Structure string                      `json:"structure"`
	Predicted *findings.PredictionSummary `json:"predicted_structure,omitempty"`
	*report.Record
}

// Align returns every file of an alignment that was asked for.
func Align(record *report.Record) outdir.Results {
	a := record.Aligned
	files := []outdir.File{page.Alignment(record)}
	if a.Structure != nil {
		files = append(files, textFile("structure.dbn", func() string { return pairing.Brackets(a.Structure) + "\n" }))
	}
	return withSummary(files, record, func() alignSummary {
		return alignSummary{Converged: true, Structure: a.Structure.WUSS(), Predicted: a.Prediction.Summary(), Record: record}
	})
}
