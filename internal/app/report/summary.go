package report

import (
	"encoding/json"
	"io"
	"slices"

	"rnamf/branching"
	"rnamf/gibbs"
	"rnamf/internal/app/outdir"
	"rnamf/internal/load"
	"rnamf/rna"
)

const summaryFormatVersion = 1

// Record is how a result came about. Every summary.json has it.
type Record struct {
	FormatVersion int               `json:"format_version"`
	Version       string            `json:"version"`
	CommandLine   []string          `json:"command_line"`
	Seed          uint64            `json:"seed"`
	Inputs        []load.Source     `json:"inputs"`
	Warnings      []string          `json:"warnings"`
	FileNames     []string          `json:"files"`
	Checksums     map[string]string `json:"crc32,omitempty"` // of those files

	Title     string `json:"-"` // of the family
	Output    `json:"-"`
	Numbering `json:"-"`
}

// withSummary adds summary.json. content is called once the record is complete.
func withSummary[T any](files []outdir.File, record *Record, content func() T) outdir.Results {
	files = record.apply(files)
	record.FormatVersion = summaryFormatVersion
	record.Warnings = append([]string{}, record.Warnings...)
	record.FileNames = []string{}
	for _, f := range files {
		record.FileNames = append(record.FileNames, f.Name)
	}
	slices.Sort(record.FileNames)
	return outdir.Results{Files: files, Summary: func(w io.Writer, checksums map[string]string) error {
		record.Checksums = checksums
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(content())
	}}
}

// outcome is what any solver says of its answer.
type outcome struct {
	Method        string                   `json:"method"`
	Converged     bool                     `json:"converged"`
	LogLikelihood *float64                 `json:"log_likelihood"`
	Kind          branching.LikelihoodKind `json:"log_likelihood_kind"`
	Bounds        []float64                `json:"bound_by_sweep,omitempty"`
	Gibbs         *gibbs.Diagnostics       `json:"gibbs,omitempty"`
}

func known(kind branching.LikelihoodKind, logLikelihood float64) *float64 {
	if kind == branching.Unknown {
		return nil
	}
	return &logLikelihood
}

type familySummary struct {
	outcome
	Estimate          *float64           `json:"log_likelihood_estimate,omitempty"`
	Unit              rna.Unit           `json:"unit,omitempty"`
	LoopLogLikelihood *float64           `json:"loop_log_likelihood"`
	Tips              int                `json:"tips"`
	Columns           int                `json:"columns"`
	Pairs             int                `json:"pairs"`
	Substitutions     float64            `json:"substitutions_present"`
	Structure         string             `json:"structure"`
	Predicted         *predictionSummary `json:"predicted_structure,omitempty"`
	Splits            *splitCounts       `json:"estimated_splits,omitempty"`
	*fitSummary
	*comparisonSummary
	Record
	Helices []helixSummary `json:"helices"`
}

type helixSummary struct {
	Name          string   `json:"name"`
	LogLikelihood *float64 `json:"log_likelihood"`
	Estimate      *float64 `json:"log_likelihood_estimate,omitempty"`
	Converged     bool     `json:"converged"`
	RelativeError *float64 `json:"relative_error,omitempty"`
}

func (r *Run) summary() familySummary {
	s := familySummary{
		outcome: r.outcome(), Estimate: r.Estimate,
		LoopLogLikelihood: known(r.Kind, r.LoopLogLikelihood), Tips: len(r.Data.Tree.Tips()), Columns: len(r.Data.Structure), Pairs: len(r.Pairs),
		Substitutions: r.total().present, Structure: r.Data.Structure.WUSS(), Record: r.Record, Helices: []helixSummary{},
	}
	s.Predicted = r.Prediction.summary()
	if r.Search != nil {
		s.Splits = new(countSplits(r.Search))
	}
	if r.Method == rna.MeanField {
		s.Unit = r.Unit
	}
	for _, h := range r.Helices {
		s.Helices = append(s.Helices, helixSummary{
			Name: h.Helix.String(), LogLikelihood: known(r.Kind, h.LogLikelihood), Estimate: h.Estimate, Converged: h.Converged,
		})
	}
	if f := r.Fit; f != nil {
		s.Converged = s.Converged && f.Converged
		s.fitSummary = r.fitSummary()
		s.Estimate = &f.Refined
	}
	if c := r.Comparison; c != nil {
		s.Converged = s.Converged && c.Gibbs.Converged
		s.Gibbs = &c.Gibbs.Diagnostics
		s.comparisonSummary = r.comparisonSummary()
		for i := range s.Helices {
			s.Helices[i].RelativeError = &c.ByHelix[i].Relative
		}
	}
	return s
}
