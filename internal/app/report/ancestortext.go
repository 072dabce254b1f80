package report

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"slices"
	"strconv"
	"strings"

	"rnamf/internal/ancestor"
	"rnamf/internal/format/textio"
	"rnamf/msa"
	"rnamf/rna"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// Question asks for an ancestor.
type Question struct {
	Of       string // names, with commas between
	AsDNA    bool
	ListsAll bool // of its doubts, however many
}

// Ancestor is an answer from a folder of results.
type Ancestor struct {
	FASTA    string
	Warnings string
	Reading  string // for people
}

// FolderAncestor returns the last common ancestor of the nodes of some names, as far as the folder's files allow.
func FolderAncestor(dir fs.FS, q Question) (Ancestor, error) {
	f, err := openFolder(dir)
	if err != nil {
		return Ancestor{}, err
	}
	if !f.isOfInference() {
		return Ancestor{}, errors.New("this is a folder of support, fold or tree, which has no ancestors; give one of fit, infer or compare")
	}
	t := f.tree()
	if t == nil {
		return Ancestor{}, f.fault(false)
	}
	node, named := f.lastCommonAncestor(t, "--of", q.Of)
	if n := &t.Nodes[node]; n.IsTip() {
		return Ancestor{}, fmt.Errorf("--of: %s is a tip, and no ancestor; name two tips or more, or its parent %s",
			tipLabel(n), textio.Excerpt(t.Nodes[n.Parent].Name))
	}
	var p *ancestor.Posterior
	if f.err == nil {
		p = f.posterior(t.Nodes[node].Name)
	}
	if err := f.fault(p != nil); err != nil {
		return Ancestor{}, err
	}
	a := newReconstruction(t.Nodes[node].Name, p)
	reading := strings.Join(append(f.introduce(t, node, named), a.reading()...), "\n") + "\n"
	reading += f.moleculeText(a) + q.doubtTable(a) + q.gapTable(a) + f.lackingText()
	if a.alternative == nil {
		f.Warnings = append(f.Warnings, "There is no alternative, since the folder lacks "+strings.Join(f.lacking, ", ")+".")
	}
	return Ancestor{a.fasta(q.AsDNA), f.warningsText(), reading}, nil
}

// posterior returns nil if even the sequence is lacking.
func (f *folder) posterior(name string) *ancestor.Posterior {
	sequences, isThere := f.sequences(name)
	columns := len(f.Structure)
	if !isThere && slices.Contains(f.lacking, "ancestors.fasta") {
		return nil
	}
	if len(sequences[0]) != columns {
		f.damaged("ancestors.fasta", "it has no whole sequence of "+textio.Excerpt(name))
		return nil
	}
	p := &ancestor.Posterior{Sequence: []byte(sequences[0]), GapDoubt: make([]float64, columns)}
	mine := func(first string) bool { return first == name }
	if rows, isThere := f.rows("ancestral.state", mine); isThere {
		p.Bases = f.bases(rows)
	}
	if rows, isThere := f.rows("pair_states.tsv", mine); isThere {
		p.Helices, p.Pairs = f.pairStates(rows)
	}
	gaps, hasGaps := f.rows("ancestral_gaps.tsv", mine)
	for _, r := range gaps {
		if site, chance := int(r.number("site"))-1, r.number("p_gap"); site >= 0 && site < columns && isProbability(chance) {
			p.GapDoubt[site] = min(chance, 1-chance)
		} else {
			f.damaged("ancestral_gaps.tsv", "site "+textio.Excerpt(r.text("site"))+" has no valid row")
			break
		}
	}
	if !hasGaps && p.Bases != nil && slices.Contains(p.Sequence, msa.Gap) {
		f.Warnings = append(f.Warnings, "The folder does not say how sure the gaps are, so the expected errors count only wrong bases.")
	}
	return p
}

func isProbability(p float64) bool { return p >= 0 && p <= 1 }

// distribution reads a row's probabilities, and reports whether they sum to 1.
func (r row) distribution(probs []float32, states []string) bool {
	sum := 0.0
	for i, state := range states {
		p := r.number("p_" + state)
		if !isProbability(p) {
			return false
		}
		probs[i] = float32(p)
		sum += p
	}
	return math.Abs(sum-1) < 0.01
}

func (f *folder) bases(rows []row) []rna.Bases {
	bases := make([]rna.Bases, len(f.Structure))
	for site := range bases {
		if site >= len(rows) || rows[site].text("Site") != strconv.Itoa(site+1) ||
			!rows[site].distribution(bases[site][:], []string{"A", "C", "G", "T"}) {
			f.damaged("ancestral.state", fmt.Sprintf("the node has no valid row for site %d", site+1))
			return nil
		}
	}
	return bases
}

func (f *folder) pairStates(rows []row) (helices []rnamodel.Helix, states []rna.PairStates) {
	ends, last := f.helixEnds(), -1
	states = make([]rna.PairStates, len(rows))
	for k, r := range rows {
		pair := r.pair()
		helix := helixOf(ends, pair)
		if helix < 0 || pair.Five < 0 || pair.Five >= pair.Three || pair.Three >= len(f.Structure) ||
			!r.distribution(states[k][:], pairNames[:]) {
			f.damaged("pair_states.tsv", fmt.Sprintf("the node's row for pair %d–%d is not valid", pair.Five+1, pair.Three+1))
			return nil, nil
		}
		if helix != last {
			helices = append(helices, nil)
			last = helix
		}
		helices[len(helices)-1] = append(helices[len(helices)-1], pair)
	}
	if len(helices) != len(ends) {
		f.damaged("pair_states.tsv", "it lacks some of the node's pairs")
	}
	return helices, states
}

// introduce says which node the names led to, and how sure its clade is.
func (f *folder) introduce(t *tree.Tree, node int, named []int) []string {
	n, tips := &t.Nodes[node], t.TipCounts()[node]
	who := "This is " + nodeLabel(t, node) + ", with " + textio.Count(tips, "tip", "tips") + " below it."
	if len(named) > 1 {
		var labels []string
		for _, other := range named {
			labels = append(labels, nodeLabel(t, other))
		}
		who = fmt.Sprintf("The last common ancestor of %s is %s, with %s below it.",
			firstFew(labels), Printable(n.Name), textio.Count(tips, "tip", "tips"))
	}
	support := supportOf(n)
	value, err := strconv.Atoi(support)
	switch {
	case node == 0:
		return []string{who, "As the root, it depends on where the tree was rooted."}
	case support == "":
		return []string{who, "The tree gives no support for its clade."}
	case f.Estimated != nil && err == nil && value < doubtfulSupport:
		return []string{who, "Its clade has a support of only " + support + ", so this ancestor may not have existed."}
	}
	return []string{who, "Its clade has a support of " + support + "."}
}

// moleculeText shows the sequence under its own structure, and over the bases in which the alternative differs.
func (f *folder) moleculeText(a *reconstruction) string {
	const width = 80
	structure, err := rnamodel.ParseStructure(f.Structure)
	if err != nil || len(structure) != len(a.Sequence) {
		return ""
	}
	own, bases, others := ownPairs(structure, a.Sequence), ungapped(a.Sequence), ungapped(a.alternative)
	text := "\nIts own structure, with the pairs that it can form, and below it the alternative's bases:\n"
	for i := 0; i < len(bases); i += width {
		end := min(i+width, len(bases))
		var marks []byte
		for k := i; k < min(end, len(others)); k++ {
			if marks = append(marks, others[k]); others[k] == bases[k] {
				marks[k-i] = ' '
			}
		}
		text += fmt.Sprintf("        %s\n  %5d %s\n%s\n", own[i:end], i+1, bases[i:end], strings.TrimRight("        "+string(marks), " "))
	}
	return text
}

func joinSites(sites []int, name func(site int) string) string {
	var all []string
	for _, site := range sites {
		all = append(all, name(site))
	}
	return strings.Join(all, "–")
}

func columnName(site int) string { return strconv.Itoa(site + 1) }

// mostDoubtful cuts a long list, and then says so.
func mostDoubtful[T any](all []T, keepsAll bool, doubt func(T) float64) (kept []T, remark string) {
	if keepsAll || len(all) <= rowsShown {
		return all, ""
	}
	kept = slices.SortedStableFunc(slices.Values(all), func(a, b T) int { return cmp.Compare(doubt(b), doubt(a)) })
	return kept[:rowsShown], fmt.Sprintf(" (the %d most doubtful of %d; --all lists all)", rowsShown, len(all))
}

func (q Question) doubtTable(a *reconstruction) string {
	if len(a.doubts) == 0 {
		return ""
	}
	own := NumberBy("", a.Sequence).Positions
	rows := [][]string{{"position", "column", "likeliest", "runner-up"}}
	doubts, some := mostDoubtful(a.doubts, q.ListsAll, func(d ancestor.Doubt) float64 { return d.RunnerUp.Probability })
	for _, d := range doubts {
		rows = append(rows, []string{
			joinSites(d.Sites, func(site int) string { return own[site] }), joinSites(d.Sites, columnName),
			fmt.Sprintf("%s %.2f", d.Likeliest.Letters, d.Likeliest.Probability),
			fmt.Sprintf("%s %.2f", d.RunnerUp.Letters, d.RunnerUp.Probability),
		})
	}
	return "Doubtful bases and pairs, by position in this sequence and column of the alignment" + some + ":\n" + columns(rows)
}

func (q Question) gapTable(a *reconstruction) string {
	runs, some := mostDoubtful(a.DoubtfulGaps(), q.ListsAll, func(run ancestor.GapRun) float64 { return run.Doubt })
	if len(runs) == 0 {
		return ""
	}
	rows := [][]string{{"columns", "bases", "both sequences", "chance that this is wrong"}}
	for _, run := range runs {
		taken := "lack them"
		if run.IsPresent {
			taken = "have them"
		}
		ends := slices.Compact([]int{run.Sites[0], run.Sites[len(run.Sites)-1]})
		rows = append(rows, []string{joinSites(ends, columnName), strconv.Itoa(len(run.Sites)), taken, fmt.Sprintf("%.2f", run.Doubt)})
	}
	return "\nDoubtful insertions and deletions" + some + ":\n" + columns(rows)
}
