package treesearch

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"rnamf/internal/engine"
	"rnamf/internal/format/names"
	"rnamf/internal/model/coverage"
	"rnamf/internal/rfam"
	"rnamf/internal/solver/partials"
	"rnamf/msa"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// family is an alignment by taxon. Taxa come in the order of their rows' letters, so that the input's order does
// not matter.
type family struct {
	alignment *msa.Alignment
	structure rnamodel.Structure
	rows      [][]byte // by taxon
	members   [][]int  // by taxon: its sequences
	taxonOf   []int    // by sequence

	pairs    []rnamodel.Pair // these and loops are the units that take part
	loops    []int
	patterns *partials.Patterns
}

// newFamily makes one taxon of identical rows, if asked to merge them. They stay apart if there is nothing else.
func newFamily(a *msa.Alignment, structure rnamodel.Structure, merge bool) (*family, error) {
	if a == nil || len(a.Sequences) < 2 {
		return nil, errors.New("a tree needs at least two sequences")
	}
	f := &family{alignment: a, structure: structure, taxonOf: make([]int, len(a.Sequences))}
	order := make([]int, len(a.Sequences))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return bytes.Compare(a.Sequences[i].Bases, a.Sequences[j].Bases) })
	for k, sequence := range order {
		if row := a.Sequences[sequence].Bases; k == 0 || !merge || !bytes.Equal(row, f.rows[len(f.rows)-1]) {
			f.rows, f.members = append(f.rows, row), append(f.members, nil)
		}
		taxon := len(f.rows) - 1
		f.taxonOf[sequence], f.members[taxon] = taxon, append(f.members[taxon], sequence)
	}
	star := f.onStar()
	if err := star.Validate(); err != nil {
		return nil, err
	}
	layout := engine.New(star, rfam.JoinInserts, 1)
	if layout.Sites() == 0 {
		return nil, errors.New("the sequences hold nothing but gaps")
	}
	f.pairs, f.loops = slices.Concat(layout.Helices...), layout.Loops
	f.patterns = partials.NewPatterns(f.rows, f.pairs, f.loops)
	return f, nil
}

func (f *family) onStar() *rnamodel.Data {
	var tipNames []string
	for _, members := range f.members {
		tipNames = append(tipNames, f.alignment.Sequences[members[0]].Name)
	}
	return &rnamodel.Data{
		Tree: names.Star(tipNames), Rows: append([][]byte{nil}, f.rows...), Structure: f.structure, StrandBreaks: f.alignment.StrandBreaks,
	}
}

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

func (f *family) fragments() (found []string) {
	read := make([]int, len(f.rows))
	for taxon, row := range f.rows {
		for _, letter := range row {
			if coverage.IsRead(letter) {
				read[taxon]++
			}
		}
	}
	median := slices.Sorted(slices.Values(read))[len(read)/2]
	for sequence, taxon := range f.taxonOf {
		if 2*read[taxon] < median {
			found = append(found, f.alignment.Sequences[sequence].Name)
		}
	}
	return found
}
