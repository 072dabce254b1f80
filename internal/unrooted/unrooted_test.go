package unrooted_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"rnamf/internal/fixture"
	"rnamf/internal/fixture/simulated"
	"rnamf/internal/load"
	"rnamf/internal/unrooted"
	"rnamf/rna"
	"rnamf/rnamodel"
	"rnamf/tree"
)

func TestLengthsGoBackOnTheGivenTree(t *testing.T) {
	for _, c := range []struct {
		given    string
		rows     []string
		branches int
		want     string // if every reduced branch has length 4
	}{
		{"((a,b)x:1,(c,d)y:3)r;", []string{"A", "C", "G", "U"}, 5, "((a:4,b:4)x:1,(c:4,d:4)y:3)r;"},
		{"(((a)u,b)x,c)r;", []string{"A", "C", "G"}, 3, "(((a:2)u:2,b:4)x:2,c:2)r;"},
		{"(((a,b)u,c)x,d,e)r;", []string{"A", "A", "A", "C", "G"}, 3, "(((a:0,b:0)u:0,c:0)x:4,d:4,e:4)r;"},
		{"(a,(b,(c,d)y)x)r;", []string{"A", "A", "C", "G"}, 3, "(a:0,(b:0,(c:4,d:4)y:4)x:0)r;"},
		{"(a,b,c)r;", []string{"A", "A", "C"}, 3, "(a:4,b:4,c:4)r;"},
		{"((a:1,b:1,c:1)x:0.5)r;", []string{"A", "C", "G"}, 3, "((a:4,b:4,c:4)x:2)r;"},
		{"(a:3,b:1)r;", []string{"A", "C"}, 2, "(a:6,b:2)r;"},
	} {
		reduction := unrooted.Reduce(fixture.OnTips(t, c.given, ".", c.rows...))
		reduced := reduction.Data.Tree
		for b := 1; b < len(reduced.Nodes); b++ {
			reduced.Nodes[b].Length = 4
		}
		if got := reduction.Expand(reduced).Newick(); got != c.want || len(reduced.Nodes)-1 != c.branches {
			t.Errorf("%s becomes %s, and then %s; want %s", c.given, reduced.Newick(), got, c.want)
		}
	}
}

func TestTheLikelihoodIsThatOfTheWholeTreeFromAnyRoot(t *testing.T) {
	params := fixture.RichParams()
	likelihood := func(d *rnamodel.Data) float64 {
		return fixture.Must(rna.Infer(t.Context(), d, params, rna.Settings{Method: rna.Exact}))(t).LogLikelihood
	}
	for seed := range uint64(40) {
		rng := rand.New(rand.NewPCG(seed, 1))
		d := simulated.Family(t, params, "......", 12, 0.08, seed) // so few changes leave many copies
		tips := d.Tree.Tips()
		moved := load.OnTree(d, fixture.Must(d.Tree.RootOnOutgroup(tips[rng.IntN(len(tips)):][:1]))(t))
		reduction := unrooted.Reduce(moved)
		reduced := reduction.Data
		for b := 1; b < len(reduced.Rows); b++ {
			reduced.Tree.Nodes[b].Length = rng.ExpFloat64()
		}
		moved.Tree = reduction.Expand(reduced.Tree)
		fixture.Near(t, "the log-likelihood", likelihood(moved), likelihood(reduced), 1e-9)
		if other := unrooted.Reduce(d).Data; len(other.Rows) != len(reduced.Rows) && len(other.Rows) > 5 {
			t.Errorf("seed %d: one root leaves %s, and another %s", seed, other.Tree.Newick(), reduced.Tree.Newick())
		}
	}
}

func TestSplitsDoNotDependOnTheRootOrTheOrder(t *testing.T) {
	splitsOf := func(newick string) []unrooted.Split {
		return slices.Sorted(maps.Keys(unrooted.Splits(fixture.Must(tree.Parse(newick))(t))))
	}
	want := splitsOf("((a,b),c,(d,e));")
	for newick, isSame := range map[string]bool{"(e,(d,(c,(b,a))));": true, "(((e,d),c),(a,b));": true, "((a,c),b,(d,e));": false} {
		if got := splitsOf(newick); len(got) != 2 || slices.Equal(got, want) != isSame {
			t.Errorf("%s has the splits %q, against %q", newick, got, want)
		}
	}
}

func TestACladeOfCopiesIsOneTipWithAllThatTheyRead(t *testing.T) {
	d := fixture.OnTips(t, "((((a:0,b:0):0,c:0):1,d:2):3,(e:4,f:5):6);", "......", "ACN---", "---UAC", "ANGUA-", "GGGGGG", "ACGUAC", "UUUUUU")
	reduced := unrooted.Reduce(d).WithGivenLengths()
	got := ""
	for _, tip := range reduced.Tree.Tips() {
		got += fmt.Sprintf("%s:%g ", reduced.Rows[tip], reduced.Tree.Nodes[tip].Length)
	}
	if want := "ACGUAC:4 UUUUUU:5 ACGUAC:1 GGGGGG:2 "; !slices.Equal(slices.Sorted(strings.FieldsSeq(got)), slices.Sorted(strings.FieldsSeq(want))) ||
		reduced.Tree.Length() != d.Tree.Length() {
		t.Errorf("the tips are %s, on %s", got, reduced.Tree.Newick())
	}
}

func TestCopiesWithABaseInDoubtShareTwoSubstitutions(t *testing.T) {
	d := fixture.OnTips(t, "((whole,trimmed,n,r),x,y);", "......", "ACGUAC", "--GUAC", "ACNUA-", "ACGURC", "GGGGGG", "UUNUUU")
	reduction := unrooted.Reduce(d)
	expanded := reduction.Expand(reduction.Data.Tree)
	reduction.LoosenCopies(expanded, 0.5)
	if got, want := expanded.Newick(), "((whole:0,trimmed:0,n:0.4,r:0.4)n2:0,x:0,y:0)n1;"; got != want { // on 4 + 6 bases
		t.Errorf("the tree is %s, want %s", got, want)
	}
}
