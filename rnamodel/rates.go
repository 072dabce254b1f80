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
	// The mean of a quartile is 4 times the mass that the gamma distribution of shape alpha+1 has on it.
	alpha, below := *m.Alpha, 0.0
	rates := make([]float64, 4)
	for c := range rates {
		upTo := 1.0
		if c < 3 {
			upTo = mathext.GammaIncReg(alpha+1, mathext.GammaIncRegInv(alpha, float64(c+1)/4))
		}
		rates[c] = max(4*(upTo-below), 1e-60)
		below = upTo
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

// cost returns a pair's own part of Φ.
func (m *Stem) cost(x PairState) float64 {
	switch x.Kind() {
	case AU, UA:
		return m.StateCost[x] + m.PairCost.AU
	case GU, UG:
		return m.StateCost[x] + m.PairCost.GU
	case Mismatch:
		return m.StateCost[x] + m.PairCost.Mismatch
	}
	return m.StateCost[x]
}

// StackCost returns what a stack adds to the cost Φ of a sequence: s times its energy.
func (m Stem) StackCost(outer, inner PairKind) float64 { return m.S * StackEnergy(outer, inner) }

// PairRates returns the rates between the states of a pair in a class of rate 1, given its neighbours.
// Pass Mismatch for a missing neighbour. The diagonal is 0.
//
//	rate(x,y) = mutation(x,y) · rule(Φ(x) - Φ(y))
func (m Stem) PairRates(outer, inner PairKind) (rates [PairStates][PairStates]float64) {
	var weight [PairStates]float64 // exp(-Φ), as far as it depends on this pair
	for x := range PairState(PairStates) {
		weight[x] = math.Exp(-m.cost(x) - m.StackCost(outer, x.Kind()) - m.StackCost(x.Kind(), inner))
	}
	mutation := m.mutation()
	for x := range PairState(PairStates) {
		for y := range PairState(PairStates) {
			selection := weight[y] / weight[x]
			if m.RateRule == Logistic {
				selection = 2 / (1 + 1/(selection*selection))
			}
			rates[x][y] = mutation.rate(x, y) * selection
		}
	}
	return rates
}

// mutation gives the rates of a pair's changes before their costs are counted.
type mutation struct {
	stem   *Stem
	site   [4][4]float64
	freqs  []float64
	single [3]float64 // factor by how many ends are canonical
	wobble [3]float64 // factor of a canonical double change, by how many ends are GU or UG
}

func (m *Stem) mutation() mutation {
	f := m.LogFactor
	return mutation{
		stem: m, site: m.SiteRates(), freqs: m.Stationary(),
		single: [3]float64{math.Exp(f.SingleMismatched), 1, math.Exp(f.SingleCanonical)},
		wobble: [3]float64{1, math.Exp(f.DoubleOneGU), math.Exp(f.DoubleTwoGU)},
	}
}

// These are 1 for the kinds that they name.
var (
	isCanonical = [PairKinds]int{CG: 1, GC: 1, GU: 1, UG: 1, AU: 1, UA: 1}
	isWobble    = [PairKinds]int{GU: 1, UG: 1}
)

func (m *mutation) rate(x, y PairState) float64 {
	from5, from3 := x.Bases()
	to5, to3 := y.Bases()
	canonicalEnds := isCanonical[x.Kind()] + isCanonical[y.Kind()]
	var double float64
	switch {
	case from3 == to3:
		return m.site[from5][to5] * m.single[canonicalEnds]
	case from5 == to5:
		return m.site[from3][to3] * m.single[canonicalEnds]
	case canonicalEnds == 0:
		double = m.stem.MismatchDouble.BothEnds
	case canonicalEnds == 1:
		double = m.stem.MismatchDouble.OneEnd
	case from5^to5 == 2: // A-G and C-U differ in the higher bit alone
		double = m.stem.Double.Transition
	default:
		double = m.stem.Double.Transversion * m.wobble[isWobble[x.Kind()]+isWobble[y.Kind()]]
	}
	return m.stem.Rate * double * m.freqs[to5] * m.freqs[to3]
}

// PairWeights returns each pair state's factor of the stationary law, stacks aside.
func (m Stem) PairWeights() []float64 {
	freqs, weights := m.Stationary(), make([]float64, PairStates)
	for x := range PairState(PairStates) {
		five, three := x.Bases()
		weights[x] = freqs[five] * freqs[three] * math.Exp(-2*m.cost(x))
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
