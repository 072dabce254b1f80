package findings

import (
	"slices"

	"rnamf/fold"
	"rnamf/msa"
	"rnamf/rnamodel"
)

// Prediction is a structure that was predicted, with the sequences that it is for.
type Prediction struct {
	*fold.Result
	Alignment *msa.Alignment
}

// NewPrediction returns nil if nothing was folded.
func NewPrediction(folded *fold.Result, a *msa.Alignment) *Prediction {
	if folded == nil {
		return nil
	}
	return &Prediction{folded, a}
}

// SurePair is the probability from which a pair counts as sure. docs/validation.md has how often those are right.
const SurePair = 0.9

// PredictionSummary is a prediction as summary.json has it.
type PredictionSummary struct {
	Pairs         int  `json:"pairs"`
	Sure          int  `json:"sure_pairs"`
	InPseudoknots int  `json:"pseudoknot_pairs"`
	Kept          int  `json:"kept_pairs,omitempty"` // which were not predicted, and count as sure
	Likely        bool `json:"structure_likely"`
	RestsOnEnergy bool `json:"rests_on_energy"`
}

// Summary returns nil if there is no prediction.
func (p *Prediction) Summary() *PredictionSummary {
	if p == nil {
		return nil
	}
	sum := &PredictionSummary{Kept: p.Kept, Likely: p.IsLikely(), RestsOnEnergy: p.RestsOnEnergy()}
	notation := p.Structure.WUSS()
	for _, pair := range p.Chosen() { // which leaves out the genes that came with a structure
		sum.Pairs++
		if pair.Probability >= SurePair {
			sum.Sure++
		}
		if notation[pair.Five] != '(' {
			sum.InPseudoknots++
		}
	}
	return sum
}

// ProbabilityOf returns 0 for a pair that is too unlikely to be listed.
func (p *Prediction) ProbabilityOf(five, three int) float64 {
	k, isListed := slices.BinarySearchFunc(p.Pairs, []int{five, three}, func(pair fold.Pair, sites []int) int {
		return slices.Compare([]int{pair.Five, pair.Three}, sites)
	})
	if !isListed {
		return 0
	}
	return p.Pairs[k].Probability
}

// Fold is a prediction beside the structure that was given.
type Fold struct {
	*Prediction
	Given rnamodel.Structure // nil if none was
}

// Fate is what became of a pair of the given structure, or of the predicted one.
type Fate string

// The fates.
const (
	Kept    Fate = "kept"
	Dropped Fate = "dropped"
	Added   Fate = "added"
)

// ComparedPair is a pair of either structure.
type ComparedPair struct {
	rnamodel.Pair
	Fate Fate
}

// Compared returns the pairs of both structures in order, or none if no structure was given.
func (f *Fold) Compared() (pairs []ComparedPair) {
	if f.Given == nil {
		return nil
	}
	for five, predicted := range f.Structure {
		note := func(three int, what Fate) {
			if three > five {
				pairs = append(pairs, ComparedPair{rnamodel.Pair{Five: five, Three: three}, what})
			}
		}
		if given := f.Given[five]; given == predicted {
			note(given, Kept)
		} else {
			note(given, Dropped)
			note(predicted, Added)
		}
	}
	return pairs
}

// With returns the pairs that have some fate.
func (f *Fold) With(fate Fate) []ComparedPair {
	return slices.DeleteFunc(f.Compared(), func(p ComparedPair) bool { return p.Fate != fate })
}
