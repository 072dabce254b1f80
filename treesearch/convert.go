package treesearch

import (
	"fmt"
	"slices"
	"strconv"

	"rnamf/internal/format/names"
	"rnamf/internal/model/census"
	"rnamf/internal/numeric/stretch"
	"rnamf/internal/solver/partials"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// on returns the taxa on a tree of them, which is rooted next to the first.
func (f *family) on(edges []partials.Edge) *rnamodel.Data {
	d := &rnamodel.Data{Tree: &tree.Tree{}, Structure: f.structure, StrandBreaks: f.alignment.StrandBreaks, Parts: f.parts}
	hang(edges, 0, func(parent int, v partials.Visit, length float64) int {
		var row []byte
		if v.Far < len(f.rows) {
			row = f.rows[v.Far]
		}
		d.Rows = append(d.Rows, row)
		return d.Tree.Add(parent, tree.Node{Length: length})
	})
	return d
}

// hang calls add for each node in preorder, as if the root were the inner node next to some taxon. add returns the index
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

// treeOf returns a tree of the sequences. shares, unless nil, has one for each edge. No edges stand for one taxon.
func (f *family) treeOf(edges []partials.Edge, shares []float64) *tree.Tree {
	t := &tree.Tree{}
	if len(edges) == 0 {
		census.AddCopies(t, -1, 0, f.names[0])
	} else {
		isForced := f.constraint.forcedEdges(edges)
		hang(edges, f.taxonOf[0], func(parent int, v partials.Visit, length float64) int {
			if v.Far < len(f.rows) {
				census.AddCopies(t, parent, length, f.names[v.Far])
				return -1
			}
			n := tree.Node{Length: length}
			switch {
			case shares == nil || parent < 0:
			case isForced[v.Edge]:
				n.Note = tree.Forced
			default:
				n.Note = strconv.Itoa(stretch.For(f.parts != nil).Support(shares[v.Edge]))
				n.Share = shares[v.Edge]
				n.HasShare = true
			}
			return t.Add(parent, n)
		})
	}
	names.NameAncestors(t)
	return t
}

// edgesOf takes a tree with a tip for each sequence. Of copies that are merged, the first stands for all, but a fragment
// only if there is no other.
func (f *family) edgesOf(t *tree.Tree) ([]partials.Edge, error) {
	matching := names.OfFamily(t, f.alignment)
	if err := matching.Err(); err != nil {
		return nil, fmt.Errorf("the tree does not fit the alignment: %w", err)
	}
	isFragment := func(row int) bool { return f.census.IsFragment(f.alignment.Sequences[row].Bases) }
	standIn := map[int]int{} // by taxon
	for row, taxon := range f.taxonOf {
		if other, isTaken := standIn[taxon]; !isTaken || isFragment(other) && !isFragment(row) {
			standIn[taxon] = row
		}
	}
	taxonAt := slices.Repeat([]int{-1}, len(t.Nodes))
	for rank, tip := range t.Tips() {
		if row := matching.SequenceOf[rank]; standIn[f.taxonOf[row]] == row {
			taxonAt[tip] = f.taxonOf[row]
		}
	}
	return partials.EdgesOf(t, len(f.rows), func(tip int) int { return taxonAt[tip] }), nil
}
