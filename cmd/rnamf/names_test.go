package main

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	results "rnamf/internal/app/report/folder"
	"rnamf/internal/findings"
	"rnamf/internal/fixture"
	"rnamf/internal/format/names"
	"rnamf/internal/format/textio"
	"rnamf/tree"
)

// printedNames gathers for each node what the tables, the sequence files, the page, the terminal and errors call it.
func printedNames(t *testing.T, whole *tree.Tree) [][]string {
	printed := make([][]string, len(whole.Nodes))
	add := func(nodes []int, texts []string) {
		if len(texts) != len(nodes) {
			t.Fatalf("there are %d names for %d nodes: %q", len(texts), len(nodes), texts)
		}
		for k, node := range nodes {
			printed[node] = append(printed[node], texts[k])
		}
	}
	matches := func(pattern, text string) (found []string) {
		for _, match := range regexp.MustCompile("(?m)"+pattern).FindAllStringSubmatch(text, -1) {
			found = append(found, match[1])
		}
		return found
	}
	var all []int
	var page struct {
		Nodes []struct{ Name, Note, Label string }
	}
	_, data, _ := strings.Cut(read(t, "out/report.html"), `,"nodes":`)
	if err := json.NewDecoder(strings.NewReader(`{"nodes":` + data)).Decode(&page); err != nil {
		t.Fatal(err)
	}
	for node, n := range page.Nodes {
		all = append(all, node)
		printed[node] = []string{n.Name, textio.Excerpt(n.Name)}
		if n.Label != "" {
			printed[node] = append(printed[node], n.Label)
		} else if n.Note != "" {
			printed[node] = append(printed[node], n.Note+", "+n.Name, n.Name+" ("+n.Note+")")
		}
	}
	tips, ancestors := whole.Tips(), findings.AncestorsOf(whole)
	add(all[1:], matches(`^(".*?"|[^\t]*)\t`, read(t, "out/branches.tsv"))[1:])
	add(tips, matches(`^>(.*)`, read(t, "out/tips.fasta")))
	add(tips, matches(`^\t\t\d+ (.*?),?$`, read(t, "out/tree.nexus")))
	add(ancestors, matches(`^#=GR (\S+) PP`, read(t, "out/ancestors.sto")))
	_, listed, _ := strings.Cut(succeed(t, "report out --clade root").stdout, "Its tips:\n")
	add(tips, matches(`^  (.*)`, listed)[:len(tips)])
	return printed
}

func checkEveryNameFindsItsNode(t *testing.T, rng *rand.Rand) {
	whole := fixture.Must(results.Open(os.DirFS("out")))(t).Tree()
	printed, finder := printedNames(t, whole), names.Nodes(whole)
	for node, texts := range printed {
		for _, text := range texts {
			if got, err := finder.One(text); err != nil || got != node {
				t.Fatalf("%q finds node %d, not %d: %v", text, got, node, err)
			}
			want, items := []int{node}, []string{text}
			for _, other := range rng.Perm(len(printed))[:rng.IntN(3)] {
				if other != node {
					want = append(want, other)
					items = append(items, printed[other][rng.IntN(len(printed[other]))])
				}
			}
			list := strings.Join(items, ",")
			if got, err := finder.All(list); err != nil || !slices.Equal(got, want) {
				t.Fatalf("%q finds the nodes %v, not %v: %v", list, got, want, err)
			}
			if two, isLabel := strings.CutPrefix(text, whole.Nodes[node].Name+" (the ancestor of "); isLabel {
				if clade, err := findings.FindClade(whole, strings.TrimSuffix(two, ")")); err != nil || clade.Node != node {
					t.Fatalf("the tips in %q have the ancestor %d, not %d: %v", text, clade.Node, node, err)
				}
			}
		}
		label := finder.Label(node)
		if got, err := finder.All(finder.Label(0) + ", " + label); err != nil || got[len(got)-1] != node {
			t.Fatalf("%q after a comma and a space finds %v: %v", label, got, err)
		}
	}
}

func TestEveryPrintedNameFindsItsNode(t *testing.T) {
	headers := []string{
		"NR_%d.1 Escherichia coli strain K%[1]d 16S ribosomal RNA, partial sequence", "Pinus sp. %d", "Abies%c alba", "#%d", "x,%d \"y\"",
		"AB%d.1.99 Bacteria;Firmicutes;Bacilli;Bacillales;Bacillus;Bacillus subtilis", "RS_%d~1 d__Bacteria;g__Vibrio;s__Vibrio sp%[1]d [len=9]",
		"=é%d", "a|%d", "A:%d",
	}
	files := alone(t, 30)
	count := 0
	files["a.fasta"] = regexp.MustCompile(`>.*`).ReplaceAllStringFunc(files["a.fasta"], func(string) string {
		count++
		return ">" + fmt.Sprintf(headers[count%len(headers)], 'a'+count/len(headers))
	})
	workIn(t, files)
	succeed(t, "fit -a a.fasta -s s.dbn --guard-names --midpoint -o out")
	checkEveryNameFindsItsNode(t, rand.New(rand.NewPCG(1, 1)))
}

func TestEveryPrintedNameOfRealFamiliesFindsItsNode(t *testing.T) {
	trees := fixture.Must(filepath.Glob(fixture.DataPath(t, "rfam", "train", "*.seed_tree")))(t)
	step := 20
	if testing.Short() {
		step = 200
	}
	rng := rand.New(rand.NewPCG(1, 1))
	for k := 0; k < len(trees); k += step {
		t.Run(filepath.Base(trees[k]), func(t *testing.T) {
			workIn(t, nil)
			succeed(t, "infer --params rfam --prune -o out -t", trees[k], "-a", strings.TrimSuffix(trees[k], "seed_tree")+"sto")
			checkEveryNameFindsItsNode(t, rng)
		})
	}
}

func TestEveryFlagTakesSpeciesAndSaysWhatItTookThemFor(t *testing.T) {
	files := plain()
	files["a.fasta"] = swap(plainFasta, ">a", ">a Bacillus subtilis", ">b", ">b Escherichia coli K12", ">c", ">c Pinus taeda", ">d", ">d Pinus taeda x")
	files["t.nwk"] = "((a:0.1,c:0.2):0.1,(b:0.3,d:0.2):0.1);"
	workIn(t, files)
	o := succeed(t, "infer -o out "+plainArguments, "--outgroup", "Bacillus subtilis, c", "--number-by", "E. coli", "--reference", "subtilis")
	said := o.stderr + succeed(t, "ancestor -q out --of", "Pinus taeda").stderr + succeed(t, "report out --branch K12").stdout
	for _, want := range []string{`"Bacillus subtilis" is taken for a (`, `"E. coli" is taken for b (`, `"subtilis" is`, "2 tips: c (", `"K12" is`} {
		if !strings.Contains(said, want) {
			t.Errorf("%s is not in\n%s", want, said)
		}
	}
	if o := call(t.Context(), "", "ancestor", "out", "--of", "a,Pinus nigra"); o.status != 2 || !strings.Contains(o.stderr, "Pinus nigra") {
		t.Errorf("an absent species gives %+v", o)
	}
}

func TestASearchKeepsTheSpeciesOfItsStart(t *testing.T) {
	accessions := []string{"a", "A1.1/1-9", "b", "B1.1/1-9", "c", "C1.1/1-9", "d", "D1.1/1-9"}
	workIn(t, map[string]string{
		"a.fasta": swap(plainFasta, accessions...),
		"t.nwk":   "(_A1.1/1-9_Mus_musculus[1].1:1,_B1.1/1-9_Bos_taurus[2].1:1,_C1.1/1-9_x[3].1:1,_D1.1/1-9_y[4].1:1);",
	})
	succeed(t, "tree -a a.fasta -t t.nwk --outgroup B.taurus -o out")
	if text := read(t, "out/tree.nwk"); !strings.HasPrefix(text, "(B1.1/1-9:") {
		t.Errorf("the tree is %s", text)
	}
}
