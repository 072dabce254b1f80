package indel_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"rnamf/indel"
	"rnamf/internal/fixture"
	"rnamf/rnamodel"
)

const eightTips = "(((a:1,b:1)ab:1,(c:1,d:1)cd:1)abcd:1,(e:1,f:1)ef:1,(g:1,h:1)gh:1)root;"

func infer(t *testing.T, d *rnamodel.Data, settings indel.Settings) *indel.Result {
	return fixture.Must(indel.Infer(t.Context(), d, settings))(t)
}

// shape writes x for each site that a node has.
func shape(r *indel.Result, d *rnamodel.Data, name string) (text string) {
	for site := range d.Structure {
		if r.Present(d.Tree.Find(name), site) {
			text += "x"
		} else {
			text += "-"
		}
	}
	return text
}

func events(r *indel.Result, d *rnamodel.Data) (texts []string) {
	for _, e := range r.Events {
		texts = append(texts, fmt.Sprint(d.Tree.Nodes[e.Branch].Name, " ", e.IsInsertion, " ", e.Sites))
	}
	return texts
}

func TestEventsAreRunsOnTheRightBranchInAnyUnit(t *testing.T) {
	const usual, deleted, inserted = "ACG--UACGU", "A-----AC-U", "ACGAAUACGU"
	d := fixture.OnTips(t, eightTips, "..........", deleted, deleted, usual, usual, usual, usual, usual, inserted)
	r := infer(t, d, indel.Settings{})
	if got, want := events(r, d), []string{"ab false [1 2 5]", "ab false [8]", "h true [3 4]"}; !slices.Equal(got, want) {
		t.Fatalf("got %q, want %q", got, want)
	}
	for _, e := range r.Events { // the chance of a change lies between what its two ends allow
		top, bottom := r.Probability(d.Tree.Nodes[e.Branch].Parent, e.Sites[0]), r.Probability(e.Branch, e.Sites[0])
		if e.IsInsertion {
			top, bottom = bottom, top
		}
		if e.Probability < top-bottom-1e-4 || e.Probability > min(top, 1-bottom)+1e-4 || e.Probability < 0.8 {
			t.Errorf("%+v runs from %g to %g", e, top, bottom)
		}
	}
	for i := range d.Tree.Nodes {
		d.Tree.Nodes[i].Length *= 1e7
	}
	for i, e := range infer(t, d, indel.Settings{Threads: 2}).Events {
		fixture.Near(t, "the probability in another unit", e.Probability, r.Events[i].Probability, 1e-6)
	}
}

func TestEndGapsAreUnreadUnlessAsked(t *testing.T) {
	d := fixture.OnTips(t, eightTips, "......", "---UAC", "ACGUAC")
	if r := infer(t, d, indel.Settings{}); shape(r, d, "ab") != "xxxxxx" || shape(r, d, "a") != "---xxx" || len(r.Events) > 0 {
		t.Errorf("the partial rows' ancestor is %s, with the events %q", shape(r, d, "ab"), events(r, d))
	}
	if r := infer(t, d, indel.Settings{EndGapsAreDeletions: true}); !slices.Equal(events(r, d), []string{"abcd false [0 1 2]"}) {
		t.Errorf("as deletions they give %q", events(r, d))
	}
}

func TestAFlankThatFewRowsHaveIsNotAncestral(t *testing.T) {
	rows := []string{"GGAAACC-", "--AACCC-", "--AAGCC-", "--AAUCC-", "--ACACC-", "--AGACC-", "--AUACC-", "--CAACCG"}
	for structure, want := range map[string]string{"..(...).": "--xxxxx-", ".(....).": "-xxxxxx-", "..(....)": "--xxxxxx"} {
		d := fixture.OnTips(t, eightTips, structure, rows...)
		if r := infer(t, d, indel.Settings{}); shape(r, d, "ab") != want || shape(r, d, "root") != want || len(r.Events) > 0 {
			t.Errorf("with %s the ancestor is %s, want %s; the events are %q", structure, shape(r, d, "ab"), want, events(r, d))
		}
	}
}

func TestCopiesChangeNoProbability(t *testing.T) {
	rows := []string{"A-GU", "A-GA", "ACGU", "AC-U"}
	plain := fixture.OnTips(t, "((a:1,b:2):1,c:1,d:3);", "....", rows...)
	copies := "(d:0"
	for i := range 50 {
		copies += fmt.Sprintf(",d%d:0", i)
		rows = append(rows, rows[3])
	}
	before := infer(t, plain, indel.Settings{})
	after := infer(t, fixture.OnTips(t, "((a:1,b:2):1,c:1,"+copies+"):3);", "....", rows...), indel.Settings{})
	for site := range 4 {
		fixture.Near(t, "the root's chance", after.Probability(0, site), before.Probability(0, site), 0.03)
	}
}

func TestEffectsOnAHelix(t *testing.T) {
	helix := fixture.Must(rnamodel.ParseStructure(strings.Repeat("(", 6) + "...." + strings.Repeat(")", 6)))(t).Helices()[0]
	for _, c := range []struct {
		event indel.Event
		want  indel.Effect
	}{
		{indel.Event{Sites: []int{6, 7, 9}}, indel.Effect{}},
		{indel.Event{Sites: []int{3, 4, 5, 6}}, indel.Effect{Touches: true}},
		{indel.Event{Sites: []int{2, 3, 4, 5}}, indel.Effect{Touches: true, LosesFive: true}},
		{indel.Event{Sites: []int{5, 10, 11, 12, 13}}, indel.Effect{Touches: true, LosesThree: true}},
		{indel.Event{Sites: []int{10, 11, 12, 13}, IsInsertion: true}, indel.Effect{Touches: true}},
	} {
		if got := c.event.On(helix); got != c.want {
			t.Errorf("%+v gives %+v", c.event, got)
		}
	}
}

func TestCopiesOfASequenceChangeNoOtherAncestor(t *testing.T) {
	const row = "ACG--UACGUACGU"
	others := []string{"ACGGGUACGUAC-A", "ACGGGUA--UACGC", "UCG--UA--UACGG"}
	alone := fixture.OnTips(t, "((a:0.1,b:0.1)x:0.1,c:0.2,d:0.1)top;", strings.Repeat(".", 14), append([]string{row}, others...)...)
	crowded := fixture.OnTips(t, "(((a:0,a2:0,a3:0):0.1,b:0.1)x:0.1,c:0.2,d:0.1)top;", strings.Repeat(".", 14),
		append([]string{row, "ACG--UA-------", "-----UACGNACGU"}, others...)...)
	want := fixture.Must(indel.Infer(t.Context(), alone, indel.Settings{}))(t)
	got := fixture.Must(indel.Infer(t.Context(), crowded, indel.Settings{}))(t)
	for site := range len(row) {
		for node := range 2 {
			fixture.Near(t, "the chance of a base", got.Probability(node, site), want.Probability(node, site), 0.01)
		}
	}
}
