package engine_test

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/engine"
	"rnamf/internal/fixture"
	"rnamf/internal/fixture/simulated"
	"rnamf/rnamodel"
)

func TestPartsAddUpToTheirOwnEngines(t *testing.T) {
	genes := []simulated.Gene{
		{Name: "a", Structure: "((.(...)))..", Rate: 0.5, Params: fixture.RichParams()},
		{Name: "b", Structure: "......", Rate: 3, Params: fixture.RichParams()},
		{Name: "c", Structure: ".(((...)))", Rate: 2, Params: rnamodel.DefaultParams()},
	}
	data, alone := simulated.Genes(t, 6, 0.2, 1, genes...)
	params := simulated.ParamsOf(genes...)
	e := engine.For(data, params, 2)
	evaluate := func(e *engine.Engine, d *rnamodel.Data, params rnamodel.Params) *engine.Evaluation {
		near := params.Clone()
		near.Loop.Rate *= 1.001
		for _, part := range near.Parts {
			part.Loop.Rate *= 1.001
		}
		solver := engine.PairMeanField{MeanField: engine.MeanField{Tolerance: 1e-8}, Refine: true}
		request := engine.Request{Params: params, Tree: d.Tree, Solver: solver, Gradient: true, Nearby: []rnamodel.Params{near}}
		return fixture.Must(e.Evaluate(t.Context(), request))(t)
	}
	totals := func(v *engine.Evaluation) []float64 {
		return slices.Concat([]float64{v.LogLikelihood, v.Loops, v.BoundGap, v.Toward[0]}, v.ByLogLength)
	}
	whole, gathered := evaluate(e, data, params), e.Gather(params.Of)
	left, helices, substitutions := totals(whole), whole.Helices, 0.0
	for k, gene := range genes {
		own := engine.New(alone[k], 0, 1)
		want := evaluate(own, alone[k], gene.Params)
		floats.Sub(left, totals(want))
		for _, h := range want.Helices {
			fixture.Near(t, "a helix", helices[0].LogLikelihood, h.LogLikelihood, 1e-6)
			helices = helices[1:]
		}
		fixture.Near(t, "a part alone", evaluate(e.Only(data.Parts[k:k+1]), data, gathered).LogLikelihood, want.LogLikelihood, 1e-6)
		fixture.Near(t, "a part's rate", gathered.Parts[k].Rate, gene.Rate*own.MeanRate(gene.Params), 1e-12)
		substitutions += gathered.Parts[k].Rate * float64(len(gene.Structure))
	}
	fixture.Near(t, "what the parts leave of the totals", floats.Norm(left, 1), 0, 1e-5)
	standard, rate := e.PerSubstitution(params)
	fixture.Near(t, "the mean rate", rate, substitutions/float64(len(data.Structure)), 1e-12)
	fixture.Near(t, "the standard rate", e.MeanRate(standard), 1, 1e-12)
	if params.Parts[0].Rate != 0.5 || gathered.Parts[1].Stem != nil || !whole.Converged {
		t.Error("the parameters were changed, a part without pairs has a stem, or mean field has not converged")
	}
}

func TestEachPartJoinsItsOwnHelices(t *testing.T) {
	data := fixture.OnTips(t, "(a,b,c);", "(.(...))(.(...))", "GAGAAACCGAGAAACC", "G-GAAUCCG-GAAUCC", "G-GAUUCCG-GAUUCC")
	data.Parts = fixture.Parts(t, 16, "joined=1-8", "apart=9-16")
	params := rnamodel.DefaultParams()
	params.Parts = []rnamodel.PartParams{{Name: "joined", Rate: 1, Stem: &rnamodel.Stem{JoinInserts: 0.5}}}
	if e := engine.For(data, params, 1); len(e.Parts[0].Helices) != 1 || len(e.Parts[1].Helices) != 2 || len(e.Helices) != 3 {
		t.Errorf("the helices are %v", e.Helices)
	}
}
