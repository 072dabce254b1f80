package tree_test

import (
	"strings"
	"testing"

	"rnamf/internal/fixture"
	"rnamf/tree"
)

const annotated = "((a:1,b:1)x:1,((c:1,d:1)'y, ]':1,e:1)z:1,f:1)n1[supports|x=99@0.8100|y%2C+%5D=95.1/100];"

func TestSupportsAndSharesSurviveBothFormats(t *testing.T) {
	whole := fixture.Must(tree.Parse(annotated))(t)
	if x := whole.Nodes[1]; x.Name != "x" || x.Support() != "99" || !x.HasShare || x.Share != 0.81 || whole.NewickWithSupports() != annotated {
		t.Errorf("the node is %+v, and the tree %s", x, whole.NewickWithSupports())
	}
	text := whole.Nexus(nil)
	for _, want := range []string{"[&U]", "x[&support=99,replicate_share=0.8100]:1", `]'[&support="95.1/100"]`, ")z:1"} {
		if !strings.Contains(text, want) {
			t.Errorf("%s is not in\n%s", want, text)
		}
	}
	if got := fixture.Must(tree.Parse(text))(t).NewickWithSupports(); got != annotated {
		t.Errorf("from NEXUS the tree is %s", got)
	}
	if text := whole.Nexus(func(int) string { return "support=1" }); strings.Contains(text, "support=99") {
		t.Errorf("a caller's support is doubled in\n%s", text)
	}
}

func TestAShareStaysWithItsSplit(t *testing.T) {
	whole := fixture.Must(tree.Parse(annotated))(t)
	rooted := fixture.Must(whole.RootOnOutgroup([]int{whole.Find("a")}))(t)
	for _, n := range rooted.Nodes {
		if isOfSplit := n.Name == "n1"; n.HasShare != isOfSplit || (n.Support() == "99") != isOfSplit {
			t.Errorf("%s has the support %q and the share %g", n.Name, n.Support(), n.Share)
		}
	}
	if !strings.Contains(rooted.Nexus(nil), "[&R]") {
		t.Error("a rooted tree is not marked so")
	}
}

func TestNotesMayFollowTheLastTree(t *testing.T) {
	for notes, want := range map[string]int{"// end\n(b,a,c);": 1, "Made by Yang (1994); see his table 1.": 1, "A note (of 1994).": 1, "(b,a,c);\nthe end": 2, "c,d);": 0} {
		trees, err := tree.Read(strings.NewReader("3 1\n(a,b,c);\n" + notes))
		if len(trees) != want || (err != nil) != (want == 0) {
			t.Errorf("with %q there are %d trees, and the error %v", notes, len(trees), err)
		}
	}
}
