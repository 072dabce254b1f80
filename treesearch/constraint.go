package treesearch

import (
	"fmt"
	"maps"
	"slices"

	"rnamf/internal/format/names"
	"rnamf/internal/format/textio"
	"rnamf/internal/model/census"
	"rnamf/internal/solver/partials"
	"rnamf/msa"
	"rnamf/tree"
)

// constraint is splits of some taxa that a tree must have, once the other taxa are taken out of it.
// Those others are free, and have the key 0.
type constraint struct {
	splitter
	tree     *tree.Tree
	taxonAt  []int         // by node of that tree; -1 but for one tip of each taxon
	taxa     []int         // that are not free, ascending
	nodeOf   map[split]int // the first node whose branch makes each split, those of single taxa included
	isForced map[split]bool
}

// tipsByRow returns the tip of a constraint that each row has, or -1.
func tipsByRow(t *tree.Tree, a *msa.Alignment) ([]int, error) {
	matching, tipOf := names.OfFamily(t, a), slices.Repeat([]int{-1}, len(a.Sequences))
	if tips, sequences := matching.Spare(); len(tips) > 0 {
		return nil, names.WithNearest(tips, sequences).Err("tips of the constraint have no sequence", "Make the names agree, or prune them.")
	}
	for rank, tip := range t.Tips() {
		tipOf[matching.SequenceOf[rank]] = tip
	}
	return tipOf, nil
}

func newConstraint(t *tree.Tree, tipOf []int, f *family) *constraint {
	c := &constraint{tree: t, taxonAt: slices.Repeat([]int{-1}, len(t.Nodes)), nodeOf: map[split]int{}, isForced: map[split]bool{}}
	isFree := slices.Repeat([]bool{true}, len(f.rows))
	for row, tip := range tipOf {
		if taxon := f.taxonOf[row]; tip >= 0 && isFree[taxon] {
			isFree[taxon] = false
			c.taxonAt[tip] = taxon
			c.taxa = append(c.taxa, taxon)
		}
	}
	slices.Sort(c.taxa)
	c.splitter = newSplitter(isFree)
	splits, taxaBelow := make([]split, len(t.Nodes)), make([]int, len(t.Nodes))
	for node := len(t.Nodes) - 1; node > 0; node-- {
		if taxon := c.taxonAt[node]; taxon >= 0 {
			splits[node] = c.keys[taxon]
			taxaBelow[node] = 1
		}
		if key := splits[node]; key != 0 {
			c.nodeOf[key] = node
		}
		if min(taxaBelow[node], len(c.taxa)-taxaBelow[node]) > 1 {
			c.isForced[splits[node]] = true
		}
		splits[t.Nodes[node].Parent] ^= splits[node]
		taxaBelow[t.Nodes[node].Parent] += taxaBelow[node]
	}
	return c
}

// holdsIn reports whether a tree obeys. A nil constraint holds in any.
func (c *constraint) holdsIn(t *partials.Topology) bool {
	if c == nil {
		return true
	}
	found := slices.DeleteFunc(c.splitsOf(t), func(key split) bool { return !c.isForced[key] })
	slices.Sort(found)
	return len(slices.Compact(found)) == len(c.isForced)
}

// guard follows the constraint's splits on a tree that changes. The zero value allows every move.
type guard struct {
	*constraint
	splits []split // by edge
}

func (c *constraint) guardOn(t *partials.Topology) guard {
	if c == nil {
		return guard{}
	}
	return guard{c, c.splitsOf(t)}
}

// locks reports whether an interchange across an edge would lose a forced split. If any of the four subtrees around the
// edge has only free taxa, the others keep their tree.
func (g guard) locks(t *partials.Topology, e int) bool {
	return g.constraint != nil && g.isForced[g.splits[e]] &&
		!slices.ContainsFunc(t.Around(e), func(near int) bool { return g.splits[near] == 0 })
}

// interchanged takes note of one across an edge.
func (g guard) interchanged(t *partials.Topology, e int) {
	if g.constraint != nil {
		g.splits[e] = joined(t, g.splits, e, t.Edges[e].Ends[0])
	}
}

// isFree reports whether all taxa on one side of an edge are.
func (g guard) isFree(e int) bool { return g.constraint == nil || g.splits[e] == 0 }

// allowsRegraft reports whether one would keep all forced splits.
func (g guard) allowsRegraft(t *partials.Topology, pruned, node, target int) bool {
	if g.isFree(pruned) {
		return true
	}
	moved := partials.NewTopology(t.Edges)
	moved.Apply(t.Regraft(pruned, node, target))
	return g.holdsIn(moved)
}

// forcedEdges reports for each edge whether it makes a forced split, with whatever free taxa on its sides.
func (c *constraint) forcedEdges(edges []partials.Edge) (isForced []bool) {
	if c == nil {
		return make([]bool, len(edges))
	}
	for _, key := range c.splitsOf(partials.NewTopology(edges)) {
		isForced = append(isForced, c.isForced[key])
	}
	return isForced
}

// Obeys returns an error unless a tree with a tip for each sequence has every split of a constraint.
func Obeys(t, constraint *tree.Tree, a *msa.Alignment) error {
	tipOf, err := tipsByRow(constraint, a)
	if err != nil {
		return err
	}
	apart := &family{alignment: a, taxonOf: make([]int, len(a.Sequences))}
	rows := census.RowsOf(a)
	apart.census = census.Of(rows)
	apart.keepCopiesApart(rows)
	edges, err := apart.edgesOf(t)
	if err != nil {
		return err
	}
	c := newConstraint(constraint, tipOf, apart)
	lacking := maps.Clone(c.isForced)
	for e, key := range c.splitsOf(partials.NewTopology(edges)) {
		if !edges[e].Fixed {
			delete(lacking, key)
		}
	}
	var nodes []int
	for key := range lacking {
		nodes = append(nodes, c.nodeOf[key])
	}
	var clades textio.Offenders
	finder := names.Nodes(constraint)
	for _, node := range slices.Sorted(slices.Values(nodes)) {
		clades.Add("%s", finder.Label(node))
	}
	fault := fmt.Sprintf("the tree lacks %d of the constraint's splits", len(nodes))
	return clades.Err(fault, "Give only the constraint, to have a tree found that obeys it.")
}
