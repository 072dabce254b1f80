package foldscores

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"rnamf/internal/fixture"
	"rnamf/internal/folding"
	"rnamf/internal/format/pairing"
	"rnamf/internal/model/census"
	"rnamf/internal/solver/nested"
)

func TestTheGradientIsThatOfTheLoss(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	e := invent(t, "..(((..(((....))).(((...)).)...)))..", 3, rng)
	l := newLesson(candidatesOf(t, e.Rows), e.Truths, 1)
	w, gradient := randomWeights(rng), make(folding.Weights, folding.WeightCount)
	loss := func(sum folding.Weights) float64 {
		value, err := addGradient(t.Context(), w, sum, 2, l.Candidates, l.truths[0], 0)
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
	if value := loss(gradient); len(l.truths[0]) < 7 || value <= 0 {
		t.Fatalf("the loss is %v, with %d true pairs", value, len(l.truths[0]))
	}
	sloping := 0
	for k := 0; k < len(w); k += 1 + rng.IntN(30) {
		const step = 1e-6
		w[k] += step
		above := loss(make(folding.Weights, folding.WeightCount))
		w[k] -= 2 * step
		slope := (above - loss(make(folding.Weights, folding.WeightCount))) / (2 * step)
		w[k] += step
		if fixture.Near(t, "a slope", gradient[k], 2*slope, 1e-5); math.Abs(slope) > 1e-3 {
			sloping++
		}
	}
	if sloping < 100 {
		t.Errorf("only %d of the weights that were tried have a slope", sloping)
	}
}

// With one candidate there are two structures, so the loss and the probability are logistic.
func TestTheLossIsMinusTheLogOfTheProbability(t *testing.T) {
	w, all := randomWeights(rand.New(rand.NewPCG(1, 1))), candidatesOf(t, bytes.Fields([]byte("GAAAAC CAAAAG")))
	w.Parts().Loops[nested.HairpinIndex(4)] = 0.5
	pairs, _ := (&folding.Model{Nested: folding.Field{w, w}}).Fold(t.Context(), &folding.Job{Candidates: all})
	if all.Len() != 1 || len(pairs) != 1 {
		t.Fatalf("%d Candidates give the pairs %v", all.Len(), pairs)
	}
	const caution = 0.95 // as in docs/folding.md
	paired, _ := addGradient(t.Context(), w, make(folding.Weights, folding.WeightCount), 1, all, []int{0}, 0)
	open, _ := addGradient(t.Context(), w, make(folding.Weights, folding.WeightCount), 1, all, nil, 0)
	fixture.Near(t, "the sum of both chances", math.Exp(-paired)+math.Exp(-open), 1, 1e-12)
	fixture.Near(t, "the log odds of the pair", math.Log(pairs[0].Probability/(1-pairs[0].Probability)), caution*(open-paired), 1e-9)
}

func TestLearningFindsHelicesAndPseudoknotsInNewFamilies(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	shapes := []string{"..(((((...[[[..)))))...]]]..", "((((....))))..((((.....)))).", ".((((..[[[[...))))....]]]]", "..((((..((((....))))..)))).."}
	var examples []Example
	for k := range 48 {
		examples = append(examples, invent(t, shapes[k%len(shapes)], 8, rng))
	}
	m, err := Learn(t.Context(), examples, 2, Schedule{12, 0.02, 0.05}, Schedule{8, 0.01, 0}, func(string) {})
	if err != nil {
		t.Fatal(err)
	}
	for _, shape := range shapes {
		e := invent(t, shape, 8, rng)
		pairs, _ := m.Fold(t.Context(), &folding.Job{Candidates: candidatesOf(t, e.Rows)})
		if got := folding.Choose(pairs, len(shape), 0.5); !slices.Equal(got, e.Truths[0]) {
			t.Errorf("%s is folded as %s", shape, pairing.Brackets(got))
		}
	}
}

func candidatesOf(t *testing.T, rows [][]byte) *folding.Candidates {
	all, err := folding.FindCandidates(t.Context(), folding.NewProfile(census.Of(rows), nil, nil), 0, 1)
	if err != nil {
		t.Fatal(err)
	}
	return all
}

// invent returns rows of random bases that all have a structure.
func invent(t *testing.T, structure string, count int, rng *rand.Rand) Example {
	partners, err := pairing.Parse(structure)
	if err != nil {
		t.Fatal(err)
	}
	e := Example{Truths: [][]int{partners}, Weight: 1, KnotWeight: 1}
	for range count {
		row := make([]byte, len(partners))
		for i, j := range partners {
			if row[i] = "ACGU"[rng.IntN(4)]; j >= 0 && j < i {
				row[i] = "UGCA"[strings.IndexByte("ACGU", row[j])]
			}
		}
		e.Rows = append(e.Rows, row)
	}
	return e
}
