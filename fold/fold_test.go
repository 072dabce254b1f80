package fold_test

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"rnamf/branching"
	"rnamf/fold"
	"rnamf/internal/fixture"
	"rnamf/internal/fixture/simulated"
	"rnamf/internal/load"
	"rnamf/msa"
	"rnamf/rnamodel"
	"rnamf/tree"
)

const knotted = "...(((((((...[[[[[[...)))))))....]]]]]]....((((((.....))))))...((((((....))))))..."

func family(t *testing.T, structure string, tips int) (*rnamodel.Data, *msa.Alignment) {
	return seededFamily(t, structure, tips, 1)
}

func seededFamily(t *testing.T, structure string, tips int, seed uint64) (*rnamodel.Data, *msa.Alignment) {
	params := fixture.RichParams()
	params.Stem.PairCost.Mismatch, params.Stem.Alpha = 2, nil
	data := simulated.Family(t, params, structure, tips, 0.15, seed)
	return data, load.AlignmentOf(data)
}

func alignmentOf(rows ...string) *msa.Alignment {
	a := &msa.Alignment{}
	for i, row := range rows {
		a.Sequences = append(a.Sequences, msa.Sequence{Name: fmt.Sprint("t", i), Bases: []byte(row)})
	}
	return a
}

func predict(t *testing.T, a *msa.Alignment, settings fold.Settings) *fold.Result {
	t.Helper()
	return fixture.Must(fold.Predict(t.Context(), a, settings))(t)
}

func falsePairs(r *fold.Result, truth rnamodel.Structure) []fold.Pair {
	return slices.DeleteFunc(r.Chosen(), func(p fold.Pair) bool { return truth[p.Five] == p.Three })
}

// Chance lets a helix of one family run on by several pairs, so the limit is on the mean of many.
func TestFewPairsAreFalse(t *testing.T) {
	const families, mostInEach = 20, 3
	for _, tips := range []int{20, 200} {
		var withoutTree, withTree int
		for seed := range uint64(families) {
			data, a := seededFamily(t, knotted, tips, seed+1)
			withoutTree += len(falsePairs(predict(t, a, fold.Settings{}), data.Structure))
			withTree += len(falsePairs(predict(t, a, fold.Settings{Tree: data.Tree}), data.Structure))
		}
		if max(withoutTree, withTree) > mostInEach*families {
			t.Errorf("%d families of %d tips have %d false pairs, and %d given their trees", families, tips, withoutTree, withTree)
		}
	}
}

func TestASimulatedPseudoknotIsFound(t *testing.T) {
	for _, tips := range []int{20, 2000} {
		data, a := family(t, knotted, tips)
		bare := data.Tree.Clone()
		for i := range bare.Nodes {
			bare.Nodes[i].Length, bare.Nodes[i].NoLength = 0, true
		}
		for _, given := range []*tree.Tree{nil, data.Tree, bare} {
			r := predict(t, a, fold.Settings{Tree: given})
			extra := falsePairs(r, data.Structure)
			isFound := len(r.Chosen())-len(extra) == len(data.Structure.Pairs())
			if !isFound || slices.ContainsFunc(extra, func(p fold.Pair) bool { return p.Probability >= 0.9 }) || !r.IsLikely() || r.RestsOnEnergy() || r.Sequences > 64 {
				t.Errorf("%d tips are folded as %s, from %d of them; the false pairs are %v", tips, r.Structure.WUSS(), r.Sequences, extra)
			}
			bySite := make([]float64, len(knotted))
			for _, p := range r.Pairs {
				bySite[p.Five] += p.Probability
				bySite[p.Three] += p.Probability
			}
			if slices.Max(bySite) > 1+1e-9 {
				t.Errorf("the pairs of one site sum to %v", slices.Max(bySite))
			}
		}
	}
}

func TestTheTreeSaysWhichDifferencesCount(t *testing.T) {
	a := alignmentOf("GGGGAAAACCCCAA", "GGGGAAAACCCCAC", "GCGGAAAACCGCAA", "GCGGAAAACCGCAC")
	for newick, want := range map[string]int{
		"((t0:1,t1:1):5,(t2:1,t3:1):5);": 1, "((t0:1,t2:1):5,(t1:1,t3:1):5);": 2, "((t0,t2),(t1,t3));": 2,
	} {
		r := predict(t, a, fold.Settings{Tree: fixture.Must(tree.Parse(newick))(t)})
		if p := r.Chosen()[1]; p.Five != 1 || p.Compensatory != want || p.Canonical != 1 {
			t.Errorf("on %s the second pair is %+v", newick, p)
		}
	}
}

func TestOrderCopiesEmptyColumnsAndThreadsChangeNothing(t *testing.T) {
	_, a := family(t, strings.Repeat(knotted, 3), 12)
	want := predict(t, a, fold.Settings{Threads: 1})
	slices.Reverse(a.Sequences)
	a.Sequences = append(a.Sequences, a.Sequences[3], a.Sequences[3])
	if got := predict(t, a, fold.Settings{Threads: 3}); !reflect.DeepEqual(got, want) {
		t.Error("the fold changed")
	}
	for i, s := range a.Sequences {
		a.Sequences[i].Bases = slices.Insert(slices.Clone(s.Bases), 5, '-', '-')
	}
	if got := predict(t, a, fold.Settings{}).Structure.OfRow(a.Sequences[0].Bases); !slices.Equal(got, want.Structure) {
		t.Errorf("with two empty columns the structure is %s", got.WUSS())
	}
}

func TestDoubtsAreTold(t *testing.T) {
	_, unpaired := family(t, strings.Repeat(".", 90), 30)
	if r := predict(t, unpaired, fold.Settings{}); r.IsLikely() {
		t.Errorf("sites that evolve alone seem to fold as %s", r.Structure.WUSS())
	}
	const hairpin = "AAGGCGCAGGAAACUGCGCCAA"
	for _, a := range []*msa.Alignment{alignmentOf(hairpin), alignmentOf(hairpin, hairpin, "C"+hairpin[1:])} {
		if r := predict(t, a, fold.Settings{}); !r.IsLikely() || !r.RestsOnEnergy() {
			t.Errorf("a hairpin without variation gives %+v", r)
		}
	}
	for _, a := range []*msa.Alignment{alignmentOf("NNNN", "----"), alignmentOf("A"), alignmentOf("AAAAAAAAAAAA")} {
		if r := predict(t, a, fold.Settings{}); r.IsLikely() || r.RestsOnEnergy() || len(r.Pairs) > 0 {
			t.Errorf("nothing to fold gives %+v", r)
		}
	}
}

func TestTwoStrandsPairRightUpToTheirBreak(t *testing.T) {
	a := alignmentOf("AGCGGCAGC-GCUGCCGCA", "AGUGGCAGG-CCUGCCACA", "AGCGACAGC-GCUGUCGCA")
	a.StrandBreaks = []int{9}
	if r := predict(t, a, fold.Settings{}); r.Structure[7] != 11 || r.Columns != 19 {
		t.Errorf("the duplex is %s, from %d columns", r.Structure.WUSS(), r.Columns)
	}
}

func TestALongAlignmentNeedsASpan(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	const hairpin = "GGCGCAGCGAAAGCUGCGCC"
	var genome bytes.Buffer
	for genome.Len() < 6200 {
		for range 60 {
			genome.WriteByte("AAAC"[rng.IntN(4)])
		}
		genome.WriteString(hairpin)
	}
	a := alignmentOf(genome.String())
	if _, err := fold.Predict(t.Context(), a, fold.Settings{}); !errors.Is(err, branching.ErrTooLarge) || !strings.Contains(err.Error(), "2884 or less") {
		t.Errorf("the error is %v", err)
	}
	if whole, short := fold.Check(a, fold.Settings{}), fold.Check(a, fold.Settings{MaxSpan: 19}); whole == nil || short != nil {
		t.Errorf("the check gives %v, and with a span %v", whole, short)
	}
	r := predict(t, a, fold.Settings{MaxSpan: 19})
	for _, p := range r.Pairs {
		if p.Three-p.Five > 19 {
			t.Fatalf("the pair %v is too long", p)
		}
	}
	if found := strings.Count(r.Structure.WUSS(), "((((((((....))))))))"); found != 78 {
		t.Errorf("%d of the 78 hairpins are found", found)
	}
}

func TestBadInputIsRefused(t *testing.T) {
	other := fixture.Must(tree.Parse("(t0,x);"))(t)
	for a, given := range map[*msa.Alignment]*tree.Tree{nil: nil, alignmentOf(): nil, alignmentOf("AC", "A"): nil, alignmentOf("AC", "AG"): other} {
		if _, err := fold.Predict(t.Context(), a, fold.Settings{Tree: given}); err == nil {
			t.Errorf("%v is taken", a)
		}
	}
}

// BenchmarkSolvedFamilies folds the 76 public families on one thread.
func BenchmarkSolvedFamilies(b *testing.B) {
	var alignments []*msa.Alignment
	for _, path := range fixture.Must(filepath.Glob(fixture.DataPath(b, "folds", "mafft", "*.fasta")))(b) {
		alignments = append(alignments, fixture.Read(b, path, msa.Read)[0])
	}
	for b.Loop() {
		for _, a := range alignments {
			fixture.Must(fold.Predict(b.Context(), a, fold.Settings{Threads: 1}))(b)
		}
	}
}

func TestAnyKindOfDifferenceIsMoreThanEnergy(t *testing.T) {
	pair := fold.Pair{Pair: rnamodel.Pair{Five: 0, Three: 1}, Compensatory: 1, HalfCompensatory: 1}
	r := &fold.Result{Structure: rnamodel.Structure{1, 0}, Pairs: []fold.Pair{pair}}
	withTwo := r.RestsOnEnergy()
	if r.Pairs[0].Breaking = 1; !withTwo || r.RestsOnEnergy() {
		t.Error("three differences should be enough, and two should not")
	}
}
