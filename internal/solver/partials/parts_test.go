package partials_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"rnamf/internal/fixture"
	"rnamf/internal/solver/partials"
	"rnamf/rnamodel"
)

func TestPartsAddUpAndAreResampledApart(t *testing.T) {
	p := newProblem(t, structure, 9, 0.2)
	var rows [][]byte
	for _, tip := range p.data.Tree.Tips() {
		rows = append(rows, p.data.Rows[tip])
	}
	pairs, loops := p.data.Structure.Pairs(), p.data.Structure.Loops()
	units := []partials.Units{{Pairs: pairs[:1], Loops: loops[:1]}, {Pairs: pairs[1:2]}, {Loops: loops[1:2]}}
	models := []rnamodel.Params{p.params, rnamodel.DefaultParams(), rnamodel.CohnParams()}
	models[2].Stem = p.params.Stem
	score := func(patterns *partials.Patterns, models ...rnamodel.Params) float64 {
		p.patterns = patterns
		p.model = fixture.Must(partials.NewModel(models...))(t)
		return p.fresh(partials.Prior{}, p.edges).Score(0)
	}
	sum := 0.0
	for k := range units {
		sum += score(partials.NewPatterns(rows, units[k]), models[k])
	}
	all := partials.NewPatterns(rows, units...)
	fixture.Near(t, "the sum", score(all, models...), sum, rounding)
	rng := rand.New(rand.NewPCG(1, 1))
	for range 10 { // no part has two units of a kind to draw from
		fixture.Near(t, "a resampling", score(all.Resample(rng), models...), sum, rounding)
	}
	slices.Reverse(rows)
	reversed := partials.NewPatterns(rows, units...).Of([]int{8, 7, 6, 5, 4, 3, 2, 1, 0})
	fixture.Near(t, "taxa that are picked", score(reversed, models...), sum, rounding)
}
