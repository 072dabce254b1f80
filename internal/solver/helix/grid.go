package helix

import (
	"fmt"
	"math"
	"slices"

	"rnamf/branching"
	"rnamf/internal/numeric/gauss"
	"rnamf/internal/numeric/kernel"
	"rnamf/internal/numeric/reuse"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// spareSegments is how many segments a helix may have beyond four a branch.
const spareSegments = 100_000

var errStiff = fmt.Errorf("%w: the fastest substitutions are too fast for branches this long; "+
	"lower s, the mismatch cost or the rate, or check that the lengths are in substitutions per site", branching.ErrTooLarge)

// grid cuts each branch into segments of equal length.
type grid struct {
	first []int // the first segment of each branch, and then the number of segments
}

func (g grid) size() int            { return g.first[len(g.first)-1] }
func (g grid) nodes() int           { return len(g.first) - 1 }
func (g grid) count(branch int) int { return g.first[branch+1] - g.first[branch] }

// newGrid gives each branch a number of segments, rounded up.
func newGrid(t *tree.Tree, count func(branch int) float64) (grid, error) {
	first := make([]int, len(t.Nodes)+1)
	for b := 1; b < len(t.Nodes); b++ {
		n := math.Ceil(count(b))
		if !(float64(first[b])+n <= float64(spareSegments+4*len(t.Nodes))) {
			return grid{}, errStiff
		}
		first[b+1] = first[b] + int(n)
	}
	return grid{first}, nil
}

// approximation is the pairs' posteriors, as far as their neighbours see them.
type approximation struct {
	grid
	profiles [][]kernel.Profile // by pair, then segment
	atNode   [][][kinds]float64 // by pair, then node
	seen     []sighting         // the same
}

// sighting is the bases that the data allow at the two sites of a pair.
type sighting [2]rnamodel.BaseSet

var unseen = sighting{rnamodel.AnyBase, rnamodel.AnyBase}

func (a *approximation) seenOf(pair int) []sighting { return a.seen[pair*a.nodes():][:a.nodes()] }

// byPair sizes a slice for each pair. It lets go of those that a shorter helix does not need, which are most of the memory.
func byPair[T any](all [][]T, pairs, size int) [][]T {
	clear(all[min(pairs, len(all)):])
	all = slices.Grow(all[:min(pairs, len(all))], pairs)[:pairs]
	for pair, old := range all {
		all[pair] = reuse.Sized(old, size)
	}
	return all
}

func (a *approximation) profile(pair, segment int) *kernel.Profile {
	return &a.profiles[pair][segment]
}

func (a *approximation) profilesOn(pair, branch int) []kernel.Profile {
	return a.profiles[pair][a.first[branch]:][:a.count(branch)]
}

func (a *approximation) nodesOf(pair int) [][kinds]float64 {
	return a.atNode[pair]
}

// splitSegments gives more segments to each branch whose error is above what is allowed.
func (h *problem) splitSegments(errors []float64, allowed float64) error {
	finer, err := newGrid(h.data.Tree, func(b int) float64 {
		if errors[b] <= allowed {
			return float64(h.count(b))
		}
		// The error falls with the fourth power of a segment's length.
		return float64(h.count(b)) * min(4, 1.2*math.Pow(errors[b]/allowed, 0.25))
	})
	if err != nil || slices.Equal(finer.first, h.first) {
		return err
	}
	coarser := h.grid
	h.grid = finer
	var old []kernel.Profile
	for pair := range h.helix {
		old = append(old[:0], h.profiles[pair]...)
		h.profiles[pair] = reuse.Sized(h.profiles[pair], finer.size())
		for b := 1; b < finer.nodes(); b++ {
			interpolate(h.profilesOn(pair, b), old[coarser.first[b]:][:coarser.count(b)])
		}
	}
	return nil
}

// interpolate carries a branch's profiles over to other segments, by the cubic through each one's Gauss nodes.
func interpolate(to, from []kernel.Profile) {
	if len(to) == len(from) {
		copy(to, from)
		return
	}
	for i := range to {
		for lane, node := range gauss.Nodes {
			source, fraction := math.Modf((float64(i) + node) * float64(len(from)) / float64(len(to)))
			weights := gauss.At(fraction)
			for entry := range to[i] {
				to[i][entry][lane] = max(0, kernel.Weigh(&weights, &from[int(source)][entry]))
			}
		}
	}
}
