package main

import (
	"bytes"
	"slices"
	"testing"

	"rnamf/internal/fixture"
	"rnamf/internal/folding"
	"rnamf/internal/learning/foldscores"
	"rnamf/rnamodel"
	"rnamf/tree"
)

func exampleOf(t *testing.T, structure, rows string) (e foldscores.Example) {
	s := fixture.Must(rnamodel.ParseStructure(structure))(t)
	for _, row := range bytes.Fields([]byte(rows)) {
		e.Rows, e.Truths = append(e.Rows, row), append(e.Truths, withoutMismatches(s, row))
	}
	return e
}

func TestAConsensusHasThePairsThatManyRowsWithBothBasesHave(t *testing.T) {
	e := exampleOf(t, "(((...)))", "GGGAAACCC AGGAAAC-C A-AAAAC-C")
	var got []string
	for _, s := range append(e.Truths, consensus(e)) {
		got = append(got, rnamodel.Structure(s).WUSS())
	}
	if want := []string{"(((...)))", "..(...)..", ".(.....).", ".((...))."}; !slices.Equal(got, want) {
		t.Errorf("the rows and their consensus have %q", got)
	}
}

func TestAFoldIsScoredRowByRow(t *testing.T) {
	// The fold has all seven pairs, of which the annotation has five.
	e := exampleOf(t, "....(((((....)))))....", "AAGGCGCAGGAAACUGCGCCAA AAGACGCAGGAAACUGCGUCAA AAGGUGCUGGAGACAGCACCAA")
	score := scoreFold(t.Context(), folding.Learned(), e, []float64{0.5})
	fixture.Near(t, "F1", score.f1[0], 2*5.0/(7+5), 1e-12)
}

func TestTrueSplitsAreCounted(t *testing.T) {
	var tally splitTally
	tally.addTree(fixture.Must(tree.Parse("((a,b),d,(c,e));"))(t), fixture.Must(tree.Parse("((a,b),c,(d,e));"))(t))
	if got := tally.String(); got != "50.0% of 2" {
		t.Errorf("the tally is %s", got)
	}
}
