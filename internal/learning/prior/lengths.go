package prior

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/optim"
)

// lengthMeans are about threefold apart, but for the first, which stands for sequences that do not differ.
var lengthMeans = []float64{1e-5, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1}

// learnLengths finds the mixture under which each branch is best predicted from the others of its family.
// Every family counts alike, so that a few large ones do not decide it.
func learnLengths(families [][]optim.BranchEvidence) (best optim.LengthMixture) {
	const steps = 12
	bestScore := math.Inf(-1)
	for _, concentration := range []float64{0.5, 1, 2, 4, 8} {
		even := slices.Repeat([]float64{1 / float64(len(lengthMeans))}, len(lengthMeans))
		mixture := optim.LengthMixture{Means: lengthMeans, Weights: even, Concentration: concentration}
		for range steps {
			weights, score := reweigh(mixture, families)
			if score > bestScore {
				best, bestScore = mixture, score
			}
			mixture.Weights = weights
		}
	}
	return best
}

// leastWeight lets a family take any mean, however rare.
const leastWeight = 0.005

// reweigh returns the mean membership of a family's branches, and their mean score, each averaged over the families.
func reweigh(mixture optim.LengthMixture, families [][]optim.BranchEvidence) (weights []float64, score float64) {
	weights = slices.Repeat([]float64{leastWeight}, len(mixture.Means))
	for _, evidence := range families {
		share := 1 / float64(len(families)*len(evidence))
		memberships, logScore := mixture.Memberships(evidence)
		for _, membership := range memberships {
			floats.AddScaled(weights, share, membership)
		}
		score += share * logScore
	}
	floats.Scale(1/floats.Sum(weights), weights)
	return weights, score
}
