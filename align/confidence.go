package align

import (
	"maps"
	"slices"

	"rnamf/internal/aligning"
	"rnamf/msa"
)

// distinctRows returns the first of each set of equal rows. They are in the order of their letters, so that not even the
// rounding of a sum depends on the input's order.
func distinctRows(a *msa.Alignment) (rows []int) {
	rowOf := map[string]int{}
	for row, s := range slices.Backward(a.Sequences) {
		rowOf[string(s.Bases)] = row
	}
	for _, letters := range slices.Sorted(maps.Keys(rowOf)) {
		rows = append(rows, rowOf[letters])
	}
	return rows
}

func (r *Result) columnsOf(row int) []int32 {
	return aligning.ColumnsOf(r.Alignment.Sequences[row].Bases)
}

// depths returns how many of some rows have a base in each column.
func (r *Result) depths(rows []int) []float64 {
	depths := make([]float64, r.Alignment.Columns())
	for _, row := range rows {
		for _, column := range r.columnsOf(row) {
			depths[column]++
		}
	}
	return depths
}

// ofColumns returns the mean confidence of each column's bases. A base that was aligned already has that of its column,
// or 1 if none was stated.
func (d *draft) ofColumns(r *Result, distinct []int) []float64 {
	ofKept := slices.Repeat([]float64{1}, d.width)
	for column := 0; d.kept != nil && column < min(len(d.moved), len(d.kept.Confidence)); column++ {
		ofKept[d.moved[column]] = d.kept.Confidence[column]
	}
	sums := make([]float64, d.width)
	for _, row := range distinct {
		for site, column := range r.columnsOf(row) {
			if row < r.Kept {
				sums[column] += ofKept[column]
			} else {
				sums[column] += float64(r.Confidence[row][site])
			}
		}
	}
	for column, depth := range r.depths(distinct) {
		if depth == 0 {
			sums[column] = 1
		} else {
			sums[column] /= depth
		}
	}
	return sums
}

// shareRight sets that of each row, and of all. A base that is alone in its column has no match, and so does not count:
//
//	share = Σ confidence · (depth - 1) / Σ (depth - 1),  over the bases
func (r *Result) shareRight(distinct []int) {
	depths := r.depths(distinct)
	right, matches := make([]float64, len(r.Confidence)), make([]float64, len(r.Confidence))
	r.RowShareRight = slices.Repeat([]float64{1}, len(r.Confidence))
	r.ShareRight = 1
	if len(distinct) == 1 {
		return
	}
	for row := r.Kept; row < len(r.Confidence); row++ {
		for site, column := range r.columnsOf(row) {
			right[row] += float64(r.Confidence[row][site]) * (depths[column] - 1)
			matches[row] += depths[column] - 1
		}
		r.RowShareRight[row] = right[row] / max(1, matches[row])
	}
	var allRight, allMatches float64
	for _, row := range distinct {
		allRight += right[row]
		allMatches += matches[row]
	}
	if slices.Max(distinct) >= r.Kept { // else only copies were added
		r.ShareRight = allRight / max(1, allMatches)
	}
}
