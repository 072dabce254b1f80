package main

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"rnamf/internal/fixture"
)

func TestPageGivesTheAncestorsOfTheCommand(t *testing.T) {
	workIn(t, nil)
	succeed(t, "infer --example vault --params rfam -o out")
	p := openPage(t)
	if title := evaluate[string](p, "document[%q]", "title"); p.texts("h1")[0] != "vault" || !strings.HasPrefix(title, "vault") {
		t.Errorf("the title is %q", title)
	}
	shown := func() string { return evaluate[string](p, "byId(%q).value", "fasta") }
	p.click("#root")
	if want := succeed(t, "ancestor out").stdout; shown() != want || p.texts("#branch-title")[0] != "The root has no branch" {
		t.Errorf("the root is\n%s, and not\n%s", shown(), want)
	}
	const pair = "AAGJ02015690.1/251,AAGJ02021615"
	p.do(chromedp.SendKeys(chromedp.CSS("#search"), pair+kb.Enter))
	p.click("#dna")
	answer := succeed(t, "ancestor out --all --dna --of "+pair)
	if shown() != answer.stdout {
		t.Errorf("the ancestor is\n%s, and not\n%s", shown(), answer.stdout)
	}
	oneLine := func(text string) string { return strings.Join(strings.Fields(text), " ") }
	if doubts := strings.Join(p.texts("#doubts td"), " "); doubts == "" || !strings.Contains(oneLine(answer.stderr), doubts) {
		t.Errorf("the doubts %q are not those of\n%s", doubts, answer.stderr)
	}
	clade := oneLine(succeed(t, "report out --clade "+pair).stdout)
	for cells := range slices.Chunk(p.texts("#clade td"), 6) {
		if !strings.Contains(clade, strings.Join(cells, " ")) {
			t.Errorf("the row %q is not in %s", cells, clade)
		}
	}
	if letters := strings.Join(p.texts("#structure [data-site] text"), ""); !strings.Contains(strings.ReplaceAll(answer.stdout, "T", "U"),
		"\n"+letters+"\n") || len(p.texts(`#structure [data-site] circle:not([fill=transparent])`)) == 0 {
		t.Errorf("the drawing has the letters %s", letters)
	}
	const missed = `nodes.slice(0, 30).filter(node => [node.name, fullName(node), node.label].some(text => {
		byId(%q).value = text; search(); return chosen !== node.index })).map(node => node.name)`
	found := evaluate[int](p, "%s", "chosen")
	if names := evaluate[[]string](p, missed, "search"); len(names) > 0 {
		t.Errorf("the search does not find %q by what the page calls them", names)
	}
	p.act(fmt.Sprintf("chooseNode(%d)", found))
	p.act(`saveText = (name, _, text) => { window.saved = name + "\n" + text }; navigator.clipboard.writeText = async text => { window.copy = text }`)
	p.click("#save-fasta")
	p.click("#copy")
	if saved := evaluate[string](p, "window[%q]", "saved"); !strings.HasSuffix(saved, ".fasta\n"+answer.stdout) ||
		evaluate[string](p, "window[%q]", "copy") != answer.stdout {
		t.Errorf("the page saves %q", saved)
	}
}

// broken has a clade of a, b and c that breaks the first helix, in which c also has a deletion and an insertion.
func broken() map[string]string {
	const whole = "GGCGCGAAACGCGCC-AGGCAAAGCCAU"
	return map[string]string{
		"t.nwk": "(((a:0.02,b:0.02):0.01,c:0.02):0.01,((d:0.02,e:0.02):0.02,(f:0.02,g:0.02):0.02):0.02);",
		"s.dbn": "((((((.[.))))))..(((.].)))..",
		"a.fasta": ">a\nGGCGCGAAAAAAGCC-AGGCAAAGCCAU\n>b\nGGCGCGAAACGCAAA-AGGCAAAGCCAU\n>c\nAACACGAAACGCGCCUAGGCAAAGCC-U\n" +
			">d\n" + whole + "\n>e\n" + whole + "\n>f\n" + whole + "\n>g\n" + whole + "\n",
	}
}

func TestShowMarksTheCladeTheHelixAndItsBreakers(t *testing.T) {
	workIn(t, broken())
	succeed(t, "infer --params rfam -o out"+smallInputs)
	p := openPage(t)
	p.click(`#structure g[data-pair="8"] circle`)
	p.click("#findings a[data-flag]")
	lit, breakers := evaluate[[]int](p, "%s", "litPairs"), evaluate[[]string](p, "%s", "flag.breakers.map(b => nodes[b].name).sort()")
	if !slices.Equal(lit, []int{0, 1, 2, 3, 4, 5}) || len(p.texts("#structure .mark path")) != 6 {
		t.Errorf("the pairs %v are lit", lit)
	}
	if !slices.Equal(breakers, []string{"a", "b", "c"}) || len(p.texts("#tree .breaker")) != 3 || len(p.texts("#tree .clade")) != 1 {
		t.Errorf("the tree marks %q, for %q", breakers, p.texts("#decay td"))
	}
	p.savesAsSVG("tree", "structure")
	p.click("#findings a[data-branch]")
	if marks := p.texts("#structure .mark path, #tree .breaker, #tree .clade"); len(marks) > 0 {
		t.Errorf("%d marks are left from another finding", len(marks))
	}
}

func TestPageShowsIndelsMismatchesAndPseudoknots(t *testing.T) {
	workIn(t, broken())
	succeed(t, "infer --params rfam -o out"+smallInputs)
	p := openPage(t)
	p.act(`chooseNode(nodes.findIndex(n => n.name === "c"))`)
	p.choose("notes", "indels")
	cells := p.texts("#indels td")
	if len(cells) != 10 || cells[0] != "insertion" || cells[1] != "16" || cells[5] != "deletion" || cells[6] != "27" ||
		!slices.Equal(p.texts("#tree .note"), []string{"+1 −1"}) || len(p.texts("#sequences .indel")) != 4 {
		t.Errorf("the branch has %q, and the tree %q", cells, p.texts("#tree .note"))
	}
	for selector, want := range map[string]int{".mismatch": 3, ".pair": 6, ".left-out": 1, ".strand": 2} {
		if got := len(p.texts("#structure " + selector)); got != want {
			t.Errorf("the molecule has %d of %s, and not %d", got, selector, want)
		}
	}
	if texts := p.texts("#structure text"); !slices.Contains(texts, "P2") || !slices.Contains(texts, "P2′") {
		t.Errorf("the labels are %q", texts)
	}
	p.choose("measure", "conservation")
	if letters := strings.Join(p.texts("#structure [data-site] text"), ""); letters != "GGCGCGAAACGCGCCAGGCAAAGCCAU" ||
		!strings.Contains(p.texts("#structure .left-out")[0], "1 column in 16") || p.texts("#structure [data-site] title")[0] != "site 1: G in 75%" { // of 4 distinct rows
		t.Errorf("the consensus is %s", letters)
	}
	p.choose("form", "arcs")
	if arcs := p.texts("#structure path[data-pair]"); len(arcs) != 10 {
		t.Errorf("the arcs are %q", arcs)
	}
	p.savesAsSVG("structure")
	p.act("untangle = () => false; lastLayout = {}")
	p.choose("form", "drawing")
	if note := p.texts("#structure-note")[0]; !strings.Contains(note, "would overlap") || len(p.texts("#structure path[data-pair]")) != 10 {
		t.Errorf("a drawing that would overlap gets the note %q", note)
	}
}

func TestLargeTreesOpenFoldedAndUnfoldToTheChosenBranch(t *testing.T) {
	workIn(t, alone(t, 400))
	succeed(t, "infer -a a.fasta -s s.dbn -o out")
	p := openPage(t)
	branches := func() int { return len(p.texts("#tree [data-node]")) }
	folded := branches()
	if len(p.texts("#tree .folded")) == 0 || folded > 400 || len(p.texts("#tree-key .scale-bar")) != 1 {
		t.Errorf("the tree opens with %d branches", folded)
	}
	p.do(chromedp.SendKeys(chromedp.CSS("#search"), "t399"))
	if title := p.texts("#branch-title")[0]; !strings.HasSuffix(title, "t399") || !p.isInView("#tree", "#tree .chosen") {
		t.Errorf("the search leads to %q", title)
	}
	p.click("#unfold")
	all := branches()
	p.do(chromedp.Focus(chromedp.CSS("#tree")), chromedp.KeyEvent(kb.ArrowLeft), chromedp.KeyEvent(kb.Enter))
	if hidden := evaluate[int](p, "%s", "nodes[chosen].end - chosen - 1"); all != len(rows(t, "out/branches.tsv"))+1 || branches() != all-hidden {
		t.Errorf("of %d branches, folding %d leaves %d", all, hidden, branches())
	}
	if p.click("#fold"); branches() != all {
		t.Errorf("unfolding gives %d branches", branches())
	}
	p.act(`byId("branch-values").scrollIntoView(); scrollBy(0, 20)`)
	if gap := evaluate[float64](p, `{ const [th, td] = ["th", "td"].map(tag => byId(%q).querySelector(tag).getBoundingClientRect());
		td.top - th.bottom }`, "branch-values"); gap < -1 {
		t.Errorf("the heading of the branch's table covers %g pixels of its values", -gap)
	}
}

func TestSupportPageSortsFiltersAndTellsWhyPairsAreUndecided(t *testing.T) {
	workIn(t, nil)
	succeed(t, "support --example vault -o out")
	p := openPage(t)
	p.click("#pairs th:nth-child(3) button")
	table := rows(t, "out/support.tsv")
	best := slices.MinFunc(table, func(a, b row) int { return cmp.Compare(a.number(t, "e_value"), b.number(t, "e_value")) })
	if first := p.texts("#pairs td")[0]; first != best["site5"]+"–"+best["site3"] {
		t.Errorf("by E-value %s comes first", first)
	}
	for cells := range slices.Chunk(p.texts("#pairs td"), 5) {
		var five, three int
		if _, err := fmt.Sscanf(cells[3], "%d, %d", &five, &three); err != nil || strings.HasPrefix(cells[1], "too little") && min(five, three) > 2 {
			t.Errorf("the page shows %q", cells)
		}
	}
	p.do(chromedp.SendKeys(chromedp.CSS("[data-filter=pairs]"), best["site3"]))
	if left := p.texts("#pairs tbody tr:not([hidden]) td"); len(left) != 5 || !strings.HasSuffix(left[0], best["site3"]) {
		t.Errorf("the filter leaves %q", left)
	}
	for h, helix := range rows(t, "out/support_helices.tsv") {
		p.click(fmt.Sprintf(`#helices [data-helix="%d"]`, h))
		answers := strings.Join(p.texts("#pairs .chosen td:nth-child(2)"), ";")
		if fmt.Sprint(len(p.texts("#structure .mark path"))) != helix["pairs"] ||
			helix["verdict"] == "supported" && (strings.Contains(answers, "too little") || strings.Contains(answers, "no clear")) {
			t.Errorf("the pairs of %v are shown as %s", helix, answers)
		}
	}
}

// measureDrawing looks at the bases as the browser has placed them. Lengths are in diameters of a base.
const measureDrawing = `{
	const boxes = [...document.querySelectorAll(%q)].map(circle => ({x: circle.cx.baseVal.value, y: circle.cy.baseVal.value, r: circle.r.baseVal.value}));
	const apart = (a, b) => Math.hypot(a.x - b.x, a.y - b.y) / (a.r + b.r), texts = [...document.querySelectorAll("#structure text")].map(t => t.textContent);
	({bases: boxes.length, hasEnds: texts.includes("5′") && texts.includes("3′"),
		nearest: boxes.reduce((least, a, i) => boxes.slice(0, i).reduce((m, b) => Math.min(m, apart(a, b)), least), 9),
		longestLink: largest(boxes.slice(1).map((a, i) => apart(a, boxes[i])))}) }`

func (p page) drawsClearly(name string) {
	p.Helper()
	for _, view := range []string{"node", "conservation"} {
		p.choose("measure", view)
		got := evaluate[struct {
			Bases                int
			HasEnds              bool
			Nearest, LongestLink float64
		}](p, measureDrawing, "#structure [data-site] circle:first-of-type")
		if got.Bases == 0 || !got.HasEnds || got.Nearest < 1 || got.LongestLink > 20 {
			p.Errorf("%s, view %s: %+v", name, view, got)
		}
	}
}

func TestACrowdedStructureDoesNotOverlap(t *testing.T) {
	crowded := "((((...))))"
	for range 3 {
		crowded = "(((" + crowded + crowded + "." + crowded + ")..))"
	}
	crowded += "(.......(()).......)(())"
	workIn(t, map[string]string{"s.dbn": crowded, "t.nwk": smallTree})
	succeed(t, "simulate -t t.nwk -s s.dbn -o made")
	succeed(t, "infer -t t.nwk -s s.dbn -a made/alignment.fasta -o out")
	openPage(t).drawsClearly("crowded")
}

// realFamilies returns the paths of RNase P, of 16S rRNA and of some Rfam families.
func realFamilies(t *testing.T) []string {
	const families = 50
	all := fixture.Must(filepath.Glob(fixture.DataPath(t, "rfam", "test", "*.sto")))(t)
	inputs := []string{fixture.DataPath(t, "families", "RF00010_RNaseP_bact_a.sto"), fixture.DataPath(t, "families", "RF00177_SSU_rRNA_bacteria.sto")}
	if len(all) < families {
		t.Fatalf("there are only %d families", len(all))
	}
	for i := range families {
		inputs = append(inputs, all[i*len(all)/families])
	}
	return inputs
}

func TestNoBasesOverlapInRealFamilies(t *testing.T) {
	inputs := realFamilies(t)
	workIn(t, nil)
	var p page
	for i, input := range inputs {
		succeed(t, "infer --params rfam --only report.html --force -o out -a", input)
		if i == 0 {
			p = openPage(t)
		} else {
			p.reload()
		}
		p.drawsClearly(filepath.Base(input))
	}
}
