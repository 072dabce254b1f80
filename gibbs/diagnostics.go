package gibbs

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"rnamf/branching"
)

const (
	batchesEach = 10
	// A state that takes less of the time than this is seen too seldom to diagnose.
	leastShare = 0.05
	// largestRHat stands in for the infinity of chains that are each stuck somewhere else.
	largestRHat = 1000
)

// Diagnostics gives the worst of some quantities: each component's number of jumps, and its time in each
// common state, over the whole tree.
type Diagnostics struct {
	RHat          float64 `json:"r_hat"`          // the largest split R-hat
	EffectiveSize float64 `json:"effective_size"` // the least, by batch means
}

// Good reports whether R-hat is at most 1.05 and the effective size at least 100.
func (d Diagnostics) Good() bool { return d.RHat <= 1.05 && d.EffectiveSize >= 100 }

// batch is the sums over consecutive samples of each component's statistics on the whole tree.
type batch struct {
	samples float64
	totals  []branching.Statistics
	squares [][]float64 // of the time in each state, and last of the number of jumps
}

func newBatches(n *branching.Network, samples int) []batch {
	batches := make([]batch, min(batchesEach, samples&^1))
	for i := range batches {
		for _, c := range n.Components {
			batches[i].totals = append(batches[i].totals, branching.NewStatistics(len(c.States)))
			batches[i].squares = append(batches[i].squares, make([]float64, len(c.States)+1))
		}
	}
	return batches
}

// StandardError returns the Monte Carlo standard error, by batch means, of a linear function of a
// component's statistics summed over the tree.
func (r *Result) StandardError(component int, linear func(branching.Statistics) float64) float64 {
	var means, sizes []float64
	for _, chain := range r.batches {
		for _, b := range chain {
			means, sizes = append(means, linear(b.totals[component])/b.samples), append(sizes, b.samples)
		}
	}
	return math.Sqrt(max(0, stat.PopVariance(means, sizes)) / float64(len(means)-1))
}

func (r *Result) diagnose(treeLength float64) Diagnostics {
	all := slices.Concat(r.batches...)
	worst := Diagnostics{RHat: 1}
	for _, b := range all {
		worst.EffectiveSize += b.samples
	}
	for component, squares := range all[0].squares {
		for k := range squares {
			isDwell := k < len(squares)-1
			value := func(s branching.Statistics) float64 {
				if isDwell {
					return s.Dwell[k]
				}
				return floats.Sum(s.Counts)
			}
			moments := func(batches []batch) (n, mean, variance float64) {
				for _, b := range batches {
					n, mean, variance = n+b.samples, mean+value(b.totals[component]), variance+b.squares[component][k]
				}
				return n, mean / n, max(0, variance-mean*mean/n) / (n - 1)
			}
			n, mean, variance := moments(all)
			if variance <= 1e-9*mean*mean || isDwell && mean < leastShare*treeLength {
				continue
			}
			var means, variances []float64
			for _, chain := range r.batches {
				for half := range slices.Chunk(chain, len(chain)/2) {
					_, m, v := moments(half)
					means, variances = append(means, m), append(variances, v)
				}
			}
			length := n / float64(len(means))
			rHat := math.Sqrt((length-1)/length + stat.Variance(means, nil)/stat.Mean(variances, nil))
			se := r.StandardError(component, value)
			worst.RHat, worst.EffectiveSize = max(worst.RHat, min(rHat, largestRHat)), min(worst.EffectiveSize, variance/(se*se))
		}
	}
	return worst
}
