package tree

import "slices"

// Reroot returns the same unrooted tree with its root at the given node.
func (t *Tree) Reroot(root int) *Tree {
	type visit struct{ node, from, newParent int }
	out := &Tree{}
	for stack := []visit{{root, -1, -1}}; len(stack) > 0; {
		v := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		n := t.Nodes[v.node]
		switch v.from {
		case -1:
			n.Length = 0
		case n.Parent:
		default:
			n.Length, n.NoLength = t.Nodes[v.from].Length, t.Nodes[v.from].NoLength
		}
		index := out.Add(v.newParent, n)
		for _, next := range slices.Backward(append(slices.Clip(n.Children), n.Parent)) {
			if next >= 0 && next != v.from {
				stack = append(stack, visit{next, v.node, index})
			}
		}
	}
	return out
}

// Prune returns the tree of the tips that keep accepts. A node that is left with one child is
// spliced out, unless it is the root.
func (t *Tree) Prune(keep func(tip int) bool) *Tree {
	kept := make([]int, len(t.Nodes)) // children that lead to a kept tip; 1 for a kept tip
	for i := len(t.Nodes) - 1; i > 0; i-- {
		if t.Nodes[i].IsTip() && keep(i) {
			kept[i] = 1
		}
		if kept[i] > 0 {
			kept[t.Nodes[i].Parent]++
		}
	}
	out := &Tree{}
	out.Add(-1, t.Nodes[0])
	anchor := make([]int, len(t.Nodes))
	spliced := make([]float64, len(t.Nodes))
	for i := 1; i < len(t.Nodes); i++ {
		n := t.Nodes[i]
		n.Length += spliced[n.Parent]
		switch {
		case kept[i] == 1 && len(n.Children) > 1:
			anchor[i], spliced[i] = anchor[n.Parent], n.Length
		case kept[i] > 0:
			anchor[i] = out.Add(anchor[n.Parent], n)
		}
	}
	return out
}
