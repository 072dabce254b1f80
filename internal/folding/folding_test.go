package folding

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/model/census"
	"rnamf/internal/solver/nested"
)

func near(t *testing.T, what string, got, want, within float64) {
	t.Helper()
	if !(math.Abs(got-want) <= within) {
		t.Errorf("%s is %g, want %g within %g", what, got, want, within)
	}
}

func rowsOf(text string) [][]byte { return bytes.Fields([]byte(text)) }

func TestTheLearnedModelIsWhole(t *testing.T) {
	if m := Learned(); len(m.Nested) == 0 || len(m.Nested) != len(m.Knots) || !bytes.Equal(m.Encode(), modelFile) {
		t.Errorf("the fields have %d and %d networks, or do not give their file back", len(m.Nested), len(m.Knots))
	}
	for _, w := range slices.Concat(Learned().Nested, Learned().Knots) {
		if len(w) != WeightCount || w.Parts().Loops[nested.JunctionSite] > 0 {
			t.Errorf("there are %d weights where %d are needed, or a junction gains by its length", len(w), WeightCount)
		}
	}
}

func TestFeaturesOfAKnownPair(t *testing.T) {
	// The pair of columns 1 and 9 is GC in one row and AU in the other. Two rows always weigh the same.
	p := NewProfile(census.Of(rowsOf("GGCAAAAAGCC GACAAAAAGUA")), nil, nil)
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
	NewProfile(census.Of(rowsOf("GGCAAAAAGCCA GGCAAAAAGCCC")), nil, nil).describePair(&f, 0, 11)
	near(t, "the shifted helix of one row in two", float64(f[shiftedHelix]), (gcOnCG+gcOnGC)/2, 1e-6)

	site := p.DescribeSite(1)
	own, family := site[flank*perColumn:][:perColumn], site[(2*flank+1)*perColumn:]
	apart := (3 + 1.5) / (11 + 2)
	effective := 2 / (1 + math.Exp(-apart/0.1))
	want := []float64{0.5, 0, 0.5, 0, 0, 1, 0, 1, math.Log(effective) / 2, 3 * apart / 2, 5 * (9.0/22 - 0.5), math.Log(0.11)}
	if got := slices.Concat(own, family); !floats.EqualApprox(got, want, 1e-12) {
		t.Errorf("column 1 and the family have the features %v, not %v", got, want)
	}
}

func TestUnreadRowsDoNotCountAsMismatches(t *testing.T) {
	p := NewProfile(census.Of(rowsOf("GGGAAAACCC GGGAACACCC ---AAUACCC")), nil, nil)
	var f pairFeatures
	p.describePair(&f, 0, 9)
	if math.Abs(float64(f[1])-1) > 1e-6 || f[notRead] != mostUnread || p.pairing(0, 9) != 1 {
		t.Errorf("GC has a share of %v, with %v unread", f[1], f[notRead])
	}
}

func TestInsertsAndFlanksAreLeftOut(t *testing.T) {
	p := NewProfile(census.Of(rowsOf("AC-GA-C-- AG-GU-C-- CU-CA-GAA GAUUC-A--")), []int{5}, nil)
	if !slices.Equal(p.Sites, []int{0, 1, 3, 4, 5, 5, 5, 6}) {
		t.Errorf("the folded columns are %v", p.Sites)
	}
	near(t, "the bases skipped", p.columns[2].skipped, p.Weights[3], 1e-12)
}

func TestAColumnIsJudgedAmongTheRowsReadThere(t *testing.T) {
	rows := "AAAAAAAAAAAA CCCCCCCCCCCC"
	for _, read := range strings.Fields("ACGU CGUA GUAC UACG AGCU GCUA CUAG UAGC GGUU UUGG") {
		rows += " " + read + "--------"
	}
	if p := NewProfile(census.Of(rowsOf(rows)), nil, nil); len(p.Sites) != 12 || p.columns[11].gaps != 0 {
		t.Errorf("the folded columns are %v", p.Sites)
	}
}

func TestNoFragmentPartsTwoWholeRows(t *testing.T) {
	apart := [][]float64{{0, 5, 9, 1}, {5, 0, 6, 1}, {9, 6, 0, 2}, {1, 1, 2, 0}}
	for whole, want := range map[int][][2]int{4: {{0, 3}, {3, 1}, {3, 2}}, 3: {{0, 1}, {1, 2}, {0, 3}}} {
		if got := spanningTree(4, whole, func(a, b int) float64 { return apart[a][b] }); !slices.Equal(got, want) {
			t.Errorf("with %d whole rows the links are %v, want %v", whole, got, want)
		}
	}
}

func TestADamagedModelIsRefused(t *testing.T) {
	flipped := slices.Clone(modelFile)
	flipped[len(flipped)/2]++
	otherShape := bytes.Replace(modelFile, []byte(fmt.Sprint(WeightCount)), []byte(fmt.Sprint(WeightCount+1)), 1)
	for what, data := range map[string][]byte{
		"empty": nil, "cut short": modelFile[:len(modelFile)-4], "changed": flipped, "of another shape": otherShape,
		"without a header": modelFile[bytes.IndexByte(modelFile, '\n')+1:],
	} {
		if _, err := decodeModel(data); err == nil {
			t.Errorf("a file that is %s is taken", what)
		}
	}
}

func TestPseudoknotsTakeTheirShareFromNestedPairs(t *testing.T) {
	merged := merge([]Pair{{0, 9, 0.9}, {2, 7, 0.2}, {2, 12, 0.1}}, []Pair{{2, 12, 0.5}, {3, 12, 0.25}}, 13)
	want := []Pair{{0, 9, 0.9}, {2, 12, 0.525}, {3, 12, 0.25}, {2, 7, 0.1}}
	if !slices.Equal(merged, want) {
		t.Errorf("the pairs are %v, not %v", merged, want)
	}
}
