package screen

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"rnamf/rnamodel"
)

// relatives returns rows that differ at a tenth of their loop sites, and keep one long helix.
func relatives(count, length int, rng *rand.Rand) (rows [][]byte, structure rnamodel.Structure) {
	const pairs = 15
	ancestor := randomRow(length, rng)
	for range count {
		row := slices.Clone(ancestor)
		for site := range row {
			if rng.IntN(10) == 0 {
				row[site] = rnamodel.Bases[rng.IntN(4)]
			}
		}
		copy(row[length-pairs:], otherStrand(row[:pairs]))
		rows = append(rows, row)
	}
	structure, _ = rnamodel.ParseStructure(strings.Repeat("(", pairs) + strings.Repeat(".", length-2*pairs) + strings.Repeat(")", pairs))
	return rows, structure
}

func randomRow(length int, rng *rand.Rand) (row []byte) {
	for range length {
		row = append(row, rnamodel.Bases[rng.IntN(4)])
	}
	return row
}

func otherStrand(row []byte) []byte {
	other := []byte(strings.NewReplacer("A", "U", "C", "G", "G", "C", "U", "A").Replace(string(row)))
	slices.Reverse(other)
	return other
}

func TestEachFaultIsNamedAndNoSoundRow(t *testing.T) {
	for seed, length := range []int{90, 120, 900} {
		rng := rand.New(rand.NewPCG(uint64(seed), 0))
		rows, structure := relatives(12, length, rng)
		rows[0] = otherStrand(rows[0])
		rows[1] = slices.Concat(rows[1][2:], []byte("--"))
		rows[2] = randomRow(length, rng)
		for _, pair := range structure.Pairs()[:8] {
			rows[2][pair.Five] = rows[2][pair.Three]
		}
		rows[3] = slices.Concat([]byte(strings.Repeat("-", length/2)), rows[3][length/2:])
		rows = append(rows, rows[0], slices.Concat([]byte("--N"), rows[1][3:]), nil)
		want := slices.Concat([]Fault{Reversed, Misaligned, Unrelated}, make([]Fault, 9), []Fault{Reversed, Misaligned, Sound})
		if got := Rows(rows, structure); !slices.Equal(got, want) {
			t.Errorf("%d columns: got %v, want %v", length, got, want)
		}
	}
}

func TestADistantCladeIsNotUnrelated(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	rows, structure := relatives(30, 100, rng)
	rows[0] = randomRow(100, rng)
	rows[1] = slices.Concat(rows[0][:80], randomRow(20, rng))
	if got := Rows(rows, structure); slices.Max(got) != Sound {
		t.Errorf("got %v", got)
	}
}

func TestARowBreaksTheStructureWithNearlyHalfMismatches(t *testing.T) {
	structure, _ := rnamodel.ParseStructure("(((((((((())))))))))")
	for row, want := range map[string]bool{"GGGGGGGGGGCCCCCCAAAA": false, "GGGGGGGGGGCCCCCAAAAA": true, "GGGGGGGGGG---AAAAAAA": false} {
		if breaksStructure([]byte(row), structure) != want {
			t.Errorf("%s is judged wrongly", row)
		}
	}
}

func TestScoresAreThoseOfTheOtherRows(t *testing.T) {
	rows := [][]byte{[]byte("AC"), []byte("AG"), []byte("A-"), []byte("UC")}
	p := newProfile(rows) // with one more of each, A is 4 of 11 bases and C is 3
	ofA, ofC := math.Log(0.9*(2+4./11)/4/(4./11)+0.1), math.Log(0.9*(1+3./11)/3/(3./11)+0.1)
	columns := p.without(rows[0])
	for name, c := range map[string][2]float64{
		"the mean": {p.meanScore(rows[0]), (ofA + ofC) / 2}, "C": {columns[1].scores[1], ofC}, "filled": {columns[1].filled, 2. / 3},
	} {
		if math.Abs(c[0]-c[1]) > 1e-12 {
			t.Errorf("%s is %g, want %g", name, c[0], c[1])
		}
	}
}

func TestAlignmentPaysForItsGaps(t *testing.T) {
	columnsOf := func(bases ...int) (columns []column) {
		for _, base := range bases {
			c := column{scores: byBase{-20, -20, -20, -20}, filled: 0.5}
			c.scores[base] = 10
			columns = append(columns, c)
		}
		return columns
	}
	for _, c := range []struct {
		bases   []int
		columns []column
		want    float64
	}{
		{[]int{3, 0, 1, 3}, columnsOf(2, 0, 1, 2), 20},
		{[]int{0, 3, 3, 3, 1}, columnsOf(0, 1), 20 - gapOpening - 2*gapExtension},
		{[]int{0, 1}, columnsOf(0, 3, 3, 3, 1), 20 - (gapOpening+2*gapExtension)/2},
	} {
		if got := align(c.bases, c.columns); got != c.want {
			t.Errorf("%v scores %g, want %g", c.bases, got, c.want)
		}
	}
	if got := bestRun([]float64{2, -5, 3, -1, 2, -9, 1}); got != 4 {
		t.Errorf("the best run has %g", got)
	}
	row := []byte(strings.Repeat("A", 1000))
	copy(row[500:], strings.Repeat("C", longestPiece))
	if bases, _ := worstPiece(row, columnsOf(make([]int, len(row))...)); slices.Contains(bases, 0) || len(bases) != longestPiece {
		t.Errorf("the worst piece is %v", bases)
	}
}
