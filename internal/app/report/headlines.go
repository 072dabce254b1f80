package report

import (
	"fmt"
	"slices"

	"rnamf/decay"
	"rnamf/internal/format/textio"
)

// headlines returns the few findings that matter most.
func (r *Run) headlines() (found []headline) {
	if r.Comparison != nil {
		found = append(found, headline{Text: r.verdict(), Figure: "scatter"})
	}
	if r.Fit != nil {
		found = append(found, headline{Text: r.stackingHeadline(), Figure: "models"})
	}
	if len(r.Pairs) > 0 {
		found = append(found, r.compensationHeadline(), r.decayHeadline())
	}
	found = append(found, r.lossHeadlines()...)
	b := r.busiest()[0]
	return append(found, headline{
		Text: fmt.Sprintf("The branch to %s has the most change: %.1f of the tree's %.1f expected substitutions.",
			r.nameOf(b), r.branches[b].present, r.total().present),
		Figure: "branch", Branch: b,
	})
}

func (r *Run) nameOf(node int) string { return nodeLabel(r.Data.Tree, node) }

func (r *Run) compensationHeadline() headline {
	var sum compensation
	most := 0
	for k, p := range r.pairs {
		sum.add(p.compensation)
		if slices.Compare([]int{p.full, p.half}, []int{r.pairs[most].full, r.pairs[most].half}) > 0 {
			most = k
		}
	}
	if sum == (compensation{}) {
		return headline{Text: "No branch shows a compensatory or half-compensatory change.", Figure: "structure"}
	}
	return headline{
		Text: fmt.Sprintf("Pairs change and still pair: %d times in both bases (compensatory), and %d times in one (half-compensatory). "+
			"Pair %s has most.",
			sum.full, sum.half, r.pairName(r.Pairs[most].Five, r.Pairs[most].Three)),
		Figure: "pair", Pair: &most,
	}
}

func (r *Run) decayHeadline() headline {
	flags := r.decay.Flags
	if len(flags) == 0 {
		return headline{Text: "No lineage breaks a helix more often than the model expects.", Figure: "tree"}
	}
	f := flags[0]
	place := "On the branch to "
	if f.Scope == decay.Clade {
		place = "In the clade of "
	}
	text := fmt.Sprintf("%s%s, pairs of %s break %.1f times where %.2g are expected (E = %.1g).",
		place, r.nameOf(f.Branch), helixLabel(r.Helices[f.Helix].Helix), f.Breaking, f.Expected, f.E)
	if len(flags) > 1 {
		text += " " + textio.Count(len(flags)-1, "other case stands", "other cases stand") + " out."
	}
	return headline{Text: text, Figure: "tree", Flag: new(0)}
}
