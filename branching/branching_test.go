package branching_test

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"rnamf/branching"
	"rnamf/exact"
	"rnamf/internal/fixture"
)

func TestFilesComeBackWhole(t *testing.T) {
	for seed := range uint64(30) {
		p := fixture.RandomProblem(t, seed, true)
		p.Network.Blocks = p.Network.ConsecutiveBlocks(2)
		file := &branching.File{Network: p.Network, Tree: p.Tree, Cases: []branching.Evidence{p.Evidence, {}}[:1+seed%2]}
		var text bytes.Buffer
		if err := file.Write(&text); err != nil {
			t.Fatal(err)
		}
		if again := fixture.Must(branching.ReadFile(&text))(t); !reflect.DeepEqual(again.Network, file.Network) || !reflect.DeepEqual(again.Cases, file.Cases) {
			t.Errorf("seed %d: the file reads back differently", seed)
		}
	}
}

const sample = `{"format_version": 1, "time": 2, "components": [
 {"name": "a", "states": ["x", "y"], "rates": [{"matrix": [[-1, 1], [2, -2]]}]},
 {"name": "b", "states": ["x", "y"], "parents": ["a"], "rates": [
  {"given": ["x"], "matrix": [[0, 3], [4, 0]]}, {"given": ["y"], "matrix": [[0, 5], [6, 0]]}]}],
 "initial": [{"components": ["a", "b"], "values": [1, 2, 3, 4]}], "blocks": [["a"]],
 "evidence": {"observations": [{"component": "a", "time": 1, "state": "x"}],
  "trajectories": [{"component": "b", "start": 0.5, "state": "x", "jumps": [{"time": 0.75, "state": "y"}]}]}}`

func TestMalformedFilesNameThePlace(t *testing.T) {
	fixture.Must(branching.ReadFile(strings.NewReader(sample)))(t)
	for _, c := range []struct{ old, damaged, want string }{
		{"[0, 5]", "[0, -5]", `component "b" given ["y"]: the rate from "x" to "y" is -5`},
		{`"parents": ["a"]`, `"parents": ["z"]`, `components[1] ("b") parents: there is no component "z"`},
		{`, {"given": ["y"], "matrix": [[0, 5], [6, 0]]}`, "", `("b") has no rate matrix given ["y"]`},
		{`"parents": ["a"]`, `"parents": [` + strings.Repeat(`"a", `, 70) + `"a"]`, `("b"): its table of rates is too large`},
		{`"parents": ["a"]`, `"parents": [` + strings.Repeat(`"a", `, 22) + `"a"]`, `("b"): its table of rates is too large`}, // by 2
		{"[2, -2]", "[2]", "must be 2 by 2"},
		{"[1, 2, 3, 4]", "[1, 2]", "initial[0] has 2 values"},
		{`"time": 1,`, `"time": 3,`, "observations[0] must lie between time 0 and 2"},
		{`"state": "y"`, `"state": "x"`, "trajectories[0]: each jump must change the state"},
		{`"state": "y"`, `"state": "q"`, `evidence.trajectories[0]: component "b" has no state "q"`},
		{`"format_version": 1,`, "", "format_version"},
		{`"blocks"`, `"block"`, `line 5, column 67: unknown field "block"`},
	} {
		if _, err := branching.ReadFile(strings.NewReader(strings.Replace(sample, c.old, c.damaged, 1))); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func FuzzReadFile(f *testing.F) {
	f.Add(sample)
	f.Fuzz(func(t *testing.T, text string) {
		if file, err := branching.ReadFile(strings.NewReader(text)); err == nil {
			if err := file.Problem(0).Validate(); err != nil {
				t.Errorf("accepted an invalid problem: %v", err)
			}
		}
	})
}

// With no evidence the likelihood is 1, and the posterior is the law that Simulate draws from.
func TestSimulationFollowsThePrior(t *testing.T) {
	const draws = 4000
	for seed := range uint64(8) {
		p := fixture.RandomProblem(t, seed, true)
		p.Evidence = branching.Evidence{}
		prior := fixture.Must(exact.Solve(t.Context(), p))(t)
		if math.Abs(prior.LogLikelihood) > 1e-7 {
			t.Errorf("seed %d: the likelihood of nothing is exp(%g)", seed, prior.LogLikelihood)
		}
		rng, seen := rand.New(rand.NewPCG(seed, 0)), map[string]float64{}
		for range draws {
			for node, states := range fixture.Must(branching.Simulate(t.Context(), p.Network, p.Tree, rng))(t).States {
				seen[fmt.Sprint(node, states[1])]++
			}
		}
		for node := range p.Tree.Nodes {
			for x, want := range prior.Marginal(nil, 1, node, 1) {
				if got := seen[fmt.Sprint(node, x)] / draws; math.Abs(got-want) > 4*math.Sqrt(want*(1-want)/draws)+1e-9 {
					t.Errorf("seed %d, node %d, state %d: drawn %g of the time, not %g", seed, node, x, got, want)
				}
			}
		}
	}
}
