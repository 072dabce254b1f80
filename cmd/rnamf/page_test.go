package main

import (
	"encoding/xml"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

const hostileName = "</script><img src=x onerror=alert(1)>"

func TestPageShowsTheTablesNumbers(t *testing.T) {
	workIn(t, map[string]string{
		"t.nwk":   "((a:0.1,'" + hostileName + "':0.2):0.1,c:0.3,d:0.2);",
		"a.fasta": ">a\nGGCAGAGCCAC\n>" + hostileName + "\nAACAG-GUUAC\n>c\nGGCAGAGUCAC\n>d\nGGCAGAGCCAU\n", "s.dbn": "(((.[.))).]",
	})
	succeed(t, "compare --samples 400 -o out"+smallInputs)
	p := openPage(t)
	for b, want := range rows(t, "out/branches.tsv") {
		p.do(chromedp.Click(chromedp.CSS(fmt.Sprintf(`#tree [data-node="%d"] path`, b+1))))
		if title := p.texts("#branch-title")[0]; title != "Branch from "+want["parent"]+" to "+want["branch"] {
			t.Errorf("the title is %q for %v", title, want)
		}
		cells := p.texts("#branch-values td")
		for i, column := range []string{"length", "substitutions_present", "pair_breaking", "pair_restoring", "through_gu", "double"} {
			p.shows(cells[i], want, column)
		}
		p.shows(cells[6], want, "compensatory")
		p.shows(cells[7], want, "half_compensatory")
	}

	p.do(chromedp.SendKeys(chromedp.CSS("#search"), "onerror"))
	if title := p.texts("#branch-title")[0]; !strings.HasSuffix(title, hostileName) || len(p.texts("img")) > 0 || !strings.Contains(strings.Join(p.texts("#tree text"), ""), hostileName) {
		t.Errorf("the hostile name does not show as text: %q", title)
	}
	cells := p.texts("#changes td")
	if len(cells) == 0 || len(p.texts("#curves path")) < 8 {
		t.Fatal("the branch shows no changed pairs, or no curves")
	}
	for _, want := range rows(t, "out/pair_changes.tsv") {
		if want["branch"] == hostileName {
			for i, column := range []string{"p_from", "p_to", "changes"} {
				p.shows(cells[1+i], want, column)
			}
			cells = cells[5:]
		}
	}

	p.do(chromedp.Click(chromedp.CSS(`#structure g[data-pair="0"] circle`)), chromedp.Focus(chromedp.CSS("#structure")), chromedp.KeyEvent(kb.ArrowDown))
	if title := p.texts("#pair-title")[0]; title != "Pair 2–8 over the tree" {
		t.Errorf("the title is %q", title)
	}
	root, shown := rows(t, "out/pair_states.tsv")[1], p.texts(`#pair-tree [data-node="0"] title`)[0]
	if p.shows(shown, root, "p_"+root["state"]); !strings.HasPrefix(shown, "n1 (the root): "+root["state"]) {
		t.Errorf("the root shows %q for %v", shown, root)
	}

	p.savesAsSVG("tree", "structure", "pair-tree", "curves", "scatter", "bounds")
}

func TestPageAfterAFit(t *testing.T) {
	workIn(t, nil)
	succeed(t, "fit --example stem18 --model yu-thorne -o out")
	p := openPage(t)
	cells := p.texts("#models td")
	for i, want := range rows(t, "out/models.tsv") {
		p.shows(cells[5*i+4], want, "aic")
	}
}

func TestPageLeadsFromItsFindingsToTheAncestor(t *testing.T) {
	workIn(t, map[string]string{
		"t.nwk":   "((a:0.02,b:0.02):0.02,(c:0.02,d:0.02):0.02,e:0.02);",
		"a.fasta": ">a\nGGCGCAAAGCGCC\n>b\nAGCGCAAACAAAU\n>c\n-GCGCAAAGCGCC\n>d\nGGCGCAAAGCGCC\n>e\nGGCGCAAAGCGCC\n", "s.dbn": "(((((...)))))",
	})
	succeed(t, "infer --params rfam --number-by c -o out"+smallInputs)
	p := openPage(t)
	if findings := p.texts("#findings li"); len(findings) != 6 || !strings.Contains(findings[4], "1–13 [gap–12]") {
		t.Errorf("the findings are %q", findings)
	}
	if lost := evaluate[int](p, "[...document.querySelectorAll(%q)].filter(a => !document.querySelector(a.hash).offsetHeight).length", "#findings a"); lost > 0 {
		t.Errorf("%d findings lead to no figure", lost)
	}
	p.do(chromedp.Click(chromedp.CSS(`#tree [data-node="2"] path`)), chromedp.Click(chromedp.CSS(`#findings a[data-flag]`)))
	if letters := strings.Join(p.texts("#structure [data-site] text"), ""); letters != "AGCGCAAACAAAU" || p.texts("#decay td")[0] != "branch b" {
		t.Errorf("the structure shows %s, and the lineages %q", letters, p.texts("#decay td"))
	}
	titles := p.texts("#structure [data-site] title")
	if titles[0] != "site 1 [gap]: G to A, compensatory" || titles[1] != "site 2 [1]" || titles[8] != "site 9 [8]: G to C, pair broken" {
		t.Errorf("the sites are %q", titles)
	}
	if len(p.texts(`#curves path[d*="C"]`)) < 4 {
		t.Error("the curves are not smooth")
	}
}

func TestSupportPageShowsItsTable(t *testing.T) {
	workIn(t, map[string]string{"open.dbn": strings.Repeat(".", 164)})
	for _, flags := range []string{"", "-s open.dbn"} {
		succeed(t, "support --example vault --force -o out "+flags)
		p := openPage(t)
		cells := p.texts("#pairs td")
		for _, want := range rows(t, "out/support.tsv") {
			if want["annotated"] == "false" && want["verdict"] != "supported" {
				continue
			}
			if cells[0] != want["site5"]+"–"+want["site3"] || strings.HasPrefix(cells[1], "supported") != (want["verdict"] == "supported") {
				t.Errorf("the page shows %q for %v", cells[:5], want)
			}
			cells = cells[5:]
		}
		p.do(chromedp.Click(chromedp.CSS(`#structure g[data-pair="1"] circle`)))
		if chosen := p.texts("#pairs .chosen td"); len(cells) > 0 || chosen[0] != p.texts("#pairs td")[5] {
			t.Errorf("%d cells are spare, and the chosen row is %q", len(cells), chosen)
		}
	}
}

func TestASavedFigureIsXMLWhateverTheNames(t *testing.T) {
	workIn(t, small())
	write(t, "a.fasta", swap(smallFasta, ">a", ">a\x1b\x07", "GGCARAGUC", "NNNNNNNNN"))
	write(t, "t.nwk", swap(smallTree, "a", "'a\x1b\x07'"))
	succeed(t, "infer -o out"+smallInputs)
	p := openPage(t)
	var figure struct{}
	if err := xml.Unmarshal([]byte(evaluate[string](p, "figureText(%q)", "tree")), &figure); err != nil {
		t.Error(err)
	}
	marked := evaluate[int](p, `chooseNode(nodes.findIndex(n => n.name === %q)), document.querySelectorAll("#sequences mark").length`, "c")
	if note := strings.Join(p.texts("#structure-key text"), " "); marked > 0 || !strings.Contains(note, "not read") {
		t.Errorf("an unread tip has %d marked sites, and the note %q", marked, note)
	}
}

func TestFoldPageShowsPairsAndAlternatives(t *testing.T) {
	workIn(t, nil)
	succeed(t, "fold --example vault -o out")
	p := openPage(t)
	cells, arcs := p.texts("#pairs td"), p.texts("#arcs path title")
	for _, want := range rows(t, "out/fold.tsv") {
		name := want["site5"] + "–" + want["site3"]
		arc := slices.IndexFunc(arcs, func(title string) bool { return strings.Contains(title, "pair "+name+",") })
		if arc < 0 {
			t.Fatalf("there is no arc for %s", name)
		}
		if p.shows(arcs[arc], want, "probability"); want["in_structure"] == "true" {
			p.shows(cells[1], want, "probability")
			cells = cells[5:]
		}
	}
	p.do(chromedp.Click(chromedp.CSS(`#structure g[data-pair="1"] circle`)))
	if chosen := p.texts("#pairs .chosen td"); len(cells) > 0 || chosen[0] != p.texts("#pairs td")[5] {
		t.Errorf("%d cells are spare, and the chosen row is %q", len(cells), chosen)
	}
	p.savesAsSVG("structure", "arcs")

	write(t, "a.fasta", ">a\nAAACAAACAA\n>b\nAACCAAACAA\n")
	succeed(t, "fold -a a.fasta -o out --force")
	p = openPage(t)
	if warnings := p.texts("#warnings li"); len(p.texts("#structure [data-site]")) != 10 || !strings.Contains(warnings[0], "No structure") {
		t.Errorf("a page without pairs warns %q", warnings)
	}
}

func TestSupportPageDrawsOnAPredictedStructure(t *testing.T) {
	workIn(t, alone(t, 24))
	succeed(t, "support -a a.fasta -o out")
	p := openPage(t)
	drawn := evaluate[string](p, "data[%q]", "structure")
	if answers := strings.Join(p.texts("#pairs td"), " "); drawn+"\n" != read(t, "out/structure.dbn") || !strings.Contains(answers, "supported") {
		t.Errorf("the page draws %s, with the answers %s", drawn, answers)
	}
	if len(p.texts("#helices td")) > 0 || len(rows(t, "out/support_helices.tsv")) > 0 {
		t.Error("predicted helices have a verdict")
	}
}

func TestPagesShowSupports(t *testing.T) {
	files := alone(t, 8)
	files["a.fasta"] = swap(files["a.fasta"], ">t1\n", ">"+strings.ReplaceAll(hostileName, " ", "/")+"\n")
	workIn(t, files)
	succeed(t, "tree -a a.fasta -o out")
	p := openPage(t)
	want := regexp.MustCompile(`\)(\d+):`).FindAllString(read(t, "out/tree.nwk"), -1)
	if got := p.texts("#tree .note"); len(got) != 5 || len(want) != 5 || len(p.texts("img")) > 0 || !slices.Contains(want, ")"+got[0]+":") {
		t.Errorf("the page shows the supports %q for %q", got, want)
	}
	p.savesAsSVG("tree")

	write(t, "a.fasta", ">a\nGGCGCAAAGCGCCA\n>b\nGGCGCAAAGCGCCC\n>c\nGGCGCACAGCGCCU\n>d\nGGCGCAAUGCGCCG\n")
	succeed(t, "fit -a a.fasta -o out --force")
	p = openPage(t)
	doubt := evaluate[string](p, `chooseNode(nodes.findIndex(n => n.support)), byId(%q).textContent`, "node-doubt")
	if !strings.Contains(doubt, "support of only "+p.texts("#tree .note")[0]) {
		t.Errorf("a clade without evidence gets the note %q", doubt)
	}
}

func TestThePageOpensOnTheConsensusAndTheTreeInOneScreen(t *testing.T) {
	files := alone(t, 60)
	files["a.fasta"] += ">reversed\n" + strings.Repeat("U", len(twoHairpins)) + "\n"
	workIn(t, files)
	succeed(t, "fit -a a.fasta --model yu-thorne -o out")
	p := openPage(t)
	p.do(chromedp.EmulateViewport(1366, 768))
	p.reload()
	const isInside = `{ const box = document.querySelector(%q).getBoundingClientRect();
		box.top >= 0 && box.bottom <= innerHeight && box.right <= innerWidth && box.height > 15 }`
	for _, selector := range []string{"#structure svg", "#structure-key", "#tree", "#tree-key", "#findings li"} {
		if !evaluate[bool](p, isInside, selector) {
			t.Errorf("%s is not on the first screen", selector)
		}
	}
	findings := p.texts("#findings li")
	if title := p.texts("#structure-title")[0]; title != "Consensus structure" || !strings.Contains(findings[0], "structure has") ||
		!strings.Contains(findings[len(findings)-1], "tacking") || len(p.texts("#tree .root, #tree .mark *")) > 0 {
		t.Errorf("the page opens on %q, with the findings %q", title, findings)
	}
	for _, file := range p.texts("#files a") {
		read(t, "out/"+file)
	}
	p.do(chromedp.EmulateViewport(360, 740))
	p.reload()
	if wider := evaluate[int](p, "document.documentElement.scrollWidth - %s", "innerWidth"); wider > 0 || len(p.texts("#files a")) < 5 {
		t.Errorf("a narrow page is %d pixels too wide, and names the files %q", wider, p.texts("#files a"))
	}
}

func TestPagesShowCommandsAsCodeAndNotInBackticks(t *testing.T) {
	workIn(t, alone(t, 6))
	for _, command := range []string{"infer -s s.dbn", "fold", "support"} {
		succeed(t, command+" -a a.fasta -o out --force")
		p := openPage(t)
		if shown := p.texts("main")[0]; strings.Contains(shown, "`") || !strings.HasPrefix(strings.Join(p.texts("code"), ""), "rnamf ") {
			t.Errorf("the page of %s has the code %q in %s", command, p.texts("code"), p.texts("header"))
		}
	}
}

func TestALostStrandIsNotSetBesideNoBrokenHelix(t *testing.T) {
	const whole, short = "GGCGCGAAACGCGCCAU\n", "GGCGCGAAA------AU\n"
	workIn(t, map[string]string{
		"t.nwk": "((a:0.1,b:0.1):0.1,(c:0.1,(d:0.1,e:0.1):0.1):0.1);", "s.dbn": "((((((...))))))..",
		"a.fasta": ">a\n" + whole + ">b\nA" + whole[1:] + ">c\n" + whole + ">d\n" + short + ">e\nA" + short[1:],
	})
	said := succeed(t, "infer --params rfam --verbose -o out"+smallInputs).stderr
	if !strings.Contains(said, "lost the 3' strand of P1 (helix 1-6/10-15)") || strings.Contains(said, "No lineage") {
		t.Error(said)
	}
	if name := rows(t, "out/helices.tsv")[0]["short_name"]; name != "P1" || !strings.Contains(read(t, "out/summary.json"), `"short_name": "P1"`) {
		t.Errorf("the helix is called %q", name)
	}
}
