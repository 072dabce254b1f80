package report

import (
	"fmt"
	"slices"
	"strings"

	"rnamf/branching"
	"rnamf/internal/format/names"
	"rnamf/internal/format/textio"
	"rnamf/rnamodel"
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
	quoted := make([]string, len(t.Nodes))
	for i, n := range t.Nodes {
		quoted[i] = r.quote(n.Name)
	}
	return quoted
}

// warnOfFormulas looks at the names of a tree, and of a network if there is one.
func (r *Record) warnOfFormulas(t *tree.Tree, n *branching.Network) {
	var texts []string
	for _, node := range t.Nodes {
		texts = append(texts, node.Name, node.Note)
	}
	for i := 0; n != nil && i < len(n.Components); i++ {
		texts = append(append(texts, n.Components[i].Name), n.Components[i].States...)
	}
	if i := slices.IndexFunc(texts, isFormula); i >= 0 && !r.GuardNames {
		r.Warnings = append(r.Warnings, fmt.Sprintf("A spreadsheet would take the name %s for a formula. "+
			"Import the tables as text, or pass --guard-names to put an apostrophe before such names.", textio.Excerpt(texts[i])))
	}
}

// tipLabel is a tip's name, with its species if that is known.
func tipLabel(n *tree.Node) string {
	if species := names.Species(n); species != "" {
		return Printable(n.Name) + " (" + Printable(species) + ")"
	}
	return Printable(n.Name)
}

// nodeLabel names an ancestor also by two tips whose last common ancestor it is.
func nodeLabel(t *tree.Tree, node int) string {
	n := &t.Nodes[node]
	switch {
	case n.IsTip():
		return tipLabel(n)
	case n.Name == "root" && node == 0:
		return "the root"
	case node == 0:
		return Printable(n.Name) + " (the root)"
	case len(n.Children) == 1:
		return Printable(n.Name)
	}
	first, last := &t.Nodes[node+1], &t.Nodes[cladeEnd(t, node)-1]
	for !first.IsTip() {
		first = &t.Nodes[first.Children[0]]
	}
	a, b := names.Species(first), names.Species(last)
	if a == b || a == "" || b == "" {
		a, b = first.Name, last.Name
	}
	return fmt.Sprintf("%s (the ancestor of %s and %s)", Printable(n.Name), Printable(a), Printable(b))
}

// cladeEnd returns the first node after a clade, which in preorder is a run of nodes.
func cladeEnd(t *tree.Tree, node int) int {
	for children := t.Nodes[node].Children; len(children) > 0; children = t.Nodes[node].Children {
		node = children[len(children)-1]
	}
	return node + 1
}

// helixLabel is a helix's name in a sentence or on a page. Files keep to one pattern, even for a single pair.
func helixLabel(h rnamodel.Helix) string {
	if h[0] == h[len(h)-1] {
		return fmt.Sprintf("lone pair %d–%d", h[0].Five+1, h[0].Three+1)
	}
	return h.String()
}
