package report

import (
	"cmp"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strconv"
	"strings"

	"rnamf/internal/app/outdir"
	"rnamf/msa"
	"rnamf/rnamodel"
)

// rowsShown is the most rows in a table of the terminal report.
const rowsShown = 20

// row is a line of one of our tables.
type row struct{ header, cells []string }

func (r row) text(column string) string {
	if i := slices.Index(r.header, column); i >= 0 {
		return unguard(r.cells[i])
	}
	return ""
}

func (r row) number(column string) float64 {
	x, _ := strconv.ParseFloat(r.text(column), 64) // a damaged cell shows as 0
	return x
}

// readRows returns the rows of a table that keep accepts.
func readRows(dir fs.FS, name string, keep func(first string) bool) (rows []row, err error) {
	file, err := openTable(dir, name)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	reader := csv.NewReader(file)
	reader.Comma = '\t'
	header, err := reader.Read()
	for err == nil {
		var cells []string
		if cells, err = reader.Read(); err == nil && keep(unguard(cells[0])) {
			rows = append(rows, row{header, cells})
		}
	}
	if !errors.Is(err, io.EOF) {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return rows, nil
}

// BranchText returns the report of one branch from a folder of results. With no name it lists the branches with most change.
func BranchText(dir fs.FS, name string) (string, error) {
	var summary struct {
		Structure string   `json:"structure"`
		Warnings  []string `json:"warnings"`
	}
	data, err := fs.ReadFile(dir, outdir.Summary)
	if err != nil || json.Unmarshal(data, &summary) != nil || summary.Structure == "" {
		return "", errors.New("this is not a folder of results; give the -o folder of infer, fit or compare")
	}
	branches, err := readRows(dir, "branches.tsv", func(string) bool { return true })
	if err != nil {
		return "", err
	}
	i := slices.IndexFunc(branches, func(r row) bool { return r.text("branch") == name })
	switch {
	case name == "":
		return "Branches with most change (choose one with --branch):\n" + branchTable(branches), nil
	case i < 0:
		return "", fmt.Errorf("there is no branch %q; a branch bears the name of its tipward node, and branches.tsv lists them", name)
	}
	mine := func(first string) bool { return first == name }
	pairs, pairsErr := readRows(dir, "pair_changes.tsv", mine)
	marginals, marginalsErr := readRows(dir, "marginals.tsv", mine)
	sequences, sequencesErr := readSequences(dir, branches[i].text("parent"), name)
	if err := errors.Join(pairsErr, marginalsErr, sequencesErr); err != nil {
		return "", err
	}
	text := ""
	for _, w := range summary.Warnings {
		text += "Warning: " + Printable(w) + "\n"
	}
	return text + branchTable(branches[i:i+1]) + "\n" + alignedEnds(sequences, summary.Structure) + pairTable(pairs) + marginalTable(marginals), nil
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

func readSequences(dir fs.FS, names ...string) ([]string, error) {
	sequences := make([]string, len(names))
	for _, file := range []string{"ancestors.fasta", "tips.fasta"} {
		data, err := fs.ReadFile(dir, file)
		if err != nil {
			return nil, err
		}
		for i, name := range names {
			if _, rest, found := strings.Cut("\n"+string(data), "\n>"+oneLine(name)+"\n"); found {
				sequences[i], _, _ = strings.Cut(rest, "\n")
			}
		}
	}
	return sequences, nil
}

func alignedEnds(ends []string, structure string) (text string) {
	const width = 80
	if len(ends[0]) != len(structure) || len(ends[1]) != len(structure) {
		return "The sequences at the ends of this branch are missing from the folder.\n"
	}
	marks := []byte(strings.Repeat(" ", len(structure)))
	for i := range marks {
		if a, b := ends[0][i], ends[1][i]; a != b && a != msa.Gap && b != msa.Gap {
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
