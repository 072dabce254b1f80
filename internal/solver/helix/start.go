package helix

import (
	"math"
	"math/bits"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/model/compiled"
	"rnamf/internal/numeric/kernel"
	"rnamf/internal/numeric/reuse"
)

// longestStride is the most that the fastest rate times a segment's length may be, at a tolerance of 1e-3.
// The quadrature can follow a decay of that many e-folds, and its error goes with the eighth power.
const longestStride = 8

// start lays out the segments, and starts from pairs that never change.
func (h *problem) start(random *rand.Rand) (err error) {
	longest := longestStride * min(1, math.Pow(h.tolerance/1e-3, 1./8))
	h.grid, err = newGrid(h.data.Tree, func(b int) float64 { return h.data.Tree.Nodes[b].Length * h.model.fastest / longest })
	if err != nil {
		return err
	}
	h.profiles = byPair(h.profiles, len(h.helix), h.size())
	h.atNode = byPair(h.atNode, len(h.helix), h.nodes())
	h.seen = reuse.Sized(h.seen, len(h.helix)*h.nodes())
	for node := range h.nodes() {
		for k, pair := range h.helix {
			h.seenOf(k)[node] = sighting{h.data.Allowed(node, pair.Five), h.data.Allowed(node, pair.Three)}
		}
	}
	for k := range h.helix {
		var law [kinds]float64
		if random != nil {
			law[random.IntN(kinds)] = 1
		} else {
			law = kindsAtTips(h.seenOf(k))
		}
		h.freeze(k, law)
	}
	return nil
}

func kindsAtTips(seen []sighting) [kinds]float64 {
	law := [kinds]float64{mismatch: 1e-9} // for a pair that no tip shows
	for _, bases := range seen {
		five, three := uint8(bases[0]), uint8(bases[1])
		if bits.OnesCount8(five) == 1 && bits.OnesCount8(three) == 1 {
			law[compiled.KindOf[4*bits.TrailingZeros8(five)+bits.TrailingZeros8(three)]]++
		}
	}
	floats.Scale(1/floats.Sum(law[:]), law[:])
	return law
}

func (h *problem) freeze(pair int, law [kinds]float64) {
	var frozen kernel.Profile
	for kind, p := range law {
		frozen[states+kind] = kernel.Splat(p)
	}
	// The rough updates look only at the first segment, and by the next ones only the last group has had none.
	// Without coupling no update is rough.
	segments := min(1, h.size())
	if pair%stride == groupStarts[stride-1] || h.model.feedback == 0 {
		segments = h.size()
	}
	for i := range segments {
		*h.profile(pair, i) = frozen
	}
	for node := range h.nodes() {
		h.nodesOf(pair)[node] = law
	}
}
