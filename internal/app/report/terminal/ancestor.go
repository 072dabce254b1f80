package terminal

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strconv"
	"strings"

	"rnamf/internal/ancestor"
	"rnamf/internal/app/report/folder"
	"rnamf/internal/findings"
	"rnamf/internal/format/textio"
	"rnamf/internal/prose"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// Question asks for an ancestor.
type Question struct {
	Of       string // names, with commas between
	Gene     string // empty for all columns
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
	f, err := folder.Open(dir)
	if err != nil {
		return Ancestor{}, err
	}
	if !f.Command.HasAncestors() {
		return Ancestor{}, errors.New("this is a folder of align, support, fold or tree, which has no ancestors; give one of fit, infer or compare")
	}
	t := f.Tree()
	if t == nil {
		return Ancestor{}, f.Fault(false)
	}
	clade := f.Clade(t, "--of", q.Of)
	node := clade.Node
	if t.Nodes[node].IsTip() {
		return Ancestor{}, isATip(t, clade)
	}
	var gene rnamodel.Gene
	if q.Gene != "" {
		gene = f.Gene(q.Gene)
	}
	var p *ancestor.Posterior
	if f.IsSound() {
		p = f.Posterior(t.Nodes[node].Name)
	}
	if err := f.Fault(p != nil); err != nil {
		return Ancestor{}, err
	}
	structure, _ := rnamodel.ParseStructure(f.Structure) // one that is damaged is not shown
	switch {
	case q.Gene != "":
		if len(structure) == len(p.Sequence) {
			structure = structure.Cut(gene.Sites)
		}
		p = p.Cut(gene.Sites)
	case len(f.Genes()) > 1:
		f.Warnings = append(f.Warnings, allGenes(f))
	}
	a := prose.NewReconstruction(t.Nodes[node].Name, p)
	a.Gene = gene.Name
	a.Clade = clade.CladeWord(node)
	reading := strings.Join(append(introduce(f, t, clade), a.Reading()...), "\n") + "\n"
	reading += moleculeText(structure, a) + q.doubtTable(a) + q.gapTable(a) + q.columnTable(a) + lackingText(f)
	if a.AlternativeRow == nil {
		f.Warnings = append(f.Warnings, "There is no alternative, since the folder lacks "+strings.Join(f.Lacking, ", ")+".")
	}
	return Ancestor{a.FASTA(q.AsDNA), warningsText(f), reading}, nil
}

func isATip(t *tree.Tree, clade findings.Clade) error {
	return fmt.Errorf("--of: %s is a tip, and no ancestor; name two tips or more, or its parent %s",
		clade.Label(clade.Node), textio.Excerpt(t.Nodes[t.Nodes[clade.Node].Parent].Name))
}

func allGenes(f *folder.Folder) string {
	return "This is all genes in a row, and no one molecule. Choose one with --gene." + textio.Listed("Genes", f.Genes())
}

// introduce says which node the names led to, and how sure its clade is.
func introduce(f *folder.Folder, t *tree.Tree, clade findings.Clade) []string {
	node, named := clade.Node, clade.Named
	n, tips := &t.Nodes[node], t.TipCounts()[node]
	who := "This is " + clade.Label(node) + ", with " + textio.Count(tips, "tip", "tips") + " below it."
	if len(named) > 1 {
		var labels []string
		for _, other := range named {
			labels = append(labels, clade.Label(other))
		}
		who = fmt.Sprintf("The last common ancestor of %s is %s, with %s below it.",
			textio.FirstFew(labels), textio.Printable(n.Name), textio.Count(tips, "tip", "tips"))
	}
	if node > 0 && findings.IsUnrooted(t) {
		who += " That takes the tree as rooted where it is drawn."
	}
	support := n.Support()
	value, err := strconv.Atoi(support)
	isOurs := n.HasShare || f.Estimated != nil // other supports may have any scale
	if n.HasShare {
		support += fmt.Sprintf(" (%.0f%% of the replicates have it)", 100*n.Share)
	}
	switch {
	case node == 0:
		return []string{who, "As the root, it depends on where the tree was rooted."}
	case n.IsForced():
		return []string{who, "Its clade was forced by a constraint, so the data were not asked about it."}
	case support == "":
		return []string{who, "The tree gives no support for its clade."}
	case isOurs && err == nil && value < findings.DoubtfulSupport:
		return []string{who, "Its clade has a support of only " + support + ", so this ancestor may not have existed."}
	}
	return []string{who, "Its clade has a support of " + support + "."}
}

// moleculeText shows the sequence under its own structure, and over the bases in which the alternative differs.
func moleculeText(structure rnamodel.Structure, a *prose.Reconstruction) string {
	const width = 80
	if len(structure) != len(a.Sequence) {
		return ""
	}
	own := findings.OwnPairs(structure, findings.WithStrands(a.Sequence, a.StrandBreaks))
	bases, others := a.Molecule(a.Sequence), a.Molecule(a.AlternativeRow)
	text := "\nIts own structure, with the pairs that it can form, and below it the alternative's bases:\n"
	for i := 0; i < len(bases); i += width {
		end := min(i+width, len(bases))
		var marks []byte
		for k := i; k < min(end, len(others)); k++ {
			marks = append(marks, others[k])
			if others[k] == bases[k] {
				marks[k-i] = ' '
			}
		}
		position := i + 1 - strings.Count(bases[:i], "&")
		text += fmt.Sprintf("        %s\n  %5d %s\n%s\n", own[i:end], position, bases[i:end], strings.TrimRight("        "+string(marks), " "))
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

func (q Question) doubtTable(a *prose.Reconstruction) string {
	if len(a.DoubtList) == 0 {
		return ""
	}
	own := prose.NumberBy("", a.Sequence).Positions
	rows := [][]string{{"position", "column", "likeliest", "runner-up"}}
	doubts, some := mostDoubtful(a.DoubtList, q.ListsAll, func(d ancestor.Doubt) float64 { return d.RunnerUp.Probability })
	for _, d := range doubts {
		rows = append(rows, []string{
			joinSites(d.Sites, func(site int) string { return own[site] }), joinSites(d.Sites, columnName),
			fmt.Sprintf("%s %.2f", d.Likeliest.Letters, d.Likeliest.Probability),
			fmt.Sprintf("%s %.2f", d.RunnerUp.Letters, d.RunnerUp.Probability),
		})
	}
	return "Doubtful bases and pairs, by position in this sequence and column of the alignment" + some + ":\n" + columns(rows)
}

func (q Question) gapTable(a *prose.Reconstruction) string {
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

// columnTable lists the runs of its bases that lie in doubtful columns of the alignment.
func (q Question) columnTable(a *prose.Reconstruction) string {
	runs, some := mostDoubtful(a.DoubtfulRuns(), q.ListsAll, func(run []int) float64 { return float64(len(run)) })
	if len(runs) == 0 {
		return ""
	}
	own := prose.NumberBy("", a.Sequence).Positions
	rows := [][]string{{"positions", "columns"}}
	for _, run := range runs {
		ends := slices.Compact([]int{run[0], run[len(run)-1]})
		rows = append(rows, []string{joinSites(ends, func(site int) string { return own[site] }), joinSites(ends, columnName)})
	}
	return "\nBases in doubtful columns of the alignment" + some + ":\n" + columns(rows)
}
