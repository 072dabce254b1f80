package unrooted

import (
	"math/big"
	"slices"

	"rnamf/tree"
)

// Split parts the tips of a tree in two. It compares between trees whose tips have the same names.
type Split string

// Splits returns those with two tips or more on each side, each with a node whose branch makes it.
func Splits(t *tree.Tree) map[Split]int {
	var names []string
	for _, tip := range t.Tips() {
		names = append(names, t.Nodes[tip].Name)
	}
	slices.Sort(names)
	below, counts := make([]big.Int, len(t.Nodes)), t.TipCounts()
	for i, n := range slices.Backward(t.Nodes) {
		if rank, _ := slices.BinarySearch(names, n.Name); n.IsTip() {
			below[i].SetBit(&below[i], rank, 1)
		}
		if i > 0 {
			below[n.Parent].Or(&below[n.Parent], &below[i])
		}
	}
	splits := map[Split]int{}
	for i := 1; i < len(t.Nodes); i++ {
		if side := &below[i]; counts[i] > 1 && counts[i] < len(names)-1 {
			if side.Bit(0) == 1 { // take the side without the first name
				side.Xor(side, &below[0])
			}
			splits[Split(side.Bytes())] = i
		}
	}
	return splits
}
