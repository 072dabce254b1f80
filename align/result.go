package align

import (
	"slices"

	"rnamf/internal/aligning"
	"rnamf/internal/solver/plan"
	"rnamf/msa"
)

// draft is the columns that the sequences were given.
type draft struct {
	rows  []aligning.Row
	width int

	kept  *msa.Alignment // that they were added to, if any
	moved []int32        // where its columns are now
}

func (d *draft) result(sequences []msa.Sequence, letters [][]byte, turned []bool) (*Result, error) {
	r := &Result{Alignment: &msa.Alignment{}}
	if d.kept != nil {
		r.Kept = len(d.kept.Sequences)
	}
	cells := float64(r.Kept+len(sequences)) * float64(d.width)
	if err := plan.CheckMemory(2*cells, "align fewer sequences, or trim their flanks"); err != nil {
		return nil, err
	}
	for row := range r.Kept {
		s := d.kept.Sequences[row]
		s.Bases = aligning.Spell(s.Bases, d.moved, d.width)
		r.add(s, nil)
	}
	for x, s := range sequences {
		s.Bases = aligning.Spell(letters[x], d.rows[x].Columns, d.width)
		r.add(s, slices.Clone(d.rows[x].Probabilities))
		if turned[x] {
			r.Turned = append(r.Turned, r.Kept+x)
		}
	}
	distinct := distinctRows(r.Alignment)
	r.Alignment.Confidence = d.ofColumns(r, distinct)
	r.shareRight(distinct)
	for _, column := range d.moved {
		r.KeptColumns = append(r.KeptColumns, int(column))
	}
	return r, nil
}

func (r *Result) add(s msa.Sequence, confidence []float32) {
	r.Alignment.Sequences = append(r.Alignment.Sequences, s)
	r.Confidence = append(r.Confidence, confidence)
}
