package ancestor_test

import (
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"rnamf/internal/ancestor"
	"rnamf/internal/fixture"
	"rnamf/internal/rfam"
	"rnamf/rna"
	"rnamf/rnamodel"
	"rnamf/tree"
)

func pairStates(probs map[string]float32) (states rna.PairStates) {
	for letters, p := range probs {
		state, _ := rnamodel.PairStateOf(letters[0], letters[1])
		states[state] = p
	}
	return states
}

// small has the structure (((...))), of which the likeliest sequence lacks a base of the innermost pair and two more.
func small() *ancestor.Posterior {
	return &ancestor.Posterior{
		Sequence: []byte("GGAA---CC"),
		Bases: []rna.Bases{
			{0.3, 0, 0.7, 0}, {0, 0, 1, 0}, {0.5, 0, 0.5, 0}, {0.7, 0.19, 0.11, 0}, {1}, {1}, {1}, {0, 0.9, 0, 0.1}, {0, 0.5, 0, 0.5},
		},
		GapDoubt: []float64{0, 0, 0, 0.25, 0.4, 0.1, 0.3, 0, 0},
		Helices:  []rnamodel.Helix{{{Five: 0, Three: 8}, {Five: 1, Three: 7}, {Five: 2, Three: 6}}},
		Pairs: []rna.PairStates{
			pairStates(map[string]float32{"GC": 0.5, "AU": 0.3, "GU": 0.2}), pairStates(map[string]float32{"GC": 0.9, "GU": 0.1}),
			pairStates(map[string]float32{"AU": 0.5, "GC": 0.5}),
		},
	}
}

func TestPairsChangeAsPairs(t *testing.T) {
	p := small()
	doubts := p.Doubts()
	if got := string(p.Alternative(doubts)); got != "AGGA---CU" || len(doubts) != 2 {
		t.Fatalf("the alternative is %s, from %v", got, doubts)
	}
	if d := doubts[0]; d.Likeliest.Letters != "GC" || d.Likeliest.Probability != 0.5 || !reflect.DeepEqual(d.Sites, []int{0, 8}) {
		t.Errorf("the first doubt is %v", d)
	}
	fixture.Near(t, "its runner-up", doubts[0].RunnerUp.Probability, 0.3, 1e-6)
	p.Bases[3] = rna.Bases{0.8, 0.2}
	if got := string(p.Alternative(p.Doubts())); got != "AGGC---CU" {
		t.Errorf("a runner-up of just 0.2 gives %s", got)
	}
}

func TestErrorsAndGapsByHand(t *testing.T) {
	p := small()
	e := p.Errors(p.Sequence)
	fixture.Near(t, "the wrong bases", e.Bases, 0.3+0.5+0.75*0.3+0.1+0.5, 1e-6)
	fixture.Near(t, "all errors", e.All(), e.Bases+1.05, 1e-9)
	want := []ancestor.GapRun{{Sites: []int{3}, IsPresent: true, Doubt: 0.25}, {Sites: []int{4, 6}, Doubt: 0.35}}
	if got := p.DoubtfulGaps(); !reflect.DeepEqual(got, want) {
		t.Errorf("the doubtful gaps are %v", got)
	}
	p.GapDoubt = []float64{0.3, 0, 0.3, 0, 0, 0, 0, 0, 0}
	if got := p.DoubtfulGaps(); len(got) != 2 {
		t.Errorf("a sure base does not part %v", got)
	}
}

func TestExpectedStemsAreTheMeanOverSequences(t *testing.T) {
	p := small()
	p.Pairs[1] = pairStates(map[string]float32{"GC": 0.6, "UG": 0.1, "GA": 0.3})
	var want ancestor.Stems
	for outer := range rnamodel.PairState(rnamodel.PairStates) {
		for inner := range rnamodel.PairState(rnamodel.PairStates) {
			a, b := outer.String(), inner.String()
			s := ancestor.StemsOf(p.Helices, []byte(a[:1]+b[:1]+"AA---"+b[1:]+a[1:]))
			weight := float64(p.Pairs[0][outer] * p.Pairs[1][inner])
			want.Energy += weight * s.Energy
			want.GC += weight * s.GC
			want.Mismatches += weight * s.Mismatches
		}
	}
	got := p.ExpectedStems()
	fixture.Near(t, "the energy", got.Energy, want.Energy, 1e-6)
	fixture.Near(t, "the mismatches", got.Mismatches, want.Mismatches, 1e-6)
	fixture.Near(t, "the share of G and C", got.GCShare(), want.GC/4, 1e-6)
	if s := ancestor.StemsOf(p.Helices, []byte("GGAAAAACC")); s != (ancestor.Stems{Pairs: 3, Mismatches: 1, GC: 4, Energy: -3.3}) {
		t.Errorf("one stack of GG on CC has %v", s)
	}
}

func TestSimulatedAncestorsErrAsExpected(t *testing.T) {
	structure := fixture.Must(rnamodel.ParseStructure(strings.Repeat("..((((((...(((((....)))))..))))))..", 3)))(t)
	helices := structure.Helices()
	for name, params := range map[string]rnamodel.Params{
		"default": rnamodel.DefaultParams(), "rich": fixture.RichParams(), "rfam": rfam.Learned().Typical(fixture.OnTips(t, "(a:1,b:1);", "(.)", "GAC")),
	} {
		var expected, made, pairs, lost float64
		var p ancestor.Posterior
		for seed := range uint64(30) {
			random := tree.Random(10, 0.05+0.1*float64(seed%4), rand.New(rand.NewPCG(seed, 0)))
			truth := fixture.Must(rna.Simulate(t.Context(), random, structure, params, seed))(t)
			result := fixture.Must(rna.Infer(t.Context(), truth.Tips(random, structure), params, rna.Settings{}))(t)
			for node, row := range result.Data.Rows {
				if row != nil {
					continue
				}
				p.Set(result, node)
				expected += p.Errors(p.Sequence).All()
				for site, letter := range p.Sequence {
					if letter != truth.Sequences[node][site] {
						made++
					}
				}
				alternative := p.Alternative(p.Doubts())
				for site, letter := range p.Sequence {
					for base, probability := range p.Bases[site] {
						if probability >= ancestor.Plausible && rnamodel.Bases[base] != letter && alternative[site] == letter {
							t.Fatalf("site %d keeps its %c, though it has %v", site, letter, p.Bases[site])
						}
					}
				}
				likeliest := ancestor.StemsOf(helices, p.Sequence)
				pairs += float64(likeliest.Pairs)
				lost += ancestor.StemsOf(helices, alternative).Mismatches - likeliest.Mismatches
			}
		}
		t.Logf("%s: %.0f errors expected and %.0f made; the alternative loses %.2f pairs in 100", name, expected, made, 100*lost/pairs)
		fixture.Near(t, name+": expected errors over those made", expected/made, 1, 0.1)
		fixture.Near(t, name+": the share of pairs that the alternative loses", lost/pairs, 0, 0.02)
	}
}

func TestEveryDoubtfulPairedSiteChangesWithItsLikeliestPartner(t *testing.T) {
	for want, probs := range map[string]map[string]float32{
		"GU": {"GC": 0.7, "GU": 0.15, "AU": 0.1, "UA": 0.05},
		"AU": {"GC": 0.7, "GU": 0.1, "AU": 0.15, "UA": 0.05},
		"CG": {"GC": 0.4, "GU": 0.25, "AU": 0.1, "CG": 0.15, "CA": 0.1},
		"GC": {"GC": 0.7, "AU": 0.15, "CG": 0.15},
	} {
		p := &ancestor.Posterior{
			Sequence: []byte("GC"), Bases: make([]rna.Bases, 2),
			Helices: []rnamodel.Helix{{{Five: 0, Three: 1}}}, Pairs: []rna.PairStates{pairStates(probs)},
		}
		for state, probability := range p.Pairs[0] {
			five, three := rnamodel.PairState(state).Bases()
			p.Bases[0][five] += probability
			p.Bases[1][three] += probability
		}
		if got := string(p.Alternative(p.Doubts())); got != want {
			t.Errorf("%v gives %s, want %s", probs, got, want)
		}
	}
}

func TestABaseIsRightIfItIsThereAndIsThatBase(t *testing.T) {
	for site, want := range map[int]float64{0: 0.7, 3: 0.75 * 0.7, 4: 0} {
		fixture.Near(t, "the sureness", small().Sureness(site), want, 1e-6)
	}
}
