package optim

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/engine"
)

// LengthMixture says how branch lengths vary. Each is exponential, with one of some means from all but 0 to 1.
// How common each mean is differs between families, as a Dirichlet distribution. So a family may have many branches
// near 0, or a densely sampled clade, and they say nothing of its long branches.
type LengthMixture struct {
	Means         []float64 `json:"means"`
	Weights       []float64 `json:"weights"`       // of the means, over all families
	Concentration float64   `json:"concentration"` // how many of a family's own branches count as much
}

// logMarginal is the logarithm of ∫ likelihood·β·exp(-βt) dt, with β for 1/mean. Up to a factor that is
//
//	β / (Sites + β)^(Changes + 1)
func (e BranchEvidence) logMarginal(mean float64) float64 {
	return -math.Log(mean) - (e.Changes+1)*math.Log(e.Sites+1/mean)
}

// membershipSweeps is enough for the counts of a family to settle.
const membershipSweeps = 30

// Memberships returns for each branch the probability of each mean. A branch takes the family's weights from
// the other branches (collapsed variational Bayes, as in Asuncion et al. 2009):
//
//	membership ∝ (Concentration·Weights + the other branches' memberships) · marginal likelihood
//
// logScore sums the logarithm of how well each branch is so predicted.
func (m LengthMixture) Memberships(evidence []BranchEvidence) (memberships [][]float64, logScore float64) {
	likelihoods, logScales := make([][]float64, len(evidence)), 0.0
	for b, e := range evidence {
		for _, mean := range m.Means {
			likelihoods[b] = append(likelihoods[b], e.logMarginal(mean))
		}
		top := slices.Max(likelihoods[b])
		for k, logLikelihood := range likelihoods[b] {
			likelihoods[b][k] = math.Exp(logLikelihood - top)
		}
		logScales += top
		memberships = append(memberships, make([]float64, len(m.Means)))
	}
	counts := make([]float64, len(m.Means))
	for range membershipSweeps {
		floats.ScaleTo(counts, m.Concentration, m.Weights)
		for _, membership := range memberships {
			floats.Add(counts, membership)
		}
		logScore = logScales
		for b, membership := range memberships { // all from the same counts, so that their order cannot matter
			floats.SubTo(membership, counts, membership)
			others := floats.Sum(membership)
			floats.Mul(membership, likelihoods[b])
			total := floats.Sum(membership)
			floats.Scale(1/total, membership)
			logScore += math.Log(total / others)
		}
	}
	return memberships, logScore
}

// LengthPrior is the mixture as it bears on one family: an exponential distribution for each branch, with a common factor
// on all lengths left free. That makes it compound Dirichlet (Rannala, Zhu and Yang 2012).
type LengthPrior struct {
	Rates []float64 // by branch, without the root
}

// PriorFor gives each branch the one exponential distribution under which its posterior mean is as under the mixture.
// A site changes at the rate unit.
//
//	rate = Σ membership·t·β / Σ membership·t,  where t = (Changes + 1)/(Sites + β) is the posterior mean under β
func (m LengthMixture) PriorFor(evidence []BranchEvidence, unit float64) *LengthPrior {
	prior := &LengthPrior{}
	memberships, _ := m.Memberships(evidence)
	for b, e := range evidence {
		var weighted, total float64
		for k, mean := range m.Means {
			rate := 1 / mean
			weight := memberships[b][k] / (e.Sites + rate)
			weighted += weight * rate
			total += weight
		}
		prior.Rates = append(prior.Rates, unit*weighted/total)
	}
	return prior
}

// factorSD is that of the logarithm of the common factor. It only matters where the sequences hardly differ, or
// are hardly related.
const factorSD = 0.8

// addTo adds the log-density of the logarithms of the lengths, in which the mode of a posterior is about its mean:
//
//	Σ ln(βt/mean) - (ln mean)² / 2·factorSD²,  where mean is that of βt
func (p *LengthPrior) addTo(point *Point, at place, g *engine.Gradient) {
	scaled := make([]float64, len(p.Rates))
	for b, rate := range p.Rates {
		scaled[b] = rate * at.tree.Nodes[b+1].Length
	}
	total := floats.Sum(scaled)
	mean := total / float64(len(scaled))
	deviation := math.Log(mean) / factorSD
	point.Value -= deviation * deviation / 2
	for b, length := range scaled {
		point.Value += math.Log(length / mean)
		g.ByLogLength[b+1] += 1 - length/mean - deviation/factorSD*length/total
		g.LengthInformation[b+1]++
	}
	g.Information.AddOuter(1, append(make([]float64, len(at.nearby)), 1/factorSD))
}
