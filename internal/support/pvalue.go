package support

import (
	"math"
	"math/rand/v2"

	"rnamf/internal/solver/sites"
	"rnamf/rnamodel"
)

// Draws of each sort in a first look at a pair, and in all if it is close to significant.
const (
	firstDraws = 150
	mostDraws  = 1500
)

// pValue holds each column in turn, and redraws the other. Each way gives a p-value, and this is their mean.
// By theorem only twice a mean of p-values is one. The mean itself errs on the safe side in simulations.
func (p *probe) pValue(pair rnamodel.Pair, share float64) (float64, error) {
	rng := rand.New(rand.NewPCG(p.Seed, uint64(pair.Five)<<32|uint64(pair.Three)))
	trials := []*trial{{probe: p, sites: pair, place: 0}, {probe: p, sites: pair, place: 1}}
	var value float64
	for _, draws := range []int{firstDraws, mostDraws - firstDraws} {
		for _, t := range trials {
			if err := t.run(rng, draws); err != nil {
				return 0, err
			}
		}
		value = (trials[0].pValue() + trials[1].pValue()) / 2
		if e := value / share; e < Significant/100 || e > Significant*10 {
			break
		}
	}
	return value, nil
}

// trial redraws one column y of a pair, beside the other, x. Its statistic is the likelihood ratio
//
//	Λ(y) = P(y | x, paired) / P(y | on its own)
//
// and its p-value is the chance of as large a Λ, on its own and among the columns of y's kind. So small a chance
// needs importance sampling. Half the draws come from each distribution, which gives a draw the weight 1/(1 + Λ). The real
// column counts as a draw, which keeps the p-value valid however few there are (Harrison 2012, Biometrika 99:57).
type trial struct {
	*probe
	sites rnamodel.Pair
	place int // of y: 0 for the 5' column

	logRatios       map[string]float64
	logGiven        float64 // ln P(x | paired)
	asLarge, ofKind float64 // summed weights
}

func (t *trial) pValue() float64 { return t.asLarge / t.ofKind }

func (t *trial) columnAt(place int) *column {
	if place == 0 {
		return &t.columns[t.sites.Five]
	}
	return &t.columns[t.sites.Three]
}

// beside returns x with some y, in their order.
func (t *trial) beside(y []byte) (both [2][]byte) {
	both[t.place] = y
	both[1-t.place] = t.columnAt(1 - t.place).bases
	return both
}

func (t *trial) run(rng *rand.Rand, draws int) error {
	y := t.columnAt(t.place)
	nullSteps, err := t.prepare(y)
	if err != nil {
		return err
	}
	isFirst := t.logRatios == nil
	if isFirst {
		t.logRatios = map[string]float64{}
	}
	observed, err := t.logRatioOf(y.bases)
	if err != nil {
		return err
	}
	if isFirst {
		t.count(observed, observed)
	}
	kind, drawn := y.kind(), make([]byte, len(y.bases))
	for i := range 2 * draws {
		shift := 0
		if i%2 == 0 {
			t.free.DrawStates(t.states, nullSteps, rng)
		} else {
			t.tied.DrawStates(t.states, t.pairSteps, rng)
			shift = 2 - 2*t.place
		}
		for k, tip := range t.tips {
			if drawn[k] = byte(t.states[tip] >> shift & 3); y.bases[k] == missing {
				drawn[k] = missing
			}
		}
		if !t.isOfKind(drawn, kind) {
			continue
		}
		logRatio, err := t.logRatioOf(drawn)
		if err != nil {
			return err
		}
		t.count(logRatio, observed)
	}
	return nil
}

// prepare sets the probe's solvers to this trial's two distributions.
func (t *trial) prepare(y *column) (*sites.Steps, error) {
	null, err := t.nullOf(y)
	if err != nil {
		return nil, err
	}
	t.site.Reset(null, t.data)
	t.free.Reset(null, t.data)
	if _, err := t.siteLikelihood(&t.free, nil); err != nil {
		return nil, err
	}
	t.logGiven, err = t.pairLikelihood(&t.tied, t.beside(nil))
	return null.NewSteps(), err
}

func (t *trial) count(logRatio, observed float64) {
	const tie = 1e-6
	const largest = 600 // keeps a weight above 0
	weight := 1 / (1 + math.Exp(min(logRatio, largest)))
	if t.ofKind += weight; logRatio >= observed-tie {
		t.asLarge += weight
	}
}

func (t *trial) logRatioOf(y []byte) (float64, error) {
	if logRatio, known := t.logRatios[string(y)]; known {
		return logRatio, nil
	}
	together, err := t.pairLikelihood(&t.pair, t.beside(y))
	if err != nil {
		return 0, err
	}
	alone, err := t.siteLikelihood(&t.site, y)
	t.logRatios[string(y)] = together - t.logGiven - alone
	return together - t.logGiven - alone, err
}
