package census

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"rnamf/internal/model/iupac"
	"rnamf/tree"
)

func rowsOf(text string) [][]byte { return bytes.Fields([]byte(text)) }

func randomRow(rng *rand.Rand, columns int, letters string) []byte {
	row := make([]byte, columns)
	for site := range row {
		row[site] = letters[rng.IntN(len(letters))]
	}
	return row
}

func TestExtentPassesOverGapsAndN(t *testing.T) {
	for row, want := range map[string]Span{"ACG": {0, 3}, "-NA-NR-N": {2, 6}, "N--N": {0, 0}} {
		if got := Extent(row); got != want {
			t.Errorf("%s was read in %v, want %v", row, got, want)
		}
	}
}

func TestCopiesAgreeWhereverBothWereRead(t *testing.T) {
	for _, c := range []struct{ why, rows, want string }{
		{"trimming and N", "ACGUAC --GUAC ACNUA- ACGUAC", "ACGUAC"},
		{"each adds to the other", "ACNUA- -CGUAC", "ACGUAC"},
		{"codes that share a base", "ARGUAC AMGUYC ACGUAC", "ACGUAC AMGUYC ARGUAC"},
		{"a code is narrowed", "ARGUAC AMGUAC", "AAGUAC"},
		{"a deletion is a difference", "ACGUAC AC-UAC", "AC-UAC ACGUAC"},
		{"but not from an N", "ACNUAC AC-UAC", "AC-UAC"},
		{"no site in common", "ACG--- ---UAC", "---UAC ACG---"},
		{"under half in common", "ACGUA---- ---UACGGU", "---UACGGU ACGUA----"},
		{"half in common", "ACGU-- --GUAC", "ACGUAC"},
		{"a read does not join two rows", "ACGUAC ACGUAG ACG---", "ACGUAC ACGUAG"},
		{"a read goes where it lies whole", "--AAGGGGCC CCAAGGGU-- -CAAGG----", "--AAGGGGCC CCAAGGGU--"},
		{"a row with nothing read is no copy", "ACGU ---- NN--", "ACGU NN--"},
	} {
		if got := string(bytes.Join(Of(rowsOf(c.rows)).Rows(), []byte(" "))); got != c.want {
			t.Errorf("%s: the sequences of %s are %s, want %s", c.why, c.rows, got, c.want)
		}
	}
}

// agree is the definition, letter by letter.
func agree(a, b string) bool {
	inA, inB := Extent(a), Extent(b)
	for site := range len(a) {
		if !inA.Has(site) || !inB.Has(site) || a[site] == 'N' || b[site] == 'N' {
			continue
		}
		if (a[site] == '-') != (b[site] == '-') || iupac.Set(a[site])&iupac.Set(b[site]) == 0 {
			return false
		}
	}
	return true
}

func untidyRows(rng *rand.Rand) (rows [][]byte) {
	for range 400 {
		row := randomRow(rng, 14, "AAAAAGGGGGC-NR")
		copy(row, strings.Repeat("-", rng.IntN(9)))
		copy(row[len(row)-rng.IntN(4):], "---")
		rows = append(rows, row)
	}
	return rows
}

func TestTheIndexFindsWhatTheDefinitionDoes(t *testing.T) {
	var rows []string
	for _, row := range untidyRows(rand.New(rand.NewPCG(1, 1))) {
		rows = append(rows, string(row))
	}
	x := newIndex(rows)
	for k, row := range rows {
		x.set(k, rows[0])
		x.clear(k)
		x.set(k, row)
	}
	for _, row := range rows {
		var want []int
		for k, other := range rows {
			if agree(row, other) {
				want = append(want, k)
			}
		}
		if got := slices.Collect(x.agreeing(row)); !slices.Equal(got, want) {
			t.Fatalf("%s agrees with %v, want %v", row, got, want)
		}
	}
}

func TestEveryRowAgreesWithItsSequenceInAnyOrder(t *testing.T) {
	for seed := range uint64(10) {
		rng := rand.New(rand.NewPCG(seed, 2))
		rows := untidyRows(rng)
		c := take(rows)
		for _, row := range rows {
			if s := c.Sequences[c.SequenceOf(row)]; !agree(string(row), s.Row) || sharedBases(string(row), s.Row) != CountBases(row) {
				t.Fatalf("%s is taken for a copy of %s", row, s.Row)
			}
		}
		for _, s := range c.Sequences {
			isApart := func(o Sequence) bool { return CountBases(o.Row) > 0 && sharedBases(s.Row, o.Row) == 0 }
			if want := CountBases(s.Row) > 0 && slices.ContainsFunc(c.Sequences, isApart); s.IsApart != want {
				t.Fatalf("%s is apart from some other: %v, want %v", s.Row, s.IsApart, want)
			}
		}
		rng.Shuffle(len(rows), func(a, b int) { rows[a], rows[b] = rows[b], rows[a] })
		other := take(append(rows, nil, rows[0]))
		if len(c.Sequences) <= rowsInBlock || !slices.Equal(other.Sequences, c.Sequences) || !slices.Equal(other.Columns, c.Columns) {
			t.Fatalf("the census of %d sequences depends on their order", len(c.Sequences))
		}
	}
}

func TestWhatTwoSequencesShareIsNoFlank(t *testing.T) {
	for _, c := range []struct{ why, rows, want string }{
		{"one has both ends", "GGACGUC --ACGA- --ACCA-", "[{{0 2} 2 2} {{6 7} 2 1}]"},
		{"its copies do not count", "GGACGU GGACGU -GACNU --ACGA", "[{{0 2} 1 2}]"},
		{"two among many reads", "ACGUAC ACGUAG CA---- GA---- UA---- AA---- AG----", "[]"},
		{"two flanks in columns of their own", "GG---ACGU --C-CACGA -----ACCA", "[{{0 2} 2 2} {{2 5} 1 2}]"},
		{"a middle that one covers", "ACGUAC AG---- ----CC", "[]"},
		{"a lone sequence", "ACGU -CG-", "[]"},
	} {
		if got := fmt.Sprint(Of(rowsOf(c.rows)).Flanks()); got != c.want {
			t.Errorf("%s: the flanks are %s, want %s", c.why, got, c.want)
		}
	}
	if got := Of(rowsOf("GG-AR-U ---CCGA")).Sequences[1].Cells(); !bytes.Equal(got, []uint8{Unknown, Unknown, Unknown, 0, Unknown, Gap, 3}) {
		t.Errorf("the cells of a sequence with a flank are %v", got)
	}
}

func TestAColumnIsJudgedAmongTheSequencesReadThere(t *testing.T) {
	c := Of(rowsOf("AC-GU---G AC-GU---G ACCG----- NN-AU-N-- ---CU----"))
	var got []float64
	for _, column := range c.Columns {
		got = append(got, column.Occupancy())
	}
	if want := []float64{1, 1, 0.5, 1, 1, 0, 1, 0, 1}; !slices.Equal(got, want) {
		t.Errorf("the shares are %v, want %v", got, want)
	}
}

func TestFragmentsAreKnownHoweverManyTheyAre(t *testing.T) {
	for _, c := range []struct{ why, rows, want string }{
		{"most are short", "ACGUACGU CCGUACGA GGG----- GGA----- GAA----- UUUU----", "--fff-"},
		{"a copy of a whole one", "ACGUACGU CCGUACGA ACG-----", "--f"},
		{"a long flank makes none", "GGGGGGGGACGU --------ACGA --------ACCA", "---"},
		{"nor does a long insert", "AGGGGGGGGU AGGGGGGGCU A--------A A--------C C--------C", "-----"},
		{"tiles", "AAA------- CCC------- ---AAA---- ---CCC---- ------AAAA ------CCCC G---------", "------f"},
	} {
		rows, got := rowsOf(c.rows), ""
		for _, row := range rows {
			got += map[bool]string{true: "f", false: "-"}[Of(rows).IsFragment(row)]
		}
		if got != c.want {
			t.Errorf("%s: the fragments are %s, want %s", c.why, got, c.want)
		}
	}
}

func TestTheSameRowsHaveOneCensus(t *testing.T) {
	rows := rowsOf("ACGU ACGA AGGA")
	held := Of(rows)
	runtime.GC()
	if Of([][]byte{nil, rows[2], rows[0], rows[1], rows[0]}) != held {
		t.Error("the census was taken again")
	}
	if Of(rows[:2]) == held || Of(append(rowsOf("UUUU"), rows...)) == held || Of(nil) == held {
		t.Error("other rows get the same census")
	}
	rows[0][0] = 'C'
	if Of(rows) == held || Of(rowsOf("ACGU ACGA AGGA")).Sequences[1].Row != "ACGU" {
		t.Error("a row that was changed in place goes unnoticed, or changes the census")
	}
}

func TestRelativesShareAVoteAndFragmentsTakeNone(t *testing.T) {
	a, c := strings.Repeat("A", 80), strings.Repeat("C", 80)
	whole := c + "C " + a + "A " + a + "C " + a + "A " + strings.Repeat("-", 81)
	s := Of(rowsOf(whole)).Sample(64)
	twin := 1 / (1 + math.Exp(-2.5/83/0.1))
	if want := 1 / (1 + 2*twin); len(s.Weights) != 3 || math.Abs(s.Weights[2]-want) > 1e-4 || math.Abs(s.Effective-1/want) > 1e-3 {
		t.Errorf("the weights are %v, and worth %v; want %v for the lone row", s.Weights, s.Effective, want)
	}
	withRead := Of(rowsOf(whole + " G" + c[:19] + strings.Repeat("-", 61))).Sample(64)
	read := 1 / (1 + math.Exp(-2.5/22/0.1))
	if withRead.Whole != 3 || withRead.Effective != s.Effective || withRead.Diversity != s.Diversity ||
		math.Abs(withRead.Weights[3]-read/(read+s.Effective)) > 1e-4 {
		t.Errorf("with a read the weights are %v, and worth %v", withRead.Weights, withRead.Effective)
	}
}

func TestASampleFavoursRareRowsAndKeepsWholeOnes(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	var unrelated, relatives, reads [][]byte
	for range 40 {
		unrelated = append(unrelated, randomRow(rng, 60, "ACGU"))
	}
	for range 400 {
		row := slices.Clone(unrelated[0])
		row[rng.IntN(60)] = "ACGU"[rng.IntN(4)]
		row[rng.IntN(60)] = "ACGU"[rng.IntN(4)]
		relatives = append(relatives, row)
		reads = append(reads, append(randomRow(rng, 20, "ACGU"), strings.Repeat("-", 40)...))
	}
	for _, c := range []struct {
		others [][]byte
		least  int
	}{{relatives, 28}, {reads, 40}} {
		all := Of(slices.Concat(unrelated, c.others))
		s, kept := all.Sample(64), 0
		for _, row := range unrelated {
			if slices.Contains(s.Sequences, all.SequenceOf(row)) {
				kept++
			}
		}
		if len(s.Sequences) < 60 || len(s.Sequences) > 64 || kept < c.least {
			t.Errorf("the sample has %d rows, of which %d are among the 40 unrelated ones", len(s.Sequences), kept)
		}
	}
}

func TestABranchNeedsEvidenceOnBothSides(t *testing.T) {
	given, err := tree.Parse("(((a,b)x,c)y,d)r;")
	if err != nil {
		t.Fatal(err)
	}
	got := Witnessed(given, func(node int) bool { return node == given.Find("a") || node == given.Find("c") })
	if want := []bool{false, false, true, true, false, true, false}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// BenchmarkCensus takes that of 10,000 near relatives of the length of 16S rRNA.
func BenchmarkCensus(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 1))
	rows := [][]byte{randomRow(rng, 1500, "ACGU")}
	for len(rows) < 10_000 {
		row := slices.Clone(rows[rng.IntN(len(rows))])
		for range 10 {
			row[rng.IntN(len(row))] = "ACGU"[rng.IntN(4)]
		}
		rows = append(rows, row)
	}
	for b.Loop() {
		take(rows)
	}
}
