package coverage_test

import (
	"slices"
	"testing"

	"rnamf/internal/fixture"
	"rnamf/internal/model/coverage"
)

func TestExtentPassesOverGapsAndN(t *testing.T) {
	for row, want := range map[string][2]int{"ACG": {0, 3}, "-NA-NR-N": {2, 6}, "N--N": {0, 0}} {
		if first, end := coverage.Extent([]byte(row)); [2]int{first, end} != want {
			t.Errorf("%s was read from %d to %d, want %v", row, first, end, want)
		}
	}
}

func TestABranchNeedsEvidenceOnBothSides(t *testing.T) {
	d := fixture.OnTips(t, "(((a,b)x,c)y,d)r;", ".", "A", "N", "R", "-")
	got := coverage.Witnessed(d.Tree, func(node int) bool { return d.Rows[node] != nil && coverage.IsRead(d.Rows[node][0]) })
	if want := []bool{false, false, true, true, false, true, false}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestOccupancyCountsNeitherCopiesNorUnreadEnds(t *testing.T) {
	d := fixture.OnTips(t, "(a,b,c,d,e);", "......", "AC-GU-", "AC-GU-", "ACCG--", "NN-GUN", "---GU-")
	if got, want := d.Occupancy(), []float64{1, 1, 0.5, 1, 1, 1}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
