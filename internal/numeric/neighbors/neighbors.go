// Package neighbors joins clusters by the method of Saitou and Nei (1987), in cubic time.
package neighbors

import "math"

// Join makes a new cluster of two, or at the end of three. Items are the first clusters, and each join makes the next.
type Join struct {
	Clusters []int
	Lengths  []float64 // to each; they may be negative
}

// Rule limits which clusters are joined. It must always allow some two.
type Rule interface {
	Allows(a, b int) bool
	Joined(a, b int)
}

// Joins takes two items or more. distance is called once for each i > j. rule may be nil.
func Joins(items int, distance func(i, j int) float64, rule Rule) (joins []Join) {
	t := table{d: make([][]float64, items), sum: make([]float64, items), cluster: make([]int, items)}
	d, sum := t.d, t.sum
	for i := range items {
		t.cluster[i] = i
		d[i] = make([]float64, items)
		for j := range i {
			d[i][j] = distance(i, j)
			d[j][i] = d[i][j]
			sum[i] += d[i][j]
			sum[j] += d[i][j]
		}
	}
	if items == 2 {
		return []Join{{t.cluster, []float64{d[0][1] / 2, d[0][1] / 2}}}
	}
	for n := items; n > 3; n-- {
		a, b := t.closest(n, rule)
		toA := (d[a][b] + (sum[a]-sum[b])/float64(n-2)) / 2
		joins = append(joins, Join{[]int{t.cluster[a], t.cluster[b]}, []float64{toA, d[a][b] - toA}})
		if rule != nil {
			rule.Joined(t.cluster[a], t.cluster[b])
		}
		t.cluster[a] = items + len(joins) - 1
		t.merge(a, b, n)
	}
	half := (d[0][1] + d[0][2] + d[1][2]) / 2
	return append(joins, Join{t.cluster[:3], []float64{half - d[1][2], half - d[0][2], half - d[0][1]}})
}

// table has a row for each cluster that is left, at its start.
type table struct {
	d       [][]float64
	sum     []float64 // of each row
	cluster []int
}

// closest returns the rows a < b among the first n that minimise
//
//	(n - 2)·d(a,b) - Σ d(a,·) - Σ d(b,·)
func (t *table) closest(n int, rule Rule) (a, b int) {
	best, others, sum := math.Inf(1), float64(n-2), t.sum
	for i, row := range t.d[:n] {
		for j, dij := range row[:i] {
			q := others*dij - sum[i] - sum[j]
			if q < best && (rule == nil || rule.Allows(t.cluster[i], t.cluster[j])) {
				best, a, b = q, j, i
			}
		}
	}
	return a, b
}

// merge puts the new cluster in row a, and the last of n rows in row b.
func (t *table) merge(a, b, n int) {
	d, sum := t.d, t.sum
	sum[a] = 0
	for k := range n {
		if k != a && k != b {
			merged := (d[a][k] + d[b][k] - d[a][b]) / 2
			sum[k] += merged - d[a][k] - d[b][k]
			sum[a] += merged
			d[a][k], d[k][a] = merged, merged
		}
	}
	t.cluster[b], sum[b], d[b] = t.cluster[n-1], sum[n-1], d[n-1]
	for k := range n - 1 {
		d[k][b] = d[k][n-1]
	}
}
