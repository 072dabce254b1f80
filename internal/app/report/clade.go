package report

import (
	"rnamf/decay"
)

// helixTotals is what happened to a helix on some branches.
type helixTotals struct {
	substitutions float64
	time          float64 // the sum over its pairs of the lengths that they span
	breaking      float64
	compensation
}

func (t *helixTotals) add(other helixTotals) {
	t.substitutions += other.substitutions
	t.time += other.time
	t.breaking += other.breaking
	t.compensation.add(other.compensation)
}

// cladeTotals fills in, for each node, a helix's totals on its branch and all below it.
func (r *Run) cladeTotals(totals []helixTotals, helix int) {
	nodes := r.Data.Tree.Nodes
	clear(totals)
	for b := len(nodes) - 1; b > 0; b-- {
		on := r.branches[b].byHelix[helix]
		totals[b].add(helixTotals{
			float64(on.substitutions), float64(on.pairs) * nodes[b].Length,
			float64(r.decay.At(helix, b, decay.Branch).Breaking), compensation{int(on.full), int(on.half)},
		})
		totals[nodes[b].Parent].add(totals[b])
	}
}
