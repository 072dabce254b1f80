package helix_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"rnamf/branching"
	"rnamf/exact"
	"rnamf/internal/fixture"
	"rnamf/internal/fixture/simulated"
	"rnamf/internal/model/compiled"
	"rnamf/internal/solver/bridge"
	"rnamf/internal/solver/helix"
	"rnamf/meanfield"
	"rnamf/rnamodel"
)

func family(t *testing.T, params rnamodel.Params, structure string, tips int, meanLength float64, seed uint64) *rnamodel.Data {
	d := simulated.Family(t, params, structure, tips, meanLength, seed)
	d.Rows[len(d.Rows)-1][0] = 'Y'
	return d
}

func solve(t *testing.T, stem rnamodel.Stem, d *rnamodel.Data, settings helix.Settings) *helix.Result {
	model := helix.NewModel(new(compiled.Compiler).Stem(stem))
	return fixture.Must(new(helix.Solver).Solve(t.Context(), model, d, d.Structure.Helices()[0], settings))(t)
}

// distance returns the largest difference between two posteriors of a component.
func distance(p branching.Problem, got, want branching.Expectations, component int) float64 {
	states := len(p.Network.Components[component].States)
	a, b, worst := branching.NewStatistics(states), branching.NewStatistics(states), 0.0
	for branch := range p.Tree.Nodes {
		got.AddStatistics(a, component, branch)
		want.AddStatistics(b, component, branch)
		for _, position := range []float64{0, 1e-9, 0.3, 1 - 1e-9} {
			law := got.Marginal(nil, component, branch, position)
			worst = max(worst, floats.Distance(law, want.Marginal(nil, component, branch, position), math.Inf(1)))
		}
	}
	return max(worst, floats.Distance(slices.Concat(a.Dwell, a.Counts), slices.Concat(b.Dwell, b.Counts), math.Inf(1)))
}

func compare(t *testing.T, structure string, within float64, other func(branching.Problem) *branching.Posterior) {
	for seed := range uint64(3) {
		params := fixture.RichParams()
		params.Stem.S = 0.15 * float64(1+seed)
		if seed == 2 {
			params.Stem.Alpha = nil
		}
		d := family(t, params, structure, 4, 0.3, seed)
		h := d.Structure.Helices()[0]
		p := branching.Problem{Network: params.Stem.PairNetwork(len(h)), Tree: d.Tree, Evidence: d.PairEvidence(h)}
		want := other(p)
		distances := slices.Repeat([]float64{math.Inf(1)}, len(p.Network.Components))
		got := solve(t, params.Stem, d, helix.Settings{Tolerance: 1e-8, Visit: func(pair int, e *helix.Posterior) {
			for c := pair; c < len(distances); c += len(h) { // the pair, and any rate class
				distances[c] = distance(p, e, want, c)
			}
		}})
		if worst := max(math.Abs(got.Bound()-want.LogLikelihood), floats.Max(distances)); !(worst < within) {
			t.Errorf("seed %d: the answers differ by %g", seed, worst)
		}
	}
}

func TestAgreesWithTheGeneralSolver(t *testing.T) {
	compare(t, "((((()))))", 1e-4, func(p branching.Problem) *branching.Posterior {
		return &fixture.Must(meanfield.Solve(t.Context(), p, meanfield.Settings{Tolerance: 1e-6}))(t).Posterior
	})
}

func TestOnePairIsExact(t *testing.T) {
	compare(t, "()", 1e-7, func(p branching.Problem) *branching.Posterior { return fixture.Must(exact.Solve(t.Context(), p))(t) })
}

func TestBoundRisesStandsAndIgnoresTheRoot(t *testing.T) {
	const pairs, tolerance = 6, 1e-3
	for seed := range uint64(12) {
		params := fixture.RichParams()
		d := family(t, params, "(((((())))))", 8, 0.4, seed)
		params.Stem.S = 0.06 * float64(1+seed) // at odds with the data, which makes it harder
		loose := solve(t, params.Stem, d, helix.Settings{Tolerance: tolerance})
		tight := solve(t, params.Stem, d, helix.Settings{Tolerance: 1e-8})
		for _, run := range []struct {
			bounds []float64
			slack  float64
		}{{loose.Bounds, tolerance}, {tight.Bounds, 1e-7}} {
			for i := 1; i < len(run.bounds); i++ {
				if fall := run.bounds[i-1] - run.bounds[i]; fall > run.slack {
					t.Errorf("seed %d: the bound fell by %g", seed, fall)
				}
			}
		}
		if off := loose.Bound() - tight.Bound(); off > tolerance || off < -pairs*tolerance || !loose.Converged || !tight.Converged {
			t.Errorf("seed %d: the default tolerance is off by %g", seed, off)
		}
		moved := &rnamodel.Data{Tree: d.Tree.Reroot(d.Tree.Nodes[len(d.Rows)-1].Parent), Structure: d.Structure}
		for _, n := range moved.Tree.Nodes {
			moved.Rows = append(moved.Rows, d.Rows[d.Tree.Find(n.Name)])
		}
		if off := solve(t, params.Stem, moved, helix.Settings{Tolerance: 1e-8}).Bound() - tight.Bound(); math.Abs(off) > 1e-6 {
			t.Errorf("seed %d: moving the root changes the bound by %g", seed, off)
		}
	}
}

func TestRefiningClosesTheGap(t *testing.T) {
	for _, c := range []struct {
		structure string
		classes   bool
		tips      int
		left      float64 // share of the gap
	}{{"(())", true, 5, 1e-3}, {"(())", false, 5, 1e-3}, {"(())", false, 40, 1e-3}, {"((()))", false, 5, 0.1}} {
		var gap, missed float64
		for seed := range uint64(4) {
			params := fixture.RichParams()
			params.Stem.S = 0.3
			if !c.classes {
				params.Stem.Alpha = nil
			}
			d := family(t, params, c.structure, c.tips, 1.5/float64(c.tips), seed)
			h := d.Structure.Helices()[0]
			p := branching.Problem{Network: params.Stem.PairNetwork(len(h)), Tree: d.Tree, Evidence: d.PairEvidence(h)}
			truth := fixture.Must(exact.Solve(t.Context(), p))(t).LogLikelihood
			got := solve(t, params.Stem, d, helix.Settings{Tolerance: 1e-7, Refine: true})
			gap += truth - got.Bound()
			missed += math.Abs(truth - got.Bound() - got.BoundGap)
		}
		if !(missed < c.left*gap) {
			t.Errorf("%+v: of a gap of %g, %g is left", c, gap, missed)
		}
	}
}

func TestWithoutStackingTheBoundIsExact(t *testing.T) {
	params := fixture.RichParams()
	params.Stem.S = 0
	d, want := family(t, params, "((((()))))", 5, 0.3, 1), 0.0
	for pair := range slices.Chunk(d.Structure.Helices()[0], 1) {
		p := branching.Problem{Network: params.Stem.PairNetwork(1), Tree: d.Tree, Evidence: d.PairEvidence(pair)}
		want += fixture.Must(exact.Solve(t.Context(), p))(t).LogLikelihood
	}
	fixture.Near(t, "the bound", solve(t, params.Stem, d, helix.Settings{Tolerance: 1e-7}).Bound(), want, 1e-6)
}

func TestDrawsHaveTheExpectedTimesAndCounts(t *testing.T) {
	params := fixture.RichParams()
	params.Stem.S = 0.4
	d := family(t, params, "((()))", 3, 0.8, 1)
	rng := rand.New(rand.NewPCG(1, 1))
	visited := false
	solve(t, params.Stem, d, helix.Settings{Tolerance: 1e-4, Visit: func(pair int, e *helix.Posterior) {
		if pair != 1 {
			return
		}
		draws := make([]*branching.History, 4000)
		for k := range draws {
			path := e.Draw(rng)
			draws[k] = bridge.Join([]bridge.Path{{States: make([]int, len(path.States))}, path}, false)
		}
		fixture.DrawsMatch(t, d.Tree, draws, e, pair)
		visited = true
	}})
	if !visited {
		t.Error("the middle pair was not shown")
	}
}

// At the optimum the bound's slope in the posterior is 0, so the expected score is its whole derivative.
func TestTheGradientIsTheSlopeOfTheBound(t *testing.T) {
	const tiny, step = 1e-7, 1e-4
	d := family(t, fixture.RichParams(), "(((())))", 5, 0.3, 2)
	tight := helix.Settings{Tolerance: 1e-10, Gradient: true}
	got := solve(t, fixture.RichParams().Stem, d, tight)
	for name, move := range map[string]func(*rnamodel.Stem, float64){
		"s":           func(m *rnamodel.Stem, by float64) { m.S += by },
		"a cost":      func(m *rnamodel.Stem, by float64) { m.PairCost.GU += by },
		"an exchange": func(m *rnamodel.Stem, by float64) { m.Exchange[1] += by },
		"alpha":       func(m *rnamodel.Stem, by float64) { *m.Alpha += by },
	} {
		moved := func(by float64) rnamodel.Stem {
			m := fixture.RichParams().Stem
			move(&m, by)
			return m
		}
		var compiler compiled.Compiler
		change := compiler.Stem(moved(0)).Toward(compiler.Stem(moved(tiny)))
		want := (solve(t, moved(step), d, tight).Bound() - solve(t, moved(-step), d, tight).Bound()) / (2 * step)
		fixture.Near(t, "the slope in "+name, floats.Dot(change.Values, got.Gradient.Values)/tiny, want, 1e-3)
	}
	for b := 1; b < len(d.Tree.Nodes); b++ {
		stretched := func(by float64) float64 {
			other := *d
			other.Tree = d.Tree.Clone()
			other.Tree.Nodes[b].Length *= math.Exp(by)
			return solve(t, fixture.RichParams().Stem, &other, tight).Bound()
		}
		fixture.Near(t, "the slope in a length", got.ByLogLength[b], (stretched(step)-stretched(-step))/(2*step), 1e-3)
	}
}
