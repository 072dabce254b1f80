package treesearch

import (
	"context"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/numeric/parallel"
)

// resamplings is how many there are at each scale.
const resamplings = 10_000

// scales are the sizes of the resampled data over that of the real ones, as in Shimodaira (2002). The first is 1.
var scales = [...]float64{1, 0.5, 0.6, 0.7, 0.8, 0.9, 1.1, 1.2, 1.3, 1.4}

// strata are the sizes of runs of units, each of which is resampled within itself.
type strata []int

func (s strata) of(units []float64) (runs [][]float64) {
	for _, size := range s {
		runs = append(runs, units[:size])
		units = units[size:]
	}
	return runs
}

// testRivals takes the log-likelihoods by tree and unit. It resamples those
// and fits nothing again (the RELL method of Kishino, Miyata and Hasegawa 1990).
func testRivals(ctx context.Context, byUnit [][]float64, sizes strata, settings Settings) ([]Rival, error) {
	rivals, totals := make([]Rival, len(byUnit)), make([]float64, len(byUnit))
	for k := range totals {
		totals[k] = floats.Sum(byUnit[k])
	}
	tallies := make([]lagTally, len(rivals))
	err := parallel.Each(ctx, settings.Threads, len(scales), func(ctx context.Context, _, scale int) error {
		rng := rand.New(rand.NewPCG(settings.Seed, uint64(scale)))
		counts, drawn := make([]float64, len(byUnit[0])), make([]float64, len(rivals))
		runs := sizes.of(counts)
		for range resamplings {
			for _, run := range runs {
				drawCounts(run, scales[scale], rng)
			}
			for k := range drawn {
				drawn[k] = floats.Dot(counts, byUnit[k])
			}
			best := floats.Max(drawn)
			for k, value := range drawn {
				tallies[k].add(scale, best-value)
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
		r := &rivals[k]
		r.LogLikelihood = totals[k]
		r.Bootstrap = tallies[k].winShare()
		r.SH /= resamplings
		r.AU = max(tallies[k].pValue(r.SH), leastPValue(byUnit, k, sizes))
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
