package main

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"rnamf/internal/fixture"
)

type outcome struct {
	status         int
	stdout, stderr string
}

func call(ctx context.Context, stdin string, args ...string) outcome {
	var stdout, stderr bytes.Buffer
	s := &session{stdin: strings.NewReader(stdin), stdout: &stdout, stderr: &stderr}
	status := s.end(ctx, s.run(ctx, append([]string{"rnamf"}, args...)))
	return outcome{status, stdout.String(), stderr.String()}
}

// succeed runs a command line that holds no quoted word, and then any further words.
func succeed(t *testing.T, line string, more ...string) outcome {
	t.Helper()
	o := call(t.Context(), "", append(strings.Fields(line), more...)...)
	if o.status != 0 {
		t.Fatalf("%s: status %d: %s", line, o.status, o.stderr)
	}
	return o
}

// workIn makes a fresh folder with some files the current one.
func workIn(t *testing.T, files map[string]string) {
	t.Chdir(t.TempDir())
	for name, text := range files {
		write(t, name, text)
	}
}

func write(t *testing.T, name, text string) {
	if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, name string) string { return string(fixture.Must(os.ReadFile(name))(t)) }

func folder(t *testing.T, name string) map[string]string {
	files := map[string]string{}
	for _, entry := range fixture.Must(os.ReadDir(name))(t) {
		files[entry.Name()] = read(t, filepath.Join(name, entry.Name()))
	}
	return files
}

type row map[string]string

func (r row) number(t *testing.T, column string) float64 {
	return fixture.Must(strconv.ParseFloat(r[column], 64))(t)
}

func rows(t *testing.T, name string) (all []row) {
	reader := csv.NewReader(strings.NewReader(read(t, name)))
	reader.Comma = '\t'
	lines := fixture.Must(reader.ReadAll())(t)
	for _, line := range lines[1:] {
		all = append(all, row{})
		for i, column := range lines[0] {
			all[len(all)-1][column] = line[i]
		}
	}
	return all
}

type summary struct {
	Method          string
	Converged       bool
	LogLikelihood   *float64 `json:"log_likelihood"`
	FreeParameters  int      `json:"free_parameters"`
	RelativeError   float64  `json:"relative_error"`
	CommandLine     []string `json:"command_line"`
	Inputs          []struct{ SHA256 string }
	Warnings, Notes []string
}

func summaryOf(t *testing.T, dir string) (s summary) {
	if err := json.Unmarshal([]byte(read(t, filepath.Join(dir, "summary.json"))), &s); err != nil {
		t.Fatal(err)
	}
	return s
}

const (
	smallTree   = "((a:0.1,b:0.2)90:0.1,c:0.3,d:0.2);"
	smallFasta  = ">a\nGGCAAAGCC\n>b\nGACAA-GUC\n>c\nGGCARAGUC\n>d\nGGCAAAGCC\n"
	smallInputs = " -t t.nwk -a a.fasta -s s.dbn "
)

func small() map[string]string {
	return map[string]string{"t.nwk": smallTree, "a.fasta": smallFasta, "s.dbn": "(((...)))\n"}
}

func TestThreadsDoNotChangeAnyFile(t *testing.T) {
	workIn(t, small())
	for _, line := range []string{
		"infer --example vault", "infer --example stem18 --unit nucleotide", "infer --method gibbs --samples 200 --draws 3" + smallInputs,
		"fit --model yu-thorne --example stem18", "simulate --example vault", "infer --example stem18 --draws 2",
		"fold --example vault", "tree --example stem18 --write-replicates", "fit -a a.fasta",
	} {
		succeed(t, line+" --force --threads 1 -o one")
		succeed(t, line+" --force --threads=2 -o two")
		if !reflect.DeepEqual(folder(t, "one"), folder(t, "two")) {
			t.Errorf("%s: the files differ", line)
		}
	}
}

func TestBadInputExitsWithTwoAndWritesNothing(t *testing.T) {
	for _, c := range []struct{ file, text, flags, want string }{
		{"t.nwk", "((a:1,b:1):1,c:1,dd:1);", "", `"dd" (nearest: "d")`},
		{"t.nwk", "(a:1,b:1,c:1);", "", "sequences have no tip"},
		{"t.nwk", "((a,b),c,d);", "", "rnamf fit"},
		{"t.nwk", "((a:1e6,b:2e6):1e6,c:1e6,d:1e6);", "", "--scale"},
		{"a.fasta", smallFasta + "G\n", "", `a.fasta: rows differ in length:` + "\n" + `    "d" has 10 columns, not 9`},
		{"s.dbn", "(((...)).", "", "s.dbn: line 1: the structure is unbalanced or malformed:\n    column 1"},
		{"s.dbn", "(((..)))", "", `--reference the ungapped sequence that it describes ("b" has that many bases)`},
		{"p.json", `{"stem": {"s": -1}}`, "--params p.json", "p.json: parameters are out of range:\n    stem.s is -1"},
		{"p.json", `{"stem": {"alpha": 1}}`, "--params p.json --unit nucleotide", "rate classes"},
		{"", "", "--params nowhere.json", "nowhere.json: no such file"},
		{"", "", "--kappa NaN", "--kappa is NaN"},
		{"", "", "--method magic", "meanfield or gibbs or exact"},
		{"", "", "--tolerance", "needs an argument"},
		{"", "", "--draws 2 --method exact", "--method gibbs"},
		{"", "", "--colour", "rnamf infer --help"},
		{"", "", "stray", `"stray" is not expected`},
	} {
		workIn(t, small())
		if c.file != "" {
			write(t, c.file, c.text)
		}
		before := folder(t, ".")
		o := call(t.Context(), "", strings.Fields("infer -o out"+smallInputs+c.flags)...)
		if o.status != 2 || !strings.Contains(o.stderr, c.want) || o.stdout != "" || len(folder(t, ".")) != len(before) {
			t.Errorf("got status %d and %q, want %q", o.status, o.stderr, c.want)
		}
	}
}

func TestOdditiesWorkWithAWarning(t *testing.T) {
	for _, c := range []struct{ file, text, line, want string }{
		{"t.nwk", "((a:0,b:0):0.1,c:0.3,d:0.2);", smallInputs, "minimum length 1e-06"},
		{"t.nwk", "((a:-0.01,b:0.2):0.1,c:0.3,d:0.2);", smallInputs, "Negative"},
		{"t.nwk", smallTree + smallTree, smallInputs, "--tree-index"},
		{"t.nwk", "((a:50,b:0.2):0.1,c:0.3,d:0.2);", smallInputs, "very long"},
		{"t.nwk", "(((a:0.1):0.1,x:1):0.1,c:0.3);", smallInputs + "--prune", "1 tip and 2 sequences"},
		{"s.dbn", "(((...)))", " -a a.fasta -s s.dbn", "neighbour-joining"},
		{"s.dbn", "(((..)))", smallInputs + "--reference b --max-sweeps 1", "did not converge"},
		{"a.fasta", ">a\nAGCGAAACGC\n>b\nAGUGAAACGC\n(((...))).", " -a a.fasta", "Shifted by +1"},
	} {
		workIn(t, small())
		write(t, c.file, c.text)
		o := succeed(t, "infer -o out"+c.line)
		s := summaryOf(t, "out")
		if !strings.Contains(o.stderr, c.want) || !strings.Contains(strings.Join(append(s.Warnings, s.Notes...), " "), c.want) || s.Converged == (c.want == "did not converge") {
			t.Errorf("got %q and %+v, want %q", o.stderr, s, c.want)
		}
	}
}

func TestStockholmBringsItsOwnTreeAndStructure(t *testing.T) {
	workIn(t, small())
	record := "# STOCKHOLM 1.0\n#=GF ID mine\n#=GF NH " + smallTree[:9] + "\n#=GF NH " + smallTree[9:] +
		"\na GGCAAAGCC\nb gacaa.gtc\nc GGCARAGUC\nd GGCAAAGCC\n#=GC SS_cons <<<___>>>\n//\n"
	both := strings.Replace(record, "mine", "other", 1) + record
	if o := call(t.Context(), both, "infer", "-a", "-"); o.status != 2 || !strings.Contains(o.stderr, `"other"`) {
		t.Errorf("two records are not listed: %+v", o)
	}
	call(t.Context(), both, "infer", "-a", "-", "--family", "mine", "-o", "stockholm")
	succeed(t, "infer -o plain"+smallInputs)
	if read(t, "stockholm/ancestral.state") != read(t, "plain/ancestral.state") {
		t.Error("the two forms of one family give different results")
	}
}

func TestCheckListsEveryProblemAtOnce(t *testing.T) {
	workIn(t, map[string]string{"t.nwk": "(a:1,b:1,c:1,e:1):0.5;", "a.fasta": smallFasta, "s.dbn": "((("})
	o := call(t.Context(), "", strings.Fields("check --json"+smallInputs)...)
	if o.status != 2 || !strings.Contains(o.stderr, "never closed") || !strings.Contains(o.stderr, `"e"`) ||
		!strings.HasPrefix(o.stdout, `{"tips":4,"total_length":4.5,"sequences":4,"columns":9,`) {
		t.Errorf("got %+v", o)
	}
}

func TestEarlierResultsAreKeptUnlessForced(t *testing.T) {
	workIn(t, small())
	succeed(t, "compare --samples 400 -o deep/out"+smallInputs)
	write(t, "deep/out/notes.txt", "mine")
	before := folder(t, "deep/out")
	if o := call(t.Context(), "", strings.Fields("infer -o deep/out"+smallInputs)...); o.status != 2 || !strings.Contains(o.stderr, "--force") {
		t.Errorf("without --force: %+v", o)
	}
	interrupted, cancel := context.WithCancel(t.Context())
	cancel()
	if o := call(interrupted, "", strings.Fields("infer --force -o deep/out"+smallInputs)...); o.status != 1 || !reflect.DeepEqual(before, folder(t, "deep/out")) {
		t.Errorf("an interrupted run changed the folder, or gave %+v", o)
	}
	succeed(t, "infer --force -o deep/out --s 0.3"+smallInputs)
	after, s := folder(t, "deep/out"), summaryOf(t, "deep/out")
	if after["notes.txt"] != "mine" || after["comparison.tsv"] != "" || !strings.Contains(after["params.json"], `"s": 0.3`) {
		t.Error("--force must replace the results, and nothing else")
	}
	if got := strings.Join(s.CommandLine, " "); got != "rnamf infer --s 0.3"+strings.TrimRight(smallInputs, " ") || len(s.Inputs) != 3 || len(s.Inputs[0].SHA256) != 64 {
		t.Errorf("the record is %+v", s)
	}
}

func TestTablesAgreeWithEachOther(t *testing.T) {
	workIn(t, small())
	for _, method := range []string{"meanfield", "gibbs", "exact"} {
		succeed(t, "infer --full --force --s 0 -o out --method "+method+smallInputs)
		if s := summaryOf(t, "out"); s.Method != method || (s.LogLikelihood == nil) != (method == "gibbs") {
			t.Errorf("%s: the summary is %+v", method, s)
		}
		byBranch, bySite := 0.0, 0.0
		for _, r := range rows(t, "out/branches.tsv") {
			byBranch += r.number(t, "substitutions")
		}
		for _, r := range rows(t, "out/statistics.tsv") {
			if r["kind"] == "count" {
				bySite += r.number(t, "expected")
			}
		}
		atNode := map[string]string{}
		for _, r := range rows(t, "out/ancestral.state") {
			atNode[r["Node"]+r["Site"]] = r["p_T"]
		}
		marginals := rows(t, "out/marginals.tsv")
		for _, r := range marginals {
			if r["branch"] == "n2" && r["position"] == "1" && r["p_U"] != atNode["n2"+r["site"]] {
				t.Errorf("%s: %v differs from ancestral.state", method, r)
			}
		}
		imputed := rows(t, "out/imputed.tsv")
		if math.Abs(byBranch-bySite) > 1e-4 || len(marginals) != 5*5*9 || len(imputed) != 2 || imputed[1]["p_C"] != "0.00000" {
			t.Errorf("%s: %g substitutions by branch and %g by site, %d marginals, and %v", method, byBranch, bySite, len(marginals), imputed)
		}
	}
	if text := succeed(t, "report out --branch b").stdout; !strings.Contains(text, "tipward   GACAA-GUC") || !strings.Contains(text, "GU > AU") {
		t.Errorf("the branch report is\n%s", text)
	}
}

func TestSimulatedHistoryLeadsToItsTips(t *testing.T) {
	workIn(t, small())
	succeed(t, "simulate -t t.nwk -s s.dbn --scale 10 -o sim")
	sequences := map[string][]byte{}
	for record := range strings.SplitSeq(read(t, "sim/ancestors.fasta")[1:]+read(t, "sim/alignment.fasta"), ">") {
		sequences[strings.Fields(record)[0]] = []byte(strings.Fields(record)[1])
	}
	course, history := sequences["n1"], rows(t, "sim/history.tsv")
	for _, r := range history {
		if r["branch"] == "n2" || r["branch"] == "b" {
			course[int(r.number(t, "site"))-1] = r["to"][0]
		}
	}
	if len(history) < 10 || !bytes.Equal(course, sequences["b"]) {
		t.Errorf("%d substitutions lead to %s, not %s", len(history), course, sequences["b"])
	}
}

func TestNetworkCommands(t *testing.T) {
	workIn(t, small())
	write(t, "chain.json", succeed(t, "ctbn ising --components 8 --beta 1 --tau 4 --time 0.64 --start=++++++-- --end=---+++++").stdout)
	for flags, want := range map[string]float64{"": -6.31984, "--method exact": -5.25852, "--block 8": -5.25852} {
		succeed(t, "ctbn infer chain.json --force -o out "+flags)
		if got := *summaryOf(t, "out").LogLikelihood; math.Abs(got-want) > 1e-4 {
			t.Errorf("%q: got %g, want %g", flags, got, want)
		}
	}
	write(t, "tree.json", succeed(t, "ctbn ising --components 2 --tree t.nwk --end ++,+-,?-,--").stdout)
	succeed(t, "ctbn infer tree.json --method gibbs --start meanfield --draws 2 -o sampled")
	dwell := 0.0
	for _, r := range rows(t, "sampled/statistics.tsv") {
		if r["kind"] == "dwell" && r["component"] == "X1" && strings.HasPrefix(r["parents"], "X2=") {
			dwell += r.number(t, "expected")
		}
	}
	if math.Abs(dwell-0.9) > 1e-5 || len(rows(t, "sampled/draws_states.tsv")) != 2*6*2 {
		t.Errorf("X1 dwells for %g on a tree of length 0.9, or draws are missing", dwell)
	}
	succeed(t, "ctbn fit tree.json --method exact -o fitted")
	succeed(t, "ctbn infer fitted/network.json --method exact -o again")
	if a, b := *summaryOf(t, "fitted").LogLikelihood, *summaryOf(t, "again").LogLikelihood; math.Abs(a-b) > 1e-9 {
		t.Errorf("the fit gave %g, and its network gives %g", a, b)
	}
	write(t, "stuck.json", succeed(t, "ctbn ising --tau 0 --start + --end -").stdout)
	if o := call(t.Context(), "", "ctbn", "infer", "stuck.json"); o.status != 2 || !strings.Contains(o.stderr, "impossible") {
		t.Errorf("impossible evidence gives %+v", o)
	}
}

func TestEveryCommandHasHelpWithAnExample(t *testing.T) {
	for _, command := range []string{"", "infer", "fit", "compare", "check", "report", "simulate", "completion", "ctbn", "ctbn ising", "ctbn infer", "ctbn fit"} {
		if help := succeed(t, command+" --help").stdout; !strings.Contains(help, "Example") {
			t.Errorf("the help of %q is\n%s", command, help)
		}
	}
	for line, want := range map[string]string{"--version": version, "completion bash": "complete -o", "completion fish": "-l tolerance"} {
		if got := succeed(t, line).stdout; !strings.Contains(got, want) {
			t.Errorf("%s gives %q", line, got)
		}
	}
	if o := call(t.Context(), "", "inferr"); o.status != 2 {
		t.Errorf("an unknown command gives %+v", o)
	}
}

func TestCompareSummarisesItsTable(t *testing.T) {
	out := t.TempDir()
	succeed(t, "compare --example stem18 --samples 5000 -o", out)
	var difference, total float64
	for _, r := range rows(t, filepath.Join(out, "comparison.tsv")) {
		if r["kind"] == "count" {
			difference, total = difference+math.Abs(r.number(t, "meanfield")-r.number(t, "gibbs")), total+r.number(t, "gibbs")
		}
	}
	if s := summaryOf(t, out); s.RelativeError > 0.05 || math.Abs(s.RelativeError-difference/total) > 1e-5 {
		t.Errorf("the relative error is %g in the summary and %g in the table", s.RelativeError, difference/total)
	}
}

func TestPairsAndHelicesAddUpToTheBranches(t *testing.T) {
	workIn(t, nil)
	succeed(t, "infer --example vault -o out")
	sum := func(file, column string) (total float64) {
		for _, r := range rows(t, "out/"+file) {
			total += r.number(t, column)
		}
		return total
	}
	for _, column := range []string{"pair_breaking", "pair_restoring", "through_gu", "double", "compensatory", "half_compensatory"} {
		for _, file := range []string{"pairs.tsv", "helices.tsv"} {
			if got, want := sum(file, column), sum("branches.tsv", column); math.Abs(got-want) > 1e-3 {
				t.Errorf("%s sums to %g in %s, but to %g over the branches", column, got, file, want)
			}
		}
	}
}

func TestChangesBetweenTheEndsOfABranchAreCounted(t *testing.T) {
	const same = "GGCAAAGCA\n"
	workIn(t, map[string]string{
		"t.nwk": "(a:0.01,b:0.01,c:0.01,d:0.01);", "s.dbn": "(((...)))", "a.fasta": ">a\n" + same + ">b\n" + same + ">c\n" + same + ">d\nGAUA-AGUA",
	})
	succeed(t, "infer -o out --number-by d"+smallInputs)
	d, pairs := rows(t, "out/branches.tsv")[3], rows(t, "out/pairs.tsv")
	if d["compensatory"] != "1" || d["half_compensatory"] != "1" || pairs[1]["compensatory"] != "1" || pairs[2]["half_compensatory"] != "1" {
		t.Errorf("GC to AU and CG to UG give %v and %v", d, pairs)
	}
	if pairs[0].number(t, "mismatched") < 0.99 || pairs[2].number(t, "mismatched") > 0.01 || pairs[0]["number3"] != "8" {
		t.Errorf("a GA that never changes gives %v", pairs)
	}
}
