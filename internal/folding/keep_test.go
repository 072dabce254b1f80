package folding

import (
	"fmt"
	"testing"

	"rnamf/internal/format/pairing"
	"rnamf/internal/model/census"
)

// A column is unpaired or has one of its partners, so the probabilities given each of those must mix to the plain ones.
func TestKeptPairsObeyTheLawOfTotalProbability(t *testing.T) {
	profile := NewProfile(census.Of(rowsOf("GGCGCAAGGCGCAUUGCGCCAAGCGCC")), nil, nil)
	columns := len(profile.Sites)
	fold := func(keep Keep) map[[2]int]float64 {
		job, _ := NewJob(t.Context(), profile, 0, 1)
		job.Keep = keep
		first, _ := keep.layers()
		from := job.given(first, keep.IsTaken)
		if _, err := job.likelyPairs(t.Context(), Learned().Nested, from); err != nil {
			t.Fatal(err)
		}
		probabilities, _ := job.ensemble.Probabilities(t.Context())
		byPair := map[[2]int]float64{}
		for c, p := range probabilities {
			i, j := from.At(c)
			byPair[[2]int{i, j}] = p
		}
		return byPair
	}
	plain := fold(Keep{})
	for _, column := range []int{2, 9, 17} {
		mixed, unpaired, partners := map[[2]int]float64{}, 1.0, 0
		add := func(weight float64, sites ...int) {
			keep := Keep{pairing.Open(columns), make([]bool, columns)}
			for k, site := range sites {
				keep.IsTaken[site] = true
				if len(sites) == 2 {
					keep.Partners[site] = sites[1-k]
				}
			}
			for pair, p := range fold(keep) {
				mixed[pair] += weight * p
			}
		}
		for pair, p := range plain {
			if pair[0] == column || pair[1] == column {
				add(p, pair[:]...)
				unpaired -= p
				partners++
			}
		}
		add(unpaired, column)
		if partners < 3 || unpaired > 0.9 {
			t.Errorf("column %d has %d partners, and is unpaired with %v", column, partners, unpaired)
		}
		for pair, p := range plain {
			near(t, fmt.Sprint("the probability of ", pair), mixed[pair], p, 1e-4)
		}
	}
}
