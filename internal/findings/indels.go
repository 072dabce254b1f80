package findings

import (
	"cmp"
	"slices"

	"rnamf/indel"
	"rnamf/rnamodel"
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

// findLosses lists the deletions that likely take a strand of a helix.
func (r *Family) findLosses() {
	for _, e := range r.Gaps.Events {
		losesStrand := func(h rnamodel.Helix) bool {
			effect := e.On(h)
			return effect.LosesFive || effect.LosesThree
		}
		if !e.IsInsertion && e.Probability >= likelyLoss && slices.ContainsFunc(r.HelixPairs, losesStrand) {
			r.Losses = append(r.Losses, e)
		}
	}
}

// LargestLoss returns that which the largest clade has. There must be one.
func (r *Family) LargestLoss() indel.Event {
	tips := r.Data.Tree.TipCounts()
	return slices.MaxFunc(r.Losses, func(a, b indel.Event) int {
		return cmp.Or(tips[a.Branch]-tips[b.Branch], cmp.Compare(a.Probability, b.Probability))
	})
}
