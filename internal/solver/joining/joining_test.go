package joining

import (
	"bytes"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"rnamf/branching"
)

func TestTheDistanceIsJukesAndCantors(t *testing.T) {
	for rows, want := range map[string]float64{
		"ACGUACGUAC-N ACGUACGCGUAA": -0.75 * math.Log(1-0.3/0.75), "ACGU ACGU": 0, "AAAA CCCC": -0.75 * math.Log(1-0.7/0.75),
	} {
		both := bytes.Fields([]byte(rows))
		if got, overlap := distance(both[0], both[1]); !overlap || math.Abs(got-want) > 1e-12 {
			t.Errorf("%s are %v apart, not %v", rows, got, want)
		}
	}
}

func TestRowsThatDoNotOverlapAreJoinedThroughOthers(t *testing.T) {
	names := strings.Fields("a left right b c")
	rows := bytes.Fields([]byte("AAAAAAAAAAAA AAAAAA------ ------AAAAAA CCAAAACCAAAA CCAAACCCAAAC"))
	built, apart, err := Tree(names, rows)
	if err != nil || !slices.Equal(apart, []string{"left", "right"}) {
		t.Fatalf("the rows apart are %v, with the error %v", apart, err)
	}
	if b, c := built.Nodes[built.Find("b")], built.Nodes[built.Find("c")]; b.Parent != c.Parent {
		t.Errorf("the tree is %s", built.Newick())
	}
	if between := newBridges(rows).between(1, 2); between != 0 {
		t.Errorf("two halves of one row are %v apart", between)
	}
}

func TestTooManyRowsAreRefused(t *testing.T) {
	if _, _, err := Tree(make([]string, mostJoined+1), make([][]byte, mostJoined+1)); !errors.Is(err, branching.ErrTooLarge) {
		t.Errorf("the error is %v", err)
	}
}

func TestABridgeIsAsLongAsItsLongerHalf(t *testing.T) {
	links := newBridges(bytes.Fields([]byte("AAAC---- ----AAAA AAAAAAAA")))
	if got, want := links.between(0, 1), -0.75*math.Log(1-0.25/0.75); math.Abs(got-want) > 1e-12 || string(links.longest[0]) != "AAAAAAAA" {
		t.Errorf("the halves are %v apart and not %v, by way of %s first", got, want, links.longest[0])
	}
}
