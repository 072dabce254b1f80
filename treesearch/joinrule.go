package treesearch

import (
	"slices"

	"rnamf/internal/solver/partials"
)

// joinRule keeps neighbour joining within a constraint. Each cluster with a taxon that is not free lies at an inner
// node of the unrooted constraint, and may only join another there. A node that is left with one cluster and one inner
// neighbour has done its work, and hands the cluster on to that neighbour.
type joinRule struct {
	nodeOf    []int         // by cluster; anywhere for one of free taxa
	clusters  map[int]int   // how many each node has
	neighbors map[int][]int // the inner nodes that are still linked to each
}

const anywhere = -1

// newJoinRule needs a constraint with a forced split.
func (c *constraint) newJoinRule() *joinRule {
	r := &joinRule{nodeOf: slices.Repeat([]int{anywhere}, len(c.keys)), clusters: map[int]int{}, neighbors: map[int][]int{}}
	rankAt := func(tip int) int { return c.rankOf(c.taxonAt[tip]) }
	t := partials.NewTopology(partials.EdgesOf(c.tree, len(c.taxa), rankAt))
	walk := t.Walk(0)
	polytomyOf := map[int]int{} // by joint, as the first of its joints
	for _, v := range walk {
		edge := t.Edges[v.Edge]
		near := edge.Other(v.Far)
		switch {
		case v.Far < t.Taxa():
			r.place(c.taxa[v.Far], polytomyOf[near])
		case near < t.Taxa():
			polytomyOf[v.Far] = v.Far
			r.place(c.taxa[near], v.Far)
		case edge.Fixed:
			polytomyOf[v.Far] = polytomyOf[near]
		default:
			polytomyOf[v.Far] = v.Far
			r.neighbors[v.Far] = append(r.neighbors[v.Far], polytomyOf[near])
			r.neighbors[polytomyOf[near]] = append(r.neighbors[polytomyOf[near]], v.Far)
		}
	}
	return r
}

// rankOf returns a taxon's place among those that are not free, or -1.
func (c *constraint) rankOf(taxon int) int {
	rank, isAmong := slices.BinarySearch(c.taxa, taxon)
	if !isAmong {
		return -1
	}
	return rank
}

func (r *joinRule) place(cluster, node int) {
	r.nodeOf[cluster] = node
	r.clusters[node]++
}

// Allows implements neighbors.Rule.
func (r *joinRule) Allows(a, b int) bool {
	return r.nodeOf[a] == r.nodeOf[b] || r.nodeOf[a] == anywhere || r.nodeOf[b] == anywhere
}

// Joined implements neighbors.Rule.
func (r *joinRule) Joined(a, b int) {
	node := max(r.nodeOf[a], r.nodeOf[b])
	if min(r.nodeOf[a], r.nodeOf[b]) != anywhere {
		r.clusters[node]--
	}
	if r.clusters[node] == 1 && len(r.neighbors[node]) == 1 {
		next := r.neighbors[node][0]
		r.neighbors[next] = slices.DeleteFunc(r.neighbors[next], func(other int) bool { return other == node })
		r.clusters[next]++
		node = next
	}
	r.nodeOf = append(r.nodeOf, node)
}
