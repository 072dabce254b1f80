package main

import (
	"fmt"
	"maps"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"rnamf/internal/fixture"
	"rnamf/internal/unrooted"
	"rnamf/tree"
)

func supportsIn(t *testing.T, path string) map[unrooted.Split]string {
	written, supports := fixture.Read(t, path, tree.Read)[0], map[unrooted.Split]string{}
	for split, node := range unrooted.Splits(written) {
		supports[split] = written.Nodes[node].Note
	}
	return supports
}

func TestSupportsStayWithTheirSplitsWhereverTheRootGoes(t *testing.T) {
	workIn(t, alone(t, 9))
	succeed(t, "tree -a a.fasta -s s.dbn --replicates 30 --write-replicates -o plain")
	want := supportsIn(t, "plain/tree.nwk")
	if len(want) != 6 || len(fixture.Read(t, "plain/replicates.nwk", tree.Read)) != 30 || !maps.Equal(supportsIn(t, "plain/tree.nexus"), want) {
		t.Errorf("the supports are %q", want)
	}
	for flags, warning := range map[string]string{"--midpoint": "", "--outgroup t5": "", "--outgroup t1,t9,t5": "no clade"} {
		o := succeed(t, "tree -q -a a.fasta -s s.dbn --replicates 30 --force -o out "+flags)
		rooted := fixture.Read(t, "out/tree.nwk", tree.Read)[0]
		if !maps.Equal(supportsIn(t, "out/tree.nwk"), want) || len(rooted.Nodes[0].Children) != 2 || !strings.Contains(o.stderr, warning) {
			t.Errorf("%s gives %s and %q", flags, read(t, "out/tree.nwk"), o.stderr)
		}
	}
}

func TestFitSearchesOnlyWithoutATree(t *testing.T) {
	files := alone(t, 9)
	files["wrong.nwk"] = "((t1,t9),(t2,t8),((t3,t7),(t4,(t5,t6))));"
	workIn(t, files)
	succeed(t, "tree -a a.fasta -o searched")
	o := succeed(t, "fit -a a.fasta --midpoint -o out")
	want := supportsIn(t, "searched/tree.nwk")
	if got := supportsIn(t, "out/tree.nexus"); !maps.Equal(got, want) || !strings.Contains(o.stderr, "No tree was given, so one is estimated") {
		t.Errorf("fit has the supports %q for %q, and says %s", got, want, o.stderr)
	}
	fitted := fixture.Read(t, "out/tree.nwk", tree.Read)[0]
	branches := rows(t, "out/branches.tsv")
	for split, node := range unrooted.Splits(fitted) {
		if r := branches[node-1]; r["support"] != want[split] {
			t.Errorf("the table has %v for a support of %s", r, want[split])
		}
	}
	succeed(t, "fit -a a.fasta -t wrong.nwk --force -o out")
	if !maps.Equal(supportsIn(t, "out/tree.nwk"), supportsIn(t, "wrong.nwk")) {
		t.Error("a given tree was changed")
	}
	succeed(t, "tree -a a.fasta -t wrong.nwk --force -o out")
	for split, support := range want {
		if _, isFound := supportsIn(t, "out/tree.nwk")[split]; !isFound && len(support) > 1 && support >= "9" {
			t.Errorf("from a wrong start, a split of support %s is not found", support)
		}
	}
}

func TestTreeComparesGivenTrees(t *testing.T) {
	files := alone(t, 9)
	files["rivals.nwk"] = "((t1,t9),(t2,t8),((t3,t7),(t4,(t5,t6))));\n" + files["t.nwk"]
	workIn(t, files)
	o := succeed(t, "tree -a a.fasta -s s.dbn -t rivals.nwk --compare -o out")
	table := rows(t, "out/trees.tsv")
	fixture.Near(t, "the lag", table[0].number(t, "behind"), table[1].number(t, "log_likelihood")-table[0].number(t, "log_likelihood"), 1e-4)
	if table[0].number(t, "p_au") > 0.05 || table[1].number(t, "p_sh") != 1 || !strings.HasPrefix(o.stderr, "Tree 2 is the likeliest. The AU test rejects 1 of") {
		t.Errorf("the table is %v, and the terminal says %s", table, o.stderr)
	}
	if shown := succeed(t, "report out").stdout; !strings.HasPrefix(o.stderr, shown) || shown == "" {
		t.Errorf("report shows %s", shown)
	}
	write(t, "rivals.nwk", files["rivals.nwk"]+"(t1,t2,((t3,t4,t5),(t6,(t7,(t8,t9)))));")
	if o := succeed(t, "tree -a a.fasta -s s.dbn -t rivals.nwk --compare --force -o out"); !strings.Contains(o.stderr, "test those. Trees: 3.") {
		t.Errorf("a polytomy gives %s", o.stderr)
	}
}

func TestOtherToolsReadTheSearchedTrees(t *testing.T) {
	for tool, read := range map[string]func(t *testing.T) (text string, want []string){
		"IQ-TREE": func(t *testing.T) (string, []string) {
			iqtree := need(t, "IQ-TREE", []string{"iqtree2"}, "--version")
			output(t, iqtree, "-s", "a.fasta", "-st", "DNA", "-m", "JC", "-keep-ident", "-te", "out/tree.nwk", "-z", "out/replicates.nwk", "-pre", "iq")
			return read(t, "iq.iqtree"), []string{"USER TREES", "twin"}
		},
		"ape": func(t *testing.T) (string, []string) {
			const script = `t <- ape::read.tree("out/tree.nwk"); x <- ape::read.nexus("out/tree.nexus")
				cat(ape::Ntip(t), sum(!is.na(as.numeric(t$node.label))), ape::dist.topo(t, x), length(ape::read.tree("out/replicates.nwk")))`
			write(t, "read.R", script)
			return output(t, need(t, "R with ape", []string{"Rscript"}, "-e", "library(ape)"), "read.R"), []string{"9 5 0 20"}
		},
		"FigTree": func(t *testing.T) (text string, want []string) {
			figtree, err := exec.LookPath("figtree")
			if err != nil {
				t.Skip("FigTree is not installed")
			}
			for _, name := range []string{"tree.nwk", "tree.nexus"} {
				output(t, figtree, "-graphic", "SVG", "out/"+name, name+".svg")
				if text = read(t, name+".svg"); !strings.Contains(text, "twin") {
					break
				}
			}
			return text, []string{"twin", "t8"}
		},
	} {
		t.Run(tool, func(t *testing.T) {
			files := alone(t, 8)
			files["a.fasta"] += ">twin\n" + strings.Fields(files["a.fasta"])[5] + "\n"
			workIn(t, files)
			succeed(t, "tree -a a.fasta --replicates 20 --write-replicates -o out")
			if text, want := read(t); slices.ContainsFunc(want, func(word string) bool { return !strings.Contains(text, word) }) {
				t.Errorf("%q is not all in %.500s", want, text)
			}
		})
	}
}

func TestFitJoinsNeighboursPastItsLimit(t *testing.T) {
	var fasta strings.Builder
	for k := range 1001 {
		fmt.Fprintf(&fasta, ">t%d\n", k)
		for digit := range 6 {
			fasta.WriteByte("ACGU"[k>>(2*digit)&3])
		}
		fasta.WriteByte('\n')
	}
	workIn(t, map[string]string{"a.fasta": fasta.String()})
	o := succeed(t, "fit -a a.fasta --model yu-thorne --only tree.nwk -o out")
	if !strings.Contains(o.stderr, "at most 1000 distinct") || !strings.Contains(o.stderr, "neighbour-joining") {
		t.Errorf("fit says %s", o.stderr)
	}
}
