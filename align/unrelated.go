package align

import (
	"slices"

	"rnamf/internal/model/census"
	"rnamf/internal/screen"
)

// These were chosen on Rfam's families, so that hardly any of their rows is named.
const (
	leastKinship = 3    // in nats
	sureFooting  = 0.8  // a row that has it needs no test
	leastFilled  = 0.25 // a column that no larger share of the rows fill may be a stranger's own
)

// unrelatedRows returns those that resemble the others no more than by chance, and are not surely aligned with any that do.
func (r *Result) unrelatedRows() []int {
	rows := census.RowsOf(r.Alignment)
	sequences := census.Of(rows)
	if len(sequences.Sequences) < 2 {
		return nil
	}
	distinct := sequences.Rows()
	family := screen.NewFamily(distinct)
	suspects := slices.DeleteFunc(r.leastSure(sequences), func(row int) bool {
		return family.Resembles(distinct[sequences.SequenceOf(rows[row])], leastKinship)
	})
	if len(suspects) == 0 {
		return nil
	}
	// Reads of a part that few rows cover are not in the family's profile, but a whole sequence vouches for them.
	var members []int
	for row := range rows {
		if !slices.Contains(suspects, row) {
			members = append(members, row)
		}
	}
	depths := r.depths(members)
	return slices.DeleteFunc(suspects, func(row int) bool {
		return r.footing(row, func(column int32) bool { return depths[column] > 0 }) >= sureFooting
	})
}

// footing is the mean confidence of a row's bases, where those outside some columns count as 0. Their own would not do,
// since it is high for a base that surely has no homologue.
func (r *Result) footing(row int, counts func(column int32) bool) float64 {
	if len(r.Confidence[row]) == 0 {
		return 1
	}
	sum := 0.0
	for site, column := range r.columnsOf(row) {
		if counts(column) {
			sum += float64(r.Confidence[row][site])
		}
	}
	return sum / float64(len(r.Confidence[row]))
}

// leastSure returns the rows that are worth a test of kinship, in their order.
func (r *Result) leastSure(sequences *census.Census) (rows []int) {
	const mostTested = 500
	few := max(1, leastFilled*float64(len(sequences.Sequences)))
	footings := make([]float64, len(r.Confidence))
	for row := range footings {
		footings[row] = r.footing(row, func(column int32) bool { return float64(sequences.Columns[column].Filled) > few })
	}
	highest := slices.Sorted(slices.Values(footings))[min(mostTested, len(footings))-1]
	for row, footing := range footings {
		if footing < sureFooting && footing <= highest {
			rows = append(rows, row)
		}
	}
	return rows
}
