package rnamodel_test

import (
	"bytes"
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"rnamf/branching"
	"rnamf/internal/fixture"
	"rnamf/msa"
	"rnamf/rnamodel"
	"rnamf/tree"
)

func TestStackEnergiesReadTheRightWayRound(t *testing.T) {
	for _, c := range []struct {
		outer, inner rnamodel.PairKind
		want         float64
	}{{rnamodel.GC, rnamodel.CG, -3.4}, {rnamodel.CG, rnamodel.GC, -2.4}, {rnamodel.GC, rnamodel.GC, -3.3}, {rnamodel.GU, rnamodel.UG, 1.3}, {rnamodel.GC, rnamodel.Mismatch, 0}} {
		if got := rnamodel.StackEnergy(c.outer, c.inner); got != c.want {
			t.Errorf("kind %d on %d: got %g, want %g", c.outer, c.inner, got, c.want)
		}
	}
}

// The means for alpha = 1 follow from the exponential law in closed form.
func TestRateClassesAreQuartileMeans(t *testing.T) {
	upTo := func(p float64) float64 { return 1 - (1-p)*(1-math.Log(1-p)) }
	want := []float64{4 * upTo(.25), 4 * (upTo(.5) - upTo(.25)), 4 * (upTo(.75) - upTo(.5)), 4 * (1 - upTo(.75))}
	if got := (rnamodel.Substitution{Alpha: new(1.0)}).Classes(); !floats.EqualApprox(got, want, 1e-10) {
		t.Errorf("got %v, want %v", got, want)
	}
	for _, alpha := range []float64{0.01, 1000} {
		if got := (rnamodel.Substitution{Alpha: &alpha}).Classes(); math.Abs(floats.Sum(got)-4) > 1e-9 || !(got[0] > 0) {
			t.Errorf("alpha %g gives %v", alpha, got)
		}
	}
}

func TestNetworksAreInDetailedBalanceWithTheirInitialLaws(t *testing.T) {
	stem := fixture.RichParams().Stem
	stem.Alpha = nil
	pairs := stem.PairNetwork(3)
	stem.RateRule = rnamodel.Logistic
	logistic := stem.PairNetwork(3)
	stem.RateRule = rnamodel.Exponential
	stem.Double = rnamodel.Double{}
	stem.MismatchDouble = rnamodel.MismatchDouble{}
	for _, n := range []*branching.Network{pairs, logistic, fixture.Must(stem.NucleotideNetwork(3))(t)} {
		all, states := n.ConsecutiveBlocks(6)[0], make([]int, len(n.Components))
		flow := func(c, to int) float64 {
			weight := n.Components[c].Rates[n.JointIndex(n.Components[c].Parents, states)][states[c]][to]
			for _, f := range n.Initial {
				weight *= f.Values[n.JointIndex(f.Components, states)]
			}
			return weight
		}
		for x := range n.JointStates(all) {
			for c, component := range n.Components {
				for to := range component.States {
					n.SetStates(states, all, x)
					from, forth := states[c], flow(c, to)
					states[c] = to
					if back := flow(c, from); math.Abs(forth-back) > 1e-10*forth {
						t.Fatalf("state %d, component %d to %d: %g one way and %g the other", x, c, to, forth, back)
					}
				}
			}
		}
	}
}

func TestParamsFiles(t *testing.T) {
	var file bytes.Buffer
	if err := fixture.RichParams().Write(&file); err != nil || !reflect.DeepEqual(fixture.Must(rnamodel.ReadParams(&file))(t), fixture.RichParams()) {
		t.Errorf("the parameters do not come back: %v", err)
	}
	want := rnamodel.DefaultParams()
	want.Stem.PairCost.GU = 0.4
	if got := fixture.Must(rnamodel.ReadParams(strings.NewReader(`{"stem": {"pair_cost": {"GU": 0.4}}}`)))(t); !reflect.DeepEqual(got, want) {
		t.Errorf("fields left out lose their defaults: %+v", got)
	}
	for text, want := range map[string]string{
		"{\n \"stem\": {\"kapa\": 1}}": `line 2, column 11: unknown field "kapa"`, `{"loop": {"rate": -1}}`: "loop.rate is -1", `{"stem": {"s": "x"}}`: "stem.s holds a string",
		`{"stem": {"freqs": [1, 1]}}`: "needs 4", `{"loop": {"freqs": [0.5, 0.5, 0.5, 0.5]}}`: "sum to 2", `{"format_version": 4}`: "newer",
		`{"stem": {"state_cost": {"GT": 1}}}`: `"GT"`, `{"stem": {"rate_rule": "linear"}}`: "logistic",
		`{"stem": `: "ends early", `{} {}`: "follows",
	} {
		if _, err := rnamodel.ReadParams(strings.NewReader(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func TestNamesMatch(t *testing.T) {
	a := fixture.Must(msa.Read(strings.NewReader(">Homo_sapiens\nA\n>Pan troglodytes\nC\n>Mus the mouse\nG\n>Ratus\nU")))(t)[0]
	full := fixture.Must(tree.Parse("(('Homo sapiens':1,Rattus:1):1,Pan_troglodytes:1,Mus:1);"))(t)
	if _, err := rnamodel.NewData(full, a, nil, false); err == nil || !strings.Contains(err.Error(), `"Rattus" (nearest: "Ratus")`) || !strings.Contains(err.Error(), "prune") {
		t.Errorf("got %v", err)
	}
	d := fixture.Must(rnamodel.NewData(full, a, nil, true))(t)
	if got := d.Tree.Newick() + string(bytes.Join(d.Rows, nil)); got != "('Homo sapiens':2,Pan_troglodytes:1,Mus:1)n1;ACG" {
		t.Errorf("got %s", got)
	}
}

func TestEachFactorScalesOnlyItsChanges(t *testing.T) {
	state := func(name string) int {
		return 4*strings.IndexByte(rnamodel.Bases, name[0]) + strings.IndexByte(rnamodel.Bases, name[1])
	}
	stem := fixture.RichParams().Stem
	before := stem.PairRates(rnamodel.GC, rnamodel.UA)
	stem.LogFactor.SingleCanonical += math.Log(2)
	stem.LogFactor.SingleMismatched += math.Log(3)
	stem.LogFactor.DoubleOneGU += math.Log(5)
	stem.LogFactor.DoubleTwoGU += math.Log(7)
	stem.MismatchDouble.OneEnd *= 11
	stem.MismatchDouble.BothEnds *= 13
	stem.StateCost[state("UU")] += math.Log(17)
	after := stem.PairRates(rnamodel.GC, rnamodel.UA)
	for change, want := range map[string]float64{
		"GC GU": 2, "AA AC": 3, "GC GA": 1, "GU CG": 5, "UA GU": 5, "GU UG": 7, "GC AU": 1, "GC CG": 1,
		"GC AA": 11, "CC AA": 13, "UU UA": 17, "UA UU": 1. / 17,
	} {
		from, to := state(change[:2]), state(change[3:])
		if got := after[from][to] / before[from][to]; math.Abs(got/want-1) > 1e-12 {
			t.Errorf("%s is %g times as fast, not %g", change, got, want)
		}
	}
}

// The paper's rate is 1.6 / (1 + exp(ΔE)), with E the sum of the stacking energies.
func TestCohnParamsGiveThePapersRate(t *testing.T) {
	const gc, gu = 9, 11
	change := rnamodel.StackEnergy(rnamodel.CG, rnamodel.GU) - rnamodel.StackEnergy(rnamodel.CG, rnamodel.GC)
	got := rnamodel.CohnParams().Stem.PairRates(rnamodel.CG, rnamodel.Mismatch)[gc][gu]
	if want := 1.6 / (1 + math.Exp(change)); math.Abs(got-want) > 1e-12 {
		t.Errorf("got %g, want %g", got, want)
	}
}

func TestHelicesRunOnAcrossInserts(t *testing.T) {
	for _, c := range []struct {
		structure, rows string
		join            float64
		want            string
	}{
		{"(.(.))", "G-GACC G-GACC", 0, "[helix 1-3/5-6]"},
		{"(.(.))", "GAGACC G-GACC ------", 0.4, "[helix 1-1/6-6 helix 3-3/5-5]"},
		{"(.(.))", "GAGACC G-GACC ------", 0.5, "[helix 1-3/5-6]"},
		{"(((.)))", "G-GAC-C G-GAC-C", 0, "[helix 1-3/5-7]"},
		{"(((.)))", "G-GACCC G-GACCC", 0, "[helix 1-1/7-7 helix 3-3/5-5]"},
		{"(.(.))", "------", 0.9, "[helix 1-1/6-6 helix 3-3/5-5]"},
	} {
		d := &rnamodel.Data{Structure: fixture.Must(rnamodel.ParseStructure(c.structure))(t), Rows: bytes.Fields([]byte(c.rows))}
		if got := fmt.Sprint(d.Helices(c.join)); got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}
