package findings

import (
	"cmp"
	"slices"

	"rnamf/indel"
	"rnamf/rna"
)

// EventsOn returns the insertions and deletions of a branch.
func (r *Family) EventsOn(branch int) []indel.Event {
	firstOn := func(b int) int {
		i, _ := slices.BinarySearchFunc(r.Gaps.Events, b, func(e indel.Event, b int) int { return e.Branch - b })
		return i
	}
	return r.Gaps.Events[firstOn(branch):firstOn(branch+1)]
}

// likelyLoss is the probability from which the loss of a strand is a finding.
const likelyLoss = 0.5

// Losses returns the deletions that likely take a strand of a helix, and that of them which the largest clade has.
func (r *Family) Losses() (losses []indel.Event, largest indel.Event) {
	for _, e := range r.Gaps.Events {
		losesStrand := func(h rna.HelixResult) bool {
			effect := e.On(h.Helix)
			return effect.LosesFive || effect.LosesThree
		}
		if e.Probability >= likelyLoss && slices.ContainsFunc(r.Helices, losesStrand) {
			losses = append(losses, e)
		}
	}
	if len(losses) == 0 {
		return nil, largest
	}
	tips := r.Data.Tree.TipCounts()
	return losses, slices.MaxFunc(losses, func(a, b indel.Event) int {
		return cmp.Or(tips[a.Branch]-tips[b.Branch], cmp.Compare(a.Probability, b.Probability))
	})
}
