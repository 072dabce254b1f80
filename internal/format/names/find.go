package names

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"rnamf/internal/format/textio"
	"rnamf/tree"
)

// Finder turns what a person types into nodes of a tree, and nodes into labels. It is for one thread.
type Finder struct {
	Notes []string // what each name was taken for, unless it was a whole one

	tree                *tree.Tree
	among               []int
	kind                string     // of those nodes
	organisms           []organism // by node
	firstTips, lastTips []int      // by node
	byName              map[string]int
	bySpecies           map[string][]int // by the words of each spelling
	cutByGenus          map[string][]int // the tips whose organism is cut short, by its first word
	foundBy             map[string][]int // by species; filled on demand, as are the next
	saysMore            map[int]bool     // by tip
	index               *index
}

// Tips returns a finder of a tree's tips.
func Tips(t *tree.Tree) *Finder { return newFinder(t, t.Tips(), "tip") }

// Nodes returns a finder of all of a tree's nodes. It knows the root as "root" too.
func Nodes(t *tree.Tree) *Finder {
	all := make([]int, len(t.Nodes))
	for node := range all {
		all[node] = node
	}
	return newFinder(t, all, "node")
}

func newFinder(t *tree.Tree, among []int, kind string) *Finder {
	f := &Finder{
		tree: t, among: among, kind: kind, organisms: make([]organism, len(t.Nodes)),
		byName: map[string]int{}, bySpecies: map[string][]int{}, cutByGenus: map[string][]int{}, foundBy: map[string][]int{},
		saysMore: map[int]bool{},
	}
	f.firstTips, f.lastTips = linkTips(t)
	for _, node := range among {
		f.byName[t.Nodes[node].Name] = node
		o := organismOf(&t.Nodes[node])
		f.organisms[node] = o
		for k, species := range o.spellings() {
			f.bySpecies[species.String()] = append(f.bySpecies[species.String()], node)
			if o.isCut && k == 0 {
				f.cutByGenus[species[0]] = append(f.cutByGenus[species[0]], node)
			}
		}
	}
	return f
}

// One returns the single node that some text names.
func (f *Finder) One(text string) (int, error) {
	if nodes := f.exactly(text); len(nodes) == 1 {
		return nodes[0], nil
	}
	if nodes := f.respelled(text); len(nodes) == 1 {
		return nodes[0], nil
	}
	nodes, err := f.loosely(text)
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
	var faults []error
	isListed := map[int]bool{}
	items := f.split(list)
	if len(items) == 2 && items[1] == "" { // a lone name may end in a comma, as scripts that join names leave one
		items = items[:1]
	}
	for _, item := range items {
		nodes, err := f.find(item)
		faults = append(faults, err)
		for _, node := range nodes {
			if !isListed[node] {
				all = append(all, node)
			}
			isListed[node] = true
		}
	}
	return all, errors.Join(faults...)
}

// separator is what parts the items of a list. The label of an ancestor has "and" between its two tips.
var separator = regexp.MustCompile(`,| and `)

// mostSeparators is how many one item may hold.
const mostSeparators = 20

// split parts a list at every separator that is not within a name, a label or a description.
func (f *Finder) split(list string) (items []string) {
	if !f.isWhole(list) {
		list = strings.TrimPrefix(list, "the ancestor of ")
	}
	for {
		ends := append(separator.FindAllStringIndex(list, mostSeparators+1), []int{len(list), len(list)})
		last := len(ends) - 1
		for last > 0 && !f.isWhole(list[:ends[last][0]]) {
			last--
		}
		items = append(items, list[:ends[last][0]])
		if last == len(ends)-1 {
			return items
		}
		list = list[ends[last][1]:]
	}
}

func (f *Finder) isWhole(text string) bool {
	text = strings.TrimSpace(text)
	isDescribed := func(node int) bool { return strings.Contains(f.tree.Nodes[node].Note, text) }
	return len(f.exactly(text)) > 0 || f.indexed().isNote[text] ||
		!strings.Contains(text, ",") && strings.Contains(text, " and ") && slices.ContainsFunc(f.among, isDescribed)
}

func (f *Finder) find(item string) ([]int, error) {
	if nodes := f.exactly(item); len(nodes) == 1 {
		f.noteStrains(nodes[0], item)
		return nodes, nil
	}
	return f.loosely(item)
}

// exactly knows a node by its name, or else by any spelling that rnamf has for it.
func (f *Finder) exactly(text string) []int {
	trimmed := strings.TrimSpace(text)
	for _, name := range []string{text, trimmed} {
		if node, isName := f.byName[name]; isName {
			return []int{node}
		}
	}
	if f.among[0] == 0 && slices.Contains([]string{"root", "the root"}, strings.ToLower(trimmed)) {
		return []int{0}
	}
	return f.indexed().bySpelling[trimmed]
}

// noteStrains speaks up where a tip bears the bare name of a species that has others.
func (f *Finder) noteStrains(node int, text string) {
	species := f.organisms[node].species
	if typed := wordsOf(text); len(typed) == 0 || !slices.Equal(typed, wordsOf(species)) {
		return
	}
	if all := len(f.tipsOf(species)); all > 1 {
		f.Notes = append(f.Notes, fmt.Sprintf("The name %s is taken for that tip alone. For all %d of its species, write %s.",
			textio.Excerpt(strings.TrimSpace(text)), all, textio.Excerpt(strings.ToLower(species))))
	}
}

func (f *Finder) tooMany(text string, nodes []int) error {
	var list textio.Offenders
	for _, node := range nodes {
		list.Add("%s", f.Label(node))
	}
	fault := fmt.Sprintf("%s fits %d %ss", textio.Excerpt(strings.TrimSpace(text)), len(nodes), f.kind)
	return list.Err(fault, "Give more of the name, or one of these.")
}
