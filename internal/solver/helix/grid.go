package helix

import (
	"fmt"
	"math"
	"slices"

	"rnamf/branching"
	"rnamf/internal/numeric/gauss"
	"rnamf/internal/numeric/kernel"
	"rnamf/tree"
)

// spareSegments is how many segments a helix may have beyond four a branch.
const spareSegments = 100_000

var errStiff = fmt.Errorf("%w: the fastest substitutions are too fast for branches this long; "+
	"lower s, the mismatch cost or the rate, or check that the lengths are in substitutions per site", branching.ErrTooLarge)

// Approximation is the pairs' posteriors, as far as their neighbours see them. It can start a later Solve
// on the same helix and topology. The zero value starts afresh.
type Approximation struct {
	first    []int            // segments of each branch, which are equal in length; and then their number
	profiles []kernel.Profile // by pair, then segment
	atNode   [][kinds]float64 // by pair, then node
}

// Forget makes the next Solve start afresh, and keeps the memory.
func (a *Approximation) Forget() { a.first = nil }

func (a *Approximation) segments() int        { return a.first[len(a.first)-1] }
func (a *Approximation) count(branch int) int { return a.first[branch+1] - a.first[branch] }

func (a *Approximation) profilesOf(pair int) []kernel.Profile {
	return a.profiles[pair*a.segments():][:a.segments()]
}

func (a *Approximation) nodesOf(pair int) [][kinds]float64 {
	nodes := len(a.first) - 1
	return a.atNode[pair*nodes:][:nodes]
}

// layOut gives each branch a number of segments, rounded up.
func layOut(t *tree.Tree, count func(branch int) float64) ([]int, error) {
	first := make([]int, len(t.Nodes)+1)
	for b := 1; b < len(t.Nodes); b++ {
		n := math.Ceil(count(b))
		if !(float64(first[b])+n <= float64(spareSegments+4*len(t.Nodes))) {
			return nil, errStiff
		}
		first[b+1] = first[b] + int(n)
	}
	return first, nil
}

// freeze starts from pairs that never change, each with the given law of its kind.
func (a *Approximation) freeze(first []int, laws [][kinds]float64) {
	a.first = first
	a.profiles, a.atNode = resized(a.profiles, len(laws)*a.segments()), resized(a.atNode, len(laws)*(len(first)-1))
	for k, law := range laws {
		var frozen kernel.Profile
		for kind, p := range law {
			frozen[states+kind] = kernel.Splat(p)
		}
		for i := range a.profilesOf(k) {
			a.profilesOf(k)[i] = frozen
		}
		for i := range a.nodesOf(k) {
			a.nodesOf(k)[i] = law
		}
	}
}

// regrid interpolates the profiles onto other segments.
func (a *Approximation) regrid(first []int, pairs int) {
	if slices.Equal(first, a.first) {
		return
	}
	old := *a
	a.first = first
	a.profiles = make([]kernel.Profile, pairs*a.segments())
	for k := range pairs {
		for b := 1; b < len(first)-1; b++ {
			from, to := old.profilesOf(k)[old.first[b]:old.first[b+1]], a.profilesOf(k)[first[b]:first[b+1]]
			if len(from) == len(to) {
				copy(to, from)
			} else if len(from) > 0 {
				interpolate(to, from)
			}
		}
	}
}

func interpolate(to, from []kernel.Profile) {
	for i := range to {
		for l, node := range gauss.Nodes {
			source, fraction := math.Modf((float64(i) + node) * float64(len(from)) / float64(len(to)))
			weights := gauss.At(fraction)
			for entry := range to[i] {
				to[i][entry][l] = max(0, kernel.Weigh(&weights, &from[int(source)][entry]))
			}
		}
	}
}

func resized[T any](v []T, n int) []T {
	if cap(v) < n {
		return make([]T, n, n+n/8)
	}
	return v[:n]
}
