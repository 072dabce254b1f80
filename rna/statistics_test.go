package rna

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"rnamf/branching"
	"rnamf/exact"
	"rnamf/gibbs"
	"rnamf/internal/fixture"
	"rnamf/rnamodel"
)

func TestDisagreementIsAsByHand(t *testing.T) {
	with := func(counts, errors []float64) *Result {
		return &Result{sites: []*site{{Totals: branching.Statistics{Counts: counts}, Errors: branching.Statistics{Counts: errors}}}}
	}
	c := &Comparison{MeanField: with([]float64{4, 1}, nil), Gibbs: with([]float64{3, 2}, []float64{0.1, 0.6})}
	d := c.disagreement([]int{0}, true)
	if want := []float64{2. / 5, 0.7 * 0.7978846 / 5, 0.8 / 5, 5}; !floats.EqualApprox([]float64{d.Relative, d.Noise, d.Beyond, d.Substitutions}, want, 1e-6) {
		t.Errorf("got %+v, want %v", d, want)
	}
	for _, c := range []struct {
		Disagreement
		matters, firm bool
	}{{d, true, false}, {Disagreement{Beyond: 0.4, Noise: 0.4, Substitutions: 0.5}, false, true}} {
		if c.Matters() != c.matters || c.Firm() != c.firm {
			t.Errorf("%+v is judged wrongly", c)
		}
	}
}

func TestTheWorstDiagnosticsAreKept(t *testing.T) {
	r := &Result{sites: []*site{{Diagnostics: gibbs.Diagnostics{RHat: 1.2, EffectiveSize: 500}}, {}, {Diagnostics: gibbs.Diagnostics{RHat: 1, EffectiveSize: 70}}}}
	if got := r.worstDiagnostics(); got != (gibbs.Diagnostics{RHat: 1.2, EffectiveSize: 70}) {
		t.Errorf("got %+v", got)
	}
}

func TestAPairsTotalsAreThoseOfExactInference(t *testing.T) {
	params := fixture.RichParams()
	d := fixture.OnTips(t, "((a:0.2,b:0.4):0.3,c:0.5);", "()", "GC", "AA", "UG")
	r := fixture.Must(Infer(t.Context(), d, params, Settings{Tolerance: 1e-8}))(t)
	problem := branching.Problem{Network: params.Stem.PairNetwork(1), Tree: d.Tree, Evidence: d.PairEvidence(r.Pairs)}
	truth, mismatched := fixture.Must(exact.Solve(t.Context(), problem))(t), 0.0
	for b := 1; b < len(d.Rows); b++ {
		s := branching.NewStatistics(rnamodel.PairStates)
		truth.AddStatistics(s, 0, b)
		var kinds [len(ChangeKinds{})]float64
		var listed []Change
		for from := range rnamodel.PairState(rnamodel.PairStates) {
			if from.Kind() == rnamodel.Mismatch {
				mismatched += s.Dwell[from]
			}
			for to := range rnamodel.PairState(rnamodel.PairStates) {
				change, count := Change{From: from, To: to}, s.Counts[16*int(from)+int(to)]
				if kinds[change.Kind()] += count; count >= leastChange {
					listed = append(listed, change)
				}
			}
		}
		for kind, got := range r.PairKinds(b, 0) {
			fixture.Near(t, "the changes of a kind", float64(got), kinds[kind], 1e-5)
		}
		got := r.PairChanges(b, 0)
		if len(got) != len(listed) || slices.ContainsFunc(got, func(c Change) bool { return !slices.Contains(listed, Change{From: c.From, To: c.To}) }) {
			t.Errorf("branch %d lists %v, want %v", b, got, listed)
		}
	}
	fixture.Near(t, "the time as a mismatch", r.MismatchedTime(0), mismatched, 1e-5)
}

func TestTheEstimateAndTheBoundsAddUp(t *testing.T) {
	d, params := fixture.OnTips(t, "(a:0.5,b:0.4,c:0.5);", "((.))()", "GCAGCAU", "AUAGUGC", "UGCCAGC"), rnamodel.DefaultParams()
	params.Stem.S = 0.4
	truth := fixture.Must(Infer(t.Context(), d, params, Settings{Method: Exact}))(t)
	r := fixture.Must(Infer(t.Context(), d, params, Settings{Refine: true, Tolerance: 1e-7}))(t)
	fixture.Near(t, "the estimate", *r.Estimate, truth.LogLikelihood, 1e-3)
	fixture.Near(t, "the estimate of a helix", *r.Helices[0].Estimate, truth.Helices[0].LogLikelihood, 1e-3)
	fixture.Near(t, "the last bound", r.Bounds[len(r.Bounds)-1], r.LogLikelihood, 1e-9)
	if !slices.Equal(r.Positions, []float64{0, 0.25, 0.5, 0.75, 1}) || *r.Estimate < r.LogLikelihood+0.01 {
		t.Errorf("the positions are %v, and the bound %g", r.Positions, r.LogLikelihood)
	}
}

func TestACurveIsLeftOutOnlyIfTheSiteStaysCertain(t *testing.T) {
	d := fixture.OnTips(t, "((a:0.001,b:0.001):0.001,(c:0.001,d:0.001):0.5,e:0.02);", "(..)", "GACC", "GACC", "GAUC", "GAUC", "GNCU")
	full := fixture.Must(Infer(t.Context(), d, rnamodel.DefaultParams(), Settings{Full: true}))(t)
	short := fixture.Must(Infer(t.Context(), d, rnamodel.DefaultParams(), Settings{}))(t)
	for b := 1; b < len(d.Rows); b++ {
		for site := range d.Structure {
			curve := full.Along(nil, b, site)
			best := curve[0].Best()
			varies := slices.ContainsFunc(curve, func(p Bases) bool { return p[best] < certain })
			if got := short.Along(nil, b, site); varies && !slices.Equal(got, curve) || !varies && len(got) > 0 {
				t.Errorf("site %d on branch %d has %v, and in full %v", site+1, b, got, curve)
			}
		}
	}
}

func TestASiteSpansOnlyBranchesWithReadsOnBothSides(t *testing.T) {
	d := fixture.OnTips(t, "(((a:1,b:1)ab:1,c:1)abc:1,d:1,e:1);", "....", "ANNA", "ANCA", "ACCA", "AC-A", "-CCA")
	r := fixture.Must(Infer(t.Context(), d, rnamodel.DefaultParams(), Settings{}))(t)
	for site, want := range []string{"abc ab a b c d ", "abc c d e ", "abc ab b c e "} {
		got := ""
		for b, n := range d.Tree.Nodes {
			if r.Spans(b, site) {
				got += n.Name + " "
			}
		}
		if got != want {
			t.Errorf("site %d spans %q, want %q", site+1, got, want)
		}
	}
	set := make(branchSet, 3)
	if set.add(130); !set.has(130) || set.has(2) || set.has(66) {
		t.Errorf("the set is %v", set)
	}
}

func TestAHistoryIsInOrder(t *testing.T) {
	d := fixture.OnTips(t, "(a:3,b:3);", "(..)", "AAAA")
	h := fixture.Must(Simulate(t.Context(), d.Tree, d.Structure, fixture.RichParams(), 1))(t)
	place := func(m Mutation) float64 { return 10*float64(m.Branch) + m.Time + 1e-9*float64(m.Site) }
	if len(h.Mutations) < 5 || !slices.IsSortedFunc(h.Mutations, func(a, b Mutation) int { return int(math.Copysign(1, place(a)-place(b))) }) {
		t.Errorf("the mutations are %v", h.Mutations)
	}
}
