// Package parsimony counts the fewest substitutions that explain a column.
package parsimony

import (
	"rnamf/rnamodel"
	"rnamf/tree"
)

// Changes is Fitch's count, by Hartigan's rule for any number of children: a node takes the bases that most allow.
// sets gives the bases allowed at each tip, and is overwritten at the other nodes.
func Changes(t *tree.Tree, sets []rnamodel.BaseSet) (changes int) {
	for node := len(t.Nodes) - 1; node >= 0; node-- {
		children := t.Nodes[node].Children
		if len(children) == 0 {
			continue
		}
		if len(children) == 2 { // without a branch, which would often mispredict
			a, b := sets[children[0]], sets[children[1]]
			disjoint := (int(a&b) - 1) >> 8 // all bits, or none
			sets[node] = a&b | (a|b)&rnamodel.BaseSet(disjoint)
			changes -= disjoint
			continue
		}
		var votes [4]int
		for _, child := range children {
			for base := range votes {
				votes[base] += int(sets[child] >> base & 1)
			}
		}
		most := max(votes[0], votes[1], votes[2], votes[3])
		changes += len(children) - most
		sets[node] = 0
		for base, count := range votes {
			if count == most {
				sets[node] |= 1 << base
			}
		}
	}
	return changes
}
