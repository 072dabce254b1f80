package fold_test

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"rnamf/fold"
	"rnamf/internal/format/columns"
	"rnamf/msa"
	"rnamf/rnamodel"
)

// randomKeep takes some true pairs, and some that cross them and each other.
func randomKeep(truth rnamodel.Structure, rng *rand.Rand) (keep fold.Known) {
	isTaken := make([]bool, len(truth))
	for range 1 + rng.IntN(4) {
		five, three := rng.IntN(len(truth)), rng.IntN(len(truth))
		if rng.IntN(2) == 0 {
			three = truth[five]
		}
		if three > five+3 && !isTaken[five] && !isTaken[three] {
			keep.Pairs = append(keep.Pairs, rnamodel.Pair{Five: five, Three: three})
			isTaken[five], isTaken[three] = true, true
		}
	}
	keep.Unpaired = columns.Where(len(truth), func(site int) bool { return !isTaken[site] && rng.IntN(15) == 0 })
	return keep
}

func TestNoFoldBreaksWhatIsKept(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for seed := range uint64(150) {
		data, a := seededFamily(t, knotted, 2+rng.IntN(8), seed)
		for _, s := range a.Sequences[1:] { // so that some kept pairs lie in columns that would not be folded
			copy(s.Bases[rng.IntN(8):], "--------")
			copy(s.Bases[40:], "------")
		}
		keep := randomKeep(data.Structure, rng)
		r, sums := predict(t, a, fold.Settings{Known: &keep, MaxSpan: 40 * rng.IntN(2)}), make([]float64, len(knotted))
		for _, p := range r.Pairs {
			sums[p.Five] += p.Probability
			sums[p.Three] += p.Probability
		}
		for _, pair := range keep.Pairs {
			if r.Structure[pair.Five] != pair.Three || sums[pair.Five] != 1 || sums[pair.Three] != 1 {
				t.Errorf("seed %d: %v is not kept in %s", seed, pair, r.Structure.WUSS())
			}
		}
		for _, site := range keep.Unpaired {
			if r.Structure[site] != rnamodel.Unpaired || sums[site] != 0 {
				t.Errorf("seed %d: site %d may pair in %s", seed, site, r.Structure.WUSS())
			}
		}
		if most := slices.Max(sums); !(most < 1.001) || r.Kept != len(keep.Pairs) {
			t.Errorf("seed %d: the probabilities of a site sum to %v, and %d pairs count as kept", seed, most, r.Kept)
		}
	}
}

func TestAKeptPairDecidesBetweenTwoFolds(t *testing.T) {
	a := alignmentOf("GGCGAGCAAAAGCUCGCCAAAAGGCGAGC") // the middle strand can pair with either end
	for _, pair := range []rnamodel.Pair{{Five: 0, Three: 17}, {Five: 11, Three: 28}} {
		s := predict(t, a, fold.Settings{Known: &fold.Known{Pairs: []rnamodel.Pair{pair}}}).Structure
		if s[pair.Five+3] != pair.Three-3 {
			t.Errorf("with %v the structure is %s", pair, s.WUSS())
		}
	}
}

func TestWhatCannotBeKeptIsRefused(t *testing.T) {
	a := alignmentOf("GGGAAAAC-C", "GGGAAAAC-C")
	for want, keep := range map[string]fold.Known{
		"1–4 encloses":       {Pairs: []rnamodel.Pair{{Five: 0, Three: 3}}},
		"2–9 has both":       {Pairs: []rnamodel.Pair{{Five: 1, Three: 8}}},
		"column 10 is to be": {Pairs: []rnamodel.Pair{{Five: 0, Three: 9}}, Unpaired: []int{9}},
		"column 11":          {Unpaired: []int{10}},
	} {
		if err := fold.Check(a, fold.Settings{Known: &keep}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v gives %v", keep, err)
		}
	}
}

func TestEachGeneFoldsAsItDoesAlone(t *testing.T) {
	_, first := seededFamily(t, knotted, 8, 1)
	_, second := seededFamily(t, knotted, 8, 2)
	both, width := &msa.Alignment{}, len(knotted)
	for row, s := range first.Sequences {
		s.Bases = slices.Concat(s.Bases, second.Sequences[row].Bases, s.Bases)
		both.Sequences = append(both.Sequences, s)
	}
	var parts rnamodel.Parts
	for k, name := range []string{"a", "b", "c"} {
		parts = append(parts, rnamodel.Part{Name: name, Sites: columns.Where(3*width, func(site int) bool { return site/width == k })})
	}
	r := predict(t, both, fold.Settings{Known: &fold.Known{Parts: parts, Unpaired: parts[2].Sites}})
	for k, alone := range []*msa.Alignment{first, second} {
		want := predict(t, alone, fold.Settings{})
		if !reflect.DeepEqual(r.Structure.Cut(parts[k].Sites), want.Structure) || !reflect.DeepEqual(r.Genes[k].Result, want) {
			t.Errorf("gene %d folds otherwise among the others: %s", k, r.Structure.WUSS())
		}
	}
	known := &fold.Known{Parts: parts, Pairs: r.Structure.Pairs()}
	if again := predict(t, both, fold.Settings{Known: known}); again.Kept != len(known.Pairs) {
		t.Errorf("%d of %d pairs count as kept", again.Kept, len(known.Pairs))
	}
	if len(r.Genes) != 2 || len(r.Structure.Cut(parts[2].Sites).Pairs()) > 0 || len(r.Chosen()) != len(r.Structure.Pairs()) {
		t.Errorf("%d genes are folded into %s", len(r.Genes), r.Structure.WUSS())
	}
}
