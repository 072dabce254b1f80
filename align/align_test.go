package align_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"rnamf/align"
	"rnamf/branching"
	"rnamf/internal/aligning"
	"rnamf/internal/fixture"
	"rnamf/internal/fixture/simulated"
	"rnamf/internal/model/iupac"
	"rnamf/msa"
	"rnamf/rnamodel"
)

// run also checks what must hold of every result.
func run(t *testing.T, sequences []msa.Sequence, settings align.Settings) *align.Result {
	t.Helper()
	r := fixture.Must(align.Sequences(t.Context(), sequences, settings))(t)
	checkWhole(t, r, sequences)
	return r
}

func checkWhole(t *testing.T, r *align.Result, sequences []msa.Sequence) {
	t.Helper()
	a := r.Alignment
	if len(a.Sequences) != len(sequences) || !a.IsAligned() || len(a.Confidence) != a.Columns() {
		t.Fatalf("%d sequences give %d rows, or rows of unequal length", len(sequences), len(a.Sequences))
	}
	wants := simulated.Bare(&msa.Alignment{Sequences: sequences})
	for row, got := range simulated.Bare(a) {
		if slices.Contains(r.Turned, row) {
			got.Bases = iupac.ReverseComplement(got.Bases)
		}
		if got.Name != wants[row].Name || !bytes.Equal(got.Bases, wants[row].Bases) {
			t.Fatalf("row %d is %s %s, want %s %s", row, got.Name, got.Bases, wants[row].Name, wants[row].Bases)
		}
		isImproper := func(p float32) bool { return !(p >= 0 && p <= 1) }
		if row >= r.Kept && len(r.Confidence[row]) != len(got.Bases) || slices.ContainsFunc(r.Confidence[row], isImproper) {
			t.Fatalf("row %d has the confidence %v", row, r.Confidence[row])
		}
	}
}

// shareRight returns that of the true matches between two rows. The found rows may have bases before those of the true ones.
func shareRight(truth, found [2][]byte, skipped [2]int) float64 {
	var columns [2][]int32
	for k := range columns {
		columns[k] = aligning.ColumnsOf(found[k])
	}
	matches, right, other := 0.0, 0.0, aligning.ColumnsOf(truth[1])
	for i, column := range aligning.ColumnsOf(truth[0]) {
		if k, isMatched := slices.BinarySearch(other, column); isMatched {
			matches++
			if columns[0][i+skipped[0]] == columns[1][k+skipped[1]] {
				right++
			}
		}
	}
	return right / matches
}

func accuracy(truth, found *msa.Alignment) (mean float64) {
	rows := len(truth.Sequences)
	for x := range rows {
		two := func(a *msa.Alignment) [2][]byte {
			return [2][]byte{a.Sequences[x].Bases, a.Sequences[(x+rows/2)%rows].Bases}
		}
		mean += shareRight(two(truth), two(found), [2]int{}) / float64(rows)
	}
	return mean
}

func TestSimulatedFamiliesOfEverySizeAreRecovered(t *testing.T) {
	for _, tips := range []int{2, 3, 12, 60} {
		truth := simulated.Gappy(t, tips, 0.06, 1)
		r := run(t, simulated.Bare(truth), align.Settings{})
		if got := accuracy(truth, r.Alignment); got < 0.9 || r.Alignment.Columns() > truth.Columns()+8 || r.Turned != nil || r.Unrelated != nil {
			t.Errorf("%d tips: %.2f right in %d columns, with %v turned and %v unrelated", tips, got, r.Alignment.Columns(), r.Turned, r.Unrelated)
		}
	}
}

func TestNeitherOrderNorThreadsNorCopiesChangeAnything(t *testing.T) {
	for _, tips := range []int{8, 45} {
		sequences := simulated.Bare(simulated.Gappy(t, tips, 0.15, 2))
		sequences[1].Bases = iupac.ReverseComplement(sequences[1].Bases)
		want := run(t, sequences, align.Settings{Threads: 1})
		order := append(rand.New(rand.NewPCG(1, 1)).Perm(tips), 0, 0, 1)
		var shuffled []msa.Sequence
		for _, row := range order {
			shuffled = append(shuffled, sequences[row])
		}
		got := run(t, shuffled, align.Settings{Threads: 5})
		for k, row := range order {
			if !reflect.DeepEqual(got.Alignment.Sequences[k], want.Alignment.Sequences[row]) || !slices.Equal(got.Confidence[k], want.Confidence[row]) {
				t.Fatalf("%d tips: row %d has changed", tips, row)
			}
		}
		if !slices.Equal(got.Alignment.Confidence, want.Alignment.Confidence) {
			t.Errorf("%d tips: the columns' confidence has changed", tips)
		}
	}
}

func TestUntidyRowsFindTheirPlace(t *testing.T) {
	for _, tips := range []int{10, 50} {
		truth, rng := simulated.Gappy(t, tips, 0.06, 3), rand.New(rand.NewPCG(1, 1))
		sequences := simulated.Bare(truth)
		sequences[1].Bases = slices.Concat(simulated.Random(150, rng), sequences[1].Bases, simulated.Random(70, rng))
		sequences[2].Bases = sequences[2].Bases[45:]
		copy(sequences[3].Bases[30:], "NNNNRYKM")
		sequences[4].Bases = iupac.ReverseComplement(sequences[4].Bases)
		sequences[5].Bases = slices.Insert(sequences[5].Bases, 48, simulated.Random(200, rng)...)
		sequences = append(sequences, msa.Sequence{Name: "stranger", Bases: simulated.Random(100, rng)}, msa.Sequence{Name: "empty"})
		r := run(t, sequences, align.Settings{})
		if !slices.Equal(r.Turned, []int{4}) || !slices.Equal(r.Unrelated, []int{tips}) {
			t.Errorf("%d tips: %v are turned, and %v unrelated", tips, r.Turned, r.Unrelated)
		}
		for _, c := range []struct{ row, firstSite, shift int }{{1, 0, 150}, {2, 45, -45}, {3, 0, 0}, {4, 0, 0}, {5, 55, 200}} {
			part := slices.Clone(truth.Sequences[c.row].Bases)
			first := aligning.ColumnsOf(part)[c.firstSite]
			copy(part, bytes.Repeat([]byte{msa.Gap}, int(first)))
			found := [2][]byte{r.Alignment.Sequences[c.row].Bases, r.Alignment.Sequences[0].Bases}
			if got := shareRight([2][]byte{part, truth.Sequences[0].Bases}, found, [2]int{c.firstSite + c.shift, 0}); got < 0.85 {
				t.Errorf("%d tips: row %d has %.2f of its matches", tips, c.row, got)
			}
		}
	}
}

func TestAStrangerOfAnyLengthIsNamed(t *testing.T) {
	for _, length := range []int{60, 300, 1500} {
		sequences := simulated.Bare(simulated.Gappy(t, 10, 0.06, 3))
		sequences = append(sequences, msa.Sequence{Name: "stranger", Bases: simulated.Random(length, rand.New(rand.NewPCG(1, 1)))})
		if got := run(t, sequences, align.Settings{}).Unrelated; !slices.Equal(got, []int{10}) {
			t.Errorf("with a stranger of %d bases, %v are unrelated", length, got)
		}
	}
}

func TestTwoStrangersDoNotVouchForEachOther(t *testing.T) {
	stranger := simulated.Random(600, rand.New(rand.NewPCG(1, 1)))
	sequences := append(simulated.Bare(simulated.Gappy(t, 12, 0.06, 3)),
		msa.Sequence{Name: "stranger", Bases: stranger},
		msa.Sequence{Name: "its_kin", Bases: slices.Concat(stranger[:300], stranger[301:])})
	if got := run(t, sequences, align.Settings{}).Unrelated; !slices.Equal(got, []int{12, 13}) {
		t.Errorf("%v are unrelated", got)
	}
}

func TestAReadOfAPartThatFewRowsCoverIsNoStranger(t *testing.T) {
	sequences := simulated.Bare(simulated.Gappy(t, 12, 0.06, 3))
	rare := simulated.Random(120, rand.New(rand.NewPCG(1, 1)))
	sequences[0].Bases = slices.Concat(sequences[0].Bases, rare)
	sequences = append(sequences, msa.Sequence{Name: "read", Bases: slices.Delete(rare[30:], 40, 41)})
	if got := run(t, sequences, align.Settings{}).Unrelated; len(got) > 0 {
		t.Errorf("%v are unrelated", got)
	}
}

func TestTheMinorityIsTurned(t *testing.T) {
	sequences := simulated.Bare(simulated.Gappy(t, 9, 0.08, 4))
	for row := range 5 {
		sequences[row].Bases = iupac.ReverseComplement(sequences[row].Bases)
	}
	if got := run(t, sequences, align.Settings{}).Turned; !slices.Equal(got, []int{5, 6, 7, 8}) {
		t.Errorf("%v are turned", got)
	}
}

func TestScrapsComeBackWhole(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 150 {
		sequences := []msa.Sequence{{Name: "first", Bases: []byte("NAG"[trial%3:])}}
		for row := range 1 + rng.IntN(5) + 40*(trial%25/24) {
			letters, alphabet := make([]byte, rng.IntN(1<<rng.IntN(7))), []string{"ACGU", "A", "N", "GC", "ACGUNRY-"}[rng.IntN(5)]
			for site := range letters {
				letters[site] = alphabet[rng.IntN(len(alphabet))]
			}
			sequences = append(sequences, msa.Sequence{Name: fmt.Sprint(row), Bases: letters})
		}
		r := run(t, sequences, align.Settings{})
		added := []msa.Sequence{{Name: "more", Bases: simulated.Random(1+rng.IntN(30), rng)}, {Name: "none"}}
		checkWhole(t, fixture.Must(align.Add(t.Context(), r.Alignment, nil, added, align.Settings{}))(t), append(r.Alignment.Sequences, added...))
	}
}

func TestAddingKeepsTheColumns(t *testing.T) {
	const kept = 10
	truth := simulated.Gappy(t, 16, 0.08, 5)
	base := &msa.Alignment{Sequences: truth.Sequences[:kept], Confidence: slices.Repeat([]float64{0.5}, truth.Columns())}
	added := simulated.Bare(truth)[kept:]
	added[0].Bases = append(iupac.ReverseComplement(added[0].Bases), "ACGUUGCAUGCA"...)
	added = append(added, simulated.Bare(base)[3])
	for _, structure := range []rnamodel.Structure{nil, fixture.Must(rnamodel.ParseStructure(simulated.Cloverleaf))(t)} {
		r := fixture.Must(align.Add(t.Context(), base, structure, added, align.Settings{}))(t)
		checkWhole(t, r, slices.Concat(base.Sequences, added))
		found := r.Alignment.Sequences
		for column, now := range r.KeptColumns {
			for row, s := range base.Sequences {
				if found[row].Bases[now] != s.Bases[column] || r.Alignment.Confidence[now] > 0.8 {
					t.Fatalf("column %d is not kept as it was", column)
				}
			}
		}
		if got := accuracy(truth, r.Alignment); got < 0.8 || r.Kept != kept || !slices.Equal(r.Turned, []int{kept}) {
			t.Errorf("%.2f of the matches are right, with %d rows kept and %v turned", got, r.Kept, r.Turned)
		}
		if !bytes.Equal(found[len(found)-1].Bases, found[3].Bases) || r.Alignment.Columns() < truth.Columns()+10 {
			t.Errorf("a copy is placed apart, or the flank has no room in %d columns", r.Alignment.Columns())
		}
	}
}

func TestMoreSequencesThanGuidesAreAllPlaced(t *testing.T) {
	if testing.Short() {
		t.Skip("it aligns 1,100 sequences")
	}
	truth, last := simulated.Gappy(t, 1100, 0.02, 6), 0.0
	r := run(t, simulated.Bare(truth), align.Settings{Progress: func(done float64) {
		if done < last {
			t.Errorf("progress falls from %v to %v", last, done)
		}
		last = done
	}})
	if got := accuracy(truth, r.Alignment); got < 0.9 || last != 1 {
		t.Errorf("%.2f of the matches are right, and progress ends at %v", got, last)
	}
}

func TestWhatCannotBeAlignedIsRefused(t *testing.T) {
	two := func(second string) []msa.Sequence {
		return []msa.Sequence{{Name: "a", Bases: []byte("--")}, {Name: "b", Bases: []byte(second)}}
	}
	var many []msa.Sequence
	for rng := rand.New(rand.NewPCG(1, 1)); len(many) <= 20_000; {
		many = append(many, msa.Sequence{Bases: simulated.Random(30, rng)})
	}
	for want, sequences := range map[string][]msa.Sequence{
		"at least two": two("A")[1:], "no bases": two(""), `"b" has 't' as base 2`: two("A-t"),
		`"b" has 6001`: two(strings.Repeat("A", 6001)), "20001 distinct": many,
	} {
		_, err := align.Sequences(t.Context(), sequences, align.Settings{})
		if err == nil || !strings.Contains(err.Error(), want) || errors.Is(err, branching.ErrTooLarge) != strings.Contains(want, "001") {
			t.Errorf("the error is %v, want %q", err, want)
		}
	}
	for want, base := range map[string]*msa.Alignment{
		"only to an alignment": {Sequences: two("A")}, "has 3 columns": {Sequences: two("AC")},
	} {
		if _, err := align.Add(t.Context(), base, rnamodel.Structure{-1, -1, -1}, two("A"), align.Settings{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want %q", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := align.Sequences(ctx, many[:50], align.Settings{}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled run gives %v", err)
	}
}

func TestConfidenceIsAboutTheShareRightInRealFamilies(t *testing.T) {
	paths := fixture.Must(filepath.Glob(fixture.DataPath(t, "folds", "curated", "RF001*.fasta")))(t)
	var stated, right float64
	for _, path := range paths {
		truth := fixture.Read(t, path, msa.Read)[0]
		r := run(t, truth.Sequences, align.Settings{})
		right += accuracy(truth, r.Alignment) / float64(len(paths))
		stated += r.ShareRight / float64(len(paths))
	}
	fixture.Near(t, "the stated confidence", stated, right, 0.07)
	if right < 0.85 {
		t.Errorf("%.3f of the matches are found", right)
	}
}

func BenchmarkSequences(b *testing.B) {
	for _, name := range []string{"RF00005_tRNA", "RF00177_SSU_rRNA_bacteria"} {
		b.Run(name, func(b *testing.B) {
			family := fixture.Read(b, fixture.DataPath(b, "families", name+".sto"), msa.Read)[0]
			b.ReportAllocs()
			for b.Loop() {
				fixture.Must(align.Sequences(b.Context(), family.Sequences, align.Settings{Threads: 1}))(b)
			}
		})
	}
}
