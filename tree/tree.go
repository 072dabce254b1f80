// Package tree holds rooted phylogenetic trees, and reads and writes them as Newick and NEXUS.
//
// An unrooted tree is rooted where its text puts the outermost brackets, and that root moves only on request.
package tree

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Node is a vertex together with the branch above it. The branch bears the node's name and index.
type Node struct {
	Name     string
	Parent   int // -1 at the root
	Children []int
	Length   float64 // the root's is kept as read, and solvers ignore it
	NoLength bool    // the file gave no length
	Note     string  // a label that is no name: a support value, a repeated label, or Rfam's species
	// Share is that of the bootstrap replicates which have the branch's split, from 0 to 1. Only the supports that rnamf
	// estimates have one.
	Share    float64
	HasShare bool
}

// IsTip reports whether the node has no children.
func (n *Node) IsTip() bool { return len(n.Children) == 0 }

// Tree lists its nodes in preorder, so the root is node 0 and a parent comes before its children.
type Tree struct {
	Nodes []Node
}

// Interval returns a single branch, from a root "start" to a tip "end".
func Interval(length float64) *Tree {
	t := &Tree{}
	t.Add(-1, Node{Name: "start"})
	t.Add(0, Node{Name: "end", Length: length})
	return t
}

// Add appends a node under a parent, which is -1 for the root, and returns its index. It sets the node's Parent and
// Children. Nodes must be added in preorder.
func (t *Tree) Add(parent int, n Node) int {
	index := len(t.Nodes)
	n.Parent, n.Children = parent, nil
	t.Nodes = append(t.Nodes, n)
	if parent >= 0 {
		t.Nodes[parent].Children = append(t.Nodes[parent].Children, index)
	}
	return index
}

// Tips returns the indices of the tips, in order.
func (t *Tree) Tips() []int {
	var tips []int
	for i := range t.Nodes {
		if t.Nodes[i].IsTip() {
			tips = append(tips, i)
		}
	}
	return tips
}

// TipCounts returns how many tips each node's clade has.
func (t *Tree) TipCounts() []int {
	tips := make([]int, len(t.Nodes))
	for i, n := range slices.Backward(t.Nodes) {
		if n.IsTip() {
			tips[i] = 1
		}
		if i > 0 {
			tips[n.Parent] += tips[i]
		}
	}
	return tips
}

// Find returns the index of the named node, or -1.
func (t *Tree) Find(name string) int {
	return slices.IndexFunc(t.Nodes, func(n Node) bool { return n.Name == name })
}

// Length returns the sum of the branch lengths, without the root's.
func (t *Tree) Length() float64 {
	sum := 0.0
	for _, n := range t.Nodes[1:] {
		sum += n.Length
	}
	return sum
}

// MeanLength returns the mean of the branch lengths, without the root's.
func (t *Tree) MeanLength() float64 { return t.Length() / float64(len(t.Nodes)-1) }

// Clone returns a copy that shares nothing with t.
func (t *Tree) Clone() *Tree {
	c := &Tree{Nodes: make([]Node, 0, len(t.Nodes))}
	for _, n := range t.Nodes {
		c.Add(n.Parent, n)
	}
	return c
}

// Validate reports whether solvers can use the tree: parents first, and every length finite and not negative.
func (t *Tree) Validate() error {
	if t == nil || len(t.Nodes) < 2 {
		return errors.New("the tree has no branch")
	}
	links := 0
	for i, n := range t.Nodes {
		if i > 0 && (n.NoLength || !(n.Length >= 0) || math.IsInf(n.Length, 0)) {
			return fmt.Errorf("branch %q needs a finite length of 0 or more", n.Name)
		}
		for k, c := range n.Children {
			if c <= i || c >= len(t.Nodes) || t.Nodes[c].Parent != i || k > 0 && c <= n.Children[k-1] {
				return fmt.Errorf("the children of node %q are not in preorder", n.Name)
			}
			links++
		}
	}
	if links != len(t.Nodes)-1 {
		return errors.New("some nodes are not among their parent's children")
	}
	return nil
}
