package align

import (
	"maps"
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
	r.Alignment.Confidence = d.ofColumns(r)
	for _, column := range d.moved {
		r.KeptColumns = append(r.KeptColumns, int(column))
	}
	return r, nil
}

// ofColumns returns the mean confidence of each column's bases, with copies counted once. A base that was aligned already
// has that of its column, or 1 if none was stated.
func (d *draft) ofColumns(r *Result) []float64 {
	ofKept := slices.Repeat([]float64{1}, d.width)
	for column := 0; d.kept != nil && column < min(len(d.moved), len(d.kept.Confidence)); column++ {
		ofKept[d.moved[column]] = d.kept.Confidence[column]
	}
	rowOf := map[string]int{}
	for row, s := range slices.Backward(r.Alignment.Sequences) {
		rowOf[string(s.Bases)] = row
	}
	sums, counts := make([]float64, d.width), make([]float64, d.width)
	for _, letters := range slices.Sorted(maps.Keys(rowOf)) { // so that not even rounding depends on the rows' order
		row := rowOf[letters]
		for site, column := range aligning.ColumnsOf(r.Alignment.Sequences[row].Bases) {
			counts[column]++
			if row < r.Kept {
				sums[column] += ofKept[column]
			} else {
				sums[column] += float64(r.Confidence[row][site])
			}
		}
	}
	for column, count := range counts {
		if count == 0 {
			sums[column] = 1
		} else {
			sums[column] /= count
		}
	}
	return sums
}

func (r *Result) add(s msa.Sequence, confidence []float32) {
	r.Alignment.Sequences = append(r.Alignment.Sequences, s)
	r.Confidence = append(r.Confidence, confidence)
}

// MeanConfidence returns that of a row's bases, or 1 if it has none.
func (r *Result) MeanConfidence(row int) float64 {
	if len(r.Confidence[row]) == 0 {
		return 1
	}
	sum := 0.0
	for _, confidence := range r.Confidence[row] {
		sum += float64(confidence)
	}
	return sum / float64(len(r.Confidence[row]))
}
