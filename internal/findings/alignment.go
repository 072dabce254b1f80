package findings

import (
	"bytes"

	"rnamf/align"
	"rnamf/msa"
	"rnamf/rnamodel"
)

// Alignment is one that rnamf made, with the structure that the job ended with.
type Alignment struct {
	*align.Result
	Structure  rnamodel.Structure // nil if there is none
	Prediction *Prediction        // if that was predicted
}

// DoubtfulColumn is the confidence under which a column is called doubtful. Those are the columns with 7 or less in a
// PP_cons line. docs/validation.md has how many of the errors they hold.
const DoubtfulColumn = 0.75

// DoubtfulColumns returns none for an alignment that states no confidence.
func DoubtfulColumns(a *msa.Alignment) (columns []int) {
	for column, confidence := range a.Confidence {
		if confidence < DoubtfulColumn {
			columns = append(columns, column)
		}
	}
	return columns
}

// AlignmentSummary is an alignment as summary.json has it.
type AlignmentSummary struct {
	Sequences  int      `json:"sequences"`
	Added      int      `json:"added,omitempty"`
	Columns    int      `json:"columns"`
	Doubtful   int      `json:"doubtful_columns"`
	ShareRight float64  `json:"expected_share_right"` // of the matches between bases
	Turned     []string `json:"turned"`
	Unrelated  []string `json:"unrelated"`
}

// SummarizeAlignment counts what was aligned.
func SummarizeAlignment(r *align.Result) AlignmentSummary {
	a := r.Alignment
	namesOf := func(rows []int) []string {
		names := []string{}
		for _, row := range rows {
			names = append(names, a.Sequences[row].Name)
		}
		return names
	}
	sum := AlignmentSummary{
		Sequences: len(a.Sequences), Columns: a.Columns(), Doubtful: len(DoubtfulColumns(a)), ShareRight: r.ShareRight,
		Turned: namesOf(r.Turned), Unrelated: namesOf(r.Unrelated),
	}
	if r.Kept > 0 {
		sum.Added = len(a.Sequences) - r.Kept
	}
	return sum
}

// Symbols returns the PP line of a row that was aligned.
func (a *Alignment) Symbols(row int) []byte {
	symbols, confidence := bytes.Repeat([]byte{'.'}, a.Alignment.Columns()), a.Confidence[row]
	for column, letter := range a.Alignment.Sequences[row].Bases {
		if letter != msa.Gap {
			symbols[column] = msa.ConfidenceSymbol(float64(confidence[0]))
			confidence = confidence[1:]
		}
	}
	return symbols
}
