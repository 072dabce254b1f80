package patterns

import (
	"fmt"
	"testing"

	"rnamf/rnamodel"
)

func describe(found []Pattern) (text string) {
	for _, p := range found {
		text += fmt.Sprint(p.Count(), p.First(), p.Sites, ";")
	}
	return text
}

func TestUnitsThatAllowTheSameBasesAreOnePattern(t *testing.T) {
	rows := [][]byte{nil, []byte("AAACCA"), []byte("-NRGG-")}
	if got, want := describe(OfSites(rows, []int{0, 1, 2, 3, 5})), "3 [0] [0 1 5];1 [2] [2];1 [3] [3];"; got != want {
		t.Errorf("the sites give %s, want %s", got, want)
	}
	pairs := []rnamodel.Pair{{Five: 0, Three: 4}, {Five: 3, Three: 5}, {Five: 1, Three: 3}}
	if got, want := describe(OfPairs(rows, pairs)), "2 [0 4] [0 4 1 3];1 [3 5] [3 5];"; got != want {
		t.Errorf("the pairs give %s, want %s", got, want)
	}
}
