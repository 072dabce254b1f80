package tree

import (
	"errors"
	"slices"
)

// RootOnOutgroup returns the same unrooted tree, rooted in the middle of the branch that parts some tips from the rest.
// A root that is already on that branch stays where it is.
func (t *Tree) RootOnOutgroup(outgroup []int) (*Tree, error) {
	inGroup := map[string]bool{}
	for _, tip := range outgroup {
		inGroup[t.Nodes[tip].Name] = true
	}
	if branch, _ := t.branchTo(inGroup); branch > 0 && t.isAtRoot(branch) {
		return t.Clone(), nil
	}
	t = t.unrooted()
	branch, err := t.branchTo(inGroup)
	if err != nil {
		return nil, err
	}
	return t.rootAbove(branch, t.Nodes[branch].Length/2), nil
}

// isAtRoot reports whether a branch is one of just two that leave the ancestor of all tips.
func (t *Tree) isAtRoot(branch int) bool {
	top := 0
	for len(t.Nodes[top].Children) == 1 {
		top = t.Nodes[top].Children[0]
	}
	return t.Nodes[branch].Parent == top && len(t.Nodes[top].Children) == 2
}

// branchTo returns the first branch that parts the tips of some names from the rest.
func (t *Tree) branchTo(inGroup map[string]bool) (int, error) {
	tips, chosen := t.TipCounts(), make([]int, len(t.Nodes)) // below each node
	for i, n := range slices.Backward(t.Nodes) {
		if inGroup[n.Name] {
			chosen[i]++
		}
		if i > 0 {
			chosen[n.Parent] += chosen[i]
		}
	}
	if chosen[0] == 0 || chosen[0] == tips[0] {
		return 0, errors.New("an outgroup must hold some of the tips, but not all")
	}
	for i := 1; i < len(t.Nodes); i++ {
		isGroup := chosen[i] == chosen[0] && tips[i] == chosen[0]
		isRest := chosen[i] == 0 && tips[i] == tips[0]-chosen[0]
		if isGroup || isRest {
			return i, nil
		}
	}
	return 0, errors.New("no branch parts the outgroup from the other tips; choose tips that form a clade")
}

// RootAtMidpoint returns the same unrooted tree, rooted halfway along the longest path between two tips.
func (t *Tree) RootAtMidpoint() *Tree {
	t = t.unrooted()
	// The longest path turns at some node, and its middle lies on the longer of its two arms.
	height, deepest := make([]float64, len(t.Nodes)), make([]int, len(t.Nodes))
	for i := range deepest {
		deepest[i] = i
	}
	longest, end := -1.0, len(t.Nodes)-1
	for i := len(t.Nodes) - 1; i > 0; i-- {
		parent, arm := t.Nodes[i].Parent, height[i]+t.Nodes[i].Length
		path, hasOtherArm := arm+height[parent], deepest[parent] != parent
		if !hasOtherArm || arm > height[parent] {
			height[parent] = arm
			deepest[parent] = deepest[i]
		}
		if hasOtherArm && path > longest {
			longest, end = path, deepest[parent]
		}
	}
	left := max(0, longest/2)
	for ; left > t.Nodes[end].Length && t.Nodes[end].Parent > 0; end = t.Nodes[end].Parent {
		left -= t.Nodes[end].Length
	}
	return t.rootAbove(end, min(left, t.Nodes[end].Length))
}

// unrooted takes out a root that has one child or two, since that is no node of the unrooted tree.
func (t *Tree) unrooted() *Tree {
	for {
		children := t.Nodes[0].Children
		inner := slices.IndexFunc(children, func(c int) bool { return !t.Nodes[c].IsTip() })
		if len(children) > 2 || inner < 0 {
			return t
		}
		if len(children) == 1 {
			t = t.subtree(children[0])
			continue
		}
		t = t.hangFrom(children[inner])
	}
}

// subtree returns the tree from a node that has nothing but a line of single children above it.
func (t *Tree) subtree(top int) *Tree {
	out := &Tree{}
	for _, n := range t.Nodes[top:] {
		out.Add(max(-1, n.Parent-top), n)
	}
	out.Nodes[0].Length = 0
	return out
}

// rootAbove puts a new root on a branch, at some distance from its tipward end.
func (t *Tree) rootAbove(branch int, distance float64) *Tree {
	t = t.Clone()
	root, below := len(t.Nodes), &t.Nodes[branch]
	siblings := t.Nodes[below.Parent].Children
	siblings[slices.Index(siblings, branch)] = root
	name := "root"
	for t.Find(name) >= 0 {
		name += "x"
	}
	above := Node{Name: name, Parent: below.Parent, Children: []int{branch}, Length: below.Length - distance, NoLength: below.NoLength}
	if !below.IsTip() {
		above.takeSupport(*below) // both halves of the branch have its support
	}
	below.Parent = root
	below.Length = distance
	t.Nodes = append(t.Nodes, above)
	return t.hangFrom(root)
}

// hangFrom is Reroot for people. Support values stay with their branches, and the old root goes if it is left with
// one child.
func (t *Tree) hangFrom(root int) *Tree {
	turned := &Tree{Nodes: slices.Clone(t.Nodes)}
	turned.Nodes[root].takeSupport(Node{})
	for node := root; node > 0; node = t.Nodes[node].Parent {
		turned.Nodes[t.Nodes[node].Parent].takeSupport(t.Nodes[node])
	}
	turned = turned.Reroot(root)
	old := turned.Find(t.Nodes[0].Name)
	if len(turned.Nodes[old].Children) != 1 {
		return turned
	}
	out, index := &Tree{}, make([]int, len(turned.Nodes))
	for i, n := range turned.Nodes {
		switch i {
		case 0:
			out.Add(-1, n)
		case old:
			index[i] = index[n.Parent]
		default:
			if n.Parent == old {
				n.Length += turned.Nodes[old].Length
			}
			if n.Parent == old && n.Note == "" && !n.IsTip() { // either of the two branches may have the split's support
				n.takeSupport(turned.Nodes[old])
			}
			index[i] = out.Add(index[n.Parent], n)
		}
	}
	return out
}
