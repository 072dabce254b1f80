package rna

import (
	"rnamf/internal/engine"
	"rnamf/internal/model/census"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// need estimates what an inference takes beyond the usual. copies is how many such results are held at once.
func (s *Settings) need(d *rnamodel.Data, params rnamodel.Params, copies float64) engine.Need {
	nodes, columns := float64(len(d.Tree.Nodes)), float64(len(d.Structure))
	perCurve := 16 * float64(s.Points-2)
	if nodes*columns > mostPlainCells {
		perCurve /= 2
	}
	curves := nodes * perCurve // of one column
	if !s.Full {
		curves *= shareInDoubt(d, params)
	}
	const (
		draftCurves   = 5   // two columns' worth, in lists that grow by copying
		perTablePoint = 300 // for a node, in the tables of the loop sites
		perWrittenRow = 1500
	)
	need := engine.Need{Stem: params.Stem, Solver: s.solver(), EachThread: draftCurves * curves}
	need.Results = copies*columns*curves + (copies-1)*float64(engine.ResultBytes(d))
	need.Results += float64(s.Draws) * historyBytes(d.Tree, len(d.Structure), params)
	need.Results += float64(s.Points-DefaultPoints) * (perTablePoint*nodes + perWrittenRow*columns)
	if s.Points > DefaultPoints || s.Full {
		need.Mend += "take fewer --points, "
	}
	if s.Method == Gibbs {
		need.Mend += "take fewer --chains, use mean field, "
	}
	if s.Draws > 0 {
		need.Mend += "take fewer --draws, "
	}
	return need
}

// shareInDoubt is a generous guess at the share of the sites that are not all but certain along a branch.
func shareInDoubt(d *rnamodel.Data, params rnamodel.Params) float64 {
	const doubtsEach = 5 // branches around a substitution
	var unread, cells, changed float64
	for _, row := range d.Rows {
		cells += float64(len(row))
		for _, letter := range row {
			if !census.IsRead(letter) {
				unread++
			}
		}
	}
	for _, n := range d.Tree.Nodes[1:] {
		changed += min(1, doubtsEach*n.Length*max(params.Loop.Rate, params.Stem.Rate))
	}
	return min(1, unread/max(1, cells)+changed/float64(len(d.Rows)-1))
}

// historyBytes is about the size of one History while it is made.
func historyBytes(t *tree.Tree, columns int, params rnamodel.Params) float64 {
	const perRow, perMutation = 32, 100
	mutations := t.Length() * float64(columns) * max(params.Loop.Rate, params.Stem.Rate)
	return float64(len(t.Nodes)*(perRow+columns)+perRow*columns) + perMutation*mutations
}
