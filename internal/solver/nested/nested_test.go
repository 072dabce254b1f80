package nested

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
)

type problem struct {
	pairs  *Pairs
	scores []Roles
	loops  Loops
}

func randomProblem(seed uint64, sites, candidates, longest int) problem {
	rng := rand.New(rand.NewPCG(seed, 1))
	isCandidate := map[[2]int]bool{}
	for len(isCandidate) < candidates {
		i := rng.IntN(sites)
		j := i + 1 + rng.IntN(longest)
		for run := 1 + rng.IntN(3); run > 0 && i < j && j < sites; run, i, j = run-1, i+1, j-1 {
			isCandidate[[2]int{i, j}] = true
		}
	}
	p := problem{pairs: &Pairs{}, loops: make(Loops, LoopScores)}
	for i := range sites {
		for j := range sites {
			if isCandidate[[2]int{i, j}] {
				p.pairs.Add(i, j)
				var scores Roles
				for role := range scores {
					scores[role] = rng.NormFloat64()
				}
				p.scores = append(p.scores, scores)
			}
		}
	}
	p.pairs.Close(sites)
	for k := range p.loops {
		p.loops[k] = rng.NormFloat64()
	}
	p.loops[JunctionSite] = -0.1
	return p
}

func (p problem) sum(t *testing.T, threads int) *Ensemble {
	e := &Ensemble{}
	if err := e.Sum(t.Context(), p.pairs, slices.Clone(p.scores), p.loops, threads); err != nil {
		t.Fatal(err)
	}
	return e
}

// structures lists every nested set of candidates, each in order.
func (p problem) structures() [][]int {
	all := [][]int{nil}
	for c := range p.pairs.Len() {
		i, j := p.pairs.At(c)
		for _, s := range all {
			if !slices.ContainsFunc(s, func(earlier int) bool {
				k, l := p.pairs.At(earlier)
				return k == i || l >= i && l <= j
			}) {
				all = append(all, append(slices.Clone(s), c))
			}
		}
	}
	return all
}

// branchesIn returns the outermost pairs of a structure between two sites.
func (p problem) branchesIn(s []int, after, before int) (branches []int) {
	for _, c := range s {
		if i, j := p.pairs.At(c); i > after && j < before {
			branches, after = append(branches, c), j
		}
	}
	return branches
}

// weight scores a structure loop by loop, with no recursion over sites.
func (p problem) weight(s []int) float64 {
	weight := 1.0
	for _, c := range p.branchesIn(s, -1, p.pairs.Sites()) {
		weight *= math.Exp(p.scores[c][Branches])
	}
	for _, c := range s {
		i, j := p.pairs.At(c)
		branches := p.branchesIn(s, i, j)
		if len(branches) == 0 {
			weight *= math.Exp(p.scores[c][ClosesHairpin] + p.loops[HairpinIndex(j-i-1)])
			continue
		}
		asJunction, unpaired := p.scores[c][ClosesJunction], j-i-1
		for _, branch := range branches {
			k, l := p.pairs.At(branch)
			asJunction += p.scores[branch][Branches]
			unpaired -= l - k + 1
		}
		loop := math.Exp(asJunction + float64(unpaired)*p.loops[JunctionSite])
		k, l := p.pairs.At(branches[0])
		switch left, right, inner := k-i-1, j-l-1, p.scores[branches[0]]; {
		case len(branches) > 1 || unpaired > LongestInterior:
		case unpaired == 0:
			loop += math.Exp(p.scores[c][Stacks])
		case left == 0 || right == 0:
			loop += math.Exp(p.scores[c][ClosesBulge] + inner[InBulge] + p.loops[InteriorIndex(left, right)])
		default:
			loop += math.Exp(p.scores[c][ClosesInterior] + inner[InInterior] + p.loops[InteriorIndex(left, right)])
		}
		weight *= loop
	}
	return weight
}

func TestSumsAreThoseOverEveryStructure(t *testing.T) {
	for seed, size := range []struct{ sites, candidates, longest int }{{10, 45, 9}, {16, 40, 15}, {45, 24, 44}, {60, 26, 59}, {30, 20, 9}} {
		p := randomProblem(uint64(seed), size.sites, size.candidates, size.longest)
		total, byPair := 0.0, make([]float64, p.pairs.Len())
		for _, s := range p.structures() {
			weight := p.weight(s)
			total += weight
			for _, c := range s {
				byPair[c] += weight
			}
		}
		e := p.sum(t, 1)
		if math.Abs(e.LogSum-math.Log(total)) > 1e-10 {
			t.Errorf("%v: the log of the sum is %v, and by enumeration %v", size, e.LogSum, math.Log(total))
		}
		probabilities, _ := e.Probabilities(t.Context())
		for c, got := range probabilities {
			if want := byPair[c] / total; math.Abs(got-want) > 2e-5 {
				t.Errorf("%v: pair %d has %v, and by enumeration %v", size, c, got, want)
			}
		}
	}
}

func TestCountsAreTheGradient(t *testing.T) {
	p := randomProblem(7, 40, 90, 39)
	counts, _ := p.sum(t, 1).Counts(t.Context(), 0)
	check := func(score *float64, count float64) {
		const step = 1e-5
		*score += step
		above := p.sum(t, 1).LogSum
		*score -= 2 * step
		slope := (above - p.sum(t, 1).LogSum) / (2 * step)
		if *score += step; math.Abs(slope-count) > 1e-6 {
			t.Errorf("a count is %v where the slope is %v", count, slope)
		}
	}
	for c := range p.scores {
		for role := range RoleCount {
			check(&p.scores[c][role], counts.Roles[c][role])
		}
	}
	for k := range p.loops {
		check(&p.loops[k], counts.Loops[k])
	}
}

func TestLongHelicesDoNotOverflow(t *testing.T) {
	const pairs, score = 600, 12.0
	p := problem{pairs: &Pairs{}, loops: make(Loops, LoopScores)}
	for i := range pairs {
		p.pairs.Add(i, 2*pairs+3-i)
		p.scores = append(p.scores, Roles{Stacks: score, ClosesHairpin: score, ClosesInterior: -50, ClosesJunction: -50})
	}
	p.pairs.Close(3 * pairs)
	e := p.sum(t, 1)
	probabilities, _ := e.Probabilities(t.Context())
	if !(math.Abs(e.LogSum-pairs*score) < 0.01) || !(slices.Min(probabilities) > 0.999) || slices.Max(probabilities) > 1+1e-9 {
		t.Errorf("the log of the sum is %v, with probabilities from %v to %v", e.LogSum, slices.Min(probabilities), slices.Max(probabilities))
	}
}

func TestThreadsAndUsedMemoryChangeNothing(t *testing.T) {
	p := randomProblem(3, 700, 90_000, 699)
	one, _ := p.sum(t, 1).Probabilities(t.Context())
	used := randomProblem(4, 750, 95_000, 749).sum(t, 3)
	_, _ = used.Probabilities(t.Context())
	_ = used.Sum(t.Context(), p.pairs, p.scores, p.loops, 3)
	many, _ := used.Probabilities(t.Context())
	if !slices.Equal(one, many) {
		t.Error("one thread and three give different probabilities")
	}
}

func TestHairpinClassesGrowWithTheLogarithm(t *testing.T) {
	for length, class := range map[int]int{3: 3, 12: 12, 13: 13, 25: 16, 49: 19, 5000: hairpinClasses - 1} {
		if got := HairpinIndex(length); got != class {
			t.Errorf("length %d has class %d, not %d", length, got, class)
		}
	}
}

func TestBytesIsAboutWhatASumTakes(t *testing.T) {
	p := randomProblem(5, 500, 20_000, 499)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, _ = p.sum(t, 1).Probabilities(t.Context())
	runtime.ReadMemStats(&after)
	if ratio := p.pairs.Bytes() / float64(after.TotalAlloc-before.TotalAlloc); ratio < 0.8 || ratio > 1.2 {
		t.Errorf("the estimate is %v times what was allocated", ratio)
	}
}

func TestEachInteriorLoopHasAScoreOfItsOwn(t *testing.T) {
	isTaken := map[int]bool{JunctionSite: true, HairpinIndex(5000): true}
	for left := range LongestInterior + 1 {
		for right := range LongestInterior + 1 - left {
			index := InteriorIndex(left, right)
			if isTaken[index] || index < hairpinClasses || index >= LoopScores {
				t.Fatalf("a loop of %d and %d sites has the index %d", left, right, index)
			}
			isTaken[index] = true
		}
	}
}
