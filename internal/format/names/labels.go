package names

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"rnamf/internal/format/nexus"
	"rnamf/internal/format/textio"
	"rnamf/tree"
)

// IsOurs reports whether a name is of the kind that rnamf gives to nodes.
var IsOurs = regexp.MustCompile(`^(n\d+|root)x*$`).MatchString

// Label is how people are told of a node: a tip with its organism, and an ancestor with two tips that it is the last
// common ancestor of. The label finds the node again, and so does the list of those two.
func (f *Finder) Label(node int) string {
	n := &f.tree.Nodes[node]
	name := textio.Printable(n.Name)
	switch {
	case n.IsTip():
		return f.tipLabel(node)
	case n.Name == "root" && node == 0:
		return "the root"
	case node == 0:
		return name + " (the root)"
	case len(n.Children) == 1:
		return name
	}
	first, last := f.standIn(f.firstTips[node], node), f.standIn(f.lastTips[node], node)
	if first == last {
		first, last = f.tipLabel(f.firstTips[node]), f.tipLabel(f.lastTips[node])
	}
	return fmt.Sprintf("%s (the ancestor of %s and %s)", name, first, last)
}

// CladeWord names a clade in one word, as for a FASTA header: by two tips that find it again, with a comma between.
func (f *Finder) CladeWord(node int) string {
	word := func(tip int) string {
		if standIn := f.standIn(tip, node); standIn == f.organisms[tip].species {
			return AsWord(standIn)
		}
		return AsWord(f.tree.Nodes[tip].Name)
	}
	first, last := f.firstTips[node], f.lastTips[node]
	if ends := [2]string{word(first), word(last)}; ends[0] != ends[1] {
		return ends[0] + "," + ends[1]
	}
	return AsWord(f.tree.Nodes[first].Name) + "," + AsWord(f.tree.Nodes[last].Name)
}

// longestNote is the longest that a label shows whole. A longer one gives way to its species.
const longestNote = 50

func (f *Finder) tipLabel(tip int) string {
	n, species := &f.tree.Nodes[tip], f.organisms[tip].species
	about := n.Note
	switch {
	case about == "":
		return textio.Printable(n.Name)
	case strings.HasPrefix(species, n.Name+" ") && len(about) <= longestNote:
		return textio.Printable(n.Name + " " + about)
	case len(about) > longestNote && species != "":
		about = species
	}
	return textio.Printable(n.Name) + " (" + textio.Printable(about) + ")"
}

// standIn is a tip's species, if its name does not say that, and if it finds nothing outside a clade. Else it is its label.
func (f *Finder) standIn(tip, clade int) string {
	o := f.organisms[tip]
	if !f.speciesSaysMore(tip) {
		return f.tipLabel(tip)
	}
	if tips := f.tipsOf(o.species); tips[0] < clade || tips[len(tips)-1] > f.lastTips[clade] {
		return f.tipLabel(tip)
	}
	if o.isCut && o.strain == "" {
		return o.species + ".."
	}
	return o.species
}

// speciesSaysMore reports whether a tip's species can stand for it, and is not in its name. It remembers, as tipsOf does.
func (f *Finder) speciesSaysMore(tip int) bool {
	saysMore, isKnown := f.saysMore[tip]
	if !isKnown {
		species := f.organisms[tip].species
		_, isName := f.byName[species]
		isPlain := len(species) <= longestNote && !strings.Contains(species, ",") && textio.Printable(species) == species
		saysMore = !isName && isPlain && !wordsOf(f.tree.Nodes[tip].Name).holds(wordsOf(species))
		f.saysMore[tip] = saysMore
	}
	return saysMore
}

// tipsOf remembers the tips that a species finds, since a tree's labels ask for each many times.
func (f *Finder) tipsOf(species string) []int {
	if f.foundBy[species] == nil {
		f.foundBy[species] = f.ofSpecies(wordsOf(species))
	}
	return f.foundBy[species]
}

// AsWord is a name without the spaces that would end it in a FASTA header, or in Stockholm.
func AsWord(name string) string {
	isBlank := func(c rune) bool { return unicode.IsSpace(c) || unicode.IsControl(c) }
	return strings.Join(strings.FieldsFunc(name, isBlank), "_")
}

// spellings lists the other ways in which the terminal, the page and the files give a node.
func (f *Finder) spellings(node int) []string {
	n := &f.tree.Nodes[node]
	all := []string{
		f.Label(node), textio.Printable(n.Name), textio.Excerpt(n.Name), AsWord(n.Name), "_" + AsWord(n.Name),
		nexus.Quote(n.Name, ""), `"` + strings.ReplaceAll(n.Name, `"`, `""`) + `"`, "'" + n.Name,
	}
	if n.Note != "" {
		all = append(all, n.Name+" ("+n.Note+")", n.Name+" (support "+n.Note+")")
	}
	if n.Note != "" && n.IsTip() {
		all = append(all, n.Name+" "+n.Note, n.Note+", "+n.Name)
	}
	return all
}

// linkTips finds the first and the last tip of each clade.
func linkTips(t *tree.Tree) (first, last []int) {
	first, last = make([]int, len(t.Nodes)), make([]int, len(t.Nodes))
	for i, n := range slices.Backward(t.Nodes) {
		first[i], last[i] = i, i
		if !n.IsTip() {
			first[i] = first[n.Children[0]]
			last[i] = last[n.Children[len(n.Children)-1]]
		}
	}
	return first, last
}
