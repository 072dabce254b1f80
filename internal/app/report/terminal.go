package report

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"rnamf/internal/format/names"
	"rnamf/internal/model/census"
	"rnamf/rnamodel"
)

// rowsShown is the most rows in a table of the terminal report.
const rowsShown = 20

// FolderText returns the report of one branch or one clade from a folder of results, as far as its files allow.
// With neither it lists the branches with most change, or what support or fold found.
func FolderText(dir fs.FS, branch, clade string) (string, error) {
	f, err := openFolder(dir)
	if err != nil {
		return "", err
	}
	var text string
	switch {
	case !f.isOfInference() && branch+clade != "":
		return "", errors.New("this is a folder of support, fold or tree, which has no changes on branches; leave out --branch and --clade")
	case f.Tested != nil:
		text = f.supportText()
	case f.SurePairs != nil:
		text = f.foldText()
	case f.Splits != nil:
		text = f.Splits.describe() + "\n"
	case clade != "":
		text = f.cladeText(clade)
	case branch != "":
		text = f.branchText(branch)
	default:
		if branches, isThere := f.rows("branches.tsv", everyRow); isThere {
			text = "Branches with most change (choose one with --branch):\n" + branchTable(branches)
		}
	}
	if err := f.fault(text != ""); err != nil {
		return "", err
	}
	return f.warningsText() + text + f.lackingText(), nil
}

func (f *folder) branchText(wanted string) (text string) {
	name, parent := wanted, ""
	t := f.tree()
	if t != nil {
		finder := names.Nodes(t)
		node, err := finder.One(wanted)
		if err == nil && node == 0 {
			err = errors.New("the root has no branch; see it with `rnamf ancestor`, or choose another node")
		}
		if err != nil {
			f.err = errors.Join(f.err, fmt.Errorf("--branch: %w", err))
			return ""
		}
		f.Warnings = append(f.Warnings, finder.Guesses...)
		name, parent = t.Nodes[node].Name, t.Nodes[t.Nodes[node].Parent].Name
		text = "The branch to " + nodeLabel(t, node) + ":\n"
	}
	mine := func(first string) bool { return first == name }
	heading := len(text)
	if branches, _ := f.rows("branches.tsv", mine); len(branches) > 0 {
		text += branchTable(branches) + "\n"
	}
	if ends, isThere := f.sequences(parent, name); isThere {
		ends[1] = f.withUnreadAsN(name, ends[1])
		text += alignedEnds(ends, f.Structure)
	}
	if pairs, isThere := f.rows("pair_changes.tsv", mine); isThere && (t != nil || len(pairs) > 0) {
		text += pairTable(pairs)
	}
	if indels, _ := f.rows("indels.tsv", mine); len(indels) > 0 {
		text += firstRows("Insertions and deletions", "indels.tsv", indels, "kind", "site_first", "site_last", "bases", "probability", "lost")
	}
	marginals, _ := f.rows("marginals.tsv", mine)
	if text += marginalTable(marginals); len(text) == heading {
		return ""
	}
	return text
}

// withUnreadAsN takes the imputed bases out of a tip's sequence, so that they do not pass for changes.
func (f *folder) withUnreadAsN(tip, sequence string) string {
	letters := []byte(sequence)
	imputed, _ := f.rows("imputed.tsv", func(first string) bool { return first == tip })
	for _, r := range imputed {
		if site := int(r.number("site")) - 1; r.text("observed") == "N" && site >= 0 && site < len(letters) {
			letters[site] = 'N'
		}
	}
	return string(letters)
}

func (f *folder) supportText() (text string) {
	if helices, _ := f.rows("support_helices.tsv", everyRow); len(helices) > 0 {
		text = evidenceTable("Helices", "support_helices.tsv", helices, "helix", "pairs", "supported_pairs", "e_value", "verdict")
	}
	if pairs, isThere := f.rows("support.tsv", everyRow); isThere {
		text += evidenceTable("Pairs", "support.tsv", pairs, "site5", "site3", "annotated", "e_value", "verdict")
	}
	return text
}

func (f *folder) foldText() string {
	pairs, isThere := f.rows("fold.tsv", everyRow)
	if !isThere {
		return ""
	}
	slices.SortStableFunc(pairs, func(a, b row) int { return cmp.Compare(b.number("probability"), a.number("probability")) })
	return Printable(f.Structure) + "\n" +
		firstRows("Pairs, the likeliest first", "fold.tsv", pairs, "site5", "site3", "probability", "in_structure")
}

func evidenceTable(title, file string, all []row, header ...string) string {
	slices.SortStableFunc(all, func(a, b row) int { return cmp.Compare(a.number("e_value"), b.number("e_value")) })
	return firstRows(title+", the best supported first", file, all, header...)
}

func firstRows(title, file string, all []row, header ...string) string {
	rows := [][]string{header}
	for _, r := range all[:min(rowsShown, len(all))] {
		var cells []string
		for _, column := range header {
			cells = append(cells, r.text(column))
		}
		rows = append(rows, cells)
	}
	return heading(title, len(all), file) + columns(rows)
}

func branchTable(branches []row) string {
	slices.SortStableFunc(branches, func(a, b row) int {
		return cmp.Compare(b.number("substitutions_present"), a.number("substitutions_present"))
	})
	rows := [][]string{{"branch", "parent", "length", "substitutions", "pair-breaking", "pair-restoring", "through GU", "double"}}
	for _, b := range branches[:min(rowsShown, len(branches))] {
		cells := []string{Printable(b.text("branch")), Printable(b.text("parent")), fmt.Sprintf("%.4g", b.number("length"))}
		for _, column := range append([]string{"substitutions_present"}, kindNames...) {
			cells = append(cells, fmt.Sprintf("%.2f", b.number(column)))
		}
		rows = append(rows, cells)
	}
	return columns(rows)
}

func alignedEnds(ends []string, structure string) (text string) {
	const width = 80
	if len(ends[0]) != len(structure) || len(ends[1]) != len(structure) {
		return "The sequences at the ends of this branch are missing from the folder.\n"
	}
	marks := []byte(strings.Repeat(" ", len(structure)))
	for i := range marks {
		if a, b := ends[0][i], ends[1][i]; a != b && census.IsRead(a) && census.IsRead(b) {
			marks[i] = '*'
		}
	}
	for i := 0; i < len(structure); i += width {
		end := min(i+width, len(structure))
		text += fmt.Sprintf("  %-9d %s\n  rootward  %s\n  tipward   %s\n            %s\n", i+1, structure[i:end], ends[0][i:end], ends[1][i:end], marks[i:end])
	}
	return text
}

func heading(title string, total int, file string) string {
	if total > rowsShown {
		title += fmt.Sprintf(" (%d of %d; %s has all)", rowsShown, total, file)
	}
	return "\n" + title + ":\n"
}

func pairTable(pairs []row) string {
	if len(pairs) == 0 {
		return "\nNo pair is likely to have changed.\n"
	}
	rows := [][]string{{"pair", "from", "to", "changes", "likeliest route", "expected number of each step"}}
	for _, p := range pairs[:min(rowsShown, len(pairs))] {
		rows = append(rows, []string{
			p.text("site5") + "-" + p.text("site3"), fmt.Sprintf("%s %.2f", p.text("from"), p.number("p_from")), fmt.Sprintf("%s %.2f", p.text("to"), p.number("p_to")),
			fmt.Sprintf("%.2f", p.number("changes")), strings.ReplaceAll(p.text("route"), ">", " > "), strings.ReplaceAll(p.text("route_changes"), ",", ", "),
		})
	}
	return heading("Pairs that changed", len(pairs), "pair_changes.tsv") + columns(rows)
}

func marginalTable(marginals []row) string {
	type curve struct {
		cells  []string
		first  row
		change float64
	}
	header, bySite := []string{"site"}, map[string]*curve{}
	var curves []*curve
	for _, m := range marginals {
		if position := m.text("position"); header[len(header)-1] != position {
			header = append(header, position)
		}
		c := bySite[m.text("site")]
		if c == nil {
			c = &curve{cells: []string{m.text("site")}, first: m}
			bySite[m.text("site")], curves = c, append(curves, c)
		}
		best := "A"
		for _, b := range strings.Split(rnamodel.Bases, "") {
			if c.change = max(c.change, c.first.number("p_"+b)-m.number("p_"+b)); m.number("p_"+b) > m.number("p_"+best) {
				best = b
			}
		}
		c.cells = append(c.cells, fmt.Sprintf("%s %.2f", best, m.number("p_"+best)))
	}
	curves = slices.DeleteFunc(curves, func(c *curve) bool { return c.change < 0.2 || len(c.cells) != len(header) })
	if len(curves) == 0 {
		return ""
	}
	slices.SortStableFunc(curves, func(a, b *curve) int { return cmp.Compare(b.change, a.change) })
	rows := [][]string{header}
	for _, c := range curves[:min(rowsShown, len(curves))] {
		rows = append(rows, c.cells)
	}
	return heading("The likeliest base along the branch, where it moves most", len(curves), "marginals.tsv") + columns(rows)
}
