// Package cut makes real families small enough for exact inference, for tests and experiments.
package cut

import (
	"slices"

	"rnamf/rnamodel"
)

// Helices returns the family's helices in pieces of exactly so many pairs, with no loop sites. Pairs that are
// left over are dropped.
func Helices(d *rnamodel.Data, pairs int) *rnamodel.Data {
	var columns []int
	out := &rnamodel.Data{Tree: d.Tree, Rows: make([][]byte, len(d.Rows))}
	for _, h := range d.Helices(0) {
		for piece := range slices.Chunk(h[:len(h)/pairs*pairs], pairs) {
			first := len(columns)
			for _, pair := range piece {
				columns = append(columns, pair.Five)
			}
			for _, pair := range slices.Backward(piece) {
				columns = append(columns, pair.Three)
			}
			for site := first; site < len(columns); site++ {
				out.Structure = append(out.Structure, first+len(columns)-1-site)
			}
		}
	}
	for node, row := range d.Rows {
		for i := 0; i < len(columns) && row != nil; i++ {
			out.Rows[node] = append(out.Rows[node], row[columns[i]])
		}
	}
	return out
}
