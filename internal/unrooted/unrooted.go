// Package unrooted reduces a family to the branches whose lengths its sequences can tell, and puts fitted lengths
// back on the tree that was given.
//
// The model is reversible, so the likelihood sees neither the root nor a node with two neighbours. It is highest
// where a clade of identical rows has no length at all. With these taken out, a prior counts only real branches.
package unrooted

import (
	"rnamf/rnamodel"
	"rnamf/tree"
)

// Reduction is a family on its unrooted tree, in which each clade of identical rows is one tip.
type Reduction struct {
	Data *rnamodel.Data // its lengths are 0

	given  *tree.Tree
	partOf []int // for each given branch the reduced one that it lies on, or one of the values below
}

const (
	amongCopies = -1
	aboveAll    = -2 // it leads from the root to the ancestor of all tips
)

// Reduce needs nodes in preorder, and no lengths.
func Reduce(d *rnamodel.Data) *Reduction {
	rows := rowClasses(d)
	vertices := orient(d, rows, findAnchor(d, orient(d, rows, 0)))
	r := &Reduction{
		Data:  &rnamodel.Data{Tree: &tree.Tree{}, Structure: d.Structure, StrandBreaks: d.StrandBreaks},
		given: d.Tree, partOf: make([]int, len(vertices)),
	}
	r.add(d, vertices[0], -1)
	// under is the reduced node that a vertex's children hang from, or what their branches are if there is none.
	under := make([]int, len(vertices))
	for i := 1; i < len(vertices); i++ {
		v, parent := vertices[i], under[vertices[i].parent]
		switch {
		case parent == amongCopies:
			r.partOf[v.branch], under[i] = amongCopies, amongCopies
		case v.content == nothing:
			r.partOf[v.branch] = aboveAll
		case v.children == 1 && d.Rows[v.node] == nil:
			// In preorder, the next node to be added is the one that ends this run of branches.
			r.partOf[v.branch], under[i] = len(r.Data.Rows), parent
		case v.content == mixed:
			under[i] = r.add(d, v, parent)
			r.partOf[v.branch] = under[i]
		default:
			r.partOf[v.branch], under[i] = r.add(d, v, parent), amongCopies
		}
	}
	return r
}

func (r *Reduction) add(d *rnamodel.Data, v vertex, parent int) int {
	t, index := r.Data.Tree, len(r.Data.Rows)
	t.Nodes = append(t.Nodes, tree.Node{Name: d.Tree.Nodes[v.node].Name, Parent: parent})
	row := d.Rows[v.node]
	if parent >= 0 {
		t.Nodes[parent].Children = append(t.Nodes[parent].Children, index)
		if v.content != mixed {
			row = d.Rows[v.content]
		}
	}
	r.Data.Rows = append(r.Data.Rows, row)
	return index
}

// Expand returns the given tree with the lengths of a reduced one. Given branches that lie on the same reduced one
// share it as their given lengths do, or else equally.
func (r *Reduction) Expand(fitted *tree.Tree) *tree.Tree {
	type run struct{ fitted, given, branches float64 }
	runs := make([]run, len(fitted.Nodes))
	runOf := func(branch int) *run {
		if children := fitted.Nodes[0].Children; len(children) == 2 && r.Data.Rows[0] == nil && branch == children[1] {
			return &runs[children[0]] // a tree of two tips has one branch
		}
		return &runs[branch]
	}
	for b := 1; b < len(runs); b++ {
		runOf(b).fitted += fitted.Nodes[b].Length
	}
	t, givenTotal := r.given.Clone(), 0.0
	t.Nodes[0].Length = 0
	for b := 1; b < len(t.Nodes); b++ {
		n := &t.Nodes[b]
		if n.NoLength || !(n.Length > 0) {
			n.Length, n.NoLength = 0, false
		}
		if r.partOf[b] > 0 {
			runOf(r.partOf[b]).given += n.Length
			runOf(r.partOf[b]).branches++
			givenTotal += n.Length
		}
	}
	for b := 1; b < len(t.Nodes); b++ {
		switch n, part := &t.Nodes[b], r.partOf[b]; {
		case part == aboveAll && givenTotal > 0:
			n.Length *= fitted.Length() / givenTotal
		case part < 0:
			n.Length = 0
		case runOf(part).given > 0:
			n.Length = runOf(part).fitted * (n.Length / runOf(part).given)
		default:
			n.Length = runOf(part).fitted / runOf(part).branches
		}
	}
	return t
}
