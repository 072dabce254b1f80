package names

import (
	"slices"
	"strings"
)

// index is what a search needs, and labels do not. It keeps a long list quick on a large tree.
type index struct {
	bySpelling map[string][]int
	byWords    map[string][]int // of a name, or of a tip's whole header
	isNote     map[string]bool
	wordsAt    []words // by node; none for a name that rnamf gave, and none of a support
}

func (f *Finder) indexed() *index {
	if f.index != nil {
		return f.index
	}
	x := &index{map[string][]int{}, map[string][]int{}, map[string]bool{}, make([]words, len(f.tree.Nodes))}
	for _, node := range f.among {
		add := func(to map[string][]int, key string) {
			if key != "" && !slices.Contains(to[key], node) {
				to[key] = append(to[key], node)
			}
		}
		for _, spelling := range f.spellings(node) {
			add(x.bySpelling, strings.TrimSpace(spelling))
		}
		n := &f.tree.Nodes[node]
		add(x.byWords, keyOf(n.Name))
		if n.IsTip() {
			add(x.byWords, keyOf(n.Name+" "+n.Note))
			x.isNote[n.Note] = n.Note != ""
			x.wordsAt[node] = wordsOf(n.Name + " " + n.Note)
		} else if !IsOurs(n.Name) {
			x.wordsAt[node] = wordsOf(n.Name)
		}
	}
	f.index = x
	return x
}

func keyOf(name string) string {
	return wordsOf(strings.TrimPrefix(strings.TrimSpace(name), "_R_")).String()
}
