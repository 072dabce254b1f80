package treesearch

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"rnamf/internal/numeric/parallel"
)

// resamplings is how many there are at each scale.
const resamplings = 10_000

// scales are the sizes of the resampled data over that of the real ones, as in Shimodaira (2002). The first is 1.
var scales = []float64{1, 0.5, 0.6, 0.7, 0.8, 0.9, 1.1, 1.2, 1.3, 1.4}

// testRivals takes the log-likelihoods by tree and unit, of which some first units are pairs. It resamples those
// and fits nothing again (the RELL method of Kishino, Miyata and Hasegawa 1990).
func testRivals(ctx context.Context, byUnit [][]float64, pairs int, settings Settings) ([]Rival, error) {
	rivals, totals := make([]Rival, len(byUnit)), make([]float64, len(byUnit))
	for k := range totals {
		totals[k] = floats.Sum(byUnit[k])
	}
	wins := make([][]float64, len(scales)) // by scale and tree: the share of resamplings in which none is better
	err := parallel.Each(ctx, settings.Threads, len(scales), func(ctx context.Context, _, scale int) error {
		rng := rand.New(rand.NewPCG(settings.Seed, uint64(scale)))
		wins[scale] = make([]float64, len(rivals))
		counts, drawn := make([]float64, len(byUnit[0])), make([]float64, len(rivals))
		for range resamplings {
			drawCounts(counts[:pairs], scales[scale], rng)
			drawCounts(counts[pairs:], scales[scale], rng)
			for k := range drawn {
				drawn[k] = floats.Dot(counts, byUnit[k])
			}
			best := floats.Max(drawn)
			for k, value := range drawn {
				if value == best {
					wins[scale][k]++
				}
			}
			if scale == 0 {
				countSH(rivals, totals, drawn)
			}
			if err := ctx.Err(); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	for k := range rivals {
		shares := make([]float64, len(scales))
		for scale := range scales {
			shares[scale] = wins[scale][k] / resamplings
		}
		rivals[k].Bootstrap, rivals[k].AU = shares[0], unbiased(shares)
		rivals[k].LogLikelihood = totals[k]
		rivals[k].SH /= resamplings
	}
	return rivals, nil
}

// drawCounts sets how often each unit is drawn. The number of draws is rounded at random, so that its mean is exact.
func drawCounts(counts []float64, scale float64, rng *rand.Rand) {
	clear(counts)
	for range int(scale*float64(len(counts)) + rng.Float64()) {
		counts[rng.IntN(len(counts))]++
	}
}

// countSH counts the trees that lag as far behind the best in one resampling as they really do, once all have been
// centred so as to be equally good. It spoils drawn.
func countSH(rivals []Rival, totals, drawn []float64) {
	floats.Sub(drawn, totals)
	bestDrawn, bestTotal := floats.Max(drawn), floats.Max(totals)
	for k := range rivals {
		if bestDrawn-drawn[k] >= bestTotal-totals[k] {
			rivals[k].SH++
		}
	}
}

// unbiased fits a distance d and a curvature c to the shares of wins at the scales r, by weighted least squares:
//
//	z·√r = d·r + c,  where z = Φ⁻¹(1 - share),  and then p = 1 - Φ(d - c)
//
// A tree that all but always wins or loses gives too little to fit, and keeps its share at scale 1.
func unbiased(shares []float64) float64 {
	const leastCount = 5
	var rs, ys, weights []float64
	for scale, share := range shares {
		if min(share, 1-share)*resamplings >= leastCount {
			r, z := scales[scale], distuv.UnitNormal.Quantile(1-share)
			density := distuv.UnitNormal.Prob(z)
			rs, ys = append(rs, r), append(ys, z*math.Sqrt(r))
			weights = append(weights, resamplings*density*density/(share*(1-share)*r))
		}
	}
	if len(rs) < 2 || !slices.Contains(rs, 1) {
		return shares[0]
	}
	curvature, distance := stat.LinearRegression(rs, ys, weights, false)
	return distuv.UnitNormal.Survival(distance - curvature)
}
