// Package names matches the tips of a tree with the sequences of an alignment, whose names other tools may have changed.
package names

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"

	"rnamf/internal/format/textio"
	"rnamf/msa"
	"rnamf/tree"
)

// Header is a sequence's name, and the rest of its FASTA header.
type Header struct{ Name, Description string }

func (h Header) whole() string { return strings.TrimSpace(h.Name + " " + h.Description) }

// Matching is which sequence each tip has.
type Matching struct {
	SequenceOf []int    // by tip; -1 for none
	Notes      []string // on matches that were not to the letter

	tips    []string
	headers []Header
	used    []bool
}

// rule is one way in which names may differ.
type rule struct {
	note      string // empty for what needs no saying
	normalize func(string) string
	forms     func(Header) []string // that a tip's name may have been made from
}

func asIs(name string) string { return name }

var underscores = strings.NewReplacer(" ", "_", "\t", "_").Replace

// plain writes _ for every byte but letters and digits. IQ-TREE, RAxML and FastTree each replace some of those.
func plain(name string) string {
	bytes := []byte(name)
	for i, c := range bytes {
		if (c < 'a' || c > 'z') && (c < 'A' || c > 'Z') && (c < '0' || c > '9') {
			bytes[i] = '_'
		}
	}
	return string(bytes)
}

func unreversed(name string) string { return plain(strings.TrimPrefix(name, "_R_")) }
func folded(name string) string     { return strings.ToLower(unreversed(name)) }

func wholeHeader(h Header) []string { return []string{h.whole()} }
func firstWord(h Header) []string   { return []string{h.Name} }
func either(h Header) []string      { return []string{h.whole(), h.Name} }

// firstWords lists the header up to each space. IQ-TREE keeps as many words as it takes to make names differ.
func firstWords(h Header) (forms []string) {
	const mostWords = 50
	whole := h.whole()
	for i, c := range whole + " " {
		if (c == ' ' || c == '\t') && len(forms) < mostWords {
			forms = append(forms, whole[:i])
		}
	}
	return forms
}

var rules = []rule{
	{"", asIs, wholeHeader},
	{"", asIs, firstWord},
	{"", underscores, wholeHeader},
	{"", underscores, firstWord},
	{"differ in punctuation, which IQ-TREE and others rewrite", plain, either},
	{"differ by the _R_ that MAFFT puts before a reversed sequence", unreversed, either},
	{"are cut short in the tree, as IQ-TREE does", unreversed, firstWords},
	{"differ in case", folded, firstWords},
}

// OfFamily matches a tree's tips, in their order, with an alignment's sequences.
func OfFamily(t *tree.Tree, a *msa.Alignment) *Matching {
	var tips []string
	for _, tip := range t.Tips() {
		tips = append(tips, t.Nodes[tip].Name)
	}
	var headers []Header
	for _, s := range a.Sequences {
		headers = append(headers, Header{s.Name, s.Description})
	}
	return Match(tips, headers)
}

// Match tries each rule in turn on the names that are left, and takes the matches that are unique.
func Match(tips []string, headers []Header) *Matching {
	m := &Matching{SequenceOf: slices.Repeat([]int{-1}, len(tips)), tips: tips, headers: headers, used: make([]bool, len(headers))}
	for _, r := range rules {
		m.apply(r)
	}
	if width := m.cutWidth(); width > 0 {
		cut := func(name string) string { return plain(name[:min(width, len(name))]) }
		m.apply(rule{fmt.Sprintf("are cut to %d characters", width), cut, wholeHeader})
	}
	return m
}

func (m *Matching) apply(r rule) {
	if !slices.Contains(m.SequenceOf, -1) {
		return
	}
	sequences := map[string][]int{}
	for i, h := range m.headers {
		for _, form := range r.forms(h) {
			key := r.normalize(form)
			if found := sequences[key]; !m.used[i] && (len(found) == 0 || found[len(found)-1] != i) {
				sequences[key] = append(found, i)
			}
		}
	}
	claims := make([]int, len(m.headers))
	wanted := make([][]int, len(m.tips))
	for tip, name := range m.tips {
		if m.SequenceOf[tip] < 0 {
			wanted[tip] = sequences[r.normalize(name)]
		}
		if len(wanted[tip]) == 1 {
			claims[wanted[tip][0]]++
		}
	}
	count, example := 0, ""
	for tip, found := range wanted {
		if len(found) != 1 || claims[found[0]] != 1 {
			continue
		}
		m.SequenceOf[tip] = found[0]
		m.used[found[0]] = true
		count++
		if count == 1 {
			example = fmt.Sprintf("%s is taken for %s", textio.Excerpt(m.tips[tip]), textio.Excerpt(m.headers[found[0]].whole()))
		}
	}
	if count > 0 && r.note != "" {
		m.Notes = append(m.Notes, fmt.Sprintf("The names of tips and their sequences %s, in %s. So the tip %s.",
			r.note, textio.Count(count, "case", "cases"), example))
	}
}

// cutWidth returns the width to which one side's names seem to have been cut, as strict PHYLIP cuts them to 10:
// all its unmatched names have that length, and none of its names is longer. It is 0 if there is no such width.
func (m *Matching) cutWidth() int {
	const leastWidth = 10
	spareTips, spareSequences := m.Spare()
	var sequences []string
	for _, h := range m.headers {
		sequences = append(sequences, h.whole())
	}
	for _, side := range [][2][]string{{spareTips, m.tips}, {spareSequences, sequences}} {
		spare, all := side[0], side[1]
		if len(spare) == 0 || len(spareTips) != len(spareSequences) {
			break
		}
		width := len(spare[0])
		other := func(name string) bool { return len(name) != width }
		longer := func(name string) bool { return len(name) > width }
		if width >= leastWidth && !slices.ContainsFunc(spare, other) && !slices.ContainsFunc(all, longer) {
			return width
		}
	}
	return 0
}

// Spare returns the names that have no match.
func (m *Matching) Spare() (tips, sequences []string) {
	for tip, sequence := range m.SequenceOf {
		if sequence < 0 {
			tips = append(tips, m.tips[tip])
		}
	}
	for i, used := range m.used {
		if !used {
			sequences = append(sequences, m.headers[i].Name)
		}
	}
	return tips, sequences
}

// Err lists the names that have no match, each with the nearest that has none either.
func (m *Matching) Err() error {
	const mend = "Make the names agree, or prune those that have no match."
	tips, sequences := m.Spare()
	return errors.Join(
		WithNearest(tips, sequences).Err("tips of the tree have no sequence", mend),
		WithNearest(sequences, tips).Err("sequences have no tip in the tree", mend))
}

// WithNearest lists names, each with the candidate that is most like it.
func WithNearest(names, candidates []string) *textio.Offenders {
	const compared = 100 // enough to tell names apart, and keeps absurd ones cheap
	list := &textio.Offenders{}
	for _, name := range names {
		hint, best := "", 2*compared
		for i := 0; i < len(candidates) && !list.Full(); i++ {
			c := candidates[i]
			if d := levenshtein.ComputeDistance(name[:min(compared, len(name))], c[:min(compared, len(c))]); d < best {
				hint = " (nearest: " + textio.Excerpt(c) + ")"
				best = d
			}
		}
		list.Add("%s%s", textio.Excerpt(name), hint)
	}
	return list
}

// StarOf returns a tree without lengths whose root has a tip for each sequence.
func StarOf(a *msa.Alignment) *tree.Tree {
	t := &tree.Tree{}
	root := t.Add(-1, tree.Node{})
	for _, s := range a.Sequences {
		t.Add(root, tree.Node{Name: s.Name})
	}
	return t
}

// NameNumbered gives tips that are numbered from 1 the names of the sequences in those places, and reports whether it did.
// It does so only if there is one tip for each, and no tip matches by name.
func NameNumbered(t *tree.Tree, a *msa.Alignment) bool {
	tips := t.Tips()
	isOther := func(tip int) bool {
		number, err := strconv.Atoi(t.Nodes[tip].Name)
		return err != nil || number < 1 || number > len(tips) || strconv.Itoa(number) != t.Nodes[tip].Name
	}
	if len(tips) != len(a.Sequences) || slices.ContainsFunc(tips, isOther) || slices.Max(OfFamily(t, a).SequenceOf) >= 0 {
		return false
	}
	isTaken := map[string]bool{}
	for _, tip := range tips {
		number, _ := strconv.Atoi(t.Nodes[tip].Name) // as above
		t.Nodes[tip].Name = a.Sequences[number-1].Name
		isTaken[t.Nodes[tip].Name] = true
	}
	if slices.ContainsFunc(t.Nodes, func(n tree.Node) bool { return !n.IsTip() && isTaken[n.Name] }) {
		NameAncestors(t)
	}
	return true
}

// NameAncestors gives the internal nodes the names that they get when a tree without any is read.
func NameAncestors(t *tree.Tree) {
	isTaken := map[string]bool{}
	for _, tip := range t.Tips() {
		isTaken[t.Nodes[tip].Name] = true
	}
	rank := 0
	for i := range t.Nodes {
		n := &t.Nodes[i]
		if n.IsTip() {
			continue
		}
		rank++
		n.Name = "n" + strconv.Itoa(rank)
		for isTaken[n.Name] {
			n.Name += "x"
		}
	}
}
