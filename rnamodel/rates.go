package rnamodel

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"
)

var exchangeIndex = [4][4]int{{0, 0, 1, 2}, {0, 0, 3, 4}, {1, 3, 0, 5}, {2, 4, 5, 0}}

// Classes returns the rates of the equally likely rate classes: the means of the gamma distribution's
// quartiles, or a single 1.
func (m Substitution) Classes() []float64 {
	if m.Alpha == nil {
		return []float64{1}
	}
	alpha, below := *m.Alpha, 0.0
	rates := make([]float64, 4)
	for c := range rates {
		upTo := 1.0
		if c < 3 {
			upTo = mathext.GammaIncReg(alpha+1, mathext.GammaIncRegInv(alpha, float64(c+1)/4))
		}
		rates[c], below = max(4*(upTo-below), 1e-60), upTo
	}
	return rates
}

// Stationary returns Freqs scaled to sum to exactly 1.
func (m Substitution) Stationary() []float64 {
	return floats.ScaleTo(make([]float64, 4), 1/floats.Sum(m.Freqs), m.Freqs)
}

// SiteRates returns the rates between bases in a class of rate 1. The diagonal is 0.
func (m Substitution) SiteRates() (rates [4][4]float64) {
	freqs, mean := m.Stationary(), 0.0
	for a := range 4 {
		for b := range 4 {
			if a != b {
				rates[a][b] = m.Exchange[exchangeIndex[a][b]] * freqs[b]
				mean += freqs[a] * rates[a][b]
			}
		}
	}
	for a := range rates {
		floats.Scale(m.Rate/mean, rates[a][:])
	}
	return rates
}

func (m Stem) cost(kind PairKind) float64 {
	switch kind {
	case AU, UA:
		return m.PairCost.AU
	case GU, UG:
		return m.PairCost.GU
	case Mismatch:
		return m.PairCost.Mismatch
	default:
		return 0
	}
}

// StackCost returns what a stack adds to the cost Φ of a sequence: s times its energy.
func (m Stem) StackCost(outer, inner PairKind) float64 { return m.S * StackEnergy(outer, inner) }

// PairRates returns the rates between the states of a pair in a class of rate 1, given its neighbours.
// Pass Mismatch for a missing neighbour. The diagonal is 0.
func (m Stem) PairRates(outer, inner PairKind) (rates [PairStates][PairStates]float64) {
	site, freqs := m.SiteRates(), m.Stationary()
	var weight [PairKinds]float64
	for kind := range PairKind(PairKinds) {
		weight[kind] = math.Exp(-m.cost(kind) - m.StackCost(outer, kind) - m.StackCost(kind, inner))
	}
	for x := range PairState(PairStates) {
		for y := range PairState(PairStates) {
			a5, a3 := x.Bases()
			b5, b3 := y.Bases()
			var rate float64
			switch {
			case a3 == b3:
				rate = site[a5][b5]
			case a5 == b5:
				rate = site[a3][b3]
			case x.Kind() == Mismatch || y.Kind() == Mismatch:
			case a5^b5 == 2: // A-G and C-U differ in the higher bit alone
				rate = m.Rate * m.Double.Transition * freqs[b5] * freqs[b3]
			default:
				rate = m.Rate * m.Double.Transversion * freqs[b5] * freqs[b3]
			}
			rates[x][y] = rate * weight[y.Kind()] / weight[x.Kind()]
		}
	}
	return rates
}

// PairWeights returns each pair state's factor of the stationary law, stacks aside.
func (m Stem) PairWeights() []float64 {
	freqs, weights := m.Stationary(), make([]float64, PairStates)
	for x := range PairState(PairStates) {
		five, three := x.Bases()
		weights[x] = freqs[five] * freqs[three] * math.Exp(-2*m.cost(x.Kind()))
	}
	return weights
}

// stackWeights returns a stack's factor of the stationary law, by outer and then inner state.
func (m Stem) stackWeights() []float64 {
	weights := make([]float64, 0, PairStates*PairStates)
	for x := range PairState(PairStates) {
		for y := range PairState(PairStates) {
			weights = append(weights, math.Exp(-2*m.StackCost(x.Kind(), y.Kind())))
		}
	}
	return weights
}
