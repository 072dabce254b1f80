package rna_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"rnamf/internal/app/cut"
	"rnamf/internal/fixture"
	"rnamf/internal/load"
	"rnamf/rna"
	"rnamf/rnamodel"
)

func TestCompareTellsAgreementFromDisagreement(t *testing.T) {
	params, stem18 := rnamodel.DefaultParams(), fixture.Family(t, load.Options{Example: "stem18"})
	c := fixture.Must(rna.Compare(t.Context(), stem18, params, rna.Settings{}))(t)
	if c.Matters() || !c.Firm() || c.Relative > 0.05 || c.Relative < c.Noise/2 {
		t.Errorf("on the example: %+v", c.Disagreement)
	}
	c = fixture.Must(rna.Compare(t.Context(), stem18, params, rna.Settings{Unit: rna.NucleotideUnit}))(t)
	if !c.ByHelix[0].Matters() {
		t.Errorf("on the example's nucleotides: %+v", c.Disagreement)
	}
	// Independent nucleotides cannot time their steps to keep a mismatch brief.
	params.Stem.PairCost.Mismatch = 2.5
	settings := rna.Settings{Unit: rna.NucleotideUnit, Samples: 8000}
	c = fixture.Must(rna.Compare(t.Context(), fixture.OnTips(t, "(a:1,b:1);", "()", "GC", "CG"), params, settings))(t)
	if !c.ByHelix[0].Matters() {
		t.Errorf("on a strongly coupled pair: %+v", c.Disagreement)
	}
}

// Strong stacking makes the inner pair UA or UG together with the outer, and mean field takes only one of those modes.
func TestCompareCatchesAMissedMode(t *testing.T) {
	params, d := rnamodel.DefaultParams(), fixture.OnTips(t, "(a:1,b:1);", "(())", "UUAA", "GUGU")
	params.Stem.S = 1
	params.Stem.PairCost.Mismatch = 0
	truth := fixture.Must(rna.Infer(t.Context(), d, params, rna.Settings{Method: rna.Exact}))(t)
	c := fixture.Must(rna.Compare(t.Context(), d, params, rna.Settings{}))(t)
	const a = 0
	exact, field, sampled := truth.Base(0, 2)[a], c.MeanField.Base(0, 2)[a], c.Gibbs.Base(0, 2)[a]
	if math.Abs(float64(field-exact)) < 0.3 || math.Abs(float64(sampled-exact)) > 0.1 || !c.ByHelix[0].Matters() {
		t.Errorf("the root has A with %g, by mean field %g and by Gibbs %g; %+v", exact, field, sampled, c.ByHelix[0])
	}
}

// Mean field is exact on helices of one pair, so any alarm there is false.
func TestCompareRaisesNoFalseAlarm(t *testing.T) {
	d := cut.Helices(fixture.Family(t, load.Options{Example: "stem18"}), 1)
	params := fixture.RichParams()
	params.Stem.Rate = 0.02 // which makes most changes rare
	for seed := range uint64(10) {
		if testing.Short() && seed > 1 {
			break
		}
		for _, samples := range []int{0, 16} {
			c := fixture.Must(rna.Compare(t.Context(), d, params, rna.Settings{Seed: seed, Samples: samples}))(t)
			if c.Matters() || slices.ContainsFunc(c.ByHelix, rna.Disagreement.Matters) || samples == 0 && !c.Firm() {
				t.Errorf("seed %d, %d samples: %+v", seed, samples, c.ByHelix)
			}
		}
	}
}

func TestDrawsAverageToMeanField(t *testing.T) {
	const draws = 3000
	d := fixture.OnTips(t, "((a:0.2,b:0.4):0.3,c:1.5,d:0);", "((..))", "GCAAGC", "GUAAGC", "ACGGGU", "NCAAG-")
	for name, c := range map[string]struct {
		params rnamodel.Params
		unit   rna.Unit
	}{
		"pairs":       {fixture.RichParams(), rna.PairUnit},
		"nucleotides": {rnamodel.DefaultParams(), rna.NucleotideUnit},
		"logistic":    {rnamodel.CohnParams(), rna.PairUnit},
	} {
		t.Run(name, func(t *testing.T) {
			if testing.Short() && name != "pairs" {
				t.Skip("draws from the general solver take seconds")
			}
			t.Parallel()
			r := infer(t, d, c.params, rna.Settings{Unit: c.unit, Draws: draws, Full: true, Points: 3})
			for site := range d.Structure {
				checkDraws(t, r, site)
			}
		})
	}
}

// checkDraws compares a site's bases in the middle of each branch, and its counts, with their expectations.
func checkDraws(t *testing.T, r *rna.Result, site int) {
	index := func(base byte) int { return strings.IndexByte(rnamodel.Bases, base) }
	nodes, n := r.Data.Tree.Nodes, float64(len(r.Draws))
	counts, middles := make([]float64, 16), make([][4]float64, len(nodes))
	for _, h := range r.Draws {
		for b := 1; b < len(nodes); b++ {
			base := h.Sequences[nodes[b].Parent][site]
			middle := base
			for _, m := range h.Mutations {
				if m.Branch != b || m.Site != site {
					continue
				}
				counts[4*index(base)+index(m.To)] += 1 / n
				base = m.To
				if m.Time < nodes[b].Length/2 {
					middle = base
				}
			}
			middles[b][index(middle)] += 1 / n
			if base != h.Sequences[b][site] || !r.Data.Allowed(b, site).Has(index(base)) {
				t.Fatalf("site %d ends branch %d as %c", site+1, b, base)
			}
		}
	}
	near := func(what string, got, want, variance float64) {
		if math.Abs(got-want) > 4.5*math.Sqrt(variance/n)+1/n {
			t.Errorf("site %d, %s: the draws give %g, not %g", site+1, what, got, want)
		}
	}
	for cell, want := range r.Statistics(site).Counts {
		near("a count", counts[cell], want, 1.5*want)
	}
	for b := 1; b < len(nodes); b++ {
		for base, p := range r.Along(nil, b, site)[1] {
			near("a marginal", middles[b][base], float64(p), float64(p*(1-p)))
		}
	}
}
