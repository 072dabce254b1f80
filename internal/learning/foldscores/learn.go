// Package foldscores learns the scores of package folding from alignments with known structures.
package foldscores

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/folding"
	"rnamf/internal/format/pairing"
	"rnamf/internal/model/census"
	"rnamf/internal/numeric/adam"
	"rnamf/internal/numeric/parallel"
	"rnamf/internal/solver/nested"
)

// Example is an alignment to learn from.
type Example struct {
	Rows [][]byte
	// Truths are structures in the alignment's columns, as single rows have them. Each lesson draws one.
	Truths [][]int
	// How often, on average, each pass takes it for the nested pairs and for the pseudoknots.
	Weight, KnotWeight float64
}

// Schedule says how long and how fast one field is learned.
type Schedule struct {
	Passes      int
	Rate, Decay float64
}

// lesson is an example made ready for one field.
type lesson struct {
	*folding.Candidates
	truths [][]int // candidates
	weight float64
}

// Learn finds the weights under which the true structures are likeliest. The pseudoknots' field starts from the nested
// one's weights, and learns from what that one leaves unpaired.
func Learn(
	ctx context.Context, examples []Example, networks int, ofNested, ofKnots Schedule, report func(status string),
) (*folding.Model, error) {
	lessons := make([]lesson, len(examples))
	err := parallel.Each(ctx, 0, len(examples), func(ctx context.Context, _, k int) error {
		all, err := folding.FindCandidates(ctx, folding.NewProfile(census.Of(examples[k].Rows), nil, nil), 0, 1)
		all.Remember()
		lessons[k] = newLesson(all, examples[k].Truths, examples[k].Weight)
		return err
	})
	if err != nil {
		return nil, err
	}
	rng := rand.New(rand.NewPCG(1, 1))
	m := &folding.Model{}
	for k := range networks {
		m.Nested = append(m.Nested, randomWeights(rng))
		if err := descend(ctx, m.Nested[k], lessons, ofNested, rng, report); err != nil {
			return nil, err
		}
	}
	err = parallel.Each(ctx, 0, len(examples), func(ctx context.Context, _, k int) error {
		knots, err := lessons[k].Knots(ctx, m.Nested)
		lessons[k] = newLesson(knots, examples[k].Truths, examples[k].KnotWeight)
		return err
	})
	if err != nil {
		return nil, err
	}
	for k, start := range m.Nested {
		m.Knots = append(m.Knots, slices.Clone(start))
		if err := descend(ctx, m.Knots[k], lessons, ofKnots, rng, report); err != nil {
			return nil, err
		}
	}
	return m, nil
}

// newLesson keeps of each truth the pairs that are candidates, and of those the nested ones.
func newLesson(all *folding.Candidates, truths [][]int, weight float64) lesson {
	l := lesson{Candidates: all, weight: weight}
	for _, truth := range truths {
		partners := pairing.Open(all.Sites())
		for i, site := range all.Profile.Sites {
			j, isFolded := slices.BinarySearch(all.Profile.Sites, truth[site])
			if _, isCandidate := all.Find(i, j); isFolded && isCandidate {
				partners[i], partners[j] = j, i
			}
		}
		var chosen []int
		for i, symbol := range pairing.Format(partners) {
			if symbol == '(' {
				c, _ := all.Find(i, partners[i])
				chosen = append(chosen, c)
			}
		}
		l.truths = append(l.truths, chosen)
	}
	return l
}

// randomWeights keeps the variance about even from layer to layer, but starts with few pairs and short loops.
func randomWeights(rng *rand.Rand) folding.Weights {
	w := make(folding.Weights, folding.WeightCount)
	p := w.Parts()
	for _, part := range []struct {
		matrix []float64
		sd     float64
	}{{p.Pair, 0.25}, {p.Five, 0.05}, {p.Three, 0.05}, {p.Middle, 0.25}, {p.Out, 0.05}} {
		for k := range part.matrix {
			part.matrix[k] = part.sd * rng.NormFloat64()
		}
	}
	p.Out[nested.ClosesJunction*folding.SecondUnits] = -4
	for length := range 200 {
		p.Loops[nested.HairpinIndex(length)] = -1 - math.Log1p(float64(length))
	}
	for left := range nested.LongestInterior + 1 {
		for right := range nested.LongestInterior + 1 - left {
			size, asymmetry := float64(left+right), math.Abs(float64(left-right))
			p.Loops[nested.InteriorIndex(left, right)] = -2 - math.Log1p(size) - 0.3*asymmetry
		}
	}
	return w
}

// lessonsEachStep is the size of a minibatch.
const lessonsEachStep = 8

// descend is stochastic gradient descent, at a rate that falls evenly to 0.
func descend(
	ctx context.Context, w folding.Weights, lessons []lesson, s Schedule, rng *rand.Rand, report func(string),
) error {
	const ignoredSlope = 1e-3
	optimizer := adam.New(len(w))
	gradients, losses := make([]folding.Weights, lessonsEachStep), make([]float64, lessonsEachStep)
	for pass := range s.Passes {
		drawn, total := draw(lessons, rng), 0.0
		for start := 0; start < len(drawn); start += lessonsEachStep {
			step := drawn[start:min(len(drawn), start+lessonsEachStep)]
			if err := parallel.Each(ctx, 0, len(step), func(ctx context.Context, _, k int) (err error) {
				gradients[k] = make(folding.Weights, len(w))
				factor := 1 / math.Sqrt(float64(1+step[k].Sites())) // a long molecule should not drown the others
				losses[k], err = addGradient(ctx, w, gradients[k], factor, step[k].Candidates, step[k].truths[0], ignoredSlope)
				return err
			}); err != nil {
				return err
			}
			for _, other := range gradients[1:len(step)] {
				floats.Add(gradients[0], other)
			}
			total += floats.Sum(losses[:len(step)])
			done := (float64(pass) + float64(start)/float64(len(drawn))) / float64(s.Passes)
			rate := s.Rate * (1 - done)
			optimizer.Step(w, gradients[0], rate)
			floats.Scale(1-rate*s.Decay, w[:len(w)-nested.LoopScores])
			loops := w.Parts().Loops
			loops[nested.JunctionSite] = min(0, loops[nested.JunctionSite])
		}
		report(fmt.Sprintf("pass %d of %d: a mean loss of %.2f", pass+1, s.Passes, total/float64(len(drawn))))
	}
	return nil
}

// draw returns the lessons of one pass in a random order, each with one truth.
func draw(lessons []lesson, rng *rand.Rand) (drawn []lesson) {
	for _, l := range lessons {
		for range int(l.weight + rng.Float64()) {
			drawn = append(drawn, lesson{Candidates: l.Candidates, truths: l.truths[rng.IntN(len(l.truths)):]})
		}
	}
	rng.Shuffle(len(drawn), func(a, b int) { drawn[a], drawn[b] = drawn[b], drawn[a] })
	return drawn
}
