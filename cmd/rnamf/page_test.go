package main

import (
	"context"
	"encoding/xml"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"rnamf/internal/fixture"
)

// page is a report open in a headless browser.
type page struct {
	*testing.T
	ctx context.Context
}

// openPage opens that of the folder "out". It fails the test, when it ends, on any console error or any request beyond the page itself.
func openPage(t *testing.T) page {
	var browser string
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil && browser == "" {
			browser = path
		}
	}
	if browser == "" {
		t.Skip("Chromium is not installed")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(browser), chromedp.DisableGPU, chromedp.WindowSize(1440, 2400),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.WSURLReadTimeout(time.Minute))
	limited, stop := context.WithTimeout(context.Background(), 3*time.Minute)
	allocator, free := chromedp.NewExecAllocator(limited, options...)
	ctx, closeTab := chromedp.NewContext(allocator)
	address := "file://" + filepath.ToSlash(fixture.Must(filepath.Abs(filepath.Join("out", "report.html")))(t))
	var lock sync.Mutex
	var faults []string
	err := chromedp.Listen(ctx, func(event any) {
		lock.Lock()
		defer lock.Unlock()
		switch e := event.(type) {
		case *runtime.EventExceptionThrown:
			faults = append(faults, (&chromedp.ExceptionError{ExceptionDetails: e.ExceptionDetails}).Error())
		case *runtime.EventConsoleAPICalled:
			faults = append(faults, "console "+string(e.Type))
		case *log.EventEntryAdded:
			if e.Entry.Level == log.EntryLevelError {
				faults = append(faults, e.Entry.Text)
			}
		case *network.EventRequestWillBeSent:
			if e.Request.URL != address && !strings.HasPrefix(e.Request.URL, "data:") {
				faults = append(faults, "request for "+e.Request.URL)
			}
		}
	})
	t.Cleanup(func() {
		closeTab()
		free()
		stop()
		lock.Lock()
		defer lock.Unlock()
		if len(faults) > 0 {
			t.Errorf("the page gave %q", faults)
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	p := page{t, ctx}
	p.do(chromedp.Navigate(address))
	return p
}

func (p page) do(actions ...chromedp.Action[chromedp.Void]) {
	p.Helper()
	if err := chromedp.Do(p.ctx, actions...); err != nil {
		p.Fatal(err)
	}
}

func evaluate[T any](p page, format, argument string) T {
	p.Helper()
	return fixture.Must(chromedp.Run(p.ctx, chromedp.Evaluate[T](fmt.Sprintf(format, argument))))(p)
}

func (p page) texts(selector string) []string {
	p.Helper()
	return evaluate[[]string](p, "[...document.querySelectorAll(%q)].map(e => e.textContent)", selector)
}

// shows checks that a text ends in a table's number, to two decimals.
func (p page) shows(text string, r row, column string) {
	p.Helper()
	words := strings.Fields(text)
	if got := fixture.Must(strconv.ParseFloat(words[len(words)-1], 64))(p); math.Abs(got-r.number(p.T, column)) > 0.00506 {
		p.Errorf("the page shows %q for a %s of %s", text, column, r[column])
	}
}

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
	if p.shows(shown, root, "p_"+root["state"]); !strings.HasPrefix(shown, "n1: "+root["state"]) {
		t.Errorf("the root shows %q for %v", shown, root)
	}

	p.savesAsSVG("tree", "structure", "pair-tree", "curves", "scatter", "bounds")
}

func TestPageAfterAFitAndItsStructureDoesNotOverlap(t *testing.T) {
	workIn(t, nil)
	succeed(t, "fit --example stem18 --model yu-thorne -o out")
	p := openPage(t)
	cells := p.texts("#models td")
	for i, want := range rows(t, "out/models.tsv") {
		p.shows(cells[5*i+4], want, "aic")
	}
	crowded := "((((...))))"
	for range 4 {
		crowded = "(((" + crowded + crowded + "." + crowded + ")..))"
	}
	nearest := evaluate[float64](p, `{ const all = layOutStructure(%q, 1).positions;
		all.reduce((least, p, i) => all.slice(0, i).reduce((m, q) => Math.min(m, Math.hypot(p.x - q.x, p.y - q.y)), least), 9) }`, crowded)
	if !(nearest > 0.9) {
		t.Errorf("two bases of diameter 0.94 lie %g apart", nearest)
	}
}

func TestPageLeadsFromItsFindingsToTheAncestor(t *testing.T) {
	workIn(t, map[string]string{
		"t.nwk":   "((a:0.02,b:0.02):0.02,(c:0.02,d:0.02):0.02,e:0.02);",
		"a.fasta": ">a\nGGCGCAAAGCGCC\n>b\nAGCGCAAACAAAU\n>c\n-GCGCAAAGCGCC\n>d\nGGCGCAAAGCGCC\n>e\nGGCGCAAAGCGCC\n", "s.dbn": "(((((...)))))",
	})
	succeed(t, "infer --params rfam --number-by c -o out"+smallInputs)
	p := openPage(t)
	if findings := p.texts("#findings li"); len(findings) != 3 || !strings.Contains(findings[0], "1–13 [gap–12]") {
		t.Errorf("the findings are %q", findings)
	}
	if lost := evaluate[int](p, "[...document.querySelectorAll(%q)].filter(a => !document.querySelector(a.hash).offsetHeight).length", "#findings a"); lost > 0 {
		t.Errorf("%d findings lead to no figure", lost)
	}
	p.do(chromedp.Click(chromedp.CSS(`#tree [data-node="2"] path`)), chromedp.Click(chromedp.CSS(`#findings a[href="#decay"]`)))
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
	marked := evaluate[int](p, `chooseBranch(nodes.findIndex(n => n.name === %q)), document.querySelectorAll("#sequences mark").length`, "c")
	if note := p.texts("#letters-note")[0]; marked > 0 || !strings.Contains(note, "not read") {
		t.Errorf("an unread tip has %d marked sites, and the note %q", marked, note)
	}
}

// savesAsSVG checks some figures.
func (p page) savesAsSVG(figures ...string) {
	for _, figure := range figures {
		saved := evaluate[string](p, "figureText(%q)", figure)
		var parsed struct{ XMLName xml.Name }
		if err := xml.Unmarshal([]byte(saved), &parsed); err != nil || parsed.XMLName.Space != "http://www.w3.org/2000/svg" || !strings.Contains(saved, "<path") {
			p.Errorf("%s is not saved as SVG: %v", figure, err)
		}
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
	if got := p.texts("#tree .support"); len(got) != 5 || len(want) != 5 || len(p.texts("img")) > 0 || !slices.Contains(want, ")"+got[0]+":") {
		t.Errorf("the page shows the supports %q for %q", got, want)
	}
	p.savesAsSVG("tree")

	write(t, "a.fasta", ">a\nGGCGCAAAGCGCCA\n>b\nGGCGCAAAGCGCCC\n>c\nGGCGCACAGCGCCU\n>d\nGGCGCAAUGCGCCG\n")
	succeed(t, "fit -a a.fasta -o out --force")
	p = openPage(t)
	doubt := evaluate[string](p, `chooseBranch(nodes.findIndex(n => n.support)), byId(%q).textContent`, "branch-doubt")
	if !strings.Contains(doubt, "support of only "+p.texts("#tree .support")[0]) {
		t.Errorf("a clade without evidence gets the note %q", doubt)
	}
}
