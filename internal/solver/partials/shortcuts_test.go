package partials_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"rnamf/internal/fixture"
	"rnamf/internal/solver/partials"
)

func innerEdges(l *partials.Likelihood) (edges []int) {
	for e := range l.Edges {
		if l.IsInner(e) {
			edges = append(edges, e)
		}
	}
	return edges
}

func (p problem) after(prior partials.Prior, edges []partials.Edge, move partials.Move) *partials.Likelihood {
	moved := partials.NewTopology(edges)
	moved.Apply(move)
	return p.fresh(prior, moved.Edges)
}

func TestAQuartetScoresTheTreeAndBothInterchanges(t *testing.T) {
	p, prior := newProblem(t, structure, 12, 0.2), partials.Prior{Changes: 1, Rate: 5}
	l := p.fresh(prior, p.edges)
	for _, e := range innerEdges(l) {
		moves := l.Interchanges(e)
		q := l.Quartet(e, 1e-9)
		for k, move := range []partials.Move{nil, moves[0], moves[1]} {
			fixture.Near(t, "the fitted score", q.Scores[k], p.after(prior, l.Edges, move).Fit(e, 1e-9), 1e-4)
			fixture.Near(t, "the score of the move", q.Scores[k], p.after(prior, l.Edges, q.Move(k)).Score(0), rounding)
		}
	}
}

func TestAForecastIsNearTheScoreOfItsMoveAndOfAFit(t *testing.T) {
	p, prior := newProblem(t, strings.Repeat(structure, 20), 12, 0.05), partials.Prior{Changes: 1, Rate: 20}
	l, rng := p.fresh(prior, p.edges), rand.New(rand.NewPCG(1, 1))
	l.FitAll(1e-4)
	for e, edge := range l.Edges {
		edge.Length *= math.Exp(0.3 * rng.NormFloat64())
		l.Apply(partials.Move{{Index: e, Edge: edge}})
	}
	var forecast, made, fitted, errors float64 // gains, in sum
	for _, e := range innerEdges(l) {
		q := l.Quartet(e, 1e-4)
		move, score := q.Forecast(0)
		moved := p.after(prior, l.Edges, move)
		forecast += score - q.Scores[0]
		made += moved.Score(0) - q.Scores[0]
		errors += math.Abs(score - moved.Score(0))
		for _, near := range l.Around(e)[:4] {
			moved.Fit(near, 1e-4)
		}
		fitted += moved.Score(0) - q.Scores[0]
	}
	if fitted < 10 || made < 0.9*fitted || errors > 0.2*fitted {
		t.Errorf("the forecasts promise %v with errors of %v, and gain %v, where fits gain %v", forecast, errors, made, fitted)
	}
}

func TestLengthsOnTheGridAreNearTheBest(t *testing.T) {
	p, prior := newProblem(t, strings.Repeat(structure, 5), 10, 0.1), partials.Prior{Changes: 1, Rate: 10}
	free, rounded := p.fresh(prior, p.edges), &partials.Likelihood{}
	rounded.Reset(p.model.OnGrid(), p.patterns, prior, p.edges)
	for e, edge := range rounded.Edges {
		fixture.Near(t, "a rounded length over its own", edge.Length/p.edges[e].Length, 1, 1.0/32)
	}
	var top, onGrid float64
	for range 5 {
		top = free.FitAll(1e-6)
		onGrid = rounded.FitAll(1e-6)
	}
	fixture.Near(t, "the score on the grid", onGrid, p.fresh(prior, rounded.Edges).Score(0), rounding)
	if onGrid >= top || onGrid < top-0.1 {
		t.Errorf("the grid reaches %v, and free lengths %v", onGrid, top)
	}
}

func TestNarrowedPatternsAreFewerAndRankNearTreesAlike(t *testing.T) {
	whole := newProblem(t, strings.Repeat(structure, 30), 60, 0.1)
	l, narrow := whole.fresh(partials.Prior{}, whole.edges), whole
	narrow.patterns = l.Narrow()
	if share := narrow.patterns.Bytes() / whole.patterns.Bytes(); share > 0.7 {
		t.Errorf("they keep %v of the tiles", share)
	}
	lossOn := func(move partials.Move) float64 {
		return whole.after(partials.Prior{}, l.Edges, move).Score(0) - narrow.after(partials.Prior{}, l.Edges, move).Score(0)
	}
	loss := lossOn(nil)
	if loss <= 0 || loss > 2 {
		t.Errorf("they lose %v", loss)
	}
	present := l.Score(0)
	doubtful := slices.DeleteFunc(innerEdges(l), func(e int) bool { return l.Quartet(e, 0.01).Scores[1] < present-20 })
	for _, e := range doubtful {
		fixture.Near(t, "the loss after an interchange", lossOn(l.Quartet(e, 0.01).Move(1)), loss, 0.1)
	}
	if len(doubtful) < 3 {
		t.Errorf("only %d edges are in doubt", len(doubtful))
	}
}
