package joining

import (
	"bytes"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"rnamf/branching"
	"rnamf/msa"
)

func TestTheDistanceIsJukesAndCantors(t *testing.T) {
	for rows, want := range map[string]float64{
		"ACGUACGUAC-N ACGUACGCGUAA": -0.75 * math.Log(1-0.3/0.75), "ACGU ACGU": 0, "AAAA CCCC": -0.75 * math.Log(1-0.7/0.75),
	} {
		both := bytes.Fields([]byte(rows))
		if got, overlap := distance(pack(both[0]), pack(both[1])); !overlap || math.Abs(got-want) > 1e-12 {
			t.Errorf("%s are %v apart, not %v", rows, got, want)
		}
	}
}

func TestRowsThatDoNotOverlapAreJoinedThroughOthers(t *testing.T) {
	rows := bytes.Fields([]byte("AAAAAAAAAAAA AAAAAA------ ------AAAAAA CCAAAACCAAAA CCAAACCCAAAC"))
	built, rowAt, err := Rows(rows)
	if err != nil {
		t.Fatal(err)
	}
	parentOf := map[int]int{}
	for _, tip := range built.Tips() {
		parentOf[rowAt(tip)] = built.Nodes[tip].Parent
	}
	if len(parentOf) != len(rows) || parentOf[3] != parentOf[4] {
		t.Errorf("the tree is %s", built.Newick())
	}
	if between := newBridges(packAll(rows)).between(1, 2); between != 0 {
		t.Errorf("two halves of one row are %v apart", between)
	}
}

func TestTooManyRowsAreRefused(t *testing.T) {
	if _, _, err := Rows(make([][]byte, mostJoined+1)); !errors.Is(err, branching.ErrTooLarge) {
		t.Errorf("the error is %v", err)
	}
}

func TestABridgeIsAsLongAsItsLongerHalf(t *testing.T) {
	links := newBridges(packAll(bytes.Fields([]byte("AAAC---- ----AAAA AAAAAAAA"))))
	if got, want := links.between(0, 1), -0.75*math.Log(1-0.25/0.75); math.Abs(got-want) > 1e-12 || !slices.Equal(links.longest[0], pack([]byte("AAAAAAAA"))) {
		t.Errorf("the halves are %v apart and not %v, by way of %v first", got, want, links.longest[0])
	}
}

func TestCopiesAreOneCladeWithNoLength(t *testing.T) {
	for fasta, want := range map[string]string{
		">a\nAAAACCCC\n>b\nAAAACCGG\n>c\n--AACNCC": "((a:0,c:0)n2:0.15",
		">a\nAAAACCCC\n>c\n--AACNCC":               "(a:0,c:0)n1;",
	} {
		records, err := msa.Read(strings.NewReader(fasta))
		if err != nil {
			t.Fatal(err)
		}
		if built, err := Tree(records[0]); err != nil || !strings.HasPrefix(built.Newick(), want) {
			t.Errorf("the tree is %s, with the error %v", built.Newick(), err)
		}
	}
}
