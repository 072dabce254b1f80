package optim

import (
	"gonum.org/v1/gonum/floats"

	"rnamf/internal/model/census"
	"rnamf/rnamodel"
)

// Offsets is the mean stacking energy of each kind of pair in a family, less that of GC and CG.
// A pair's cost plus s times its offset says how common it is, whatever s may be.
type Offsets rnamodel.PairCost

// NewOffsets takes the neighbours' kinds to be as common as they are in the sequences, with one more of each.
func NewOffsets(d *rnamodel.Data, helices []rnamodel.Helix) Offsets {
	common := [rnamodel.PairKinds]float64{1, 1, 1, 1, 1, 1, 1}
	sequences := census.Of(d.Rows).Sequences
	pairs := 0
	for _, h := range helices {
		pairs += len(h)
		for _, pair := range h {
			countKinds(&common, sequences, pair)
		}
	}
	stacksEach := float64(pairs-len(helices)) / float64(max(1, pairs))
	floats.Scale(stacksEach/floats.Sum(common[:]), common[:])
	energy := func(a, b rnamodel.PairKind) (mean float64) {
		for neighbor, weight := range common {
			for _, kind := range []rnamodel.PairKind{a, b} {
				mean += weight * rnamodel.StackEnergy(rnamodel.PairKind(neighbor), kind) / 2
				mean += weight * rnamodel.StackEnergy(kind, rnamodel.PairKind(neighbor)) / 2
			}
		}
		return mean
	}
	base := energy(rnamodel.GC, rnamodel.CG)
	return Offsets{AU: energy(rnamodel.AU, rnamodel.UA) - base, GU: energy(rnamodel.GU, rnamodel.UG) - base, Mismatch: -base}
}

func countKinds(counts *[rnamodel.PairKinds]float64, sequences []census.Sequence, pair rnamodel.Pair) {
	for _, s := range sequences {
		if state, areBases := rnamodel.PairStateOf(s.Row[pair.Five], s.Row[pair.Three]); areBases {
			counts[state.Kind()]++
		}
	}
}

// WithS returns the parameters with another s, and with costs that keep each kind of pair about as common.
func (o Offsets) WithS(params rnamodel.Params, s float64) rnamodel.Params {
	change := s - params.Stem.S
	params.Stem.S = s
	params.Stem.PairCost.AU -= change * o.AU
	params.Stem.PairCost.GU -= change * o.GU
	params.Stem.PairCost.Mismatch -= change * o.Mismatch
	return params
}
