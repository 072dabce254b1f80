package lattice

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

type problem struct {
	band    Band
	weights []Roles
	gaps    Gaps
}

// randomProblem has a whole band for even seeds, and else a ragged one.
func randomProblem(seed uint64) *problem {
	rng, p := rand.New(rand.NewPCG(seed, 1)), &problem{}
	rows, columns := 1+rng.IntN(7), 1+rng.IntN(7)
	p.band.Reset(rows, columns)
	for i := range rows {
		k := i * columns / rows
		p.band.Cover(i, k-rng.IntN(3), i, k+rng.IntN(3))
	}
	if seed%2 == 0 {
		p.band.Cover(0, 0, rows, columns)
	}
	p.band.Close()
	for range p.band.Cells() {
		p.weights = append(p.weights, Roles{math.Exp(2 * rng.NormFloat64()), rng.ExpFloat64(), rng.ExpFloat64()})
	}
	for k := range p.gaps {
		p.gaps[k] = -2 * rng.Float64()
	}
	return p
}

func (p *problem) lattice() *Lattice {
	l := &Lattice{}
	copy(l.Weights(&p.band), p.weights)
	return l
}

func (p *problem) logSum() float64 {
	l := p.lattice()
	l.Probabilities(&p.gaps)
	return l.LogSum
}

// between weighs what lies between two matches. A gap goes down the first match's column, and then along the row before
// the second match, and must stay in the band.
func (p *problem) between(from, to [2]int) (weight float64) {
	down, along := to[0]-from[0]-1, to[1]-from[1]-1
	if down+along == 0 {
		return 1
	}
	if !p.band.Has(to[0]-1, from[1]) || !p.band.Has(to[0]-1, to[1]-1) {
		return 0
	}
	for class := range 2 {
		score := p.gaps[Open+class] + float64(down+along)*p.gaps[Extend+class]
		if down > 0 && along > 0 {
			score += p.gaps[Both+class]
		}
		weight += math.Exp(score)
	}
	return weight * p.weights[p.band.Index(from[0], from[1])].Leave * p.weights[p.band.Index(to[0], to[1])].Enter
}

// enumerate returns the weight of all alignments, and of those with each match.
func (p *problem) enumerate() (sum float64, byCell []float64) {
	rows, columns := len(p.band.Low), p.band.columns
	byCell = make([]float64, len(p.weights))
	var grow func(last [2]int, cells []int, weight float64)
	grow = func(last [2]int, cells []int, weight float64) {
		if cells != nil {
			whole := weight * math.Exp(p.gaps[EndIndex(rows-1-last[0], columns-1-last[1])])
			sum += whole
			for _, cell := range cells {
				byCell[cell] += whole
			}
		}
		for i := last[0] + 1; i < rows; i++ {
			for k := max(last[1]+1, p.band.Low[i]); k < p.band.High[i]; k++ {
				step, cell := math.Exp(p.gaps[EndIndex(i, k)]), p.band.Index(i, k)
				if cells != nil {
					step = p.between(last, [2]int{i, k})
				}
				grow([2]int{i, k}, append(slices.Clone(cells), cell), weight*step*p.weights[cell].Match)
			}
		}
	}
	grow([2]int{-1, -1}, nil, 1)
	return sum, byCell
}

func TestTheRecursionsMatchEnumeration(t *testing.T) {
	for seed := range uint64(200) {
		p := randomProblem(seed)
		sum, byCell := p.enumerate()
		l := p.lattice()
		for cell, probability := range l.Probabilities(&p.gaps) {
			if !(math.Abs(probability-byCell[cell]/sum) < 1e-12) {
				t.Fatalf("seed %d: cell %d has %v, want %v", seed, cell, probability, byCell[cell]/sum)
			}
		}
		if !(math.Abs(l.LogSum-math.Log(sum)) < 1e-12) {
			t.Fatalf("seed %d: LogSum is %v, want %v", seed, l.LogSum, math.Log(sum))
		}
	}
}

func TestCountsAreTheGradient(t *testing.T) {
	const step = 1e-5
	for seed := range uint64(30) {
		p := randomProblem(seed)
		var counts Counts
		p.lattice().Count(&p.gaps, &counts)
		check := func(what string, count float64, value *float64, moved func(by float64) float64) {
			up, down, kept := moved(step), moved(-step), *value
			*value = up
			slope := p.logSum()
			*value = down
			slope = (slope - p.logSum()) / (2 * step)
			*value = kept
			if !(math.Abs(slope-count) < 1e-7) {
				t.Fatalf("seed %d: the count of %s is %v, and its slope %v", seed, what, count, slope)
			}
		}
		for k, score := range p.gaps {
			check("a gap", counts.Gaps[k], &p.gaps[k], func(by float64) float64 { return score + by })
		}
		for cell, count := range counts.Cells {
			w := &p.weights[cell]
			for weight, count := range map[*float64]float64{&w.Match: count.Match, &w.Enter: count.Enter, &w.Leave: count.Leave} {
				check("a role", count, weight, func(by float64) float64 { return *weight * math.Exp(by) })
			}
		}
	}
}

// With a band of one diagonal, heavy matches and no way to stop early, there is one alignment.
func TestALongAlignmentDoesNotOverflow(t *testing.T) {
	const sites, score = 5000, 9.0
	p := &problem{weights: slices.Repeat([]Roles{{Match: math.Exp(score)}}, sites)}
	p.band.Reset(sites, sites)
	for i := range sites {
		p.band.Cover(i, i, i, i)
	}
	p.band.Close()
	for k := range p.gaps {
		p.gaps[k] = -50
	}
	p.gaps[EndIndex(0, 0)] = 0
	l := p.lattice()
	found := l.Probabilities(&p.gaps)
	if !(math.Abs(l.LogSum-sites*score) < 1e-6 && slices.Min(found) > 1-1e-9 && slices.Max(found) < 1+1e-9) {
		t.Errorf("LogSum is %v, and probabilities run from %v to %v", l.LogSum, slices.Min(found), slices.Max(found))
	}
}

func TestWithoutAnyMatchNothingIsLikely(t *testing.T) {
	p := randomProblem(2)
	clear(p.weights)
	if found := p.lattice().Probabilities(&p.gaps); slices.Max(found) != 0 {
		t.Errorf("the probabilities are %v", found)
	}
}

func TestEndsAreScoredByTheOctavesOfBothLengths(t *testing.T) {
	seen := map[int]bool{}
	for a := range 200 {
		for b := range 200 {
			seen[EndIndex(a, b)] = true
		}
	}
	if len(seen) != GapScores-endsAt || !seen[endsAt] || !seen[GapScores-1] {
		t.Errorf("the ends take %d places", len(seen))
	}
	if EndIndex(4, 0) != EndIndex(0, 7) || EndIndex(4, 0) == EndIndex(3, 0) || EndIndex(64, 1) != EndIndex(1, 900) {
		t.Error("the classes are not octaves, or depend on the order")
	}
}

func TestAClosedBandNeverStepsBack(t *testing.T) {
	var b Band
	b.Reset(5, 8)
	b.Cover(1, 5, 1, 20)
	b.Cover(3, 2, 3, 3)
	b.Close()
	if !slices.Equal(b.Low, []int{0, 2, 2, 2, 8}) || !slices.Equal(b.High, []int{0, 8, 8, 8, 8}) || b.Cells() != 18 || b.Index(2, 3) != 7 {
		t.Errorf("the band runs from %v to %v", b.Low, b.High)
	}
}

func TestHeaviestMatchesTheWholeTable(t *testing.T) {
	const rows, columns = 12, 15
	rng := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		var candidates []Match
		var best [rows + 1][columns + 1]float32
		for i := range int32(rows) {
			for k := range int32(columns) {
				best[i+1][k+1] = max(best[i][k+1], best[i+1][k])
				if rng.IntN(4) == 0 {
					candidates = append(candidates, Match{i, k, float32(1 + rng.IntN(9))})
					best[i+1][k+1] = max(best[i+1][k+1], best[i][k]+candidates[len(candidates)-1].Gain)
				}
			}
		}
		last, gain := Match{-1, -1, 0}, float32(0)
		for _, m := range Heaviest(candidates, columns) {
			if m.Row <= last.Row || m.Column <= last.Column {
				t.Fatalf("%v follows %v", m, last)
			}
			last = m
			gain += m.Gain
		}
		if gain != best[rows][columns] {
			t.Fatalf("the chain gains %v, want %v", gain, best[rows][columns])
		}
	}
}
