package census

import (
	"rnamf/tree"
)

// AddCopies adds a sequence to a tree that is being built: as a tip if it has one name, and else as a clade with no
// length inside it.
func AddCopies(t *tree.Tree, parent int, length float64, names []string) {
	if len(names) > 1 {
		parent = t.Add(parent, tree.Node{Length: length})
		length = 0
	}
	for _, name := range names {
		t.Add(parent, tree.Node{Name: name, Length: length})
	}
}

// Witnessed reports for each branch whether there is evidence on both of its sides. On any other branch a change
// would only be a guess of the model's.
func Witnessed(t *tree.Tree, hasEvidence func(node int) bool) []bool {
	below := make([]int32, len(t.Nodes))
	for node := len(below) - 1; node >= 0; node-- {
		if hasEvidence(node) {
			below[node]++
		}
		if node > 0 {
			below[t.Nodes[node].Parent] += below[node]
		}
	}
	witnessed := make([]bool, len(below))
	for branch, count := range below {
		witnessed[branch] = count > 0 && count < below[0]
	}
	return witnessed
}
