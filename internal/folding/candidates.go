package folding

import (
	"context"
	"slices"

	"rnamf/internal/numeric/parallel"
	"rnamf/internal/numeric/reuse"
	"rnamf/internal/solver/nested"
)

// Candidates are the pairs of a profile's columns that a structure may have.
type Candidates struct {
	nested.Pairs
	Profile *Profile
	known   []pairFeatures // if they are used often enough to be kept
}

// mayPair asks that many rows can pair, and that a pair without a neighbour shows some covariation.
func (p *Profile) mayPair(i, j int) bool {
	const least, leastOfNeighbor, leastAlone = 0.45, 0.4, 0.1
	pairing := p.pairing(i, j)
	if pairing < least {
		return false
	}
	isStacked := p.pairing(i+1, j-1) >= leastOfNeighbor || p.pairing(i-1, j+1) >= leastOfNeighbor
	return isStacked || p.covariation(i, j, pairing) >= leastAlone
}

// FindCandidates takes the longest span in the profile's Places, or 0 for any.
func FindCandidates(ctx context.Context, p *Profile, longestSpan, threads int) (*Candidates, error) {
	partners, scratch := make([][]int32, len(p.columns)), make([][]int32, parallel.Threads(threads))
	err := parallel.Each(ctx, threads, len(partners), func(_ context.Context, worker, i int) error {
		row := scratch[worker][:0]
		for j := i + 1; j < len(partners) && (longestSpan == 0 || p.Places[j]-p.Places[i] <= longestSpan); j++ {
			if p.mayPair(i, j) {
				row = append(row, int32(j))
			}
		}
		partners[i], scratch[worker] = slices.Clone(row), row
		return nil
	})
	found := &Candidates{Profile: p}
	found.Three = slices.Concat(partners...)
	found.Five = make([]int32, 0, len(found.Three))
	for i, row := range partners {
		for range row {
			found.Five = append(found.Five, int32(i))
		}
	}
	found.Close(len(partners))
	return found, err
}

// subset returns the candidates that keep accepts.
func (all *Candidates) subset(keep func(i, j int) bool) *Candidates {
	some := &Candidates{Profile: all.Profile}
	for c := range all.Len() {
		if keep(all.At(c)) {
			some.Add(all.At(c))
			if all.known != nil {
				some.known = append(some.known, all.known[c])
			}
		}
	}
	some.Close(all.Sites())
	return some
}

func (all *Candidates) features(c int) (f pairFeatures) {
	if all.known != nil {
		return all.known[c]
	}
	i, j := all.At(c)
	all.Profile.describePair(&f, i, j)
	return f
}

// Remember works out the features once and for all.
func (all *Candidates) Remember() {
	known := make([]pairFeatures, all.Len())
	for c := range known {
		known[c] = all.features(c)
	}
	all.known = known
}

// Scores sums those of some networks, each times share. It reuses memory if it can.
func (all *Candidates) Scores(
	ctx context.Context, networks []Network, share float64, threads int, memory []nested.Roles,
) ([]nested.Roles, error) {
	const eachJob = 1024
	scores := reuse.Sized(memory, all.Len())
	return scores, parallel.Each(ctx, threads, (len(scores)+eachJob-1)/eachJob, func(_ context.Context, _, job int) error {
		own := scores[job*eachJob : min(len(scores), (job+1)*eachJob)]
		clear(own)
		addScores(own, networks, share, all, job*eachJob)
		return nil
	})
}
