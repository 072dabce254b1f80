package partials_test

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"rnamf/internal/engine"
	"rnamf/internal/fixture"
	"rnamf/internal/fixture/simulated"
	"rnamf/internal/solver/partials"
	"rnamf/rnamodel"
	"rnamf/tree"
)

const structure = "((((((....))))))..((((.....))))......"

// rounding is what single precision may cost the log-likelihood of a small family.
const rounding = 2e-5

type problem struct {
	data     *rnamodel.Data
	params   rnamodel.Params
	model    *partials.Model
	patterns *partials.Patterns
	edges    []partials.Edge
}

// newProblem simulates a family, and then blanks or blurs some of its bases.
func newProblem(t testing.TB, structure string, tips int, meanLength float64) problem {
	params := fixture.RichParams()
	params.Stem.S = 0
	data := simulated.Family(t, params, structure, tips, meanLength, 1)
	rng := rand.New(rand.NewPCG(2, 2))
	for _, row := range data.Rows {
		for site := range row {
			if rng.IntN(12) == 0 {
				row[site] = "-NRYB"[rng.IntN(5)]
			}
		}
	}
	return on(t, data, params)
}

func on(t testing.TB, data *rnamodel.Data, params rnamodel.Params) problem {
	var rows [][]byte
	tips := data.Tree.Tips()
	for _, tip := range tips {
		rows = append(rows, data.Rows[tip])
	}
	return problem{
		data, params, fixture.Must(partials.NewModel(params))(t), partials.NewPatterns(rows, partials.Units{Pairs: data.Structure.Pairs(), Loops: data.Structure.Loops()}),
		partials.EdgesOf(data.Tree, len(tips), func(tip int) int { return slices.Index(tips, tip) }),
	}
}

func (p problem) fresh(prior partials.Prior, edges []partials.Edge) *partials.Likelihood {
	l := &partials.Likelihood{}
	l.Reset(p.model, p.patterns, prior, edges)
	return l
}

func (p problem) byEngine(t *testing.T) float64 {
	request := engine.Request{Params: p.params, Tree: p.data.Tree, Stems: engine.Unstacked}
	return fixture.Must(engine.New(p.data, 0, 1).Evaluate(t.Context(), request))(t).LogLikelihood
}

func TestTheLikelihoodIsThatOfPruningAtEveryEdge(t *testing.T) {
	params := fixture.RichParams()
	params.Stem.S = 0
	polytomies := fixture.OnTips(t, "((a:.1,b:.2,c:.1,d:.3):.1,(e:.2):.1,f:.1,g:.05);", "(.).", "GACU", "GACC", "AAUC", "GCUN", "CAGG", "UUAG", "G-CA")
	for name, p := range map[string]problem{
		"two tips": newProblem(t, structure, 2, 0.3), "nine tips": newProblem(t, structure, 9, 0.2),
		"no pairs": newProblem(t, ".....", 5, 0.2), "no loops": newProblem(t, "((()))", 5, 0.2),
		"enough to underflow": newProblem(t, structure, 900, 0.6), "polytomies": on(t, polytomies, params),
		"many patterns": newProblem(t, strings.Repeat(".", 2500), 14, 0.5),
	} {
		l, want := p.fresh(partials.Prior{}, p.edges), p.byEngine(t)
		for e := 0; e < len(p.edges); e += 1 + len(p.edges)/20 {
			fixture.Near(t, name, l.Score(e), want, rounding+1e-8*math.Abs(want))
		}
	}
}

// randomMove returns an interchange, a regraft or a new length.
func randomMove(l *partials.Likelihood, rng *rand.Rand) partials.Move {
	e := rng.IntN(len(l.Edges))
	node := max(l.Edges[e].Ends[0], l.Edges[e].Ends[1])
	if rng.IntN(2) == 0 && l.IsInner(e) {
		return l.Interchanges(e)[rng.IntN(2)]
	}
	if targets := l.Targets(e, node, 6, math.Inf(1)); rng.IntN(3) > 0 && len(targets) > 0 {
		return l.Regraft(e, node, targets[rng.IntN(len(targets))].Edge)
	}
	move := l.Keep(e)
	move[0].Length = 0.01 + rng.Float64()
	return move
}

func TestCachedLikelihoodsAreFreshOnesAfterRandomMoves(t *testing.T) {
	p, prior, rng := newProblem(t, structure, 40, 0.2), partials.Prior{Changes: 0.5, Rate: 3}, rand.New(rand.NewPCG(1, 1))
	l := p.fresh(prior, p.edges)
	for range 400 {
		before, move := slices.Clone(l.Edges), randomMove(l, rng)
		var changed []int
		for _, c := range move {
			changed = append(changed, c.Index)
		}
		undo := l.Keep(changed...)
		l.Apply(move)
		if len(l.Walk(0)) != len(l.Edges) {
			t.Fatal("a move left no tree")
		}
		if rng.IntN(4) == 0 {
			continue // so that moves also follow each other with nothing computed between
		}
		if l.Score(rng.IntN(len(l.Edges))); rng.IntN(2) == 0 {
			if l.Apply(undo); !slices.Equal(l.Edges, before) {
				t.Fatal("a move was not undone")
			}
		}
		e := rng.IntN(len(l.Edges))
		fixture.Near(t, "the cached score", l.Score(e), p.fresh(prior, l.Edges).Score(e), 0)
	}
}

func TestTargetsGainWhatTheirMovesDo(t *testing.T) {
	p := newProblem(t, structure, 30, 0.4)
	l := p.fresh(partials.Prior{}, p.edges)
	present := l.Score(0)
	for taxon := range 5 {
		first := l.Walk(taxon)[0]
		targets := l.Targets(first.Edge, first.Far, 100, math.Inf(1))
		if len(targets) != len(p.edges)-3 {
			t.Errorf("a tip has %d targets among %d edges", len(targets), len(p.edges))
		}
		for _, target := range targets {
			moved := partials.NewTopology(l.Edges)
			moved.Apply(l.Regraft(first.Edge, first.Far, target.Edge))
			fixture.Near(t, "a gain", target.Gain, p.fresh(partials.Prior{}, moved.Edges).Score(0)-present, rounding)
		}
		if near := l.Targets(first.Edge, first.Far, 1, math.Inf(1)); len(near) > 4 || len(near) < 2 || near[0].Distance != 1 {
			t.Errorf("within one edge there are the targets %v", near)
		}
	}
}

// Between two sequences under Jukes and Cantor's model, the best length has a formula.
func TestFitFindsTheJukesCantorDistance(t *testing.T) {
	params := rnamodel.DefaultParams()
	params.Loop = rnamodel.Substitution{Rate: 1, Freqs: []float64{.25, .25, .25, .25}, Exchange: rnamodel.HKY(1)}
	p := on(t, fixture.OnTips(t, "(a:1,b:1);", "..........", "AAAAAAAAAA", "AAAAAAACGU"), params)
	for _, start := range []float64{1e-6, 0.3, 8} {
		p.edges[0].Length = start
		l := p.fresh(partials.Prior{}, p.edges)
		l.Fit(0, 1e-14)
		fixture.Near(t, "the length", l.Edges[0].Length, -0.75*math.Log(1-0.3/0.75), 1e-5)
	}
}

func TestFitEndsAtTheTopOfThePosterior(t *testing.T) {
	p, prior := newProblem(t, structure, 8, 0.2), partials.Prior{Changes: 0.5, Rate: 7}
	l := p.fresh(prior, p.edges)
	for e := range p.edges {
		top, logPrior := l.Fit(e, 1e-12), 0.0
		for _, edge := range l.Edges {
			logPrior += 0.5*math.Log(edge.Length) - 7*edge.Length
		}
		fixture.Near(t, "the score", top, p.fresh(partials.Prior{}, l.Edges).Score(0)+logPrior, rounding)
		for _, factor := range []float64{0.99, 1.01} {
			edges := slices.Clone(l.Edges)
			if edges[e].Length *= factor; p.fresh(prior, edges).Score(0) > top {
				t.Errorf("edge %d is better at %v times its fitted length", e, factor)
			}
		}
	}
}

// The log-likelihood is a sum over units, so its mean over resamplings is that of the data.
func TestResamplingIsUnbiased(t *testing.T) {
	const draws = 1500
	p, rng := newProblem(t, structure, 5, 0.2), rand.New(rand.NewPCG(1, 1))
	want, whole := p.fresh(partials.Prior{}, p.edges).Score(0), p.patterns
	var mean, square float64
	for range draws {
		p.patterns = whole.Resample(rng)
		score := p.fresh(partials.Prior{}, p.edges).Score(0)
		mean += score / draws
		square += score * score / draws
	}
	spread := math.Sqrt(square - mean*mean)
	if fixture.Near(t, "the mean", mean, want, 4*spread/math.Sqrt(draws)); spread < 1 {
		t.Errorf("the resamplings vary by only %v", spread)
	}
}

func TestTipsCanBeLeftOut(t *testing.T) {
	given := fixture.Must(tree.Parse("((a:1,x:9):2,(b:4,(y:9,z:9):9):8,c:16);"))(t)
	edges := partials.EdgesOf(given, 3, func(tip int) int { return strings.Index("abc", given.Nodes[tip].Name) })
	lengths := make([]float64, 3)
	for _, e := range edges {
		lengths[min(e.Ends[0], e.Ends[1])] = e.Length
	}
	if len(edges) != 3 || !slices.Equal(lengths, []float64{3, 12, 16}) {
		t.Errorf("the edges are %v", edges)
	}
}

func BenchmarkFitAll(b *testing.B) {
	p := newProblem(b, strings.Repeat(structure, 40), 100, 0.05)
	l := p.fresh(partials.Prior{Changes: 0.5, Rate: 20}, p.edges)
	for b.Loop() {
		l.FitAll(0.01)
	}
}

func TestBytesIsAboutWhatALikelihoodTakes(t *testing.T) {
	p := newProblem(t, strings.Repeat(structure, 10), 120, 0.1)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	l := p.fresh(partials.Prior{}, p.edges)
	l.Targets(l.Walk(0)[0].Edge, l.Walk(0)[0].Far, 100, math.Inf(1))
	runtime.ReadMemStats(&after)
	fixture.Near(t, "the estimate over what was allocated", p.patterns.Bytes()/float64(after.TotalAlloc-before.TotalAlloc), 1, 0.25)
}
