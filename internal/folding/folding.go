// Package folding scores the pairs of an alignment's columns, and folds it with those scores.
//
// The model is a conditional random field over nested structures, as in CONTRAfold (Do, Woods and Batzoglou 2006).
// A second field of the same form then adds pseudoknots, among the columns that the first leaves unpaired.
package folding

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/format/pairing"
	"rnamf/internal/numeric/reuse"
	"rnamf/internal/solver/nested"
	"rnamf/internal/solver/plan"
)

// Threshold is the probability from which a pair joins the structure. docs/validation.md says how it was chosen.
const Threshold = 0.25

// caution shrinks all scores. Most of the structures that they were learned from are other programs' predictions, which
// are easier to predict than real ones.
const caution = 0.95

// leastListed is the probability below which a pair is forgotten.
const leastListed = 0.01

// Pair is two of a profile's columns, and the probability that they pair.
type Pair struct {
	Five, Three int
	Probability float64
}

// Job is a profile with its candidates.
type Job struct {
	*Candidates
	Keep    Keep // the probabilities are conditional on it
	threads int

	// These are memory that the second field takes over from the first.
	networks []Network
	roles    []nested.Roles
	ensemble nested.Ensemble
}

// NewJob takes the longest span of a pair in the profile's Places, or 0 for any.
func NewJob(ctx context.Context, p *Profile, longestSpan, threads int) (*Job, error) {
	all, err := FindCandidates(ctx, p, longestSpan, threads)
	if err == nil {
		err = plan.CheckMemory(all.Bytes(), "fold a part of the alignment, or set a shorter span with --max-span")
	}
	return &Job{Candidates: all, threads: threads}, err
}

// Fold returns the likely pairs, the likeliest first. The probabilities of a column's pairs sum to at most 1.
func (m *Model) Fold(ctx context.Context, job *Job) ([]Pair, error) {
	first, second := job.Keep.layers()
	pairs, err := job.likelyPairs(ctx, m.Nested, job.given(first, job.Keep.IsTaken))
	if err != nil {
		return nil, err
	}
	crossing := job.crossing(chooseNested(pairs, job.Sites()))
	knots, err := job.likelyPairs(ctx, m.Knots, crossing.given(second, job.Keep.IsTaken))
	return job.Keep.settle(merge(pairs, knots, job.Sites())), err
}

// Knots returns the candidates that the second field is asked about, once a first one has folded them.
func (all *Candidates) Knots(ctx context.Context, first Field) (*Candidates, error) {
	pairs, err := (&Job{threads: 1}).likelyPairs(ctx, first, all)
	return all.crossing(chooseNested(pairs, all.Sites())), err
}

func (job *Job) likelyPairs(ctx context.Context, f Field, from *Candidates) (pairs []Pair, err error) {
	if from.Len() == 0 {
		return nil, nil
	}
	job.networks = reuse.Sized(job.networks, len(f))
	loops := make(nested.Loops, nested.LoopScores)
	share := caution / float64(len(f))
	for k, w := range f {
		job.networks[k].Reset(w, from.Profile)
		floats.AddScaled(loops, share, w.Parts().Loops)
	}
	job.roles, err = from.Scores(ctx, job.networks, share, job.threads, job.roles)
	if err != nil {
		return nil, err
	}
	if err := job.ensemble.Sum(ctx, &from.Pairs, job.roles, loops, job.threads); err != nil {
		return nil, err
	}
	probabilities, err := job.ensemble.Probabilities(ctx)
	for c, probability := range probabilities {
		if i, j := from.At(c); probability >= leastListed {
			pairs = append(pairs, Pair{i, j, min(1, probability)})
		}
	}
	return LikeliestFirst(pairs), err
}

// LikeliestFirst sorts pairs in place, and returns them.
func LikeliestFirst(pairs []Pair) []Pair {
	slices.SortFunc(pairs, func(a, b Pair) int {
		return cmp.Or(cmp.Compare(b.Probability, a.Probability), a.Five-b.Five, a.Three-b.Three)
	})
	return pairs
}

// Choose builds a structure from pairs that come likeliest first. It takes each that reaches the threshold and whose
// columns are still free.
func Choose(pairs []Pair, columns int, threshold float64) []int {
	return choose(pairs, columns, threshold, func([]int, Pair) bool { return true })
}

// chooseNested returns the structure that pseudoknots are sought across. Doubtful pairs are left out of it, so that they
// block none.
func chooseNested(pairs []Pair, columns int) []int {
	const leastBlocking = 0.4
	isNested := func(partners []int, p Pair) bool { return !crosses(partners, p.Five, p.Three) }
	return choose(pairs, columns, leastBlocking, isNested)
}

func choose(pairs []Pair, columns int, threshold float64, fits func(partners []int, p Pair) bool) []int {
	partners := pairing.Open(columns)
	for _, p := range pairs {
		if p.Probability >= threshold && isFree(partners, p.Five, p.Three) && fits(partners, p) {
			partners[p.Five], partners[p.Three] = p.Three, p.Five
		}
	}
	return partners
}

func isFree(partners []int, i, j int) bool {
	return partners[i] == pairing.Unpaired && partners[j] == pairing.Unpaired
}

func crosses(partners []int, i, j int) bool {
	return slices.ContainsFunc(partners[i+1:j], func(k int) bool { return k != pairing.Unpaired && (k < i || k > j) })
}

// crossing returns the candidates that would be pseudoknots in a nested structure: their columns are free, and lie in
// different loops.
func (all *Candidates) crossing(partners []int) *Candidates {
	loopOf := loopsOf(partners)
	return all.subset(func(i, j int) bool { return isFree(partners, i, j) && loopOf[i] != loopOf[j] })
}

// loopsOf names the loop of each unpaired column of a nested structure, by the 5' column of the pair that closes it.
func loopsOf(partners []int) []int {
	loopOf, open := make([]int, len(partners)), []int{-1}
	for i, j := range partners {
		switch {
		case j > i:
			open = append(open, i)
		case j != pairing.Unpaired:
			open = open[:len(open)-1]
		}
		loopOf[i] = open[len(open)-1]
	}
	return loopOf
}

// merge leaves to the nested pairs what probability the pseudoknots do not take:
//
//	p(i,j) = knot(i,j) + nested(i,j) · (1 - the larger of Σ_k knot(i,k) and Σ_k knot(j,k))
func merge(nestedPairs, knots []Pair, columns int) []Pair {
	inKnot, indexOf := make([]float64, columns), map[[2]int]int{}
	for k, p := range knots {
		inKnot[p.Five] += p.Probability
		inKnot[p.Three] += p.Probability
		indexOf[[2]int{p.Five, p.Three}] = k
	}
	merged := slices.Clone(knots)
	for _, p := range nestedPairs {
		p.Probability *= max(0, 1-max(inKnot[p.Five], inKnot[p.Three]))
		if k, isKnot := indexOf[[2]int{p.Five, p.Three}]; isKnot {
			merged[k].Probability += p.Probability
		} else {
			merged = append(merged, p)
		}
	}
	return LikeliestFirst(merged)
}
