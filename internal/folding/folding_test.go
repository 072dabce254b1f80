package folding

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/format/pairing"
	"rnamf/internal/solver/nested"
)

func near(t *testing.T, what string, got, want, within float64) {
	t.Helper()
	if !(math.Abs(got-want) <= within) {
		t.Errorf("%s is %g, want %g within %g", what, got, want, within)
	}
}

func rowsOf(text string) [][]byte { return bytes.Fields([]byte(text)) }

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

func candidatesOf(t *testing.T, rows [][]byte) *candidates {
	all, err := findCandidates(t.Context(), NewProfile(rows, nil, nil), 0, 1)
	if err != nil {
		t.Fatal(err)
	}
	return all
}

func TestTheGradientIsThatOfTheLoss(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	e := invent(t, "..(((..(((....))).(((...)).)...)))..", 3, rng)
	l := newLesson(candidatesOf(t, e.Rows), e.Truths, 1)
	w, gradient := randomWeights(rng), make(Weights, weightCount)
	loss := func(sum Weights) float64 {
		value, err := w.addGradient(t.Context(), sum, 2, l.candidates, l.truths[0], 0)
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
		above := loss(make(Weights, weightCount))
		w[k] -= 2 * step
		slope := (above - loss(make(Weights, weightCount))) / (2 * step)
		w[k] += step
		if near(t, "a slope", gradient[k], 2*slope, 1e-5); math.Abs(slope) > 1e-3 {
			sloping++
		}
	}
	if sloping < 100 {
		t.Errorf("only %d of the weights that were tried have a slope", sloping)
	}
}

// With one candidate there are two structures, so the loss and the probability are logistic.
func TestTheLossIsMinusTheLogOfTheProbability(t *testing.T) {
	w, all := randomWeights(rand.New(rand.NewPCG(1, 1))), candidatesOf(t, rowsOf("GAAAAC CAAAAG"))
	w.parts().loops[nested.HairpinIndex(4)] = 0.5
	pairs, _ := (&Job{}).likelyPairs(t.Context(), Field{w, w}, all)
	if all.Len() != 1 || len(pairs) != 1 {
		t.Fatalf("%d candidates give the pairs %v", all.Len(), pairs)
	}
	paired, _ := w.addGradient(t.Context(), make(Weights, weightCount), 1, all, []int{0}, 0)
	open, _ := w.addGradient(t.Context(), make(Weights, weightCount), 1, all, nil, 0)
	near(t, "the sum of both chances", math.Exp(-paired)+math.Exp(-open), 1, 1e-12)
	near(t, "the log odds of the pair", math.Log(pairs[0].Probability/(1-pairs[0].Probability)), caution*(open-paired), 1e-9)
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
		pairs, _ := m.Fold(t.Context(), &Job{candidates: candidatesOf(t, e.Rows)})
		if got := Choose(pairs, len(shape), 0.5); !slices.Equal(got, e.Truths[0]) {
			t.Errorf("%s is folded as %s", shape, pairing.Brackets(got))
		}
	}
}

func TestAdamTakesStepsOfItsRate(t *testing.T) {
	optimizer, x := newAdam(2), []float64{0, 0}
	for range 5 {
		optimizer.step(x, []float64{40, -3}, 0.1)
	}
	if !floats.EqualApprox(x, []float64{-0.5, 0.5}, 1e-3) {
		t.Errorf("five steps of 0.1 down steady slopes end at %v", x)
	}
}

func TestTheLearnedModelIsWhole(t *testing.T) {
	if m := Learned(); len(m.Nested) == 0 || len(m.Nested) != len(m.Knots) || !bytes.Equal(m.Encode(), modelFile) {
		t.Errorf("the fields have %d and %d networks, or do not give their file back", len(m.Nested), len(m.Knots))
	}
	for _, w := range slices.Concat(Learned().Nested, Learned().Knots) {
		if len(w) != weightCount || w.parts().loops[nested.JunctionSite] > 0 {
			t.Errorf("there are %d weights where %d are needed, or a junction gains by its length", len(w), weightCount)
		}
	}
}

func TestFeaturesOfAKnownPair(t *testing.T) {
	// The pair of columns 1 and 9 is GC in one row and AU in the other. Two rows always weigh the same.
	p := NewProfile(rowsOf("GGCAAAAAGCC GACAAAAAGUA"), nil, nil)
	var f pairFeatures
	p.describePair(&f, 1, 9)
	const gcOnCG, auOnCG, gcOnGC = 3.4 / 3, 2.2 / 3, 3.3 / 3 // from the table of Turner and Mathews
	for feature, want := range map[int]float64{
		1: 0.5, 4: 0.5, 0: 0, innerStack: (gcOnCG + auOnCG) / 2, outerStack: gcOnGC / 2, innerHelix: (gcOnCG + auOnCG) / 4, outerHelix: gcOnGC / 4,
		squaredHelix: ((gcOnCG+gcOnGC)*(gcOnCG+gcOnGC) + auOnCG*auOnCG) / 24, isLone: 0, compensating: math.Ln2, halfCompensating: 0,
		covariationOfPair: 3 * (1 - 0.75), logSpan: math.Log(8.0 / 30), closesTetraloop: 0,
		neighbors: 1, neighbors + 1: 0, neighbors + 2: 0.5,
	} {
		near(t, "a feature", float64(f[feature]), want, 1e-6)
	}
	p.describePair(&f, 0, 10) // which is GA in one row
	near(t, "the share of GA", float64(f[purineMismatch]), 0.5, 1e-6)
	near(t, "the breaking changes", float64(f[breaking]), math.Ln2, 1e-6)
	NewProfile(rowsOf("GGCAAAAAGCCA GGCAAAAAGCCC"), nil, nil).describePair(&f, 0, 11)
	near(t, "the shifted helix of one row in two", float64(f[shiftedHelix]), (gcOnCG+gcOnGC)/2, 1e-6)

	site := p.describeSite(1)
	own, family := site[flank*perColumn:][:perColumn], site[(2*flank+1)*perColumn:]
	apart := (3 + 1.5) / (11 + 2)
	effective := 2 / (1 + math.Exp(-apart/0.1))
	want := []float64{0.5, 0, 0.5, 0, 0, 1, 0, 1, math.Log(effective) / 2, 3 * apart / 2, 5 * (9.0/22 - 0.5), math.Log(0.11)}
	if got := slices.Concat(own, family); !floats.EqualApprox(got, want, 1e-12) {
		t.Errorf("column 1 and the family have the features %v, not %v", got, want)
	}
}

func TestUnreadRowsDoNotCountAsMismatches(t *testing.T) {
	p := NewProfile(rowsOf("GGGAAAACCC ---AAUACCC"), nil, nil)
	var f pairFeatures
	if p.describePair(&f, 0, 9); f[1] != 1 || f[notRead] != 0.5 || p.pairing(0, 9) != 1 {
		t.Errorf("GC has a share of %v, with %v unread", f[1], f[notRead])
	}
}

func TestColumnsThatFewRowsFillAreLeftOut(t *testing.T) {
	p := NewProfile(rowsOf("AC-GA-C AG-GU-C CU-CA-G GAUUC-A ----C-U"), []int{5}, nil)
	if !slices.Equal(p.Sites, []int{0, 1, 3, 4, 5, 5, 5, 6}) {
		t.Errorf("the folded columns are %v", p.Sites)
	}
	near(t, "the bases skipped", p.columns[2].skipped, p.weightOf(1<<slices.Index(p.source, 3)), 1e-12)
	if !isFilled(0.2, 0.2) || isFilled(0.1, 0.1) {
		t.Error("a flank is folded if a fifth of the rows have it, and not if a tenth do")
	}
}

func TestRelativesShareAVoteAndAreLinked(t *testing.T) {
	const a, b = "AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA", "CCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCC"
	s := newSample(rowsOf(b+"C "+a+"A "+a+"C "+a+"A "+strings.Repeat("-", 81)), nil)
	twins := 1 / (1 + math.Exp(-2.5/83/0.1))
	near(t, "the lone row's weight", s.weights[2], 1/(1+2*twins), 1e-4)
	if !slices.Equal(s.source, []int{1, 2, 0}) || !slices.Equal(s.links, [][2]int{{0, 1}, {1, 2}}) {
		t.Errorf("the rows are %v, with the links %v", s.source, s.links)
	}
}

func TestASampleFavoursRareRows(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	rows := invent(t, strings.Repeat(".", 60), 40, rng).Rows
	for range 400 { // near copies of the first
		row := slices.Clone(rows[0])
		row[rng.IntN(60)], row[rng.IntN(60)] = "ACGU"[rng.IntN(4)], "ACGU"[rng.IntN(4)]
		rows = append(rows, row)
	}
	s := newSample(rows, nil)
	if rare := slices.DeleteFunc(slices.Clone(s.source), func(r int) bool { return r >= 40 }); len(s.source) < 60 || len(s.source) > MostRows || len(rare) < 28 {
		t.Errorf("the sample has %d rows, of which %d are among the 40 unrelated ones", len(s.source), len(rare))
	}
}

func TestPseudoknotsTakeTheirShareFromNestedPairs(t *testing.T) {
	merged := merge([]Pair{{0, 9, 0.9}, {2, 7, 0.2}, {2, 12, 0.1}}, []Pair{{2, 12, 0.5}, {3, 12, 0.25}}, 13)
	want := []Pair{{0, 9, 0.9}, {2, 12, 0.525}, {3, 12, 0.25}, {2, 7, 0.1}}
	if !slices.Equal(merged, want) {
		t.Errorf("the pairs are %v, not %v", merged, want)
	}
}
