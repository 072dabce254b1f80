package files

import (
	"rnamf/internal/app/outdir"
	"rnamf/internal/format/names"
	"rnamf/tree"
	"rnamf/treesearch"
)

// constraintFiles returns none unless a search had a constraint.
func (r writer) constraintFiles(s *treesearch.Result, constraint *tree.Tree) []outdir.File {
	if s == nil || s.Cost == nil {
		return nil
	}
	const header = "sequence rank weight in_tree branch is_polytomy tips length label"
	return []outdir.File{
		textFile("unconstrained.nwk", func() string { return withSupports(s.Cost.Unconstrained) }),
		tableFile("placements.tsv", header, func(t *table) {
			finder, tips := names.Nodes(constraint), constraint.TipCounts()
			for _, placed := range s.Placements {
				for rank, p := range placed.Places {
					t.cell(r.Quote(placed.Sequence)).whole(rank+1).digits(p.Weight, 4).truth(p.IsInTree)
					t.cell(r.Quote(constraint.Nodes[p.Node].Name)).truth(p.IsPolytomy).whole(tips[p.Node]).digits(p.Length, 4)
					t.cell(r.Quote(finder.Label(p.Node))).end()
				}
			}
		}),
	}
}

func costOf(s *treesearch.Result) *float64 {
	if s == nil || s.Cost == nil {
		return nil
	}
	return &s.Cost.LogLikelihood
}
