package names

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"rnamf/internal/format/textio"
)

var (
	abbreviated = regexp.MustCompile(`^\s*(?:\pL[ _]|\pL{1,3}\.)`)
	// twoNames may be a species, which is never a part of another: Streptococcus equi is not Streptococcus equinus.
	twoNames = regexp.MustCompile(`^\pL+ \pL+( |$)`)
)

// loosely ignores case and punctuation. Every word must be found, and it notes what they were taken for.
func (f *Finder) loosely(text string) ([]int, error) {
	typed := wordsOf(text)
	if len(typed) == 0 {
		return nil, fmt.Errorf("%s is no name; write names with one comma between each two", textio.Excerpt(text))
	}
	whole, nodes := f.respelled(text), f.ofSpecies(typed)
	if len(whole) == 1 && (len(nodes) < 2 || !slices.Contains(nodes, whole[0])) {
		return whole, nil
	}
	if len(nodes) > 0 {
		f.note(text, nodes)
		return nodes, nil
	}
	for _, fits := range f.partialRules(text, typed) {
		nodes = f.where(fits)
		if len(nodes) > 1 && !f.areOneSpecies(nodes, typed) {
			return nil, f.tooMany(text, nodes)
		}
		if len(nodes) > 0 {
			f.note(text, nodes)
			return nodes, nil
		}
	}
	return nil, fmt.Errorf("there is no such %s as %s%s; give a name, a part of it that no other has, or a species",
		f.kind, textio.Excerpt(strings.TrimSpace(text)), f.nearest(typed))
}

// respelled finds whole names and headers, also as IQ-TREE and MAFFT rewrite them.
func (f *Finder) respelled(text string) []int { return f.indexed().byWords[keyOf(text)] }

// ofSpecies returns the tips in their order.
func (f *Finder) ofSpecies(typed words) []int {
	tips := slices.Clone(f.cutByGenus[typed[0]])
	for end := range typed {
		tips = append(tips, f.bySpecies[typed[:end+1].String()]...)
	}
	slices.Sort(tips)
	isOther := func(tip int) bool { return !f.organisms[tip].is(typed) && !f.organisms[tip].mayBe(typed) }
	return slices.DeleteFunc(slices.Compact(tips), isOther)
}

// partialRules are in the order in which they are tried: a shortened genus, whole words, and any part.
func (f *Finder) partialRules(text string, typed words) (rules []func(node int) bool) {
	wordsAt := f.indexed().wordsAt
	if abbreviated.MatchString(text) {
		rules = append(rules, func(node int) bool { return f.organisms[node].isAbbreviatedBy(typed) })
	}
	rules = append(rules, func(node int) bool { return wordsAt[node].holds(typed) })
	part := typed.String()
	if !IsOurs(part) && !twoNames.MatchString(part) { // n6 is no short form of anything
		rules = append(rules, func(node int) bool { return strings.Contains(wordsAt[node].String(), part) })
	}
	return rules
}

func (f *Finder) where(fits func(node int) bool) []int {
	return slices.DeleteFunc(slices.Clone(f.among), func(node int) bool { return !fits(node) })
}

// areOneSpecies also demands that it is their organism which the words describe, and not just their names.
func (f *Finder) areOneSpecies(nodes []int, typed words) bool {
	species := f.organisms[nodes[0]].species
	return !slices.ContainsFunc(nodes, func(node int) bool {
		o := f.organisms[node]
		isDescribed := o.isAbbreviatedBy(typed) || strings.Contains(wordsOf(o.species+o.strain).String(), typed.String())
		return o.species != species || !isDescribed
	})
}

func (f *Finder) note(text string, nodes []int) {
	var labels []string
	for _, node := range nodes {
		labels = append(labels, f.Label(node))
	}
	what := textio.FirstFew(labels)
	if len(nodes) > 1 {
		what = fmt.Sprintf("%d tips: %s", len(nodes), what)
	}
	f.Notes = append(f.Notes, fmt.Sprintf("The name %s is taken for %s.", textio.Excerpt(strings.TrimSpace(text)), what))
}

// nearest suggests the species or name with a run of words that is most like those typed.
func (f *Finder) nearest(typed words) (hint string) {
	const compared = 100 // letters, which keeps absurd names cheap
	start := func(w words) string { return w.String()[:min(compared, len(w.String()))] }
	best := compared + 1
	for _, candidate := range f.candidates(typed) {
		all := wordsOf(candidate)
		for i := range min(compared, max(1, len(all)-len(typed)+1)) {
			run := all[i:min(len(all), i+len(typed))]
			if distance := levenshtein.ComputeDistance(start(typed), start(run)); distance < best {
				best = distance
				hint = " (nearest: " + textio.Excerpt(candidate) + ")"
			}
		}
	}
	return hint
}

// candidates has the species first, so that they win a tie. Names that rnamf gave are for those who typed such a one.
func (f *Finder) candidates(typed words) []string {
	var species, names []string
	for _, node := range f.among {
		if known := f.organisms[node].species; known != "" {
			species = append(species, known)
		}
		if n := &f.tree.Nodes[node]; n.IsTip() || IsOurs(n.Name) == IsOurs(typed.String()) {
			names = append(names, n.Name)
		}
	}
	return append(slices.Compact(species), names...)
}
