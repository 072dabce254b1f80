package plan

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"rnamf/branching"
)

// bases is a network of four-state components with one parent each.
func bases(count int) *branching.Network {
	base := branching.Component{States: strings.Split("ACGU", ""), Rates: make([]branching.RateMatrix, 4)}
	return &branching.Network{Components: slices.Repeat([]branching.Component{base}, count)}
}

func TestCheckMemoryRefusesWithTheMend(t *testing.T) {
	if err := CheckMemory(1000, "prune the tree"); err != nil {
		t.Errorf("a kilobyte is refused: %v", err)
	}
	err := CheckMemory(1e30, "prune the tree")
	if !errors.Is(err, branching.ErrTooLarge) || !strings.HasSuffix(err.Error(), "; prune the tree") {
		t.Errorf("got %v, want a refusal that ends with the mend", err)
	}
}

func TestExactBytesAreMostlyTheJointVectors(t *testing.T) {
	const points, jointStates = 7, 1 << 20
	const vectors = points * 2 * jointStates * 8
	if got := ExactBytes(bases(10), points); got < vectors || got > 1.01*vectors {
		t.Errorf("%g bytes, want a little over %d", got, vectors)
	}
}

func TestSamplerBytesCoverTheTallies(t *testing.T) {
	const components, points, chains, intervals = 50, 7, 3, 999
	n, plain := bases(components), Sampler{Chains: chains}
	added := func(s Sampler) float64 {
		return (s.Bytes(n, points) - plain.Bytes(n, points)) / (components * points * chains)
	}
	if got := added(Sampler{Chains: chains, Intervals: intervals}); got != intervals*4*8 {
		t.Errorf("the marginals add %g bytes to a tally, want a number for each state and interval", got)
	}
	const statistics = (4 + 4*4) * 8
	if got := added(Sampler{Chains: chains, ByParents: true}); got < 4*statistics {
		t.Errorf("tallies by parents add %g bytes, less than the statistics for four parent states", got)
	}
	if got := added(Sampler{Chains: chains, IsSaved: true}); got < statistics {
		t.Errorf("checkpoints add %g bytes, less than a copy of the statistics", got)
	}
}
