package terminal

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"rnamf/internal/app/report/folder"
	"rnamf/internal/format/names"
	"rnamf/internal/format/textio"
	"rnamf/internal/model/census"
	"rnamf/internal/prose"
	"rnamf/rnamodel"
)

func branchText(f *folder.Folder, wanted string) (text string) {
	name, parent := wanted, ""
	t := f.Tree()
	if t != nil {
		finder := names.Nodes(t)
		node, err := finder.One(wanted)
		if err == nil && node == 0 {
			err = errors.New("the root has no branch; see it with `rnamf ancestor`, or choose another node")
		}
		if err != nil {
			f.Fail(fmt.Errorf("--branch: %w", err))
			return ""
		}
		f.Notes = append(f.Notes, finder.Notes...)
		name, parent = t.Nodes[node].Name, t.Nodes[t.Nodes[node].Parent].Name
		text = "The branch to " + finder.Label(node) + ":\n"
	}
	heading := len(text)
	if branches, _ := f.RowsOf(name, "branches.tsv"); len(branches) > 0 {
		text += branchTable(branches) + "\n"
	}
	if ends, isThere := f.Sequences(parent, name); isThere {
		ends[1] = f.WithUnreadAsN(name, ends[1])
		text += alignedEnds(ends, f.Structure)
	}
	if pairs, isThere := f.RowsOf(name, "pair_changes.tsv"); isThere && (t != nil || len(pairs) > 0) {
		text += pairTable(pairs)
	}
	if indels, _ := f.RowsOf(name, "indels.tsv"); len(indels) > 0 {
		text += firstRows("Insertions and deletions", "indels.tsv", indels, "kind", "site_first", "site_last", "bases", "probability", "lost")
	}
	marginals, _ := f.RowsOf(name, "marginals.tsv")
	text += marginalTable(marginals)
	if len(text) == heading {
		return ""
	}
	return text
}

func branchTable(branches []folder.Row) string {
	slices.SortStableFunc(branches, func(a, b folder.Row) int {
		return cmp.Compare(b.Number("substitutions_present"), a.Number("substitutions_present"))
	})
	rows := [][]string{{"branch", "parent", "length", "substitutions", "pair-breaking", "pair-restoring", "through GU", "double"}}
	for _, b := range branches[:min(rowsShown, len(branches))] {
		cells := []string{textio.Printable(b.Text("branch")), textio.Printable(b.Text("parent")), fmt.Sprintf("%.4g", b.Number("length"))}
		for _, column := range append([]string{"substitutions_present"}, prose.KindNames...) {
			cells = append(cells, fmt.Sprintf("%.2f", b.Number(column)))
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
		text += fmt.Sprintf("  %-9d %s\n  rootward  %s\n  tipward   %s\n            %s\n",
			i+1, structure[i:end], ends[0][i:end], ends[1][i:end], marks[i:end])
	}
	return text
}

func pairTable(pairs []folder.Row) string {
	if len(pairs) == 0 {
		return "\nNo pair is likely to have changed.\n"
	}
	rows := [][]string{{"pair", "from", "to", "changes", "likeliest route", "expected number of each step"}}
	for _, p := range pairs[:min(rowsShown, len(pairs))] {
		rows = append(rows, []string{
			p.Text("site5") + "-" + p.Text("site3"),
			fmt.Sprintf("%s %.2f", p.Text("from"), p.Number("p_from")), fmt.Sprintf("%s %.2f", p.Text("to"), p.Number("p_to")),
			fmt.Sprintf("%.2f", p.Number("changes")),
			strings.ReplaceAll(p.Text("route"), ">", " > "), strings.ReplaceAll(p.Text("route_changes"), ",", ", "),
		})
	}
	return heading("Pairs that changed", len(pairs), "pair_changes.tsv") + columns(rows)
}

func marginalTable(marginals []folder.Row) string {
	type curve struct {
		cells  []string
		first  folder.Row
		change float64
	}
	header, bySite := []string{"site"}, map[string]*curve{}
	var curves []*curve
	for _, m := range marginals {
		if position := m.Text("position"); header[len(header)-1] != position {
			header = append(header, position)
		}
		c := bySite[m.Text("site")]
		if c == nil {
			c = &curve{cells: []string{m.Text("site")}, first: m}
			bySite[m.Text("site")] = c
			curves = append(curves, c)
		}
		best := "A"
		for _, b := range strings.Split(rnamodel.Bases, "") {
			c.change = max(c.change, c.first.Number("p_"+b)-m.Number("p_"+b))
			if m.Number("p_"+b) > m.Number("p_"+best) {
				best = b
			}
		}
		c.cells = append(c.cells, fmt.Sprintf("%s %.2f", best, m.Number("p_"+best)))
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
