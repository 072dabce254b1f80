package treesearch

import (
	"fmt"
	"slices"
	"strconv"

	"rnamf/internal/format/names"
	"rnamf/internal/solver/partials"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// on returns the taxa on a tree of them, which is rooted at the first one's joint.
func (f *family) on(edges []partials.Edge) *rnamodel.Data {
	d := &rnamodel.Data{Tree: &tree.Tree{}, Structure: f.structure, StrandBreaks: f.alignment.StrandBreaks}
	hang(edges, 0, func(parent int, v partials.Visit, length float64) int {
		if d.Rows = append(d.Rows, nil); v.Far < len(f.rows) {
			d.Rows[len(d.Rows)-1] = f.rows[v.Far]
		}
		return addNode(d.Tree, tree.Node{Parent: parent, Length: length})
	})
	return d
}

// hang calls add for each node in preorder, as if the root were the joint next to some taxon. add returns the index
// that it gave the node. Two taxa get a root between them.
func hang(edges []partials.Edge, taxon int, add func(parent int, v partials.Visit, length float64) int) {
	walk := partials.NewTopology(edges).Walk(taxon)
	first := walk[0]
	if len(edges) == 1 {
		root := add(-1, partials.Visit{Edge: -1, Far: 2}, 0)
		add(root, partials.Visit{Far: taxon}, edges[0].Length/2)
		add(root, first, edges[0].Length/2)
		return
	}
	indexOf := make([]int, len(edges)+1)
	indexOf[first.Far] = add(-1, partials.Visit{Edge: -1, Far: first.Far}, 0)
	add(indexOf[first.Far], partials.Visit{Edge: first.Edge, Far: taxon}, edges[first.Edge].Length)
	for _, v := range walk[1:] {
		indexOf[v.Far] = add(indexOf[edges[v.Edge].Other(v.Far)], v, edges[v.Edge].Length)
	}
}

func addNode(t *tree.Tree, n tree.Node) int {
	if n.Parent >= 0 {
		t.Nodes[n.Parent].Children = append(t.Nodes[n.Parent].Children, len(t.Nodes))
	}
	t.Nodes = append(t.Nodes, n)
	return len(t.Nodes) - 1
}

// treeOf returns a tree of the sequences. notes, unless nil, has one for each edge. No edges stand for one taxon.
func (f *family) treeOf(edges []partials.Edge, notes []string) *tree.Tree {
	t := &tree.Tree{}
	addTaxon := func(parent, taxon int, length float64) {
		if len(f.members[taxon]) > 1 {
			parent, length = addNode(t, tree.Node{Parent: parent, Length: length}), 0
		}
		for _, sequence := range f.members[taxon] {
			addNode(t, tree.Node{Name: f.alignment.Sequences[sequence].Name, Parent: parent, Length: length})
		}
	}
	if len(edges) == 0 {
		addTaxon(-1, 0, 0)
	} else {
		hang(edges, f.taxonOf[0], func(parent int, v partials.Visit, length float64) int {
			if v.Far < len(f.rows) {
				addTaxon(parent, v.Far, length)
				return -1
			}
			n := tree.Node{Parent: parent, Length: length}
			if notes != nil && parent >= 0 {
				n.Note = notes[v.Edge]
			}
			return addNode(t, n)
		})
	}
	nameAncestors(t)
	return t
}

// nameAncestors gives the names that a tree without them gets when it is read.
func nameAncestors(t *tree.Tree) {
	isTaken := map[string]bool{}
	for _, n := range t.Nodes {
		isTaken[n.Name] = true
	}
	rank := 0
	for i := range t.Nodes {
		if n := &t.Nodes[i]; !n.IsTip() {
			rank++
			for n.Name = "n" + strconv.Itoa(rank); isTaken[n.Name]; {
				n.Name += "x"
			}
		}
	}
}

// edgesOf takes a tree with a tip for each sequence. Of identical ones that are merged, the first stands for all.
func (f *family) edgesOf(t *tree.Tree) ([]partials.Edge, error) {
	matching := names.OfFamily(t, f.alignment)
	if err := matching.Err(); err != nil {
		return nil, fmt.Errorf("the tree does not fit the alignment: %w", err)
	}
	taxonAt := slices.Repeat([]int{-1}, len(t.Nodes))
	for rank, tip := range t.Tips() {
		if sequence := matching.SequenceOf[rank]; f.members[f.taxonOf[sequence]][0] == sequence {
			taxonAt[tip] = f.taxonOf[sequence]
		}
	}
	return partials.EdgesOf(t, len(f.rows), func(tip int) int { return taxonAt[tip] }), nil
}
