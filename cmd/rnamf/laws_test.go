package main

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"rnamf/internal/fixture"
	"rnamf/internal/fixture/simulated"
	"rnamf/tree"
)

// untidy is a family to be changed in ways that must not change the answer.
type untidy struct {
	newick, structure string
	rows              map[string]string
}

const lawTips = 8

func newUntidy(t *testing.T, seed uint64) untidy {
	structure := "..((((((((....))))))))...((((((......)).))))..........(((((....)))))...."
	d := simulated.Family(t, fixture.RichParams(), structure, lawTips, 0.08, seed)
	u := untidy{newick: d.Tree.Newick(), structure: structure, rows: map[string]string{}}
	for i, tip := range d.Tree.Tips() {
		if i < 3 {
			copy(d.Rows[tip][46:], "---")
		}
		u.rows[d.Tree.Nodes[tip].Name] = string(d.Rows[tip])
	}
	return u
}

// with returns the family with some rows replaced.
func (u untidy) with(change func(name, row string) string) untidy {
	u.rows = maps.Clone(u.rows)
	for name, row := range u.rows {
		u.rows[name] = change(name, row)
	}
	return u
}

// answer is what a fit wrote.
type answer struct {
	summary
	tree      *tree.Tree
	ancestors map[string]string // by the sorted names of their tips
	branches  map[string]row
	nexus     string
}

func (u untidy) write(t *testing.T) {
	fasta := ""
	for _, name := range slices.Sorted(maps.Keys(u.rows)) {
		fasta += ">" + name + "\n" + u.rows[name] + "\n"
	}
	workIn(t, map[string]string{"a.fasta": fasta, "t.nwk": u.newick, "s.dbn": u.structure})
}

func (u untidy) fit(t *testing.T, flags string) answer {
	u.write(t)
	succeed(t, "fit -o out"+smallInputs+flags)
	a := answer{
		summary: summaryOf(t, "out"), tree: fixture.Must(tree.Parse(read(t, "out/tree.nwk")))(t), nexus: read(t, "out/tree.nexus"),
		ancestors: map[string]string{}, branches: map[string]row{},
	}
	clades := make([][]string, len(a.tree.Nodes))
	for _, tip := range a.tree.Tips() {
		for node := tip; node >= 0; node = a.tree.Nodes[node].Parent {
			clades[node] = append(clades[node], a.tree.Nodes[tip].Name)
		}
	}
	for record := range strings.SplitSeq(read(t, "out/ancestors.fasta")[1:], ">") {
		fields := strings.Fields(record)
		a.ancestors[fmt.Sprint(slices.Sorted(slices.Values(clades[a.tree.Find(fields[0])])))] = fields[1]
	}
	for _, r := range rows(t, "out/branches.tsv") {
		a.branches[r["branch"]] = r
	}
	return a
}

// path returns the distance between two tips.
func (a answer) path(from, to int) (length float64) {
	i, j := a.tree.Find(fmt.Sprint("t", from)), a.tree.Find(fmt.Sprint("t", to))
	for i != j {
		i, j = min(i, j), max(i, j)
		length += a.tree.Nodes[j].Length
		j = a.tree.Nodes[j].Parent
	}
	return length
}

func sameFit(t *testing.T, what string, got, want answer) {
	t.Helper()
	fixture.Near(t, what+": the log-likelihood", *got.LogLikelihood, *want.LogLikelihood, 0.02)
	for tip := 2; tip <= lawTips; tip++ {
		fixture.Near(t, what+": a path", got.path(1, tip), want.path(1, tip), 0.005*want.path(1, tip))
	}
}

func sameAncestors(t *testing.T, what string, got, want answer) {
	t.Helper()
	if !maps.Equal(got.ancestors, want.ancestors) {
		t.Errorf("%s: the ancestors are\n%v, want\n%v", what, got.ancestors, want.ancestors)
	}
}

// shuffled writes a tree with its children in another order, and no lengths but those at the root.
func shuffled(t *tree.Tree, node int, rng *rand.Rand) string {
	n := t.Nodes[node]
	var parts []string
	for _, i := range rng.Perm(len(n.Children)) {
		parts = append(parts, shuffled(t, n.Children[i], rng))
	}
	text := n.Name
	if len(parts) > 0 {
		text = "(" + strings.Join(parts, ",") + ")"
	}
	if n.Parent == 0 {
		text += fmt.Sprint(":", n.Length)
	}
	return text
}

func TestAFitIgnoresOrderStartsRootCopiesAndUnit(t *testing.T) {
	for seed := range uint64(3) {
		family := newUntidy(t, seed)
		clean, odd := family.fit(t, ""), family
		odd.newick = shuffled(fixture.Must(tree.Parse(family.newick))(t), 0, rand.New(rand.NewPCG(seed, 0))) + ";"
		reordered := odd.fit(t, "")
		sameFit(t, "another order", reordered, clean)
		sameAncestors(t, "another order", reordered, clean)
		sameFit(t, "another root", family.fit(t, "--outgroup t5"), clean)

		odd.rows, odd.newick = maps.Clone(family.rows), "t2"
		for i := range 100 {
			odd.rows[fmt.Sprint("copy", i)] = family.rows["t2"]
			odd.newick = fmt.Sprintf("(%s,copy%d)", odd.newick, i)
		}
		odd.newick = strings.Replace(family.newick, "t2", odd.newick, 1)
		sameFit(t, "copies", odd.fit(t, ""), clean)

		odd = family
		inSubstitutions, inYears := odd.fit(t, "--fix lengths"), regexp.MustCompile(`(:0\.\d+)([,)])`)
		odd.newick = inYears.ReplaceAllString(family.newick, "${1}e9$2")
		dated := odd.fit(t, "--fix lengths")
		fixture.Near(t, "the log-likelihood in years", *dated.LogLikelihood, *inSubstitutions.LogLikelihood, 0.02)
		sameAncestors(t, "years", dated, inSubstitutions)
	}
}

func TestNearCopiesLeaveLongBranchesAlone(t *testing.T) {
	family := newUntidy(t, 1)
	clean, sisters := family.fit(t, ""), "(t2"
	for site := range len(family.structure) {
		name := fmt.Sprint("copy", site)
		family.rows[name] = family.rows["t2"][:site] + "N" + family.rows["t2"][site+1:]
		sisters += "," + name
	}
	family.newick = strings.Replace(family.newick, "t2", sisters+")", 1)
	odd := family.fit(t, "")
	for name, before := range clean.branches {
		if want := before.number(t, "length"); name[0] == 't' && name != "t2" && want > 0.07 {
			fixture.Near(t, "the length of "+name, odd.branches[name].number(t, "length"), want, 0.15*want)
		}
	}
}

func TestAncestorsKeepUnreadPartsAndGainNoFlank(t *testing.T) {
	const cut = 24
	family := newUntidy(t, 1).with(func(name, row string) string {
		switch name {
		case "t1", "t2", "t3", "t4":
			return strings.Repeat("-", cut) + row[cut:] + "-----"
		case "t8":
			return row + "GAUUC"
		}
		return row + "-----"
	})
	family.structure += "....."
	for clade, ancestor := range family.fit(t, "").ancestors {
		if strings.Contains(ancestor[:cut], "-") || !strings.HasSuffix(ancestor, "-----") {
			t.Errorf("the ancestor of %s is %s", clade, ancestor)
		}
	}
	if events := rows(t, "out/indels.tsv"); slices.ContainsFunc(events, func(r row) bool { return r["site_first"] != "47" }) {
		t.Errorf("the events are %v", events)
	}
	family.fit(t, "--end-gaps deletions")
	if events := read(t, "out/indels.tsv"); !strings.Contains(events, "\t1\t24\t24\t") {
		t.Errorf("as deletions the events are\n%s", events)
	}
}

func TestNoChangeIsReportedWhereNothingWasRead(t *testing.T) {
	family := newUntidy(t, 2)
	family.newick = regexp.MustCompile(`t8:[^,)]+`).ReplaceAllString(family.newick, "t8:5")
	odd := family.with(func(name, row string) string {
		if name == "t8" {
			return strings.Repeat("N", len(row))
		}
		return row
	}).fit(t, "--fix lengths")
	for _, column := range []string{"compensatory", "half_compensatory", "substitutions_present", "pair_breaking"} {
		fixture.Near(t, column, odd.branches["t8"].number(t, column), 0, 0)
	}
	if !strings.Contains(odd.nexus, `8[&mutations=""`) || strings.Contains(read(t, "out/pair_changes.tsv"), "t8\t") {
		t.Errorf("changes are listed for the unread tip:\n%s", odd.nexus)
	}
	if text := succeed(t, "report out --branch t8").stdout; strings.Contains(text, "*") || !strings.Contains(text, "tipward   NNN") {
		t.Errorf("the report is\n%s", text)
	}
}

func TestEveryCommandNamesAReversedRow(t *testing.T) {
	family := newUntidy(t, 1)
	named := func(text string) bool {
		return strings.Contains(text, `other strand`) && strings.Contains(text, `Rows: "t6".`)
	}
	if clean := family.fit(t, ""); strings.Contains(fmt.Sprint(clean.Warnings), "Rows:") {
		t.Errorf("a clean family gives %q", clean.Warnings)
	}
	reversed := []byte(strings.NewReplacer("A", "U", "C", "G", "G", "C", "U", "A").Replace(family.rows["t6"]))
	slices.Reverse(reversed)
	family.rows["t6"] = string(reversed)
	if odd := family.fit(t, ""); !named(fmt.Sprint(odd.Warnings)) {
		t.Errorf("the warnings are %q", odd.Warnings)
	}
	for _, command := range []string{"check", "infer -o inferred", "support -o supported", "compare --samples 16 -o compared"} {
		if o := succeed(t, command+smallInputs); !named(o.stderr) {
			t.Errorf("%s says %s", command, o.stderr)
		}
	}
}

func TestACladeThatLostAStrandIsAFinding(t *testing.T) {
	const whole, lost = "AGGCCGAAAACGGCCAU", "A-----AAAACGGCCAU"
	workIn(t, map[string]string{
		"t.nwk": "(((a:0.1,b:0.1)ab:0.1,c:0.1):0.1,d:0.1,e:0.1);", "s.dbn": ".(((((....)))))..",
		"a.fasta": ">a\n" + lost + "\n>b\n" + lost + "\n>c\n" + whole + "\n>d\n" + whole + "\n>e\n" + whole,
	})
	o := succeed(t, "infer -o out"+smallInputs)
	events := rows(t, "out/indels.tsv")
	want := row{
		"branch": "ab", "kind": "deletion", "site_first": "2", "site_last": "6", "bases": "5", "probability": events[0]["probability"],
		"helices": "helix 2-6/11-15", "lost": "the 5' strand of helix 2-6/11-15",
	}
	if len(events) != 1 || !maps.Equal(events[0], want) || !strings.Contains(o.stderr, "The clade of ab (the ancestor of a and b), with 2 tips, lost the 5' strand") {
		t.Errorf("the events are %v, and the findings\n%s", events, o.stderr)
	}
	for _, r := range rows(t, "out/ancestral_gaps.tsv") {
		if p := r.number(t, "p_gap"); (p > 0.5) != (r["node"] == "ab") || math.Min(p, 1-p) < 0.01 {
			t.Errorf("a doubtful gap is %v", r)
		}
	}
}

func TestTheStatisticAddsUpAndAFixedSHasNoVerdict(t *testing.T) {
	workIn(t, nil)
	parts := regexp.MustCompile(`s = 0 is (\S+), .*log-likelihood is (\S+)\. .*parameters adds (\S+)\.(?: .*most adds (\S+)\.)?\n`)
	var statistic, inTable, fromPrior, rest float64
	said := parts.FindStringSubmatch(succeed(t, "fit --example vault -o free --verbose").stderr)
	fixture.Must(fmt.Sscan(strings.Join(said[1:], " ")+" 0", &statistic, &inTable, &fromPrior, &rest))(t)
	models := rows(t, "free/models.tsv")
	gain := func(column string) float64 { return 2 * (models[2].number(t, column) - models[1].number(t, column)) }
	fixture.Near(t, "the table's part", inTable, gain("log_likelihood_estimate"), 0.05)
	fixture.Near(t, "the prior's part", fromPrior, gain("log_prior"), 0.05)
	fixture.Near(t, "the sum", inTable+fromPrior+rest, statistic, 0.2)

	o := succeed(t, "fit --example vault --fix s -o fixed")
	if !strings.Contains(o.stderr, "stacking is not tested") || !strings.Contains(read(t, "fixed/summary.json"), `"stacking_matters": null`) {
		t.Errorf("a fixed s gives\n%s", o.stderr)
	}
}

func TestEveryCommandSaysTheSameOfTheRows(t *testing.T) {
	family := newUntidy(t, 1)
	columns, fasta := len(family.structure), ""
	for _, name := range slices.Sorted(maps.Keys(family.rows)) {
		row, flank := family.rows[name], strings.Repeat("-", 12)
		switch name {
		case "t1":
			row = row[:20] + strings.Repeat("-", columns-20)
			row = strings.NewReplacer("A", "G", "G", "A").Replace(row[:2]) + row[2:] // so that it is no copy
		case "t2":
			row = strings.Repeat("-", 50) + row[50:columns-2] + strings.NewReplacer("A", "C", "C", "G", "G", "U", "U", "A").Replace(row[columns-2:])
		case "t3":
			flank = "ACGUACGUACGU"
		}
		fasta += ">" + name + "\n" + row + flank + "\n"
	}
	workIn(t, map[string]string{
		"a.fasta": fasta, "t.nwk": family.newick, "s.dbn": family.structure + "............", "two.nwk": family.newick + family.newick,
	})
	aboutRows := func(line string) []string {
		return regexp.MustCompile(`(?m)^Warning: .*Rows: .*$`).FindAllString(succeed(t, line).stderr, -1)
	}
	want := aboutRows("check -a a.fasta")
	if len(want) != 3 || !strings.HasSuffix(want[0], `"t1", "t2".`) || !strings.Contains(want[1], "no site in common") ||
		!strings.Contains(want[2], "columns 73–84") || !strings.HasSuffix(want[2], `"t3".`) {
		t.Fatalf("check says %q", want)
	}
	for _, command := range []string{
		"fit", "fold", "tree --replicates 8", "support", "infer -s s.dbn", "compare --samples 16 -s s.dbn -t t.nwk",
		"fit -s s.dbn -t t.nwk", "tree --compare -t two.nwk",
	} {
		if got := aboutRows(command + " -a a.fasta --force -o out"); !slices.Equal(got, want) {
			t.Errorf("%s says %q", command, got)
		}
	}
}

func TestCopiesChangeNoEvidenceForPairs(t *testing.T) {
	family := newUntidy(t, 1)
	evidence := func() string {
		family.write(t)
		succeed(t, "support -o out"+smallInputs)
		return read(t, "out/support.tsv")
	}
	want, copies := evidence(), "(t2"
	for site := range 20 {
		name := fmt.Sprint("copy", site)
		family.rows[name] = strings.Repeat("-", site) + family.rows["t2"][site:]
		copies += "," + name
	}
	family.newick = strings.Replace(family.newick, "t2", copies+")", 1)
	if got := evidence(); got != want {
		t.Errorf("with copies the evidence is\n%s\nwant\n%s", got, want)
	}
}

// scraps returns a few rows that are copies, fragments, flanked or blank, by chance.
func scraps(rng *rand.Rand) (fasta string) {
	const whole = "GGCGCAAAGCGCCAUA"
	for r := range 2 + rng.IntN(6) {
		row := []byte(whole)
		for range rng.IntN(4) {
			row[rng.IntN(len(row))] = "ACGU-NR"[rng.IntN(7)]
		}
		blank := strings.Repeat([]string{"-", "-", "N"}[rng.IntN(3)], len(row))
		copy(row, blank[:rng.IntN(2)*rng.IntN(len(row)+1)])
		copy(row[len(row)-rng.IntN(2)*rng.IntN(len(row)+1):], blank)
		fasta += fmt.Sprintf(">t%d\n%s\n", r, row)
	}
	return fasta
}

func TestScrapsOfSequencesGiveAResultOrAClearRefusal(t *testing.T) {
	for seed := range uint64(15) {
		fasta := scraps(rand.New(rand.NewPCG(seed, 0)))
		workIn(t, map[string]string{"a.fasta": fasta, "s.dbn": "(((((...)))))..."})
		for _, line := range []string{"fit --midpoint", "tree --replicates 8 --outgroup t0 -s s.dbn", "fold", "support", "infer -s s.dbn"} {
			o := call(t.Context(), "", strings.Fields(line+" -a a.fasta --force -o out")...)
			isRefused := o.status == 2 && strings.Contains(o.stderr, "nothing but gaps")
			if o.status != 0 && !isRefused || strings.Contains(o.stderr, "NaN") {
				t.Errorf("%s on\n%sends with status %d: %s", line, fasta, o.status, o.stderr)
			}
		}
	}
}
