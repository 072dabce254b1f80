package treesearch

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// A tree's lag is how far it is behind the best in a resampling, in log-likelihood and for data of the real size.
// Lags are counted in bins: the first is for 0, the second reaches leastLag, and each further one 9% more, up to 600,000.
const (
	leastLag       = 0.01
	binsInDoubling = 8
	lagBins        = 210
)

// lagTally counts one tree's resamplings by scale and bin.
type lagTally [len(scales)][lagBins]int32

func (t *lagTally) add(scale int, behind float64) {
	bin := 0
	if behind > 0 {
		doublings := math.Log2(max(1, behind/scales[scale]/leastLag))
		bin = 1 + int(min(lagBins-2, math.Ceil(binsInDoubling*doublings)))
	}
	t[scale][bin]++
}

func (t *lagTally) winShare() float64 { return float64(t[0][0]) / resamplings }

// leastWins at scale 1 are enough to fit, with the many more at the smaller scales. Of 2, 5, 10 and 20, this agreed best
// with IQ-TREE.
const leastWins = 5

// pValue is that of the approximately unbiased test. A tree that seldom wins leaves too little to fit. As in CONSEL
// (Shimodaira and Hasegawa 2001), a small lag then counts as a win: here the least that gives it leastWins. That tests a
// wider hypothesis, and so bounds the p-value from above, as the one of the SH test does.
func (t *lagTally) pValue(sh float64) float64 {
	var wins [len(scales)]float64
	bins := 0
	for ; wins[0] < leastWins; bins++ {
		for scale := range wins {
			wins[scale] += float64(t[scale][bins])
		}
	}
	floats.Scale(1.0/resamplings, wins[:])
	p := unbiased(wins[:])
	if bins > 1 {
		return min(p, sh)
	}
	return p
}

// unbiased fits a distance d and a curvature c to the shares of wins at the scales r, by weighted least squares:
//
//	z·√r = d·r + c,  where z = Φ⁻¹(1 - share),  and then p = 1 - Φ(d - c)
//
// A tree that all but always wins keeps its share at scale 1.
func unbiased(shares []float64) float64 {
	const leastLosses = 5
	if (1-shares[0])*resamplings < leastLosses {
		return shares[0]
	}
	var rs, ys, weights []float64
	for scale, share := range shares {
		if share <= 0 || share >= 1 {
			continue
		}
		r, z := scales[scale], distuv.UnitNormal.Quantile(1-share)
		density := distuv.UnitNormal.Prob(z)
		rs = append(rs, r)
		ys = append(ys, z*math.Sqrt(r))
		weights = append(weights, resamplings*density*density/(share*(1-share)*r))
	}
	if len(rs) < 2 {
		return shares[0]
	}
	curvature, distance := stat.LinearRegression(rs, ys, weights, false)
	return distuv.UnitNormal.Survival(distance - curvature)
}

// leastPValue is what the strongest case of any one rival against a tree can bear. The fit above takes a lag for a sum of
// many small terms, and where it comes from one or two sites, it mistakes their skew for evidence. A rival that is ahead
// by Δ, with a standard error of σ, shows no more than the test of Kishino and Hasegawa (1989) says, nor than the
// likelihood ratio would if one length were all that it had gained:
//
//	p = 1 - Φ(z),  where z = max over the rivals of min(Δ/σ, √(2Δ)),  or 0 if none is ahead
func leastPValue(byUnit [][]float64, tree int, sizes strata) float64 {
	z := 0.0
	differences := make([]float64, len(byUnit[tree]))
	for _, rival := range byUnit {
		floats.SubTo(differences, rival, byUnit[tree])
		if ahead := floats.Sum(differences); ahead > 0 {
			variance := 0.0
			for _, run := range sizes.of(differences) {
				variance += varianceOfSum(run)
			}
			z = max(z, min(ahead/math.Sqrt(variance), math.Sqrt(2*ahead)))
		}
	}
	return distuv.UnitNormal.Survival(z)
}

// varianceOfSum is that of as many values drawn from these.
func varianceOfSum(values []float64) float64 {
	if len(values) == 0 {
		return 0
	}
	return float64(len(values)) * max(0, stat.PopVariance(values, nil))
}
