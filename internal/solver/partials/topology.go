package partials

import (
	"slices"

	"rnamf/tree"
)

// Edge joins two nodes. Taxa come first among the nodes, and then the inner nodes.
type Edge struct {
	Ends   [2]int
	Length float64
	Fixed  bool `json:",omitempty"` // at length 0, since it only resolves a polytomy
}

// Other returns the end that is not node.
func (e Edge) Other(node int) int { return e.Ends[0] + e.Ends[1] - node }

// Topology is an unrooted binary tree of two taxa or more.
type Topology struct {
	Edges []Edge
	at    [][3]int // each node's edges; a taxon has only the first
}

const noEdge = -1

// NewTopology copies the edges.
func NewTopology(edges []Edge) *Topology {
	t := &Topology{Edges: slices.Clone(edges), at: slices.Repeat([][3]int{{noEdge, noEdge, noEdge}}, len(edges)+1)}
	for e := range edges {
		t.attach(e)
	}
	return t
}

// attach lists an edge at its ends. They keep theirs in order, so that a move and its undoing leave no trace.
func (t *Topology) attach(e int) {
	for _, node := range t.Edges[e].Ends {
		at := &t.at[node]
		at[t.placeOf(noEdge, node)] = e
		high, low := max(at[0], at[1], at[2]), min(at[0], at[1], at[2])
		*at = [3]int{high, at[0] + at[1] + at[2] - high - low, low}
	}
}

func (t *Topology) detach(e int) {
	for _, node := range t.Edges[e].Ends {
		t.at[node][t.placeOf(e, node)] = noEdge
	}
}

func (t *Topology) placeOf(e, node int) int { return slices.Index(t.at[node][:], e) }

// Taxa returns their number.
func (t *Topology) Taxa() int { return (len(t.Edges) + 3) / 2 }

// EdgeOf returns the edge of a taxon.
func (t *Topology) EdgeOf(taxon int) int { return t.at[taxon][0] }

// IsInner reports whether an edge lies between two inner nodes.
func (t *Topology) IsInner(e int) bool {
	return min(t.Edges[e].Ends[0], t.Edges[e].Ends[1]) >= t.Taxa()
}

// Beside returns the other two edges of an inner node.
func (t *Topology) Beside(e, inner int) (first, second int) {
	place := t.placeOf(e, inner)
	return t.at[inner][(place+1)%3], t.at[inner][(place+2)%3]
}

// Around returns an edge and those that touch it, with the edge last.
func (t *Topology) Around(e int) []int {
	edges := make([]int, 0, 5)
	for _, node := range t.Edges[e].Ends {
		if node >= t.Taxa() {
			first, second := t.Beside(e, node)
			edges = append(edges, first, second)
		}
	}
	return append(edges, e)
}

// Visit is an edge, and its end that lies further from the start of a walk.
type Visit struct{ Edge, Far int }

// Walk returns the edges in preorder from a taxon.
func (t *Topology) Walk(taxon int) (order []Visit) {
	first := t.EdgeOf(taxon)
	for stack := []Visit{{first, t.Edges[first].Other(taxon)}}; len(stack) > 0; {
		v := stack[len(stack)-1]
		stack, order = stack[:len(stack)-1], append(order, v)
		if v.Far >= t.Taxa() {
			a, b := t.Beside(v.Edge, v.Far)
			stack = append(stack, Visit{b, t.Edges[b].Other(v.Far)}, Visit{a, t.Edges[a].Other(v.Far)})
		}
	}
	return order
}

// EdgesOf returns the unrooted form of a tree. taxonOf gives each tip's taxon, or -1 to leave it out. Each of the taxa
// must have one tip.
func EdgesOf(t *tree.Tree, taxa int, taxonOf func(tip int) int) (edges []Edge) {
	loose := make([][]Edge, len(t.Nodes)) // by node: the edges that come up to it, with only their first ends set
	inner := taxa
	for i, n := range slices.Backward(t.Nodes) {
		if n.IsTip() && taxonOf(i) >= 0 {
			loose[i] = []Edge{{Ends: [2]int{taxonOf(i)}}}
		}
		if len(loose[i]) == 0 {
			continue
		}
		up := loose[i][0]
		for _, next := range loose[i][1:] {
			up.Ends[1], next.Ends[1] = inner, inner
			edges = append(edges, up, next)
			up = Edge{Ends: [2]int{inner}, Fixed: true}
			inner++
		}
		if i > 0 {
			loose[n.Parent] = append(loose[n.Parent], Edge{Ends: up.Ends, Length: up.Length + max(0, n.Length)})
		}
	}
	// The last inner node is the root, which has only two edges.
	a, b := edges[len(edges)-2], edges[len(edges)-1]
	return append(edges[:len(edges)-2], Edge{Ends: [2]int{a.Ends[0], b.Ends[0]}, Length: a.Length + b.Length})
}

// Change is an edge's index, and what it is to be.
type Change struct {
	Index int
	Edge
}

// Move is changes that together leave a tree.
type Move []Change

// Keep returns the move that puts some edges back as they are now.
func (t *Topology) Keep(edges ...int) Move {
	m := make(Move, len(edges))
	for k, e := range edges {
		m[k] = Change{e, t.Edges[e]}
	}
	return m
}

// Apply makes a move.
func (t *Topology) Apply(m Move) {
	for _, c := range m {
		t.detach(c.Index)
	}
	for _, c := range m {
		t.Edges[c.Index] = c.Edge
		t.attach(c.Index)
	}
}

// moved returns the change that takes one end of an edge to another node.
func (t *Topology) moved(e, from, to int) Change {
	edge := t.Edges[e]
	edge.Ends[slices.Index(edge.Ends[:], from)] = to
	return Change{e, edge}
}

// Interchanges returns the two nearest-neighbour interchanges across an inner edge.
func (t *Topology) Interchanges(e int) [2]Move {
	u, v := t.Edges[e].Ends[0], t.Edges[e].Ends[1]
	ofU, _ := t.Beside(e, u)
	first, second := t.Beside(e, v)
	return [2]Move{{t.moved(ofU, u, v), t.moved(first, v, u)}, {t.moved(ofU, u, v), t.moved(second, v, u)}}
}

// Regraft returns the move that takes an inner node, with the subtree on one of its edges, to the middle of a target edge.
// The target must lie outside that subtree, and not at that node.
func (t *Topology) Regraft(pruned, inner, target int) Move {
	closing, spare := t.Beside(pruned, inner)
	left, end := t.Edges[spare].Other(inner), t.Edges[target].Ends[1]
	m := Move{t.moved(closing, inner, left), t.moved(target, end, inner), t.moved(spare, left, end)}
	m[0].Length += t.Edges[spare].Length
	m[1].Length /= 2
	m[2].Length = m[1].Length
	return m
}
