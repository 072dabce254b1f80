package engine

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"rnamf/branching"
	"rnamf/gibbs"
	"rnamf/internal/fixture"
	"rnamf/internal/numeric/memory"
	"rnamf/internal/solver/helix"
	"rnamf/internal/solver/plan"
	"rnamf/rnamodel"
)

func TestCheckSize(t *testing.T) {
	for _, c := range []struct {
		name                  string
		nodes, columns, draws int
		isRefused             bool
	}{
		{"at the limit", 20000, 10000, 0, false},
		{"one column over", 20000, 10001, 0, true},
		{"draws that fit", 10000, 10000, 30, false},
		{"one draw over", 10000, 10000, 31, true},
		{"a product that overflows an int", math.MaxInt, math.MaxInt, 0, true},
	} {
		if err := CheckSize(c.nodes, c.columns, c.draws); errors.Is(err, branching.ErrTooLarge) != c.isRefused {
			t.Errorf("%s: got %v", c.name, err)
		}
	}
}

// sized has 5 nodes on a length of 2, and 20 columns: helices of 2, 4 and 1 pairs, and 6 loop sites.
func sized(t *testing.T, threads int) *Engine {
	return New(fixture.OnTips(t, "((a:0.25,b:0.25):0.5,c:1);", "((.))((((.))))(.)...", "GGACCGGGGACCCCGACAAA"), 0, threads)
}

// fixedBytes is a solver that needs so many for each pair.
type fixedBytes struct {
	Exact
	each float64
}

func (f fixedBytes) bytes(_ *Engine, _ rnamodel.Stem, h rnamodel.Helix) float64 {
	return f.each * float64(len(h))
}

func TestThePeakIsThatOfTheResultsOrOfTheLongestHelices(t *testing.T) {
	const nodes, results = 5, 26 * 5 * 20
	fixture.Near(t, "the results", float64(ResultBytes(sized(t, 1).data)), results, 0)
	fixture.Near(t, "the guess from a file of 3 tips", float64(GuessResultBytes(3*20)), 26*6*20, 0)
	fixture.Near(t, "the guess from an endless one", float64(GuessResultBytes(math.MaxInt64)), 26*maxCells, 0)
	for what, c := range map[string]struct {
		threads int
		need    Need
		want    float64
	}{
		"large results": {2, Need{Solver: fixedBytes{}, Results: 1e6, EachThread: 10}, results + 1e6 + 2*10},
		"one thread":    {1, Need{Solver: fixedBytes{each: 1e5}}, results*8./20 + 4e5 + nodes*perLoopNode},
		"a fit on two": {2, Need{Solver: fixedBytes{each: 1e5}, Fitting: true, EachThread: 10},
			results*12./20 + 6e5 + 2*(10+nodes*(perLoopNode+perFitNode))},
		"spare threads": {9, Need{Solver: fixedBytes{each: 1e5}}, results*14./20 + 7e5 + 9*nodes*perLoopNode},
	} {
		fixture.Near(t, what, sized(t, c.threads).peakBytes(c.need), nodes*perNode+c.want, 1e-6)
	}
	unpaired := New(fixture.OnTips(t, "(a:1,b:1);", "....", "ACGU"), 0, 1)
	fixture.Near(t, "no helix", unpaired.peakBytes(Need{}), 3*(perNode+perLoopNode)+26*3*4/3, 1e-6)
}

func TestThreadsAreGivenUpBeforeTheWorkIs(t *testing.T) {
	room := float64(memory.Available())
	if memory.Available() == memory.Unknown {
		t.Skip("this system does not say how much memory is free")
	}
	for share, want := range map[float64]int{0: 4, 0.4: 2, 0.7: 1} {
		e := sized(t, 4)
		if err := e.Reserve(Need{Solver: fixedBytes{}, EachThread: share * room}); err != nil || len(e.workers) != want {
			t.Errorf("at %g of the memory each, %d threads are left, with the error %v", share, len(e.workers), err)
		}
	}
	if err := sized(t, 4).Reserve(Need{Solver: fixedBytes{}, EachThread: 2 * room}); !errors.Is(err, branching.ErrTooLarge) {
		t.Errorf("the error is %v", err)
	}
}

// The amounts are those of docs/inputs.md, which scripts/memory-cap.py holds against real runs.
func TestEachSolverAsksForWhatItKeeps(t *testing.T) {
	const nodes, pairs, length = 5, 4, 2
	e, stem := sized(t, 1), rnamodel.DefaultParams().Stem
	h := e.Helices[1]
	stem.Rate = 0.01 // so that no branch is cut
	meanField := PairMeanField{}.bytes(e, stem, h)
	fixture.Near(t, "mean field", meanField, nodes*(perSegment+900*pairs), 0)
	draws := 3 * pairs * (nodes*perDrawnState + perDrawnJump*2*stem.Rate*length)
	fixture.Near(t, "its draws", PairMeanField{MeanField: MeanField{Draws: 3}}.bytes(e, stem, h), meanField+draws, 1e-6)

	sampler := plan.Sampler{Chains: 6}.Bytes(stem.PairNetwork(pairs), nodes)
	six := gibbs.Settings{Chains: 6, Draws: 3}
	fixture.Near(t, "Gibbs", Gibbs{Settings: six}.bytes(e, stem, h), sampler+draws, 1e-6)
	fixture.Near(t, "Gibbs with three starts", Gibbs{Settings: six, From: &MeanField{}}.bytes(e, stem, h), sampler+meanField+2*draws, 1e-6)
	fixture.Near(t, "exact inference", Exact{}.bytes(e, stem, h), 16*nodes*math.Pow(16, pairs), 2e5)

	const panels, perJump = 2.5, 32
	sites := panels * nodes * pairs * 2 * (300 + 4*3*perJump)
	fixture.Near(t, "nucleotides", NucleotideMeanField{Draws: 3}.bytes(e, stem, h), sites+draws, 1e-6)
	fixture.Near(t, "with restarts", NucleotideMeanField{Restarts: 5}.bytes(e, stem, h), 2*sites, 1e-6)
	stem.RateRule = rnamodel.Logistic
	fixture.Near(t, "pairs by the general solver", PairMeanField{}.bytes(e, stem, h), panels*nodes*pairs*(300+16*6*perJump), 1e-6)
}

func TestFastRatesCutBranchesIntoSegments(t *testing.T) {
	e, stem := sized(t, 1), rnamodel.DefaultParams().Stem
	stem.Rate *= 72 / FastestRate(stem) // 12 segments in a unit of length
	fixture.Near(t, "the segments", e.segments(stem), 1+6+3+3+mostSegments, 1e-9)
	fixture.Near(t, "those before a fit", e.segments(rnamodel.Stem{}), 5, 0)
}

func TestLongHelicesGoFirstAndGetMoreThreads(t *testing.T) {
	e := sized(t, 7)
	if got := fmt.Sprint(e.longestFirst(), e.threadsFor(e.Helices[1]), sized(t, 2).threadsFor(e.Helices[2])); got != "[1 0 2] 4 1" {
		t.Errorf("the order, and the threads of 4 pairs in 7 and of one, are %s", got)
	}
	stem := rnamodel.Stem{}
	want := 5 * (perSegment*float64(helix.UsableThreads(40, 2)) + 900*40)
	long := strings.Repeat("(", 40) + strings.Repeat(")", 40)
	e = New(fixture.OnTips(t, "((a:1,b:1):1,c:1);", long, strings.Repeat("G", 80)), 0, 2)
	fixture.Near(t, "mean field on two threads", PairMeanField{}.bytes(e, stem, e.Helices[0]), want, 0)
}
