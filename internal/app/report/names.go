package report

import (
	"fmt"
	"slices"
	"strings"

	"rnamf/branching"
	"rnamf/internal/format/textio"
	"rnamf/tree"
)

// isFormula reports whether a spreadsheet would work text out, in place of showing it. A lone sign is safe.
func isFormula(text string) bool {
	text = strings.TrimLeft(text, " \t\r\n")
	return len(text) > 1 && strings.ContainsAny(text[:1], "=+-@")
}

// quote makes users' text one cell, by the rules of CSV. A leading # is quoted too, as scripts skip comments.
func (r *Record) quote(text string) string {
	if r.GuardNames && isFormula(text) {
		text = "'" + text
	}
	if strings.ContainsAny(text, "\t\n\r\"") || strings.HasPrefix(text, "#") {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

// unguard takes off the apostrophe that guards a name.
func unguard(cell string) string {
	if name, guarded := strings.CutPrefix(cell, "'"); guarded && isFormula(name) {
		return name
	}
	return cell
}

func (r *Record) quotedNames(t *tree.Tree) []string {
	names := make([]string, len(t.Nodes))
	for i, n := range t.Nodes {
		names[i] = r.quote(n.Name)
	}
	return names
}

// warnOfFormulas looks at the names of a tree, and of a network if there is one.
func (r *Record) warnOfFormulas(t *tree.Tree, n *branching.Network) {
	var names []string
	for _, node := range t.Nodes {
		names = append(names, node.Name, node.Note)
	}
	for i := 0; n != nil && i < len(n.Components); i++ {
		names = append(append(names, n.Components[i].Name), n.Components[i].States...)
	}
	if i := slices.IndexFunc(names, isFormula); i >= 0 && !r.GuardNames {
		r.Warnings = append(r.Warnings, fmt.Sprintf("A spreadsheet would take the name %s for a formula. "+
			"Import the tables as text, or pass --guard-names to put an apostrophe before such names.", textio.Excerpt(names[i])))
	}
}
