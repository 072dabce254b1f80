package compiled

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Stationary describes the stationary law P(x) = G²(x)/Z of a helix, summed over its pairs.
type Stationary struct {
	LogNormalizer float64      // ln Z
	Pairs         Surroundings // expected number of pairs in each state and surroundings
}

type kindLaw = [kinds]float64

// Helix returns the stationary law of a helix, by a forward and a backward pass along it.
func (s *Stem) Helix(pairs int) *Stationary {
	var own kindLaw // G² of a pair, summed by kind
	for x, g := range s.Root {
		own[KindOf[x]] += g * g
	}
	w := s.StackWeights(2)
	outside, logNormalizer := partialHelices(pairs, &own, func(far, near int) float64 { return w[far][near] })
	inside, _ := partialHelices(pairs, &own, func(far, near int) float64 { return w[near][far] })
	law := &Stationary{LogNormalizer: logNormalizer}
	var beside ByKinds // Σ over places of outside(u)·inside(v), each over its own total
	for k := range pairs {
		outer, inner := &outside[k], &inside[pairs-1-k]
		total := 0.0
		for kind, weight := range own {
			var fromOuter, fromInner float64
			for other := range kinds {
				fromOuter += outer[other] * w[other][kind]
				fromInner += inner[other] * w[kind][other]
			}
			total += fromOuter * weight * fromInner
		}
		for u := range kinds {
			floats.AddScaled(beside[u][:], outer[u]/total, inner[:])
		}
	}
	for x, kind := range KindOf {
		for u := range kinds {
			for v := range kinds {
				law.Pairs[x][u][v] = beside[u][v] * w[u][kind] * s.Root[x] * s.Root[x] * w[kind][v]
			}
		}
	}
	return law
}

// partialHelices returns, for 0 up to the given number of pairs, the law of the last one's kind. It also
// returns the logarithm of the total weight of them all.
func partialHelices(pairs int, own *kindLaw, stack func(far, near int) float64) (laws []kindLaw, logTotal float64) {
	laws = make([]kindLaw, pairs+1)
	laws[0][mismatch] = 1
	for n := range pairs {
		next := &laws[n+1]
		for near := range kinds {
			for far, p := range laws[n] {
				next[near] += p * stack(far, near) * own[near]
			}
		}
		total := floats.Sum(next[:])
		floats.Scale(1/total, next[:])
		logTotal += math.Log(total)
	}
	return laws, logTotal
}

// Mean returns the sum over the pairs of the expectation of a table.
func (law *Stationary) Mean(table *Surroundings) float64 {
	sum := 0.0
	for x := range states {
		for u := range kinds {
			sum += floats.Dot(law.Pairs[x][u][:], table[x][u][:])
		}
	}
	return sum
}

// SubstitutionRates is LeavingRates with a double change counted twice.
func (s *Stem) SubstitutionRates() *Surroundings {
	return s.weightedRates(func(x, y int) float64 {
		if x/4 != y/4 && x%4 != y%4 {
			return 2
		}
		return 1
	})
}
