package tree

import (
	"errors"
	"math"
)

// NeighborJoin builds an unrooted tree by the method of Saitou and Nei (1987), in cubic time.
// distance is called once for each i > j. Negative lengths become 0.
func NeighborJoin(names []string, distance func(i, j int) float64) (*Tree, error) {
	if len(names) < 2 {
		return nil, errors.New("a tree needs at least two sequences")
	}
	nodes := make([]Node, len(names))
	active := make([]int, len(names)) // the node of each row of d
	d := make([][]float64, len(names))
	sum := make([]float64, len(names))
	for i, name := range names {
		nodes[i], active[i], d[i] = Node{Name: name}, i, make([]float64, len(names))
		for j := range i {
			d[i][j] = distance(i, j)
			d[j][i] = d[i][j]
			sum[i] += d[i][j]
			sum[j] += d[i][j]
		}
	}
	join := func(rows []int, lengths ...float64) int {
		parent := Node{Parent: -1}
		for k, row := range rows {
			nodes[active[row]].Parent, nodes[active[row]].Length = len(nodes), max(0, lengths[k])
			parent.Children = append(parent.Children, active[row])
		}
		nodes = append(nodes, parent)
		return len(nodes) - 1
	}
	for n := len(names); n > 3; n-- {
		a, b := closestPair(d[:n], sum)
		ab := d[a][b]
		toA := (ab + (sum[a]-sum[b])/float64(n-2)) / 2
		active[a], sum[a] = join([]int{a, b}, toA, ab-toA), 0
		for k := range n {
			if k != a && k != b {
				merged := (d[a][k] + d[b][k] - ab) / 2
				sum[k] += merged - d[a][k] - d[b][k]
				sum[a] += merged
				d[a][k], d[k][a] = merged, merged
			}
		}
		active[b], sum[b], d[b] = active[n-1], sum[n-1], d[n-1]
		for k := range n - 1 {
			d[k][b] = d[k][n-1]
		}
	}
	var root int
	if len(names) == 2 {
		root = join([]int{0, 1}, d[0][1]/2, d[0][1]/2)
	} else {
		half := (d[0][1] + d[0][2] + d[1][2]) / 2
		root = join([]int{0, 1, 2}, half-d[1][2], half-d[0][2], half-d[0][1])
	}
	t := (&Tree{Nodes: nodes}).Reroot(root)
	return t, t.nameNodes()
}

// closestPair returns the rows a < b that minimise the neighbour-joining criterion.
func closestPair(d [][]float64, sum []float64) (a, b int) {
	best, others := math.Inf(1), float64(len(d)-2)
	for i := range d {
		for j, dij := range d[i][:i] {
			if q := others*dij - sum[i] - sum[j]; q < best {
				best, a, b = q, j, i
			}
		}
	}
	return a, b
}
