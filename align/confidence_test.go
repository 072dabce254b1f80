package align

import (
	"slices"
	"testing"

	"rnamf/internal/fixture"
	"rnamf/msa"
)

func resultOf(kept int, rows []string, confidence ...[]float32) *Result {
	r := &Result{Alignment: &msa.Alignment{}, Kept: kept}
	for row, letters := range rows {
		r.add(msa.Sequence{Bases: []byte(letters)}, confidence[row])
	}
	r.shareRight(distinctRows(r.Alignment))
	return r
}

func TestTheShareRightCountsMatchesAndNotLoneBases(t *testing.T) {
	rows := []string{"AC--", "AGU-", "U---", "---G", "AC--"}
	r := resultOf(0, rows, []float32{1, 0.5}, []float32{0.75, 0.25, 1}, []float32{0.5}, []float32{1}, []float32{1, 0.5})
	if want := []float64{2.5 / 3, 1.75 / 3, 0.5, 0, 2.5 / 3}; !slices.Equal(r.RowShareRight, want) {
		t.Errorf("the rows have %v, want %v", r.RowShareRight, want)
	}
	fixture.Near(t, "the share of all", r.ShareRight, 5.25/8, 1e-12)
}

func TestGivenRowsAndCopiesLeaveNoDoubt(t *testing.T) {
	added := resultOf(2, []string{"AC", "AG", "U-"}, nil, nil, []float32{0.25})
	copyAdded := resultOf(2, []string{"AC", "AG", "AC"}, nil, nil, []float32{1, 1})
	copies := resultOf(0, []string{"AC", "AC"}, []float32{0.5, 1}, []float32{0.5, 1})
	if got := []float64{added.ShareRight, added.RowShareRight[1], copyAdded.ShareRight, copies.ShareRight}; !slices.Equal(got, []float64{0.25, 1, 1, 1}) {
		t.Errorf("the shares are %v", got)
	}
}

func TestAColumnHasTheMeanOfItsDistinctRows(t *testing.T) {
	r := resultOf(1, []string{"A--", "AC-", "AC-", "GU-"}, nil, []float32{1, 0.5}, []float32{1, 0.5}, []float32{0.25, 0.25})
	d := &draft{width: 3, kept: &msa.Alignment{Confidence: []float64{0.25, 0}}, moved: []int32{0, 2}}
	if got := d.ofColumns(r, distinctRows(r.Alignment)); !slices.Equal(got, []float64{0.5, 0.375, 1}) {
		t.Errorf("the columns have %v", got)
	}
}
