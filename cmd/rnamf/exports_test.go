package main

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"rnamf/internal/fixture"
	"rnamf/msa"
	"rnamf/rnamodel"
	"rnamf/tree"
)

func TestSupportsAndSharesOutliveTheirFolder(t *testing.T) {
	workIn(t, alone(t, 9))
	succeed(t, "fit -a a.fasta -s s.dbn --midpoint -o first")
	said := func(dir string) (text string) {
		for _, r := range rows(t, dir+"/branches.tsv") {
			if r["support"] != "" {
				_, about, _ := strings.Cut(succeed(t, "report "+dir+" --clade", r["branch"]).stdout, "Its clade")
				sentence, _, _ := strings.Cut(about, "\n")
				text += r["branch"] + " " + r["support"] + " " + r["replicate_share"] + sentence + "\n"
			}
		}
		return text
	}
	want := said("first")
	if !regexp.MustCompile(`99 0\.[89]\d* has a support of 99 \([89]\d% of the replicates`).MatchString(want) {
		t.Errorf("the supports are\n%s", want)
	}
	for _, name := range []string{"tree.nwk", "tree.nexus"} {
		succeed(t, "infer -a a.fasta -s s.dbn --force -o second -t first/"+name)
		if got := said("second"); got != want || !strings.Contains(read(t, "second/report.html"), `"share":`) {
			t.Errorf("from %s the supports are\n%s", name, got)
		}
	}
	iqtree := need(t, "IQ-TREE", []string{"iqtree2"}, "--version")
	output(t, iqtree, "-s", "a.fasta", "-st", "DNA", "-m", "JC", "-te", "first/tree.nwk", "-blfix", "-keep-ident", "-pre", "iq")
	lengthOf := func(path string) float64 { return fixture.Read(t, path, tree.Read)[0].Length() }
	fixture.Near(t, "the length that IQ-TREE reads", lengthOf("iq.treefile"), lengthOf("first/tree.nwk"), 1e-4)
}

func TestTwoStrandsStayApart(t *testing.T) {
	files := alone(t, 9)
	files["a.fasta"] = regexp.MustCompile(`(?m)^([ACGU]{12})`).ReplaceAllString(files["a.fasta"], "$1&")
	workIn(t, files)
	succeed(t, "fold -a a.fasta --number-by t1 -o folded")
	succeed(t, "infer -a folded/structure.sto -t t.nwk -o out")
	for _, line := range append(strings.Fields(read(t, "folded/sequence.dbn"))[1:], strings.Split(succeed(t, "ancestor out").stdout, "\n")[1]) {
		if strings.Index(line, "&") != 12 {
			t.Errorf("%s lacks the mark between its strands", line)
		}
	}
	if breaks := fixture.Read(t, "out/ancestors.sto", msa.Read)[0].StrandBreaks; len(breaks) != 1 {
		t.Errorf("the ancestors have the breaks %v", breaks)
	}
	p := openPage(t)
	p.click("#root")
	if got := evaluate[string](p, "byId(%q).value", "fasta"); got != succeed(t, "ancestor out").stdout {
		t.Errorf("the page has %s", got)
	}
}

func TestARenamedRowIsToldOfAndMatchesItsTreeAgain(t *testing.T) {
	files := alone(t, 6)
	files["a.fasta"] = swap(files["a.fasta"], ">t1", ">#1")
	workIn(t, files)
	if o := succeed(t, "tree -a a.fasta -o out"); !strings.Contains(o.stderr, `structure.sto has "#1" as "_#1"`) {
		t.Errorf("the terminal says %s", o.stderr)
	}
	succeed(t, "check -a out/structure.sto -t out/tree.nwk")
}

func TestWhatACommandReplacesMayBeBroken(t *testing.T) {
	const stale, broken, unbalanced = "#=GF NH (a,b,c);\n", "#=GF NH ((a,b,c,d);\n", "#=GC SS_cons <<<...>>.\n"
	workIn(t, nil)
	for _, c := range []struct {
		command, line string
		status        int
		want          string
	}{
		{"tree", stale, 0, `set aside, since some names have no match. Sequences: "d"`}, {"fold", stale, 0, "set aside"},
		{"tree", broken, 0, "cannot be read"}, {"tree --prune", stale, 0, "Pruning left out"}, {"fit", stale, 2, "rnamf tree"},
		{"fold", unbalanced, 0, "column 1"}, {"fold", "#=GC SS_cons <<...>>\n", 0, "7 columns"}, {"tree", unbalanced, 2, "column 1"},
		{"tree", "#=GF NH (a,b,c,d);\n", 0, "only where the search starts"},
	} {
		write(t, "a.sto", stockholm+plainRows+c.line+"//")
		o := call(t.Context(), "", strings.Fields(c.command+" -a a.sto --force -o out")...)
		if o.status != c.status || !strings.Contains(o.stderr, c.want) {
			t.Errorf("%s with %q gives %+v", c.command, c.line, o)
		}
	}
}

func TestEmptyColumnsDoNotCountTowardsTheSpan(t *testing.T) {
	files := alone(t, 12)
	files["wide.fasta"] = regexp.MustCompile(`(?m)^([ACGU]{12})`).ReplaceAllString(files["a.fasta"], "$1"+strings.Repeat("-", 40))
	workIn(t, files)
	pairs := func(name string) string {
		succeed(t, "fold --max-span 19 --force -o out -a "+name)
		return strings.ReplaceAll(read(t, "out/structure.dbn"), ".", "")
	}
	if got, want := pairs("wide.fasta"), pairs("a.fasta"); got != want || !strings.HasPrefix(want, "((((((") {
		t.Errorf("the pairs are %s, and without the empty columns %s", got, want)
	}
}

func TestRfamsNestedPairsAreNeverMoreThanOurs(t *testing.T) {
	knotted := 0
	for _, path := range fixture.Must(filepath.Glob(fixture.DataPath(t, "rfam", "train", "*.sto")))(t) {
		given := fixture.Read(t, path, msa.Read)[0].Structure
		if !strings.Contains(given, "A") {
			continue
		}
		knotted++
		written := fixture.Must(rnamodel.ParseStructure(given))(t).WUSS()
		if nested := len(regexp.MustCompile(`[<({\[]`).FindAllString(given, -1)); strings.Count(written, "(") < nested {
			t.Errorf("%s has %d nested pairs, and is written as %s", path, nested, written)
		}
	}
	if knotted == 0 {
		t.Error("no family has a pseudoknot")
	}
}
