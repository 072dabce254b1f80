package tree_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"rnamf/internal/fixture"
	"rnamf/tree"
)

var readings = map[string]string{
	"(a:1,b:2,c:3);":                             "(a:1,b:2,c:3)n1;",
	"[&U] ((a:1e-6,\n b:0)x:1,c:3):0.5":          "((a:1e-06,b:0)x:1,c:3)n1:0.5;",
	"('it''s: (a)':1,Homo sapiens:2);":           "('it''s: (a)':1,'Homo sapiens':2)n1;",
	"((a:1,b:1)95/100:1,(c:1,d:1)0.9:1[98]);":    "((a:1,b:1)n2:1,(c:1,d:1)n3:1)n1;",
	"((a,b)x,(c,n2)x);":                          "((a,b)n2x,(c,n2)n3)n1;",
	"(a[&h={1,2}]:[&&NHX:S=x]1,(b:-1)[a[b]]:2);": "(a:1,(b:-1)n2:2)n1;",
	"(7.2_AB1.1/5-9_E._coli_O157:H7_('x[83].1:0.1,_NC_01.3/9-2_b/c[8].2:0.2)0.8;":                                       "(AB1.1/5-9:0.1,NC_01.3/9-2:0.2)n1;",
	"(7.2_AB1.1/5-9_Clostridium_(NRP)[93.1:0.1,(_AB2.1/5-9_x[.1:0.2,_AB3.1/5-9_E._coli[8].2:0.3)0.9:0.4);":              "(AB1.1/5-9:0.1,(AB2.1/5-9:0.2,AB3.1/5-9:0.3)n2:0.4)n1;",
	"(93.7_URS0000D6A4A9_1218933/1-86_Pectobacterium_carotovorum_subsp._carotovorum_PCC2.1:0.5,_AB3.1/5-9_x[8].2:0.3);": "(URS0000D6A4A9_1218933/1-86:0.5,AB3.1/5-9:0.3)n1;",
	"(1_AB1.1/5-9_mine.1:0.5,b:1);": "(1_AB1.1/5-9_mine.1:0.5,b:1)n1;",
	"#nexus\n[;]begin trees; translate 1 'a;b', 2 c; tree * 'x=y' = [&R] (1:1,2:2); tree two=(1,2); end;": "('a;b':1,c:2)n1;",
}

func TestReadsAndWrites(t *testing.T) {
	for text, want := range readings {
		if got := fixture.Must(tree.Parse(text))(t).Newick(); got != want {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
	nodes := fixture.Must(tree.Parse("((a:1,b:1)95/100:1,(c:1,d:1):1[98]);"))(t).Nodes
	if nodes[1].Note != "95/100" || nodes[4].Note != "98" {
		t.Errorf("the support values are %q and %q", nodes[1].Note, nodes[4].Note)
	}
}

func TestErrorsNameThePlace(t *testing.T) {
	for text, want := range map[string]string{
		"(a,\n(b,c);": "line 2, column 6: the tree ends with a ( still open", "(a,b));": "column 6", "(a:x,b);": `"x" is not a finite number`,
		"(a:nan,b);": "not a finite number", "(a,a);": `share a name:` + "\n" + `    "a"`, "(a,,b);": "tip 2", "('a,b);": "never closed", "(a[,b);": "never closed",
		">a\nACGU": "check that this is the tree file", "#NEXUS\nbegin data; end;": "no tree", strings.Repeat("(", 2_000_000): "over the limit",
	} {
		if _, err := tree.Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20q: got %v, want %q", text, err, want)
		}
	}
}

func distance(t *tree.Tree, a, b string) (sum float64) {
	for i, j := t.Find(a), t.Find(b); i != j; j = t.Nodes[j].Parent {
		if i > j {
			i, j = j, i
		}
		sum += t.Nodes[j].Length
	}
	return sum
}

func TestEditsAndJoiningKeepDistances(t *testing.T) {
	for tips := 2; tips < 20; tips++ {
		original := tree.Random(tips, 0.1, rand.New(rand.NewPCG(uint64(tips), 0)))
		var names []string
		for _, tip := range original.Tips() {
			names = append(names, original.Nodes[tip].Name)
		}
		for name, edited := range map[string]*tree.Tree{
			"rerooted": original.Reroot(original.Nodes[len(original.Nodes)-1].Parent),
			"pruned":   original.Prune(func(tip int) bool { return tips < 5 || tip%3 != 0 }),
			"joined":   fixture.Must(tree.NeighborJoin(names, func(i, j int) float64 { return distance(original, names[i], names[j]) }))(t),
		} {
			if err := edited.Validate(); err != nil || name != "pruned" && len(edited.Tips()) != tips {
				t.Fatalf("%s: %d tips, %v", name, len(edited.Tips()), err)
			}
			for _, i := range edited.Tips() {
				for _, j := range edited.Tips() {
					a, b := edited.Nodes[i].Name, edited.Nodes[j].Name
					if got, want := distance(edited, a, b), distance(original, a, b); math.Abs(got-want) > 1e-12 {
						t.Fatalf("%s: %s to %s is %g, not %g", name, a, b, got, want)
					}
				}
			}
		}
	}
}

func FuzzRead(f *testing.F) {
	for text := range readings {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		first, err := tree.Parse(text)
		if err != nil {
			return
		}
		for _, written := range []string{first.Newick(), first.Nexus(func(int) string { return "x=1" })} {
			again := fixture.Must(tree.Parse(written))(t)
			same := func(a, b tree.Node) bool { return a.Name == b.Name && a.Parent == b.Parent && a.Length == b.Length }
			if !slices.EqualFunc(first.Nodes, again.Nodes, same) {
				t.Errorf("%q reads back as %q", written, again.Newick())
			}
		}
	})
}

func TestTheRootHasALengthInNexusAndSupportsComeBack(t *testing.T) {
	text := fixture.Must(tree.Parse("((a:1,b:1):1,c:1);"))(t).Nexus(func(int) string { return `support="95/100"` })
	again := fixture.Must(tree.Parse(text))(t)
	if !strings.Contains(text, `"]:0;`) || again.Nodes[1].Note != "95/100" || again.MeanLength() != 1 || again.TipCounts()[1] != 2 {
		t.Errorf("%s comes back as %+v", text, again.Nodes)
	}
}

func TestForcedIsALabelThatSurvivesWriting(t *testing.T) {
	given := fixture.Must(tree.Parse("((a:1,b:1)forced:1,(c:1,forced_tip:1)90:1,e:1);"))(t)
	for _, text := range []string{given.NewickWithSupports(), given.Nexus(nil)} {
		nodes := fixture.Must(tree.Read(strings.NewReader(text)))(t)[0].Nodes
		if !nodes[1].IsForced() || nodes[1].Name != "n2" || nodes[1].Support() != "" || nodes[4].IsForced() {
			t.Errorf("%s is read as %+v", text, nodes)
		}
	}
}
