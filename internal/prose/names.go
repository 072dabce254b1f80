// Package prose puts findings into words, for the terminal, the pages and the library alike.
package prose

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"rnamf/internal/findings"
	"rnamf/internal/format/names"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// Printable quotes a user's text if it holds anything that a terminal would act on.
func Printable(text string) string {
	if strings.ContainsFunc(text, unicode.IsControl) {
		return strconv.Quote(text)
	}
	return text
}

// OneLine puts spaces for line ends.
var OneLine = strings.NewReplacer("\n", " ", "\r", " ").Replace

// FirstFew lists some items, and counts the rest.
func FirstFew(items []string) string {
	const shown = 5
	if len(items) > shown {
		items = append(items[:shown:shown], fmt.Sprintf("and %d more", len(items)-shown))
	}
	return strings.Join(items, ", ")
}

// TipLabel is a tip's name, with its species if that is known.
func TipLabel(n *tree.Node) string {
	if species := names.Species(n); species != "" {
		return Printable(n.Name) + " (" + Printable(species) + ")"
	}
	return Printable(n.Name)
}

// NodeLabel names an ancestor also by two tips whose last common ancestor it is.
func NodeLabel(t *tree.Tree, node int) string {
	n := &t.Nodes[node]
	switch {
	case n.IsTip():
		return TipLabel(n)
	case n.Name == "root" && node == 0:
		return "the root"
	case node == 0:
		return Printable(n.Name) + " (the root)"
	case len(n.Children) == 1:
		return Printable(n.Name)
	}
	first, last := &t.Nodes[node+1], &t.Nodes[findings.CladeEnd(t, node)-1]
	for !first.IsTip() {
		first = &t.Nodes[first.Children[0]]
	}
	a, b := names.Species(first), names.Species(last)
	if a == b || a == "" || b == "" {
		a, b = first.Name, last.Name
	}
	return fmt.Sprintf("%s (the ancestor of %s and %s)", Printable(n.Name), Printable(a), Printable(b))
}

// HelixLabel is a helix's name in a sentence or on a page. Files keep to one pattern, even for a single pair.
func HelixLabel(h rnamodel.Helix) string {
	if h[0] == h[len(h)-1] {
		return fmt.Sprintf("lone pair %d–%d", h[0].Five+1, h[0].Three+1)
	}
	return h.String()
}

// PairNames spells each state of a pair.
var PairNames = func() (names [rnamodel.PairStates]string) {
	for x := range names {
		names[x] = rnamodel.PairState(x).String()
	}
	return names
}()

// KindNames are those of the first values of rna.ChangeKind.
var KindNames = []string{"pair_breaking", "pair_restoring", "through_gu", "double"}
