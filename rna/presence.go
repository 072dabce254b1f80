package rna

import (
	"math"
	"slices"

	"rnamf/msa"
	"rnamf/rnamodel"
)

const (
	// presenceRate is how often, for each unit of length, a column's presence is drawn afresh.
	presenceRate = 0.5
	// shortestForGaps lets tips on branches of length 0 differ in their gaps.
	shortestForGaps = 1e-3
)

// inferPresence decides for each node whether it has a base in a column, or returns nil if all do.
// Presence is a two-state chain whose stationary distribution is the column's own share of bases.
func inferPresence(d *rnamodel.Data, column int) []bool {
	nodes := d.Tree.Nodes
	if !slices.ContainsFunc(d.Rows, func(row []byte) bool { return row != nil && row[column] == msa.Gap }) {
		return nil
	}
	var bases, gaps float64
	informs := make([]bool, len(nodes))
	for i, row := range d.Rows {
		// A row of nothing but gaps is a missing sequence, not a deletion of everything.
		informs[i] = slices.ContainsFunc(row, func(c byte) bool { return c != msa.Gap })
		switch {
		case !informs[i]:
		case row[column] == msa.Gap:
			gaps++
		default:
			bases++
		}
	}
	if bases == 0 {
		return make([]bool, len(nodes))
	}
	share := (bases + 0.5) / (bases + gaps + 1)
	// below is the chance of a base given the subtree, under an even prior. Its log odds gather in logOdds.
	below, logOdds, keep := make([]float64, len(nodes)), make([]float64, len(nodes)), make([]float64, len(nodes))
	likelihoods := func(i int) (ifBase, ifGap float64) {
		fresh := (1 - keep[i]) * (share*below[i] + (1-share)*(1-below[i]))
		return keep[i]*below[i] + fresh, keep[i]*(1-below[i]) + fresh
	}
	for i := len(nodes) - 1; i >= 0; i-- {
		switch {
		case !informs[i]:
			below[i] = 1 / (1 + math.Exp(-logOdds[i]))
		case d.Rows[i][column] != msa.Gap:
			below[i] = 1
		}
		if i > 0 {
			keep[i] = math.Exp(-presenceRate * max(nodes[i].Length, shortestForGaps))
			ifBase, ifGap := likelihoods(i)
			logOdds[nodes[i].Parent] += math.Log(ifBase / ifGap)
		}
	}
	present, chance := make([]bool, len(nodes)), logOdds
	chance[0] = share * below[0] / (share*below[0] + (1-share)*(1-below[0]))
	for i, n := range nodes {
		if i > 0 {
			ifBase, ifGap := likelihoods(i)
			fresh := (1 - keep[i]) * share
			chance[i] = below[i] * (chance[n.Parent]*(keep[i]+fresh)/ifBase + (1-chance[n.Parent])*fresh/ifGap)
		}
		present[i] = chance[i] >= 0.5 || gaps == 0
		if d.Rows[i] != nil {
			present[i] = d.Rows[i][column] != msa.Gap
		}
	}
	return present
}
