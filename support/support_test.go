package support

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"rnamf/fit"
	"rnamf/internal/fixture"
	"rnamf/internal/fixture/simulated"
	"rnamf/internal/format/pairing"
	"rnamf/rnamodel"
)

func simulate(t *testing.T, brackets string, tips int, seed uint64) *rnamodel.Data {
	structure := fixture.Must(rnamodel.ParseStructure(brackets))(t)
	return simulated.Family(t, fit.RfamParams(&rnamodel.Data{Structure: structure}), brackets, tips, 0.15, seed)
}

func test(t *testing.T, data *rnamodel.Data, threads int) *Result {
	return fixture.Must(Test(t.Context(), data, Settings{Threads: threads}))(t)
}

func below(r *Result, limit float64) []Pair {
	return slices.DeleteFunc(slices.Clone(r.Pairs), func(p Pair) bool { return p.E >= limit })
}

const hairpins = "((((((((....))))))))......((((((....))))))...."

func TestHalfOfTheTruePairsAreFoundAndNoOther(t *testing.T) {
	const families, pairs = 4, 14
	found := 0
	for seed := range uint64(families) {
		r := test(t, simulate(t, hairpins, 40, 1+seed), 0)
		supported := below(r, Significant)
		if slices.ContainsFunc(supported, func(p Pair) bool { return !p.Annotated }) || r.Helices[0].Verdict != Supported {
			t.Errorf("these are supported: %v", supported)
		}
		found += len(supported)
	}
	if found < families*pairs/2 {
		t.Errorf("%d of %d true pairs are supported", found, families*pairs)
	}
}

func TestTheStructureAndTheThreadsChangeNoEvidence(t *testing.T) {
	data := simulate(t, hairpins, 40, 1)
	with := test(t, data, 1)
	data.Structure = pairing.Open(len(hairpins))
	listed := below(with, Listed)
	for i := range listed {
		listed[i].Annotated = false
	}
	if without := test(t, data, 2); !reflect.DeepEqual(listed, without.Pairs) {
		t.Errorf("got\n%v, and without the structure\n%v", listed, without.Pairs)
	}
}

func TestAWrongHelixIsRefuted(t *testing.T) {
	data := simulate(t, strings.Repeat(".", len(hairpins)), 30, 2)
	data.Structure = fixture.Must(rnamodel.ParseStructure(hairpins))(t)
	for _, h := range test(t, data, 0).Helices {
		if h.Verdict != Against {
			t.Errorf("%v is %s", h.Helix, h.Verdict)
		}
	}
}

func TestConservationIsNoEvidence(t *testing.T) {
	data := simulate(t, hairpins, 40, 1)
	tips := data.Tree.Tips()
	for _, tip := range tips {
		data.Rows[tip][3] = 'G'
		data.Rows[tip][16] = 'C'
	}
	if p := test(t, data, 0).find(rnamodel.Pair{Five: 3, Three: 16}); p.Verdict != Undecided || p.E < Listed {
		t.Errorf("an unchanging pair in a true helix gives %+v", p)
	}
	for _, tip := range tips {
		data.Rows[tip] = data.Rows[tips[0]]
	}
	if r := test(t, data, 0); len(below(r, Listed)) > 0 || r.Helices[0].Verdict != Undecided {
		t.Errorf("identical sequences give %+v", r)
	}
}

func TestIndependentSitesGiveNoMoreCallsThanE(t *testing.T) {
	if testing.Short() {
		t.Skip("this takes seconds")
	}
	const families = 40
	calls := 0
	for seed := range uint64(families) {
		calls += len(below(test(t, simulate(t, strings.Repeat(".", 40), 12, seed), 0), 2))
	}
	if calls == 0 || calls > 2*families {
		t.Errorf("%d families give %d pairs with E < 2", families, calls)
	}
}

// exactPValue lists all columns of five tips, for the pair of the first two sites.
func exactPValue(t *testing.T, p *probe, place int) float64 {
	trial := &trial{probe: p, sites: rnamodel.Pair{Five: 0, Three: 1}, place: place}
	p.site.Reset(fixture.Must(p.nullOf(&p.columns[place]))(t), p.data)
	logRatioOf := func(y []byte) float64 {
		return fixture.Must(p.pairLikelihood(&p.tied, trial.beside(y)))(t) - fixture.Must(p.siteLikelihood(&p.site, y))(t)
	}
	observed := logRatioOf(p.columns[place].bases)
	var asLarge, ofKind float64
	for code := range 1 << 10 {
		y := []byte{byte(code & 3), byte(code >> 2 & 3), byte(code >> 4 & 3), byte(code >> 6 & 3), byte(code >> 8)}
		if other := p.newColumn(y); other.kind() == p.columns[place].kind() {
			chance := math.Exp(fixture.Must(p.siteLikelihood(&p.site, y))(t))
			if ofKind += chance; logRatioOf(y) >= observed {
				asLarge += chance
			}
		}
	}
	return asLarge / ofKind
}

func TestSampledPValueMatchesTheExactOne(t *testing.T) {
	p := probeOf(t, fixture.OnTips(t, fiveTips, "..", "AU", "GC", "CG", "GU", "GC"))
	for place := range 2 {
		trial := &trial{probe: p, sites: rnamodel.Pair{Five: 0, Three: 1}, place: place}
		if err := trial.run(rand.NewPCG(1, 1), 200_000); err != nil {
			t.Fatal(err)
		}
		if got, want := trial.pValue(), exactPValue(t, p, place); math.Abs(got/want-1) > 0.06 {
			t.Errorf("redrawing column %d gives p = %g, want %g", place, got, want)
		}
	}
}

func TestAPairHardlyChangesIfEitherColumnDoes(t *testing.T) {
	for changes, want := range map[[2]int]bool{{21, 21}: false, {3, 3}: false, {2, 21}: true, {21, 0}: true} {
		if (Pair{Changes: changes}).HardlyChanges() != want {
			t.Errorf("the changes %v do not give %v", changes, want)
		}
	}
}
