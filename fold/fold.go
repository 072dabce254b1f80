// Package fold predicts the consensus structure of an RNA alignment, pseudoknots included, with a probability for
// each pair. docs/folding.md gives the method.
package fold

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"rnamf/branching"
	"rnamf/internal/folding"
	"rnamf/internal/format/pairing"
	"rnamf/internal/model/census"
	"rnamf/internal/model/patterns"
	"rnamf/internal/solver/nested"
	"rnamf/msa"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// Settings tunes Predict. The zero value works.
type Settings struct {
	// Tree, if set, says which sequences are near relatives. It has a tip for each, and needs no lengths.
	// By default the sequences' likeness says so.
	Tree *tree.Tree
	// MaxSpan, if positive, is the most by which the columns of a pair may differ, with empty columns not counted.
	// Time then grows only in proportion to the length of the alignment.
	MaxSpan int
	Known   *Known // may be nil
	Threads int    // by default all processors; results do not depend on it
}

// Pair is two columns that may pair.
type Pair struct {
	rnamodel.Pair
	Probability float64
	Canonical   float64 // the share of sequences that can pair there, with close relatives sharing one vote
	// Differences between near relatives: in both bases and in one with the pair kept, and those that break it.
	Compensatory, HalfCompensatory, Breaking int
}

// Result is a predicted structure, and the alternatives to it.
type Result struct {
	Structure rnamodel.Structure
	// Pairs holds all with a probability above 0.05, in the order of their sites. Those of one site sum to at most 1.
	Pairs []Pair
	// Sequences is how many stood for the alignment: the distinct ones, or a sample of 64.
	Sequences int
	// Columns is how many were folded. Those that are mostly gaps are left unpaired, and so is the flank of one sequence.
	Columns int
	Kept    int          // of the pairs of Structure, by Settings.Known
	Genes   []GeneResult // those that were folded, if there are parts
}

// GeneResult is the prediction of one gene, with its sites numbered from 0.
type GeneResult struct {
	Name string
	*Result
}

const leastListed = 0.05

// Predict folds an alignment, and ignores any structure that it has. An alignment that is too long gives an error
// that wraps branching.ErrTooLarge.
func Predict(ctx context.Context, a *msa.Alignment, settings Settings) (*Result, error) {
	if err := validate(a, settings); err != nil {
		return nil, err
	}
	known := settings.known()
	if known.Parts != nil {
		return predictGenes(ctx, a, settings)
	}
	rows := census.OfAlignment(a)
	kinship, err := kinshipOn(settings.Tree, a, rows)
	if err != nil {
		return nil, err
	}
	profile := folding.NewProfile(rows, a.StrandBreaks, kinship, patterns.SitesOf(known.Pairs)...)
	span := max(0, settings.MaxSpan)
	if err := checkLength(profile.Places, span); err != nil {
		return nil, err
	}
	job, err := folding.NewJob(ctx, profile, span, settings.Threads)
	if err != nil {
		return nil, err
	}
	job.Keep = known.on(profile)
	pairs, err := folding.Learned().Fold(ctx, job)
	if errors.Is(err, nested.ErrVanishing) {
		err = fmt.Errorf("%w: %w", branching.ErrTooLarge, err)
	}
	if err != nil {
		return nil, err
	}
	r := newResult(profile, pairs, a.Columns())
	r.Kept = len(known.Pairs)
	return r, nil
}

func newResult(profile *folding.Profile, pairs []folding.Pair, columns int) *Result {
	sites := profile.Sites
	r := &Result{Structure: pairing.Open(columns), Sequences: profile.Rows()}
	r.Columns = len(slices.Compact(slices.Clone(sites))) // a break between strands is there several times
	for i, j := range folding.Choose(pairs, len(sites), folding.Threshold) {
		if j != pairing.Unpaired {
			r.Structure[sites[i]] = sites[j]
		}
	}
	pairing.KeepBracketed(r.Structure)
	for _, p := range pairs {
		if p.Probability > leastListed {
			changes, canonical := profile.Evidence(p.Five, p.Three)
			r.Pairs = append(r.Pairs, Pair{
				Pair:        rnamodel.Pair{Five: sites[p.Five], Three: sites[p.Three]},
				Probability: p.Probability, Canonical: canonical,
				Compensatory: changes.Double, HalfCompensatory: changes.Single, Breaking: changes.Breaking,
			})
		}
	}
	slices.SortFunc(r.Pairs, bySites)
	return r
}

func bySites(a, b Pair) int { return cmp.Or(a.Five-b.Five, a.Three-b.Three) }

// Chosen returns the pairs of Structure.
func (r *Result) Chosen() []Pair {
	return slices.DeleteFunc(slices.Clone(r.Pairs), func(p Pair) bool { return r.Structure[p.Five] != p.Three })
}

// likelyPair is a probability that some pairs reach in most real families, and seldom by chance.
const likelyPair = 0.7

// IsLikely reports whether the alignment seems to have any structure: whether three pairs have a probability of 0.7,
// and one for every 100 folded columns. If not, Structure is a guess.
func (r *Result) IsLikely() bool {
	const leastPairs, columnsForEach = 3, 100
	likely := slices.DeleteFunc(r.Chosen(), func(p Pair) bool { return p.Probability < likelyPair })
	return len(likely) >= max(leastPairs, r.Columns/columnsForEach)
}

// RestsOnEnergy reports whether the sequences differ too little for evolution to test the structure: in the columns of
// its pairs, near relatives have fewer than three differences, or than one for every ten pairs.
func (r *Result) RestsOnEnergy() bool {
	const leastChanges, pairsForEach = 3, 10
	chosen, changes := r.Chosen(), 0
	for _, p := range chosen {
		changes += p.Compensatory + p.HalfCompensatory + p.Breaking
	}
	return len(chosen) > 0 && changes < max(leastChanges, len(chosen)/pairsForEach)
}
