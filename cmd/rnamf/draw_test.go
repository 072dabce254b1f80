package main

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
)

func TestThePageSavesWhatDrawPrintsAtAnyWindowSize(t *testing.T) {
	workIn(t, nil)
	succeed(t, "fit --example vault --model yu-thorne -o out")
	const pair = "AAGJ02015690.1/251,AAGJ02021615"
	p := openPage(t)
	for _, size := range [][2]int64{{1366, 768}, {390, 800}} {
		p.do(chromedp.EmulateViewport(size[0], size[1]))
		p.reload()
		same := func(figure, flags string) {
			t.Helper()
			if evaluate[string](p, "figureText(%q)", figure) != succeed(t, "draw out "+flags).stdout {
				t.Errorf("at %v the page saves another figure than %s", size, flags)
			}
		}
		same("structure", "--figure structure")
		same("tree", "--figure tree")
		p.do(chromedp.SendKeys(chromedp.CSS("#search"), pair))
		same("structure", "--figure ancestor --of "+pair)
		p.choose("measure", "changes")
		p.choose("domain", "0")
		p.act(`byId("zoom").value = 2; redrawStructure()`)
		same("structure", "--figure ancestor --colour changes --domain P1 --of "+pair)
		p.choose("kind", "pair-breaking")
		p.choose("labels", "names")
		p.choose("notes", "names")
		same("tree", "--figure tree --colour pair-breaking --labels names --nodes names")
	}
}

func TestThePagesOfFoldSupportAndTreeSaveWhatDrawPrints(t *testing.T) {
	workIn(t, alone(t, 12))
	for command, figure := range map[string]string{"fold": "structure", "support -s s.dbn": "structure", "tree --replicates 10": "tree"} {
		succeed(t, command+" -a a.fasta -o out --force")
		if evaluate[string](openPage(t), "figureText(%q)", figure) != succeed(t, "draw out").stdout {
			t.Errorf("the page of %s saves another figure", command)
		}
	}
}

func TestDrawTakesTheTablesWhereThereIsNoPage(t *testing.T) {
	workIn(t, nil)
	succeed(t, "infer --example vault --params rfam --midpoint -o out")
	succeed(t, "infer --example vault --params rfam --midpoint -o tables --skip report.html --gzip")
	for _, flags := range []string{"", "--figure tree", "--figure tree --colour substitutions --nodes indels", "--figure ancestor --of n9"} {
		if succeed(t, "draw out "+flags).stdout != succeed(t, "draw tables "+flags).stdout {
			t.Errorf("the tables give another figure for %q", flags)
		}
	}
	succeed(t, "infer --example stem18 -o other")
	want := succeed(t, "draw tables").stdout
	write(t, "tables/report.html", read(t, "other/report.html"))
	if succeed(t, "draw tables").stdout != want {
		t.Error("the page of another run is drawn")
	}
	for _, page := range []string{"", "<html>of another release", `<script id="data" type="application/json">{"figureVersion":99}`} {
		write(t, "out/report.html", page)
		if succeed(t, "draw out").stdout != want {
			t.Errorf("the page %q is not passed over", page)
		}
	}
}

func TestDrawTakesOneGene(t *testing.T) {
	twoGenes(t)
	succeed(t, "infer -t t.nwk --partitions genes -o out")
	if o := succeed(t, "draw out"); !strings.Contains(o.stderr, "--gene") || !strings.Contains(o.stdout, "All genes") {
		t.Errorf("all genes are drawn with the words %q", o.stderr)
	}
	fromPage := succeed(t, "draw out --gene one --figure ancestor").stdout
	if err := os.Remove("out/report-1-one.html"); err != nil {
		t.Fatal(err)
	}
	bases := strings.Count(fromPage, `class="base"`)
	if bases != len(hairpinGene) || succeed(t, "draw out --gene one --figure ancestor").stdout != fromPage {
		t.Errorf("the gene has %d bases, or the tables give another figure", bases)
	}
}

func TestDrawNamesTheFlagAndTheMend(t *testing.T) {
	workIn(t, small())
	succeed(t, "infer -o out"+smallInputs)
	succeed(t, "infer -o bare --only params.json"+smallInputs)
	succeed(t, "tree -a a.fasta -s s.dbn --replicates 4 -o searched")
	for line, want := range map[string]string{
		"out --colour red":               "--colour: \"red\" is no choice for this figure of these results; choose conservation or",
		"out --figure tree --nodes x":    "--nodes: .*supports or none or names or indels",
		"out --domain P2":                "columns within 1-9, or a stem from P1 to P1",
		"out --domain 5-20":              "--domain: there is no",
		"out --of a,b":                   "--of does not apply to the structure",
		"out --figure tree --domain P1":  "--domain does not apply to the tree",
		"out --figure ancestor --of a":   "is a tip",
		"out --figure tree --of zebra,a": "--of: .*zebra",
		"out --gene x":                   "no --partitions",
		"out --width 5":                  "--width is 5, but must be from 40",
		"bare":                           "lacks report.html, tips.fasta",
		"searched --figure ancestor":     "a folder of tree has no ancestor to draw; pass --figure tree",
		"nowhere":                        "not a folder of results",
	} {
		o := call(t.Context(), "", strings.Fields("draw "+line)...)
		if o.status != 2 || o.stdout != "" || !regexp.MustCompile(want).MatchString(o.stderr) {
			t.Errorf("%s gives %+v", line, o)
		}
	}
}

func TestAFigureThatGrowsSaysSo(t *testing.T) {
	workIn(t, alone(t, 400))
	succeed(t, "infer -a a.fasta -s s.dbn -t t.nwk -o out")
	whole := succeed(t, "draw out --figure tree")
	if tips := strings.Count(whole.stdout, `class="tip"`); tips != 400 || !strings.Contains(whole.stderr, "Note: The figure has grown") {
		t.Errorf("%d tips are drawn, with the words %q", tips, whole.stderr)
	}
	if evaluate[string](openPage(t), "figureText(%q)", "tree") != whole.stdout {
		t.Error("the page saves the folds that it opens with")
	}
}

func TestAnAncestorsHeaderNamesACladeThatFindsIt(t *testing.T) {
	workIn(t, nil)
	for _, example := range []string{"vault", "stem18"} {
		succeed(t, "infer --force -o out --example "+example)
		for _, r := range rows(t, "out/ancestors.tsv") {
			fasta := succeed(t, "ancestor out --of "+r["node"]).stdout
			clade := regexp.MustCompile(` clade=(\S+)\n`).FindAllStringSubmatch(fasta, -1)
			if len(clade) != 2 || succeed(t, "ancestor out --of", clade[0][1]).stdout != fasta {
				t.Error(clade, "does not find", r["node"])
			}
		}
	}
}
