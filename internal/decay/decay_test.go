package decay_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"rnamf/fit"
	"rnamf/internal/decay"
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
		for _, row := range result.Tests {
			for _, tests := range row {
				breaking += tests[decay.Branch].Breaking
				expected += tests[decay.Branch].Expected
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

func TestBreakersMakeMostOfTheExcess(t *testing.T) {
	whole := fixture.Must(tree.Parse("(((a,b),(c,d)),e);"))(t)
	breakersOf := func(scope decay.Scope, branch int, breaking ...float32) []int {
		r, f := &decay.Result{Tests: [][][2]decay.Test{make([][2]decay.Test, len(whole.Nodes))}}, decay.Flag{Branch: branch, Scope: scope}
		for b, count := range breaking {
			if r.Tests[0][b][decay.Branch] = (decay.Test{Breaking: count, Expected: 0.1}); b == branch || scope == decay.Clade && b > 1 && b < 8 {
				f.Breaking += count
				f.Expected += 0.1
			}
		}
		return r.Breakers(whole, f)
	}
	if got := breakersOf(decay.Clade, 1, 0, 0, 0.3, 1, 3, 0, 0.7, 0.5, 9); !slices.Equal(got, []int{4, 3, 6}) {
		t.Errorf("large excesses give %v", got)
	}
	if got := breakersOf(decay.Clade, 1, 0, 0.1, 0.3, 0.5, 0.4, 0.2, 0.35, 0.1, 9); !slices.Equal(got, []int{3, 4}) {
		t.Errorf("small excesses give %v", got)
	}
	if got := breakersOf(decay.Branch, 2, 0, 0, 2, 3, 3); !slices.Equal(got, []int{2}) {
		t.Errorf("one branch gives %v", got)
	}
}
