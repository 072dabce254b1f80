package rna_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"rnamf/branching"
	"rnamf/exact"
	"rnamf/internal/fixture"
	"rnamf/rna"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// infer also checks the distributions that hold for every result.
func infer(t *testing.T, d *rnamodel.Data, params rnamodel.Params, settings rna.Settings) *rna.Result {
	t.Helper()
	r := fixture.Must(rna.Infer(t.Context(), d, params, settings))(t)
	if !r.Converged || math.IsNaN(r.LogLikelihood) || math.IsInf(r.LogLikelihood, 0) {
		t.Errorf("converged is %v, with %g", r.Converged, r.LogLikelihood)
	}
	for site := range d.Structure {
		if dwell := floats.Sum(r.Statistics(site).Dwell); !(math.Abs(dwell/d.Tree.Length()-1) < 1e-4) {
			t.Fatalf("site %d dwells for %g on a tree of length %g", site+1, dwell, d.Tree.Length())
		}
		for node := range d.Rows {
			for _, p := range append(r.Along(nil, node, site), *r.Base(node, site)) {
				if sum := p[0] + p[1] + p[2] + p[3]; !(math.Abs(float64(sum)-1) < 1e-6) {
					t.Fatalf("a marginal of site %d sums to %g", site+1, sum)
				}
			}
		}
	}
	return r
}

func TestLikelihoodsOfAllPatternsSumToOne(t *testing.T) {
	for _, structure := range []string{"()", ".."} {
		sum := 0.0
		for x := range rnamodel.PairState(16) {
			for y := range rnamodel.PairState(16) {
				sum += math.Exp(infer(t, fixture.OnTips(t, "(a:0.2,b:0.5);", structure, x.String(), y.String()), fixture.RichParams(), rna.Settings{Tolerance: 1e-7}).LogLikelihood)
			}
		}
		if math.Abs(sum-1) > 1e-7 {
			t.Errorf("%s: the sum is %g", structure, sum)
		}
	}
}

func TestHardInputsAgreeWithExact(t *testing.T) {
	if testing.Short() {
		t.Skip("exact inference on large trees takes seconds")
	}
	const tips = 2000
	star, ladder := "(", strings.Repeat("(", 4999)+"t0:0.05"
	for i := range tips {
		star += fmt.Sprintf("t%d:0.1,", i)
	}
	for i := 1; i < 5000; i++ {
		ladder += fmt.Sprintf(",t%d:0.05):0.01", i)
	}
	strong, plain := rnamodel.DefaultParams(), rnamodel.DefaultParams()
	strong.Stem.S = 1.5
	varied := strings.Split(strings.Repeat("GAC CGG ACU UUA ", 300)+strings.Repeat("GAC ", 1200)+"GAC", " ")
	for name, c := range map[string]struct {
		data   *rnamodel.Data
		params rnamodel.Params
		gap    float64 // how far the bound may lie below
	}{
		"s = 1.5":          {fixture.OnTips(t, "(a:0.1,b:0.2,c:0.3);", "((.))", "GCAGC", "GUAGC", "ACAGU"), strong, 1.5},
		"a branch of 50":   {fixture.OnTips(t, "(a:50,b:0.2,c:0.3);", "((.))", "GCAGC", "GUAGC", "ACAGU"), plain, 2.5}, // the gap grows with length
		"an all-gap row":   {fixture.OnTips(t, "(a:0.1,b:0.2,c:0.3);", "((.))", "GCAGC", "-----", "ACAGU"), plain, 0.05},
		"a tiny branch":    {fixture.OnTips(t, "(a:1e-9,b:0);", "((.))", "GCAGC", "CAUUG"), plain, 1e-3},
		"a split polytomy": {fixture.OnTips(t, star[:len(star)-1]+");", "(.)", "GAC", "CUG"), fixture.RichParams(), 0.02},
		// The classes that suit one half of the ladder underflow on the other, unless each is scaled on its own.
		"a ladder": {fixture.OnTips(t, ladder+";", "(.)", varied...), fixture.RichParams(), 0.05},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			truth := infer(t, c.data, c.params, rna.Settings{Method: rna.Exact, Points: 3})
			got := infer(t, c.data, c.params, rna.Settings{})
			if gap := truth.LogLikelihood - got.LogLikelihood; gap < -1e-3 || gap > c.gap {
				t.Errorf("the bound is %g and the exact value %g", got.LogLikelihood, truth.LogLikelihood)
			}
			for site := range c.data.Structure {
				for base, want := range truth.Base(0, site) {
					if p := got.Base(0, site)[base]; math.Abs(float64(p-want)) > 0.1 {
						t.Errorf("site %d, base %d at the root: got %g, want %g", site+1, base, p, want)
					}
				}
			}
			site := c.data.Structure.Loops()[0]
			loop := fixture.Must(exact.Solve(t.Context(), branching.Problem{Network: c.params.Loop.SiteNetwork(), Tree: c.data.Tree, Evidence: c.data.SiteEvidence(site)}))(t)
			if math.Abs(loop.LogLikelihood-got.LoopLogLikelihood) > 1e-5 {
				t.Errorf("the loop site gives %g, not %g", got.LoopLogLikelihood, loop.LogLikelihood)
			}
		})
	}
}

func TestRefusals(t *testing.T) {
	long, stiff := fixture.OnTips(t, "(a:1,b:1);", ".((((()))))", "AGGGGGCCCCC"), rnamodel.DefaultParams()
	stiff.Stem.S = 4
	for _, c := range []struct {
		data     *rnamodel.Data
		params   rnamodel.Params
		settings rna.Settings
		is       error
		says     string
	}{
		{long, rnamodel.DefaultParams(), rna.Settings{Method: rna.Exact}, branching.ErrTooLarge, "helix 2-6/7-11"},
		{long, stiff, rna.Settings{}, branching.ErrTooLarge, "lower s"},
		{long, stiff, rna.Settings{Unit: rna.NucleotideUnit}, branching.ErrTooLarge, "too high"},
		{long, stiff, rna.Settings{Method: rna.Gibbs}, branching.ErrTooLarge, "too high"},
		{long, fixture.RichParams(), rna.Settings{Unit: rna.NucleotideUnit}, nil, "double substitutions"},
		{fixture.OnTips(t, "(a:0,b:0);", "()", "GC", "AU"), rnamodel.DefaultParams(), rna.Settings{}, branching.ErrImpossible, "sites 1 and 2"},
		{fixture.OnTips(t, "(a:0,b:0);", ".", "G", "A"), rnamodel.DefaultParams(), rna.Settings{}, branching.ErrImpossible, "site 1"},
	} {
		if _, err := rna.Infer(t.Context(), c.data, c.params, c.settings); err == nil || c.is != nil && !errors.Is(err, c.is) || !strings.Contains(err.Error(), c.says) {
			t.Errorf("got %v, want %q", err, c.says)
		}
	}
}

func TestUnitsClassifyChangesAlike(t *testing.T) {
	d, params := fixture.OnTips(t, "(a:0.05,b:0.05,c:0.05);", "(())", "GGCC", "GGCC", "AGAU"), rnamodel.DefaultParams()
	for _, settings := range []rna.Settings{{Method: rna.Exact}, {Restarts: 2}, {Unit: rna.NucleotideUnit}} {
		r := infer(t, d, params, settings)
		compensated, broken := r.PairKinds(3, 0), r.PairKinds(3, 1)
		// GC reaches AU in two steps: through GU, or by breaking into AC and being restored.
		if steps := compensated[rna.ThroughGU] + compensated[rna.Breaking] + compensated[rna.Restoring]; steps < 1.8 || steps > 2.1 || compensated[rna.ThroughGU] < 0.8 ||
			broken[rna.Breaking] < 0.95 || broken[rna.Restoring] > 0.1 || compensated[rna.Double] != 0 {
			t.Errorf("%+v: got %v and %v", settings, compensated, broken)
		}
	}
}

func TestAncestorsHaveGapsAndFold(t *testing.T) {
	d := fixture.OnTips(t, "((a:0.1,b:0.1)ab:0.2,(c:0.1,d:0.1)cd:0.2,(e:0.1,f:0.1)ef:0.2);", "(..)", "GAUC", "GAUC", "CA-G", "CA-G", "----", "AA-U")
	r := infer(t, d, fixture.RichParams(), rna.Settings{})
	for name, want := range map[string]string{"ab": "GAUC", "cd": "CA-G", "ef": "AA-U"} {
		if got := string(r.Sequence(d.Tree.Find(name))); got != want {
			t.Errorf("%s is %s, want %s", name, got, want)
		}
	}
	if root := string(r.Sequence(0)); !slices.Contains([]string{"GA-C", "CA-G", "AA-U", "GA-U"}, root) {
		t.Errorf("the root %s does not fold", root)
	}
}

func TestSimulatedTruthIsCalibrated(t *testing.T) {
	params, random := fixture.RichParams(), tree.Random(12, 0.25, rand.New(rand.NewPCG(1, 1)))
	s := fixture.Must(rnamodel.ParseStructure(strings.Repeat("((((..))))", 150)))(t)
	truth := fixture.Must(rna.Simulate(t.Context(), random, s, params, 1))(t)
	r := infer(t, truth.Tips(random, s), params, rna.Settings{})
	var claimed, right, cases [5]float64
	expected := 0.0
	for node, n := range random.Nodes {
		for site := range s {
			expected += r.Substitutions(node, site)
			for base := 0; base < 4 && !n.IsTip(); base++ {
				p := float64(r.Base(node, site)[base])
				bin := min(4, int(5*p))
				claimed[bin], cases[bin] = claimed[bin]+p, cases[bin]+1
				if truth.Sequences[node][site] == rnamodel.Bases[base] {
					right[bin]++
				}
			}
		}
	}
	for bin, n := range cases {
		if math.Abs(claimed[bin]-right[bin])/n > 0.04 {
			t.Errorf("bases given %.3f are right %.3f of the time", claimed[bin]/n, right[bin]/n)
		}
	}
	if happened := float64(len(truth.Mutations)); math.Abs(expected/happened-1) > 0.05 {
		t.Errorf("%g substitutions are expected, and %g happened", expected, happened)
	}
}
