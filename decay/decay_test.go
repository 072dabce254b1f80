package decay_test

import (
	"math/rand/v2"
	"strings"
	"testing"

	"rnamf/decay"
	"rnamf/fit"
	"rnamf/internal/fixture"
	"rnamf/rna"
	"rnamf/rnamodel"
	"rnamf/tree"
)

func simulate(t *testing.T, seed uint64) (*rna.History, *rnamodel.Data, rnamodel.Params) {
	structure := fixture.Must(rnamodel.ParseStructure(strings.Repeat("((((((((...)))))))).", 4)))(t)
	shape := tree.Random(24, 0.15, rand.New(rand.NewPCG(seed, 0)))
	params := fit.RfamParams(&rnamodel.Data{Tree: shape, Rows: make([][]byte, len(shape.Nodes)), Structure: structure})
	history := fixture.Must(rna.Simulate(t.Context(), shape, structure, params, seed))(t)
	return history, history.Tips(shape, structure), params
}

func find(t *testing.T, data *rnamodel.Data, params rnamodel.Params) *decay.Result {
	return decay.Find(fixture.Must(rna.Infer(t.Context(), data, params, rna.Settings{}))(t))
}

func TestFamiliesUnderTheModelMeetExpectations(t *testing.T) {
	var breaking, expected float32
	flagged := 0
	for seed := range uint64(100) {
		_, data, params := simulate(t, seed)
		result := find(t, data, params)
		flagged += min(1, len(result.Flags))
		for helix := range data.Helices(params.Stem.JoinInserts) {
			for b := range data.Tree.Nodes {
				breaking += result.At(helix, b, decay.Branch).Breaking
				expected += result.At(helix, b, decay.Branch).Expected
			}
		}
	}
	if flagged > 10 || breaking < 0.95*expected || breaking > 1.05*expected {
		t.Errorf("%d of 100 families are flagged, with %g breaking changes where %g are expected", flagged, breaking, expected)
	}
}

// cladeOf returns the nodes of the first clade with 4 to 10 tips.
func cladeOf(t *tree.Tree) (top, end int) {
	for top = 1; ; top++ {
		for end = top + 1; end < len(t.Nodes) && t.Nodes[end].Parent >= top; {
			end++
		}
		if end-top >= 7 && end-top <= 19 {
			return top, end
		}
	}
}

func TestAHelixThatDecaysInACladeIsFlaggedThere(t *testing.T) {
	const trials, helix, freeRate = 20, 1, 3.0
	found := 0
	for seed := range uint64(trials) {
		history, data, params := simulate(t, seed)
		top, end := cladeOf(data.Tree)
		rng := rand.New(rand.NewPCG(seed, 1))
		for node := top; node < end; node++ { // the helix's sites drift freely
			n := data.Tree.Nodes[node]
			for site := 20 * helix; site < 20*(helix+1); site++ {
				if history.Sequences[node][site] = history.Sequences[n.Parent][site]; rng.ExpFloat64() < freeRate*n.Length {
					history.Sequences[node][site] = rnamodel.Bases[rng.IntN(4)]
				}
			}
		}
		flags := find(t, history.Tips(data.Tree, data.Structure), params).Flags
		if len(flags) > 0 && flags[0].Helix == helix && flags[0].Branch >= data.Tree.Nodes[top].Parent && flags[0].Branch < end {
			found++
		}
	}
	if found < trials*9/10 {
		t.Errorf("only %d of %d decays are found", found, trials)
	}
}
