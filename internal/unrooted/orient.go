package unrooted

import (
	"slices"

	"rnamf/internal/model/census"
	"rnamf/rnamodel"
)

// content is what a part of the tree holds: copies of one sequence, by its number in the census, or one of these.
type content int

const (
	nothing    content = -1
	mixed      content = -2
	unobserved content = -3 // tips without a row
)

func (c content) with(other content) content {
	switch {
	case c == nothing:
		return other
	case other == nothing || other == c:
		return c
	}
	return mixed
}

// rowClasses returns what each node holds itself. An ancestor that was observed must stay, and so counts as mixed.
func rowClasses(d *rnamodel.Data) []content {
	rows := census.Of(d.Rows)
	classes := make([]content, len(d.Rows))
	for node, row := range d.Rows {
		switch {
		case d.Tree.Nodes[node].IsTip() && row == nil:
			classes[node] = unobserved
		case d.Tree.Nodes[node].IsTip():
			classes[node] = content(rows.SequenceOf(row))
		case row == nil:
			classes[node] = nothing
		default:
			classes[node] = mixed
		}
	}
	return classes
}

// vertex is a node as it is seen from some root.
type vertex struct {
	node, branch int // in the given tree
	parent       int // among the vertices
	children     int // that hold something
	content      content
}

// orient lists the nodes in preorder from a root.
func orient(d *rnamodel.Data, rows []content, root int) (vertices []vertex) {
	for stack := []vertex{{node: root, parent: -1}}; len(stack) > 0; {
		v := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		n, from := d.Tree.Nodes[v.node], -1
		if v.parent >= 0 {
			from = vertices[v.parent].node
		}
		if n.Parent >= 0 && n.Parent != from {
			stack = append(stack, vertex{node: n.Parent, branch: v.node, parent: len(vertices)})
		}
		for _, child := range slices.Backward(n.Children) {
			if child != from {
				stack = append(stack, vertex{node: child, branch: child, parent: len(vertices)})
			}
		}
		v.content = rows[v.node]
		vertices = append(vertices, v)
	}
	for i := len(vertices) - 1; i > 0; i-- {
		if v := vertices[i]; v.content != nothing {
			parent := &vertices[v.parent]
			parent.content = parent.content.with(v.content)
			parent.children++
		}
	}
	return vertices
}

// findAnchor walks down from the root to a node that the reduced tree has: one with three neighbours or more,
// which lies in no clade of copies. The vertices are those seen from the root.
func findAnchor(d *rnamodel.Data, vertices []vertex) int {
	below := make([]content, len(vertices))
	for _, v := range vertices {
		below[v.node] = v.content
	}
	node, above := 0, nothing
	for d.Rows[node] == nil {
		children := d.Tree.Nodes[node].Children
		next := slices.IndexFunc(children, func(child int) bool { return below[child] == mixed })
		if next < 0 {
			break
		}
		rest, neighbors := above, len(children)
		if above != nothing {
			neighbors++
		}
		for i, child := range children {
			if i != next {
				rest = rest.with(below[child])
			}
		}
		if rest == mixed && neighbors > 2 {
			break
		}
		node, above = children[next], rest
	}
	return node
}
