package nested

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// requiring returns the problem in which some of the candidates are required, and the first index of each of its own.
func (p problem) requiring(required []int) (own problem, from []int) {
	partners, fitting := slices.Repeat([]int{-1}, p.pairs.Sites()), &Pairs{}
	for _, c := range required {
		i, j := p.pairs.At(c)
		partners[i], partners[j] = j, i
	}
	for c := range p.pairs.Len() {
		i, j := p.pairs.At(c)
		crosses := slices.ContainsFunc(partners[i:j], func(k int) bool { return k >= 0 && (k < i || k > j) })
		if partners[i] < 0 && partners[j] < 0 && !crosses {
			fitting.Add(i, j)
		}
	}
	fitting.Close(p.pairs.Sites())
	own = problem{pairs: new(Require(fitting, partners)), loops: p.loops}
	for c := range own.pairs.Len() {
		first, _ := p.pairs.Find(own.pairs.At(c))
		from = append(from, first)
		own.scores = append(own.scores, p.scores[first])
	}
	return own, from
}

func TestSumsWithRequiredPairsAreThoseOverTheStructuresThatHaveThem(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for seed, size := range []struct{ sites, candidates, longest int }{{10, 45, 9}, {16, 40, 15}, {45, 24, 44}, {30, 20, 9}} {
		p := randomProblem(uint64(seed), size.sites, size.candidates, size.longest)
		all := p.structures()
		for range 10 {
			required := slices.DeleteFunc(slices.Clone(all[rng.IntN(len(all))]), func(int) bool { return rng.IntN(2) == 0 })
			total, byPair := 0.0, make([]float64, p.pairs.Len())
			for _, s := range all {
				if slices.ContainsFunc(required, func(c int) bool { return !slices.Contains(s, c) }) {
					continue
				}
				weight := p.weight(s)
				total += weight
				for _, c := range s {
					byPair[c] += weight
				}
			}
			own, from := p.requiring(required)
			e := own.sum(t, 1)
			if math.Abs(e.LogSum-math.Log(total)) > 1e-10 {
				t.Errorf("%v with %v: the log of the sum is %v, and by enumeration %v", size, required, e.LogSum, math.Log(total))
			}
			probabilities, _ := e.Probabilities(t.Context())
			for c, got := range probabilities {
				if want := byPair[from[c]] / total; math.Abs(got-want) > 2e-5 {
					t.Errorf("%v with %v: pair %d has %v, and by enumeration %v", size, required, from[c], got, want)
				}
			}
		}
	}
}

func TestARequiredPairWithoutWeightIsAnError(t *testing.T) {
	p := randomProblem(1, 10, 5, 9)
	for role := range p.scores[0] {
		p.scores[0][role] = -400
	}
	own, _ := p.requiring([]int{0})
	if err := new(Ensemble).Sum(t.Context(), own.pairs, own.scores, own.loops, 1); !errors.Is(err, ErrVanishing) {
		t.Errorf("the error is %v", err)
	}
}
