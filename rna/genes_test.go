package rna_test

import (
	"bytes"
	"math"
	"reflect"
	"slices"
	"testing"

	"rnamf/decay"
	"rnamf/internal/fixture"
	"rnamf/internal/fixture/simulated"
	"rnamf/rna"
	"rnamf/rnamodel"
)

var threeGenes = []simulated.Gene{
	{Name: "plain", Structure: "..(((....)))..((...))", Rate: 0.4, Params: rnamodel.DefaultParams()},
	{Name: "rich", Structure: "((((....))))..(((...)))", Rate: 1.5, Params: fixture.RichParams()},
	{Name: "open", Structure: "......................", Rate: 2, Params: fixture.RichParams()},
}

// gappyGenes lets one tip lack the middle gene, and another have a deletion in it.
func gappyGenes(t *testing.T) (all *rnamodel.Data, alone []*rnamodel.Data) {
	all, alone = simulated.Genes(t, 7, 0.2, 1, threeGenes...)
	tips, first := all.Tree.Tips(), all.Parts[1].Sites[0]
	copy(alone[1].Rows[tips[0]], bytes.Repeat([]byte{'-'}, len(threeGenes[1].Structure)))
	copy(alone[1].Rows[tips[3]][5:], "--")
	for _, tip := range tips {
		copy(all.Rows[tip][first:], alone[1].Rows[tip])
	}
	return all, alone
}

func TestPartsAreSeparateRunsOnTheScaledTrees(t *testing.T) {
	all, alone := gappyGenes(t)
	settings := rna.Settings{Tolerance: 1e-7, Refine: true}
	whole := infer(t, all, simulated.ParamsOf(threeGenes...), settings)
	sum, estimate, helix := 0.0, 0.0, 0
	for k, gene := range all.Parts.Genes() {
		want, got := infer(t, alone[k], threeGenes[k].Params, settings), whole.Of(gene)
		sum += want.LogLikelihood
		estimate += *want.Estimate
		fixture.Near(t, gene.Name, whole.ByPart[k], want.LogLikelihood, 1e-6)
		fixture.Near(t, gene.Name+"'s loops", got.LoopLogLikelihood, want.LoopLogLikelihood, 1e-6)
		if got.Kind != want.Kind || !slices.Equal(got.Pairs, want.Pairs) || len(got.Gaps.Events) != len(want.Gaps.Events) {
			t.Errorf("%s has a value of kind %s, the pairs %v and the events %v", gene.Name, got.Kind, got.Pairs, got.Gaps.Events)
		}
		for node := range all.Tree.Nodes {
			if !bytes.Equal(got.Sequence(node), want.Sequence(node)) {
				t.Errorf("%s is %s at node %d, and alone %s", gene.Name, got.Sequence(node), node, want.Sequence(node))
			}
			for own, site := range gene.Sites {
				fixture.Near(t, "a base", float64(whole.Base(node, site)[2]), float64(want.Base(node, own)[2]), 1e-5)
				fixture.Near(t, "substitutions", whole.Substitutions(node, site), want.Substitutions(node, own), 1e-5)
			}
		}
		for own := range want.Helices {
			expected := func(r *rna.Result, h int) float64 { return float64(decay.Find(r).At(h, 1, decay.Branch).Expected) }
			fixture.Near(t, "the breaking expected", expected(whole, helix), expected(want, own), 1e-5)
			helix++
		}
	}
	fixture.Near(t, "the sum", whole.LogLikelihood, sum, 1e-6)
	fixture.Near(t, "the estimate", *whole.Estimate, estimate, 1e-5)
}

func TestAMissingGeneIsNoDeletion(t *testing.T) {
	all, _ := gappyGenes(t)
	events := infer(t, all, rnamodel.DefaultParams(), rna.Settings{}).Gaps.Events
	first := all.Parts[1].Sites[0]
	if len(events) != 1 || events[0].Branch != all.Tree.Tips()[3] || !reflect.DeepEqual(events[0].Sites, []int{first + 5, first + 6}) {
		t.Errorf("the events are %v", events)
	}
}

func TestGibbsAgreesOnParts(t *testing.T) {
	all, _ := gappyGenes(t)
	shown := []float64{0}
	settings := rna.Settings{Samples: 1500, Progress: func(done float64) { shown = append(shown, done) }}
	c := fixture.Must(rna.Compare(t.Context(), all, simulated.ParamsOf(threeGenes...), settings))(t)
	if !c.Gibbs.Converged || c.Beyond > 0.01 || c.Relative > 0.06 || slices.ContainsFunc(c.ByHelix, rna.Disagreement.Matters) {
		t.Errorf("they differ by %+v", c.Disagreement)
	}
	if !slices.IsSorted(shown) || math.Abs(shown[len(shown)-1]-1) > 1e-9 {
		t.Errorf("the progress is not steady, or ends at %v", shown[len(shown)-1])
	}
}
