package files

import (
	"strings"

	"rnamf/indel"
	"rnamf/internal/ancestor"
	"rnamf/internal/app/outdir"
)

func kindOf(e indel.Event) string {
	if e.IsInsertion {
		return "insertion"
	}
	return "deletion"
}

func (r *family) indelsFile() outdir.File {
	return tableFile("indels.tsv", r.header("branch kind site_first site_last bases probability helices lost"), func(t *table) {
		var helices []string
		for _, h := range r.HelixPairs {
			helices = append(helices, h.String())
		}
		for _, e := range r.Gaps.Events {
			first, last := e.Sites[0], e.Sites[len(e.Sites)-1]
			touched, lost := r.EffectsOf(e, helices)
			t.cell(r.names[e.Branch]).cell(kindOf(e)).whole(first + 1).whole(last + 1).whole(len(e.Sites))
			t.probabilities(float32(e.Probability)).cell(strings.Join(touched, ", ")).cell(strings.Join(lost, ", "))
			r.end(t, first, last)
		}
	})
}

func (r *family) ancestralGapsFile() outdir.File {
	return tableFile("ancestral_gaps.tsv", r.header("node site p_gap"), func(t *table) {
		addChance := func(row []float64, node, site int) []float64 { return append(row, 1-r.Gaps.Probability(node, site)) }
		for node, chances := range byNode(r.Ancestors(), len(r.Data.Structure), addChance) {
			for site, chance := range chances {
				if min(chance, 1-chance) >= ancestor.LeastGapDoubt {
					r.end(t.cell(r.names[node]).whole(site+1).probabilities(float32(chance)), site)
				}
			}
		}
	})
}
