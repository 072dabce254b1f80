package support

import (
	"math"
	"math/rand/v2"
	"slices"

	"rnamf/internal/solver/sites"
	"rnamf/rnamodel"
)

// Draws of each sort in a first look at a pair, and in all if it is close to significant.
const (
	firstDraws = 150
	mostDraws  = 1500
)

// drawsAtOnce bounds the memory of a large tree's draws.
const drawsAtOnce = 450

// pValue holds each column in turn, and redraws the other. Each way gives a p-value, and this is their mean.
// By theorem only twice a mean of p-values is one. The mean itself errs on the safe side in simulations.
func (p *probe) pValue(pair rnamodel.Pair, share float64) (float64, error) {
	source := rand.NewPCG(p.Seed, uint64(pair.Five)<<32|uint64(pair.Three))
	trials := []*trial{{probe: p, sites: pair, place: 0}, {probe: p, sites: pair, place: 1}}
	var value float64
	for _, draws := range []int{firstDraws, mostDraws - firstDraws} {
		for _, t := range trials {
			if err := t.run(source, draws); err != nil {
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

func (t *trial) run(source *rand.PCG, draws int) error {
	y, x := t.columnAt(t.place), t.columnAt(1-t.place)
	null, logGiven, err := t.prepare(y)
	if err != nil {
		return err
	}
	columns, times := t.draw(source, y, null, draws)
	if t.ofKind == 0 {
		times[0]++
	}
	together, err := t.likelihoods(t.pairBulk, columns, t.place, x.bases)
	if err != nil {
		return err
	}
	alone, err := t.likelihoods(null.NewBulk(), columns, 0, nil)
	if err != nil {
		return err
	}
	for k := range columns {
		t.count(times[k], together[k]-logGiven-alone[k], together[0]-logGiven-alone[0])
	}
	return nil
}

// prepare sets the probe's solvers to this trial's two distributions. It returns the first, and ln P(x | paired).
func (t *trial) prepare(y *column) (null *sites.Model, logGiven float64, err error) {
	if null, err = t.nullOf(y); err != nil {
		return nil, 0, err
	}
	t.free.Reset(null, t.data)
	if _, err := t.siteLikelihood(&t.free, nil); err != nil {
		return nil, 0, err
	}
	logGiven, err = t.pairLikelihood(&t.tied, t.beside(nil))
	return null, logGiven, err
}

// tally is y, and then the other columns of its kind that were drawn, with how often each came.
type tally struct {
	columns [][]byte
	times   []float64
	indexOf map[string]int
}

func (y *tally) add(bases []byte, times float64) {
	index, isKnown := y.indexOf[string(bases)]
	if !isKnown {
		index = len(y.columns)
		y.indexOf[string(bases)] = index
		y.columns = append(y.columns, slices.Clone(bases))
		y.times = append(y.times, 0)
	}
	y.times[index] += times
}

// draw takes some draws from each distribution.
func (t *trial) draw(source *rand.PCG, y *column, null *sites.Model, draws int) (columns [][]byte, times []float64) {
	drawn, nullSteps := tally{indexOf: map[string]int{}}, null.NewSteps()
	drawn.add(y.bases, 0)
	bases := slices.Clone(y.bases)
	keep := func(byTip [][]uint8, shift int) { // of y's base in a state
		for _, k := range t.ofKindOf(y, byTip, shift) {
			for tip, states := range byTip {
				if bases[tip] != missing {
					bases[tip] = states[k] >> shift & 3
				}
			}
			drawn.add(bases, 1)
		}
	}
	for ; draws > 0; draws -= drawsAtOnce {
		keep(t.drawer.Draw(&t.free, nullSteps, min(draws, drawsAtOnce), source), 0)
		keep(t.drawer.Draw(&t.tied, t.pairSteps, min(draws, drawsAtOnce), source), 2-2*t.place)
	}
	return drawn.columns, drawn.times
}

func (t *trial) count(times, logRatio, observed float64) {
	const tie = 1e-6
	const largest = 600 // keeps a weight above 0
	weight := times / (1 + math.Exp(min(logRatio, largest)))
	if t.ofKind += weight; logRatio >= observed-tie {
		t.asLarge += weight
	}
}
