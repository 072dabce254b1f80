// Package stretch turns a share of bootstrap replicates, which is too cautious, into a support.
package stretch

import "gonum.org/v1/gonum/stat/distuv"

// Factor is by how much. docs/validation.md says how each was chosen.
type Factor float64

// The factors.
const (
	OneGene Factor = 2.7 // 73% of the replicates give 95, which is near the 70% of Hillis and Bull (1993)
	Parts   Factor = 1.6 // 85% do, as for IQ-TREE's ultrafast bootstrap on simulated genes
)

// For returns that of a search.
func For(hasParts bool) Factor {
	if hasParts {
		return Parts
	}
	return OneGene
}

// Support returns a percentage, rounded down. Only all replicates give 100. Above one half:
//
//	support = Φ(factor · Φ⁻¹(share))
func (f Factor) Support(share float64) int {
	const rounding = 1e-9
	stretched := distuv.UnitNormal.CDF(float64(f) * distuv.UnitNormal.Quantile(share))
	if share < 1 {
		stretched = min(stretched, 0.99)
	}
	return int(100*max(min(share, 0.5), stretched) + rounding)
}

// PercentFor returns the least whole percentage of the replicates that gives a support.
func (f Factor) PercentFor(support int) (percent int) {
	for f.Support(float64(percent)/100) < support {
		percent++
	}
	return percent
}
