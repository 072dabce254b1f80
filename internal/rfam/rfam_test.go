package rfam_test

import (
	"math"
	"testing"

	"rnamf/internal/engine"
	"rnamf/internal/fixture"
	"rnamf/internal/load"
	"rnamf/internal/rfam"
	"rnamf/rna"
	"rnamf/rnamodel"
)

func TestTypicalParametersSuitARealFamily(t *testing.T) {
	data := fixture.Family(t, load.Options{Example: "stem18"})
	params := rfam.Learned().Typical(data)
	if rate := engine.New(data, rfam.JoinInserts, 1).MeanRate(params); params.Validate() != nil || math.Abs(rate-1) > 1e-9 {
		t.Errorf("the mean rate is %g: %v", rate, params.Validate())
	}
	bound := func(p rnamodel.Params) float64 {
		return fixture.Must(rna.Infer(t.Context(), data, p, rna.Settings{}))(t).LogLikelihood
	}
	if typical, cohn := bound(params), bound(rnamodel.CohnParams()); typical < cohn {
		t.Errorf("Rfam's parameters give %g, and Cohn's %g", typical, cohn)
	}
}

func TestTypicalParametersFollowTheComposition(t *testing.T) {
	data := fixture.Family(t, load.Options{Example: "vault"})
	before := rfam.Learned().Flat(data)
	for _, row := range data.Rows {
		for site := 0; site < len(row); site += 2 {
			row[site] = 'A'
		}
	}
	if after := rfam.Learned().Flat(data); after.Loop.Freqs[0] < before.Loop.Freqs[0]+0.15 {
		t.Errorf("with every other base an A, its frequency goes from %g to %g", before.Loop.Freqs[0], after.Loop.Freqs[0])
	}
}

func TestTypicalParametersHaveTheLikeliestSAndAMeanRateOfOne(t *testing.T) {
	data := fixture.Family(t, load.Options{Example: "vault"})
	params := rfam.Learned().Typical(data)
	fixture.Near(t, "s", params.Stem.S, rfam.Learned().S.Mode, 0)
	fixture.Near(t, "the mean rate", engine.New(data, rfam.JoinInserts, 1).MeanRate(params), 1, 1e-9)
}

func TestCompositionAddsFourUsualBasesToARow(t *testing.T) {
	d := fixture.OnTips(t, "(a,b);", "(...)", "GAA-C", "GACUU")
	// 8 bases are added to each part: to the loops 4 A, 2 C, 1 G and 1 U, and to the stems 2 of each.
	got := rfam.Composition(d, []float64{math.Log(4), math.Log(2), 0, 0, 0, 0})
	for i, ratio := range []float64{7. / 2, 3. / 2, 1. / 2, 2. / 3, 1, 4. / 3} {
		fixture.Near(t, "a log-ratio", got[i], math.Log(ratio), 1e-12)
	}
}
