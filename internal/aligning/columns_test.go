package aligning

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"rnamf/internal/fixture"
	"rnamf/internal/fixture/simulated"
	"rnamf/internal/model/iupac"
	"rnamf/internal/solver/lattice"
)

func rowsOf(texts ...string) (rows []Row) {
	for _, text := range texts {
		rows = append(rows, Row{Columns: ColumnsOf([]byte(text))})
	}
	return rows
}

func picture(rows []Row) string {
	var texts []string
	for _, row := range rows {
		texts = append(texts, string(Spell(bytes.Repeat([]byte{'x'}, len(row.Columns)), row.Columns, Width(rows))))
	}
	return strings.Join(texts, " ")
}

// certain returns a group whose links are those of some rows.
func certain(rows []Row) *Group {
	var members []*Sequence
	for _, row := range rows {
		members = append(members, &Sequence{bases: make([]uint8, len(row.Columns))})
	}
	return newFixedGroup(members, rows, nil)
}

func TestMergingCertainLinksGivesTheirAlignment(t *testing.T) {
	rows := rowsOf("xx-xx--x", "-xxxx-xx", "xxx-xxx-", "x--xxxxx", "xxxxxxxx")
	if got := picture(fixture.Must(certain(rows).merge(t.Context(), 2))(t)); got != picture(rows) {
		t.Errorf("the rows are %s", got)
	}
}

func TestRefiningNeverLowersTheExpectedMatches(t *testing.T) {
	_, g := started(t, 12)
	expected := func(sweeps int) (sum float32) {
		rows := fixture.Must(g.merge(t.Context(), sweeps))(t)
		for x := range rows {
			for y := range x {
				shared := sharedColumns(rows[x].Columns, rows[y].Columns)
				for i := range shared.sites() {
					for _, match := range shared.of(i) {
						sum += g.links[x][y].get(i, int(match.at))
					}
				}
			}
		}
		return sum
	}
	if before, after := expected(0), expected(2); after <= before {
		t.Errorf("%v matches are expected before refining, and %v after", before, after)
	}
}

func TestTheGuideJoinsTheSurestFirst(t *testing.T) {
	steps := certain(rowsOf("xxxx----", "--xxxxxx", "xxxxx---", "---xxxxx")).guide()
	if !slices.Equal(slices.Concat(steps[0][0], steps[0][1], steps[1][0], steps[1][1]), []int{0, 2, 1, 3}) {
		t.Errorf("the steps are %v", steps)
	}
}

func TestInsertionsShareColumnsAndFlanksDoNot(t *testing.T) {
	rows := rowsOf("x-xxx---x-x", "-xx--xxxxx-", "--x-----x--", "--x-----x--")
	pack(rows)
	if got, want := picture(rows), "x-xxx-x-x -xxxxxxx- --x---x-- --x---x--"; got != want {
		t.Errorf("the rows are %s, want %s", got, want)
	}
}

func TestABasesProbabilityIsTheMeanOfItsMatches(t *testing.T) {
	rows := rowsOf("xxx", "x-x", "x--")
	g := certain(rows)
	g.links[0][1].sparse = sparse{[]int32{0, 1, 3, 4}, []entry{{0, 0.5}, {0, 0.125}, {1, 0.25}, {1, 0.75}}}
	if got := g.meanMatches(0, rows); !slices.Equal(got, []float32{0.75, 0.625, 0.75}) {
		t.Errorf("the probabilities are %v", got)
	}
}

func TestCalibrationFollowsItsFormula(t *testing.T) {
	c := Calibration{OfCore: Curve{0.5, 2, -1, 3}, OfPlaced: Curve{0, 0, 0, 0, 1, -2, 4}}
	rows := c.apply([]Row{{[]int32{1}, []float32{0.25}, false}, {[]int32{1}, []float32{0.5}, true}})
	fixture.Near(t, "of the core", float64(rows[0].Probabilities[0]), 1/(1+math.Exp(-1.25)*0.752/(0.252*0.252)), 1e-6)
	fixture.Near(t, "of a placed row", float64(rows[1].Probabilities[0]), 1/(1+math.Exp(-1.5)*0.627*0.627/0.377), 1e-6)
}

func TestUnmatchedBasesTakeSpareColumnsAndThenNewOnes(t *testing.T) {
	b := &builder{filled: []int32{1, 8, 2, 5, 1, 8, 8}, placed: 8, rows: rowsOf("-x---xx"), original: countTo[int32](8)}
	one := b.fillIn([]lattice.Match{{Row: 2, Column: 1}, {Row: 4, Column: 5}, {Row: 7, Column: 6}}, 9)
	other := b.fillIn([]lattice.Match{{Row: 3, Column: 1}, {Row: 7, Column: 5}, {Row: 9, Column: 6}}, 10)
	added := b.makeRoom([]placement{one, other})
	if got, want := picture(append(added, b.rows...)), "-xxxx---xxxxx xxxxx-xxxx-x- ---x----x--x-"; got != want {
		t.Errorf("the rows are %s, want %s", got, want)
	}
	if !slices.Equal(b.original, []int32{2, 3, 4, 5, 6, 8, 11, 13}) {
		t.Errorf("the old columns are now %v", b.original)
	}
}

func TestAWeakMatchGivesWayWhereItWouldCostNewColumns(t *testing.T) {
	b := &builder{filled: []int32{8, 8, 1, 1, 8}, placed: 8}
	for p, want := range map[float32]int{0.9: 3, 0.2: 5} {
		// The fourth of five sites may match the second column, which leaves none for the two before it.
		matches := link{sparse: sparse{[]int32{0, 1, 1, 1, 2, 3}, []entry{{0, 1}, {1, p}, {2, 1}}}}
		if chain := b.chainOf([]link{matches, matches}, rowsOf("xx--x", "xx--x")); len(chain) != want {
			t.Errorf("a match of %v gives the chain %v", p, chain)
		}
	}
}

func TestCopiesAndPiecesFollowTheirSource(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	whole, other := simulated.Random(80, rng), simulated.Random(80, rng)
	all := [][]byte{whole[10:50], nil, other, whole, whole[10:30], other, whole[10:50]}
	distinct, sources := withoutCopies(all)
	if len(distinct) != 3 { // the short piece could lie there by chance
		t.Errorf("%d sequences are to be aligned", len(distinct))
	}
	for x, s := range sources {
		if !bytes.HasPrefix(distinct[s.sequence][s.offset:], all[x]) {
			t.Errorf("sequence %d is not at %v", x, s)
		}
	}
}

// clades returns some of five near sequences each.
func clades(count int) (all [][]byte) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range count {
		ancestor := simulated.Random(200, rng)
		for k := range 5 {
			all = append(all, slices.Concat(ancestor[:200-10*k], simulated.Random(10*k, rng)))
		}
	}
	return all
}

func TestSketchesFindRelativesAndRepresentatives(t *testing.T) {
	sketches := sketchAll(clades(3))
	if got := nearest(sketches, 5, []int{0, 9, 12, 6, 8, 3}, 3); !slices.Equal(got, []int{6, 8, 9}) {
		t.Errorf("the nearest are %v", got)
	}
	fixture.Near(t, "a stranger's likeness", float64(sketches[0].likeness(sketches[5])), 0, 0.05)
	fixture.Near(t, "a relative's", float64(sketches[0].likeness(sketches[4])), 0.8, 0.05)
	for clade, x := range representatives(sketches, countTo[int](15), 3) {
		if x/5 != clade {
			t.Errorf("sequence %d stands for clade %d", x, clade)
		}
	}
}

func TestWordsTellStrandsAndSayNothingOfStrangers(t *testing.T) {
	all := clades(2)[:6]
	all[3] = iupac.ReverseComplement(all[3])
	if got := Strands(all[:1], all[1:]); !slices.Equal(got, []Strand{Same, Same, Opposite, Same, Unknown}) {
		t.Errorf("the strands are %v", got)
	}
}

func TestTheModelsFileRoundTripsAndIsChecked(t *testing.T) {
	if !bytes.Equal(Learned().Encode(), modelFile) {
		t.Error("the model is not written as it was read")
	}
	flipped := slices.Clone(modelFile)
	flipped[len(flipped)/2]++
	for _, damaged := range [][]byte{nil, modelFile[:len(modelFile)-4], flipped} {
		if _, err := decodeModel(damaged); err == nil {
			t.Error("a damaged file is taken")
		}
	}
}

func TestLaterRoundsMendRemoteFamilies(t *testing.T) {
	team := Learned().NewTeam(0)
	var right [LaterRounds + 1]float32
	for seed := range uint64(8) {
		truth := simulated.Gappy(t, 6, 0.35, seed).Sequences
		g := fixture.Must(team.Start(t.Context(), fixture.Must(team.FoldAll(t.Context(), bareFamily(t, 6, 0.35, seed)))(t)))(t)
		for round := range right {
			for x := 1; x < len(truth); x++ {
				shared := sharedColumns(ColumnsOf(truth[0].Bases), ColumnsOf(truth[x].Bases))
				for i := range shared.sites() {
					for _, match := range shared.of(i) {
						right[round] += g.links[0][x].get(i, int(match.at))
					}
				}
			}
			if round < LaterRounds {
				fixture.Must(0, team.Refine(t.Context(), g, round))(t)
			}
		}
	}
	if right[1] < 1.05*right[0] || right[2] <= right[1] {
		t.Errorf("the rounds expect %v true matches", right)
	}
}

func TestAHairpinThatFitsOnBothStrandsIsNotTurned(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	arm := simulated.Random(100, rng)
	hairpin := slices.Concat(arm, simulated.Random(60, rng), iupac.ReverseComplement(arm))
	if got := Strands([][]byte{hairpin}, [][]byte{iupac.ReverseComplement(hairpin), hairpin}); !slices.Equal(got, []Strand{Unknown, Same}) {
		t.Errorf("the strands are %v", got)
	}
}

// Of the words of AAC, AA is known twice and AC once. Their complements UU and GU are known never and once.
func TestTheLeanIsAsWorkedByHand(t *testing.T) {
	w := &strandWords{length: 2, counts: make([]float32, 16)}
	w.add([]byte("AAACNGU"))
	fixture.Near(t, "the lean", w.lean([]byte("AAC")), math.Log(3)/math.Hypot(1, math.Log(3)), 1e-6)
}
