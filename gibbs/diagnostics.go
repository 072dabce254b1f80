package gibbs

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"rnamf/branching"
)

const (
	// A chain has from half this many batches up to this many.
	mostBatches = 16
	// A state that takes less of the time than this is seen too seldom to diagnose.
	leastShare = 0.05
	// largestRHat stands in for the infinity of chains that are each stuck somewhere else.
	largestRHat = 1000
	// mostGain is the most effective samples that a sweep is credited with.
	mostGain = 10
)

// Diagnostics gives the worst of some quantities: each component's number of jumps, and its time in each
// common state, over the whole tree.
type Diagnostics struct {
	RHat float64 `json:"r_hat"` // the largest split R-hat, which is not rank-normalised
	// EffectiveSize is the least number of independent draws that would be as precise, by batch means.
	EffectiveSize float64 `json:"effective_size"`
}

// Good reports whether R-hat is at most 1.05 and the effective size at least 100.
func (d Diagnostics) Good() bool { return d.RHat <= 1.05 && d.EffectiveSize >= 100 }

func (d Diagnostics) worse(other Diagnostics) Diagnostics {
	return Diagnostics{RHat: max(d.RHat, other.RHat), EffectiveSize: min(d.EffectiveSize, other.EffectiveSize)}
}

type moments struct{ Sum, Squares float64 }

// batch is the sums over consecutive samples of each component's statistics on the whole tree.
type batch struct {
	Samples float64
	Totals  []branching.Statistics // as expected
	Paths   [][]moments            // as drawn: the time in each state, and last the number of jumps
}

func newBatch(n *branching.Network) (b batch) {
	for _, c := range n.Components {
		b.Totals = append(b.Totals, branching.NewStatistics(len(c.States)))
		b.Paths = append(b.Paths, make([]moments, len(c.States)+1))
	}
	return b
}

func (b *batch) add(other batch) {
	b.Samples += other.Samples
	for c, totals := range other.Totals {
		b.Totals[c].Add(1, totals)
		for k, m := range other.Paths[c] {
			b.Paths[c][k].Sum += m.Sum
			b.Paths[c][k].Squares += m.Squares
		}
	}
}

// StandardError returns the Monte Carlo standard error, by batch means, of a linear function of a
// component's statistics summed over the tree.
func (r *Result) StandardError(component int, linear func(branching.Statistics) float64) float64 {
	_, se := r.meanAndError(component, linear)
	return se
}

func (r *Result) meanAndError(component int, linear func(branching.Statistics) float64) (mean, se float64) {
	means := make([]float64, 0, mostBatches*len(r.batches))
	sizes := make([]float64, 0, cap(means))
	for _, chain := range r.batches {
		for _, b := range chain {
			means = append(means, linear(b.Totals[component])/b.Samples)
			sizes = append(sizes, b.Samples)
		}
	}
	mean, variance := stat.PopMeanVariance(means, sizes)
	return mean, math.Sqrt(max(0, variance) / float64(len(means)-1))
}

// precise reports whether the standard errors of the counts add up to little: under a share of the counts
// themselves, or under a small part of one jump.
func (r *Result) precise() bool {
	const share, jumps = 0.025, 0.05
	var counts, errors float64
	for component, totals := range r.batches[0][0].Totals {
		for cell := range totals.Counts {
			mean, se := r.meanAndError(component, func(s branching.Statistics) float64 { return s.Counts[cell] })
			counts += mean
			errors += se
		}
	}
	return errors <= max(share*counts, jumps)
}

// spread returns the mean and the variance of one of a component's quantities over the paths of some batches.
func spread(batches []batch, component, quantity int) (mean, variance float64) {
	var n float64
	var sums moments
	for _, b := range batches {
		n += b.Samples
		sums.Sum += b.Paths[component][quantity].Sum
		sums.Squares += b.Paths[component][quantity].Squares
	}
	return sums.Sum / n, max(0, sums.Squares-sums.Sum*sums.Sum/n) / max(1, n-1)
}

// diagnose sets the spread of the estimates, between half chains and between batches, against that of the paths:
//
//	R-hat² = 1 + Var(half chain's mean)/Var(path within a half),  effective size = Var(path)/se²
func (r *Result) diagnose(component int, treeLength float64) Diagnostics {
	all := slices.Concat(r.batches...)
	worst := Diagnostics{RHat: 1, EffectiveSize: math.Inf(1)}
	states := len(all[0].Totals[component].Dwell)
	for quantity := range states + 1 {
		value := func(s branching.Statistics) float64 {
			if quantity < states {
				return s.Dwell[quantity]
			}
			return floats.Sum(s.Counts)
		}
		mean, variance := spread(all, component, quantity)
		if variance <= 1e-9*mean*mean || quantity < states && mean < leastShare*treeLength {
			continue
		}
		var means, variances []float64
		for _, chain := range r.batches {
			for _, half := range [][]batch{chain[:len(chain)/2], chain[len(chain)/2:]} {
				var sum, samples float64
				for _, b := range half {
					sum += value(b.Totals[component])
					samples += b.Samples
				}
				_, within := spread(half, component, quantity)
				means = append(means, sum/samples)
				variances = append(variances, within)
			}
		}
		rHat := math.Sqrt(1 + stat.Variance(means, nil)/max(stat.Mean(variances, nil), 1e-300))
		se := r.StandardError(component, value)
		worst = worst.worse(Diagnostics{RHat: min(rHat, largestRHat), EffectiveSize: variance / (se * se)})
	}
	return worst
}
