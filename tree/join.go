package tree

import (
	"errors"

	"rnamf/internal/numeric/neighbors"
)

// NeighborJoin builds an unrooted tree by the method of Saitou and Nei (1987), in cubic time.
// distance is called once for each i > j. Negative lengths become 0.
func NeighborJoin(names []string, distance func(i, j int) float64) (*Tree, error) {
	if len(names) < 2 {
		return nil, errors.New("a tree needs at least two sequences")
	}
	var nodes []Node
	for _, name := range names {
		nodes = append(nodes, Node{Name: name})
	}
	for _, join := range neighbors.Joins(len(names), distance, nil) {
		for k, child := range join.Clusters {
			nodes[child].Parent = len(nodes)
			nodes[child].Length = max(0, join.Lengths[k])
		}
		nodes = append(nodes, Node{Parent: -1, Children: join.Clusters})
	}
	t := (&Tree{Nodes: nodes}).Reroot(len(nodes) - 1)
	return t, t.nameNodes()
}
