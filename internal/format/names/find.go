package names

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"rnamf/internal/format/textio"
	"rnamf/tree"
)

// IsOurs reports whether a name is of the kind that rnamf gives to nodes.
var IsOurs = regexp.MustCompile(`^(n\d+|root)x*$`).MatchString

// Finder turns what a person types into nodes of a tree.
type Finder struct {
	Guesses []string // on names that matched only the inside of a word

	tree  *tree.Tree
	among []int
	kind  string // of those nodes
}

// Tips returns a finder of a tree's tips.
func Tips(t *tree.Tree) *Finder { return &Finder{tree: t, among: t.Tips(), kind: "tip"} }

// Nodes returns a finder of all of a tree's nodes. It knows the root as "root" too.
func Nodes(t *tree.Tree) *Finder {
	f := &Finder{tree: t, kind: "node"}
	for node := range t.Nodes {
		f.among = append(f.among, node)
	}
	return f
}

// Species returns what a tip is known as beside its name, if anything.
func Species(n *tree.Node) string {
	if !n.IsTip() {
		return ""
	}
	return n.Note
}

// One returns the single node that some text names.
func (f *Finder) One(text string) (int, error) {
	nodes, err := f.find(text)
	if err == nil && len(nodes) > 1 {
		err = f.tooMany(text, nodes)
	}
	if err != nil {
		return 0, err
	}
	return nodes[0], nil
}

// All returns the nodes of a list with commas between, as listed and each once. A species stands for all its tips.
func (f *Finder) All(list string) (all []int, err error) {
	if all, err = f.find(list); err == nil || !strings.Contains(list, ",") { // a name may itself hold commas
		return all, err
	}
	var faults []error
	for text := range strings.SplitSeq(list, ",") {
		nodes, err := f.find(text)
		all = append(all, nodes...)
		faults = append(faults, err)
	}
	var distinct []int
	for _, node := range all {
		if !slices.Contains(distinct, node) {
			distinct = append(distinct, node)
		}
	}
	return distinct, errors.Join(faults...)
}

// find tries whole names first, then whole species, then whole words of either, and last any part.
func (f *Finder) find(text string) ([]int, error) {
	if nodes := f.byName(text); len(nodes) > 0 {
		return nodes, nil
	}
	wanted := words(text)
	if strings.TrimSpace(wanted) == "" {
		return nil, fmt.Errorf("%s is no name; write names with one comma between each two", textio.Excerpt(text))
	}
	if nodes := f.where(func(n *tree.Node) bool { return isSpecies(wanted, Species(n)) }); len(nodes) > 0 {
		return nodes, nil
	}
	parts := []string{wanted}
	if !IsOurs(strings.TrimSpace(wanted)) { // n6 is no short form of anything
		parts = append(parts, strings.TrimSpace(wanted))
	}
	for i, part := range parts {
		nodes := f.where(func(n *tree.Node) bool {
			return (n.IsTip() || !IsOurs(n.Name)) && strings.Contains(words(n.Name+" "+Species(n)), part)
		})
		if len(nodes) > 1 && !f.areOneSpecies(nodes, part) {
			return nil, f.tooMany(text, nodes)
		}
		if len(nodes) > 0 && i > 0 {
			f.Guesses = append(f.Guesses, fmt.Sprintf("The name %s is taken for %s.", textio.Excerpt(text), f.describe(nodes[0])))
		}
		if len(nodes) > 0 {
			return nodes, nil
		}
	}
	return nil, WithNearest([]string{text}, f.spellings()).Err("the tree has no such "+f.kind,
		"Give a name, a part of it that no other has, or a species.")
}

// byName also knows a name that is spelled as in the alignment, where the tree differs.
func (f *Finder) byName(text string) []int {
	if nodes := f.where(func(n *tree.Node) bool { return n.Name == text }); len(nodes) > 0 {
		return nodes
	}
	var all []string
	for _, node := range f.among {
		all = append(all, f.tree.Nodes[node].Name)
	}
	if rank := slices.Index(Match(all, []Header{{Name: strings.TrimSpace(text)}}).SequenceOf, 0); rank >= 0 {
		return []int{f.among[rank]}
	}
	if f.among[0] == 0 && strings.EqualFold(strings.TrimSpace(text), "root") {
		return []int{0}
	}
	return nil
}

func (f *Finder) where(fits func(*tree.Node) bool) (nodes []int) {
	for _, node := range f.among {
		if fits(&f.tree.Nodes[node]) {
			nodes = append(nodes, node)
		}
	}
	return nodes
}

// words leaves the letters and digits in lower case, with one space on each side of every word.
func words(text string) string {
	isPunctuation := func(c rune) bool { return !unicode.IsLetter(c) && !unicode.IsDigit(c) }
	return " " + strings.Join(strings.FieldsFunc(strings.ToLower(text), isPunctuation), " ") + " "
}

// isSpecies also knows the whole of a species that Rfam has cut short with two dots.
func isSpecies(wanted, species string) bool {
	if start, isCut := strings.CutSuffix(species, ".."); isCut && strings.TrimSpace(words(start)) != "" {
		return strings.HasPrefix(wanted, strings.TrimRight(words(start), " "))
	}
	return wanted == words(species)
}

func (f *Finder) areOneSpecies(nodes []int, part string) bool {
	species := Species(&f.tree.Nodes[nodes[0]])
	isOther := func(node int) bool { return Species(&f.tree.Nodes[node]) != species }
	return strings.Contains(words(species), part) && !slices.ContainsFunc(nodes, isOther)
}

func (f *Finder) describe(node int) string {
	n := &f.tree.Nodes[node]
	if Species(n) == "" {
		return textio.Excerpt(n.Name)
	}
	return textio.Excerpt(n.Name) + ", " + textio.Excerpt(Species(n))
}

func (f *Finder) tooMany(text string, nodes []int) error {
	var list textio.Offenders
	for _, node := range nodes {
		list.Add("%s", f.describe(node))
	}
	return list.Err(fmt.Sprintf("%s fits %d %ss", textio.Excerpt(text), len(nodes), f.kind), "Give more of the name.")
}

func (f *Finder) spellings() (all []string) {
	for _, node := range f.among {
		n := &f.tree.Nodes[node]
		if all = append(all, n.Name); Species(n) != "" {
			all = append(all, Species(n))
		}
	}
	return all
}

// Describe gives each tip that has no note the description of its sequence, unless its name holds that already.
func Describe(t *tree.Tree, m *Matching) {
	for rank, tip := range t.Tips() {
		n := &t.Nodes[tip]
		if sequence := m.SequenceOf[rank]; sequence >= 0 && n.Note == "" {
			if description := m.headers[sequence].Description; !strings.Contains(words(n.Name), words(description)) {
				n.Note = description
			}
		}
	}
}
