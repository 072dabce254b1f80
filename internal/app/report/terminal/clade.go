package terminal

import (
	"fmt"
	"slices"
	"strings"

	"rnamf/internal/app/report/folder"
	"rnamf/internal/findings"
	"rnamf/internal/format/textio"
	"rnamf/internal/prose"
)

// cladeText is empty if the folder lacks the tree.
func cladeText(f *folder.Folder, list string) string {
	t := f.Tree()
	if t == nil {
		return ""
	}
	clade := f.Clade(t, "--clade", list)
	if !f.IsSound() {
		return ""
	}
	text := strings.Join(introduce(f, t, clade), "\n") + "\n\nIts tips:\n"
	for i := clade.Node; i < findings.CladeEnd(t, clade.Node); i++ {
		if t.Nodes[i].IsTip() {
			text += "  " + clade.Label(i) + "\n"
		}
	}
	return text + cladeTable(f.CladeTable(t, clade.Node))
}

func cladeTable(c folder.CladeTable) string {
	if len(c.Helices) == 0 || !c.HasCompensation && !c.HasBreaking {
		return ""
	}
	all := []cladeColumn{
		{"substitutions", c.HasRates, func(t findings.HelixTotals) string { return fmt.Sprintf("%.1f", t.Substitutions) }},
		{"rate", c.HasRates, rateOf},
		{"compensatory", c.HasCompensation, func(t findings.HelixTotals) string { return fmt.Sprint(t.Full) }},
		{"half", c.HasCompensation, func(t findings.HelixTotals) string { return fmt.Sprint(t.Half) }},
		{"pair-breaking", c.HasBreaking, func(t findings.HelixTotals) string { return fmt.Sprintf("%.1f", t.Breaking) }},
	}
	return "\nChanges in the clade, with the branch that leads to it, and in brackets those in the rest of the tree:\n" +
		columns(cladeRows(c, all)) + cladeNote(c.HasRates, c.HasBreaking)
}

type cladeColumn struct {
	name    string
	isKnown bool
	cell    func(findings.HelixTotals) string
}

func cladeRows(table folder.CladeTable, all []cladeColumn) [][]string {
	rows := [][]string{{"helix"}}
	for _, label := range prose.HelixLabels(table.Helices) {
		rows = append(rows, []string{label})
	}
	for _, column := range slices.DeleteFunc(all, func(c cladeColumn) bool { return !c.isKnown }) {
		rows[0] = append(rows[0], column.name)
		for i, c := range table.Changes {
			rows[i+1] = append(rows[i+1], column.cell(c.Parts[folder.InClade])+" ("+column.cell(c.Parts[folder.InRest])+")")
		}
	}
	if table.HasBreaking {
		rows[0] = append(rows[0], "E-value")
		for i, c := range table.Changes {
			rows[i+1] = append(rows[i+1], textio.Printable(c.EValue))
		}
	}
	return rows
}

// rateOf is the substitutions per site and unit of length.
func rateOf(t findings.HelixTotals) string {
	if t.Time == 0 {
		return "-"
	}
	return fmt.Sprintf("%.2f", t.Substitutions/2/t.Time)
}

func cladeNote(hasRates, hasTests bool) (note string) {
	if hasRates {
		note += "A rate is substitutions per site and unit of branch length.\n"
	}
	if hasTests {
		note += "An E-value under 0.05 says that the clade breaks more pairs than expected. A clade of one tip, or of over half, has none.\n"
	}
	return note
}
