package report

import (
	"fmt"
	"slices"
	"strings"

	"rnamf/rnamodel"
	"rnamf/support"
	"rnamf/tree"
)

// The parts of a tree that the report of a clade sets side by side.
const (
	inClade = iota
	inRest
)

// cladeChanges is a helix's changes in a clade and in the rest of the tree.
type cladeChanges struct {
	parts  [2]helixTotals
	eValue string // of the clade's pair-breaking changes, if they were tested
}

// cladeText is empty if the folder lacks the tree.
func (f *folder) cladeText(list string) string {
	t := f.tree()
	if t == nil {
		return ""
	}
	node, named := f.lastCommonAncestor(t, "--clade", list)
	if f.err != nil {
		return ""
	}
	text := strings.Join(f.introduce(t, node, named), "\n") + "\n\nIts tips:\n"
	for i := node; i < cladeEnd(t, node); i++ {
		if n := &t.Nodes[i]; n.IsTip() {
			text += "  " + tipLabel(n) + "\n"
		}
	}
	return text + f.cladeTable(t, node)
}

func (f *folder) cladeTable(t *tree.Tree, node int) string {
	helices := f.helixEnds()
	changes := make([]cladeChanges, len(helices))
	nodeOf, end := map[string]int{}, cladeEnd(t, node)
	for i, n := range t.Nodes {
		nodeOf[n.Name] = i
	}
	totalsOf := func(helix int, r row) *helixTotals {
		if b := nodeOf[r.text("branch")]; b >= node && b < end {
			return &changes[helix].parts[inClade]
		}
		return &changes[helix].parts[inRest]
	}
	hasCompensation := f.eachRow("pair_changes.tsv", func(r row) {
		from, to := slices.Index(pairNames[:], r.text("from")), slices.Index(pairNames[:], r.text("to"))
		if helix := helixOf(helices, r.pair()); min(helix, from, to) >= 0 {
			totalsOf(helix, r).compensation.add(compensationOf(rnamodel.PairState(from), rnamodel.PairState(to)))
		}
	})
	helixNamed, hasRates := map[string]int{}, false
	for i, h := range f.Helices {
		helixNamed[h.Name] = i
	}
	hasBreaking := f.eachRow("helix_branches.tsv", func(r row) {
		helix, isKnown := helixNamed[r.text("helix")]
		if !isKnown {
			return
		}
		b := nodeOf[r.text("branch")]
		hasRates = r.text("substitutions") != "" // which release 0.2 did not write
		totalsOf(helix, r).add(helixTotals{
			substitutions: r.number("substitutions"), time: r.number("pairs") * t.Nodes[b].Length, breaking: r.number("pair_breaking"),
		})
		if b == node {
			if changes[helix].eValue = r.text("clade_e_value"); r.number("clade_e_value") >= support.Listed {
				changes[helix].eValue = fmt.Sprint("≥ ", support.Listed)
			}
		}
	})
	if len(helices) == 0 || !hasCompensation && !hasBreaking {
		return ""
	}
	all := []cladeColumn{
		{"substitutions", hasRates, func(t helixTotals) string { return fmt.Sprintf("%.1f", t.substitutions) }},
		{"rate", hasRates, helixTotals.rate},
		{"compensatory", hasCompensation, func(t helixTotals) string { return fmt.Sprint(t.full) }},
		{"half", hasCompensation, func(t helixTotals) string { return fmt.Sprint(t.half) }},
		{"pair-breaking", hasBreaking, func(t helixTotals) string { return fmt.Sprintf("%.1f", t.breaking) }},
	}
	return "\nChanges in the clade, with the branch that leads to it, and in brackets those in the rest of the tree:\n" +
		columns(cladeRows(helices, changes, all, hasBreaking)) + cladeNote(hasRates, hasBreaking)
}

type cladeColumn struct {
	name    string
	isKnown bool
	cell    func(helixTotals) string
}

func cladeRows(helices []rnamodel.Helix, changes []cladeChanges, all []cladeColumn, hasTests bool) [][]string {
	rows := [][]string{{"helix"}}
	for _, h := range helices {
		rows = append(rows, []string{helixLabel(h)})
	}
	for _, column := range slices.DeleteFunc(all, func(c cladeColumn) bool { return !c.isKnown }) {
		rows[0] = append(rows[0], column.name)
		for i, c := range changes {
			rows[i+1] = append(rows[i+1], column.cell(c.parts[inClade])+" ("+column.cell(c.parts[inRest])+")")
		}
	}
	if hasTests {
		rows[0] = append(rows[0], "E-value")
		for i, c := range changes {
			rows[i+1] = append(rows[i+1], Printable(c.eValue))
		}
	}
	return rows
}

// rate is the substitutions per site and unit of length.
func (t helixTotals) rate() string {
	if t.time == 0 {
		return "-"
	}
	return fmt.Sprintf("%.2f", t.substitutions/2/t.time)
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
