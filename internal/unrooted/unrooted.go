// Package unrooted reduces a family to the branches whose lengths its sequences can tell, and puts fitted lengths
// back on the tree that was given.
//
// The model is reversible, so the likelihood sees neither the root nor a node with two neighbours. It is highest
// where a clade of copies has no length at all. With these taken out, a prior counts only real branches.
package unrooted

import (
	"rnamf/rnamodel"
	"rnamf/tree"
)

// Reduction is a family on its unrooted tree, in which each clade of copies is one tip, with all that they read.
type Reduction struct {
	Data *rnamodel.Data // its lengths are 0; see WithGivenLengths

	given  *tree.Tree
	partOf []int // for each given branch the reduced one that it lies on, or one of the values below

	// compared holds for each given tip with a base in doubt that its copies have read, the bases of all such in its clade.
	compared map[int]int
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
		Data:  &rnamodel.Data{Tree: &tree.Tree{}, Structure: d.Structure, StrandBreaks: d.StrandBreaks, Parts: d.Parts},
		given: d.Tree, partOf: make([]int, len(vertices)), compared: map[int]int{},
	}
	r.add(d, vertices[0], -1)
	// under is the reduced node that a vertex's children hang from, or what their branches are if there is none.
	under := make([]int, len(vertices))
	copies := map[int][]int{} // the given tips of each reduced one
	for i := 1; i < len(vertices); i++ {
		v := vertices[i]
		parent := under[v.parent]
		switch {
		case parent == amongCopies:
			r.partOf[v.branch] = amongCopies
			under[i] = amongCopies
		case v.content == nothing:
			r.partOf[v.branch] = aboveAll
		case v.children == 1 && d.Rows[v.node] == nil:
			// In preorder, the next node to be added is the one that ends this run of branches.
			r.partOf[v.branch] = len(r.Data.Rows)
			under[i] = parent
		case v.content == mixed:
			under[i] = r.add(d, v, parent)
			r.partOf[v.branch] = under[i]
		default:
			r.partOf[v.branch] = r.add(d, v, parent)
			under[i] = amongCopies
		}
		if under[i] == amongCopies && d.Rows[v.node] != nil {
			tip := len(r.Data.Rows) - 1
			copies[tip] = append(copies[tip], v.node)
		}
	}
	for tip, nodes := range copies {
		r.Data.Rows[tip] = r.mergeCopies(d, nodes)
	}
	return r
}

func (r *Reduction) add(d *rnamodel.Data, v vertex, parent int) int {
	r.Data.Rows = append(r.Data.Rows, d.Rows[v.node])
	return r.Data.Tree.Add(parent, tree.Node{Name: d.Tree.Nodes[v.node].Name})
}

// WithGivenLengths returns Data with each branch as long as the given ones that lie on it.
func (r *Reduction) WithGivenLengths() *rnamodel.Data {
	d := *r.Data
	d.Tree = d.Tree.Clone()
	for b, part := range r.partOf {
		if b > 0 && part > 0 {
			d.Tree.Nodes[part].Length += r.given.Nodes[b].Length
		}
	}
	return &d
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
