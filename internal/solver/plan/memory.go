package plan

import (
	"fmt"

	"rnamf/branching"
	"rnamf/internal/numeric/memory"
)

// CheckMemory refuses work that needs more bytes than the program may still take.
func CheckMemory(bytes float64, mend string) error {
	if err := memory.Check(bytes); err != nil {
		return fmt.Errorf("%w: %w; %s", branching.ErrTooLarge, err, mend)
	}
	return nil
}

// perComponentPoint is the bytes of headers and evidence that a solver has for a component at a point.
const perComponentPoint = 250

// statisticsBytes returns the size of a component's dwell times and counts.
func statisticsBytes(c branching.Component) float64 {
	const header = 48
	states := float64(len(c.States))
	return header + 8*(states+states*states)
}

// ExactBytes returns about how much memory exact inference takes on some points: two vectors of joint states at
// each, and every component's statistics.
func ExactBytes(n *branching.Network, points int) float64 {
	joint, others := 1.0, 0.0
	for _, c := range n.Components {
		joint *= float64(len(c.States))
		others += 4*perComponentPoint + statisticsBytes(c)
	}
	return float64(points) * (16*joint + others)
}

// Sampler is the settings of Gibbs sampling that decide its memory.
type Sampler struct {
	Chains, Intervals int
	ByParents         bool
	IsSaved           bool // in checkpoints, which are encoded in memory
}

// Bytes returns about how much memory it takes. Each chain tallies every component on every branch.
func (s Sampler) Bytes(n *branching.Network, points int) float64 {
	const perChainPoint = 7000 // for the passes over a block's candidate jumps
	const copiesToSave = 2
	tally := 0.0
	for _, c := range n.Components {
		tally += perComponentPoint + statisticsBytes(c) + 8*float64((s.Intervals+1)*len(c.States))
		if s.ByParents {
			tally += float64(len(c.Rates)) * statisticsBytes(c)
		}
	}
	if s.IsSaved {
		tally *= 1 + copiesToSave
	}
	return float64(s.Chains*points) * (tally + perChainPoint)
}
