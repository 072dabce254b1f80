package main

import (
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"rnamf/internal/fixture"
)

const speciesFasta = ">a Homo sapiens\nGGCAAAGCC\n>b Pan troglodytes\nGACAA-GUC\n>c Mus musculus\nGGCARAGUC\n>d Mus spretus\nGGCAAAGCC\n"

func TestAncestorIsFoundBySpecies(t *testing.T) {
	workIn(t, small())
	write(t, "a.fasta", speciesFasta)
	succeed(t, "infer --outgroup spretus --number-by troglodytes --gzip -o out"+smallInputs)
	if summary := read(t, "out/summary.json"); strings.Count(summary, "is taken for") != 2 || !strings.Contains(read(t, "out/tree.nwk"), "(d:") {
		t.Errorf("the tree is %s, after %s", read(t, "out/tree.nwk"), summary)
	}
	o := succeed(t, "ancestor out --dna --of", "Homo sapiens, pan")
	lines := strings.Split(o.stdout, "\n")
	aligned := regexp.MustCompile(`>n2\n(.*)`).FindStringSubmatch(read(t, "out/ancestors.fasta"))[1]
	if len(lines) != 5 || !regexp.MustCompile(`^>n2 node=n2 expected_errors=\d+\.\d\d clade=Homo_sapiens,Pan_troglodytes$`).MatchString(lines[0]) ||
		lines[1] != strings.NewReplacer("-", "", "U", "T").Replace(aligned) || len(lines[3]) != len(lines[1]) {
		t.Errorf("the ancestor of %s is\n%s", aligned, o.stdout)
	}
	for _, want := range []string{"a (Homo sapiens), b (Pan troglodytes) is n2", "support of 90", "own structure", "kcal/mol"} {
		if !strings.Contains(o.stderr, want) {
			t.Errorf("%q is not in\n%s", want, o.stderr)
		}
	}
	if named := succeed(t, "ancestor out -q --dna --of n2"); named.stdout != o.stdout || strings.Contains(named.stderr, "Expect") {
		t.Errorf("by its name it is %v", named)
	}
	if root := succeed(t, "ancestor out").stdout; root != succeed(t, "ancestor out --of Homo,spretus").stdout {
		t.Errorf("the root is %s", root)
	}
	if text := succeed(t, "report out --branch musculus").stdout; !strings.Contains(text, "The branch to c (Mus musculus)") {
		t.Error(text)
	}
}

func TestBadQuestionsAreRefused(t *testing.T) {
	workIn(t, small())
	write(t, "a.fasta", speciesFasta)
	succeed(t, "infer -o out"+smallInputs)
	succeed(t, "fold -a a.fasta -o folded")
	for line, want := range map[string]string{
		"ancestor out --of Homo": `its parent "n2"`, "ancestor out --of Mus,a": `"Mus" fits 2`, "ancestor out --of a,Pam": "no such node",
		"ancestor out --of a,,b": "is no name", "ancestor folded": "has no ancestors", "ancestor nowhere": "not a folder of results",
		"report out --branch root": "root has no branch", "report out --clade a --branch a": "give one", "report folded --clade a": "leave out",
		"infer -o other --number-by Mus" + smallInputs: `"Mus" fits 2`,
	} {
		if o := call(t.Context(), "", strings.Fields(line)...); o.status != 2 || o.stdout != "" || !strings.Contains(o.stderr, want) {
			t.Errorf("%s: %v", line, o)
		}
	}
	for _, c := range []struct{ file, from, to string }{
		{"ancestral.state", "n1\t9\t", "n0\t9\t"}, {"ancestral.state", "n1\t1\tG\t", "n1\t1\tG\t5"}, {"pair_states.tsv", "n1\t1\t9", "n1\t1\t99"},
		{"ancestors.fasta", ">n1\nG", ">n1\n"}, {"branches.tsv", "\nb\tn2", "\nb\tn7"}, {"summary.json", `"pairs": [`, `"other": [`},
	} {
		whole := read(t, "out/"+c.file)
		write(t, "out/"+c.file, strings.Replace(whole, c.from, c.to, 1))
		if o := call(t.Context(), "", "ancestor", "out"); o.status != 2 || !strings.Contains(o.stderr, c.file) {
			t.Errorf("a damaged %s gives %v", c.file, o)
		}
		write(t, "out/"+c.file, whole)
	}
}

func TestAncestorMakesDoWithFewerFiles(t *testing.T) {
	workIn(t, nil)
	succeed(t, "infer --example vault -o out")
	for _, c := range []struct {
		file, says string
		records    int
	}{
		{"ancestral_gaps.tsv", "count only wrong bases", 2}, {"branches.tsv", "Expect", 2},
		{"pair_states.tsv", "no alternative", 1}, {"ancestral.state", "no alternative", 1}, {"ancestors.fasta", "lacks", 0},
	} {
		if err := os.Remove("out/" + c.file); err != nil {
			t.Fatal(err)
		}
		if o := call(t.Context(), "", "ancestor", "out"); strings.Count(o.stdout, ">") != c.records || !strings.Contains(o.stderr, c.says) {
			t.Errorf("without %s: %v", c.file, o)
		}
	}
}

func TestExpectedErrorsAreThoseOfTheTables(t *testing.T) {
	workIn(t, nil)
	succeed(t, "infer --example vault -o out")
	sequence := regexp.MustCompile(`>n9\n(.*)`).FindStringSubmatch(read(t, "out/ancestors.fasta"))[1]
	gap := map[string]float64{}
	for _, r := range rows(t, "out/ancestral_gaps.tsv") {
		gap[r["node"]+" "+r["site"]] = r.number(t, "p_gap")
	}
	want := 0.0
	for _, r := range rows(t, "out/ancestral.state") {
		letter := strings.ReplaceAll(string(sequence[int(r.number(t, "Site"))-1]), "U", "T")
		chance, isListed := gap["n9 "+r["Site"]]
		switch {
		case r["Node"] != "n9":
		case letter != "-":
			want += 1 - (1-chance)*r.number(t, "p_"+letter)
		case isListed:
			want += 1 - chance
		}
	}
	header := regexp.MustCompile(`expected_errors=(\S+)`).FindStringSubmatch(succeed(t, "ancestor out --of n9").stdout)
	fixture.Near(t, "the expected errors", fixture.Must(strconv.ParseFloat(header[1], 64))(t), want, 0.006)
}

func TestCladeAndRestAddUpToEachHelix(t *testing.T) {
	files := broken()
	files["a.fasta"] = swap(files["a.fasta"], ">d\nGGCGCGAAACGCGCC", ">d\nGACGUGAAACGCGUC")
	workIn(t, files)
	succeed(t, "infer --params rfam -o out"+smallInputs)
	text := succeed(t, "report out --clade a,c").stdout
	if !strings.Contains(text, "Its tips:\n  a\n  b\n  c\n\n") || !strings.Contains(text, "lone pair 8–22") || strings.Contains(text, "8-8") {
		t.Error(text)
	}
	helix := rows(t, "out/helices.tsv")[0]
	_, line, _ := strings.Cut(text, helix["helix"])
	var parts [5][2]float64
	for i, cell := range regexp.MustCompile(`\S+ \(\S+\)`).FindAllString(line, len(parts)) {
		fixture.Must(fmt.Sscanf(cell, "%g (%g)", &parts[i][0], &parts[i][1]))(t)
	}
	for i, column := range map[int]string{0: "substitutions", 2: "compensatory", 3: "half_compensatory", 4: "pair_breaking"} {
		fixture.Near(t, column, parts[i][0]+parts[i][1], helix.number(t, column), 0.1)
	}
	const lengthOfClade, sites = 0.08, 12
	fixture.Near(t, "the clade's rate", parts[1][0], parts[0][0]/sites/lengthOfClade, 0.06)
	if parts[2] != [2]float64{0, 1} || parts[4][0] < 6 || parts[4][1] > 0.1 {
		t.Errorf("the first helix has %v", parts)
	}
}
