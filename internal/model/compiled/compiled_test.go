package compiled_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/fixture"
	"rnamf/internal/model/compiled"
	"rnamf/rnamodel"
)

const (
	states = rnamodel.PairStates
	kinds  = rnamodel.PairKinds
)

func compile(m rnamodel.Stem) *compiled.Stem { return new(compiled.Compiler).Stem(m) }

func TestASiteHasTheModelsRatesAndClasses(t *testing.T) {
	var compiler compiled.Compiler
	params := fixture.RichParams()
	for _, m := range []rnamodel.Substitution{params.Loop, params.Stem.Substitution, params.Loop} {
		chain, rates := compiler.Site(m), m.SiteRates()
		for x := range rates {
			for y, want := range rates[x] {
				fixture.Near(t, "a rate", chain.Rate(x, y), want, 1e-14)
			}
			fixture.Near(t, "a leaving rate", chain.Leaving(x), floats.Sum(rates[x][:]), 1e-14)
			fixture.Near(t, "a frequency", chain.Stationary()[x], m.Freqs[x], 1e-14)
			fixture.Near(t, "a class", chain.Classes[x], m.Classes()[x], 0)
		}
	}
}

func TestAPairLeavesAtTheModelsRatesBetweenAnyNeighbours(t *testing.T) {
	m := fixture.RichParams().Stem
	stem := compile(m)
	leaving, substituting := stem.LeavingRates(), stem.SubstitutionRates()
	fixture.Near(t, "the sum of the frequencies", floats.Sum(stem.Stationary()), 1, 1e-14)
	for outer := range rnamodel.PairKind(kinds) {
		for inner := range rnamodel.PairKind(kinds) {
			for x, rates := range m.PairRates(outer, inner) {
				substitutions := 0.0
				for y, rate := range rates {
					from, to := rnamodel.PairState(x).String(), rnamodel.PairState(y).String()
					for side := range 2 {
						if from[side] != to[side] {
							substitutions += rate
						}
					}
				}
				fixture.Near(t, "a leaving rate", leaving[x][outer][inner], floats.Sum(rates[:]), 1e-11)
				fixture.Near(t, "a rate of substitutions", substituting[x][outer][inner], substitutions, 1e-11)
			}
		}
	}
}

func TestTheStationaryHelixIsThatOfEnumeration(t *testing.T) {
	m := fixture.RichParams().Stem
	stem, weights := compile(m), m.PairWeights()
	for pairs := 1; pairs <= 3; pairs++ {
		var want compiled.Surroundings
		var total, meanLeaving float64
		for code := range 1 << (4 * pairs) {
			state := func(k int) int { return code >> (4 * k) & 15 }
			kind := func(k int) rnamodel.PairKind {
				if k < 0 || k >= pairs {
					return rnamodel.Mismatch
				}
				return rnamodel.PairState(state(k)).Kind()
			}
			weight := 1.0
			for k := range pairs {
				weight *= weights[state(k)] * math.Exp(-2*m.S*rnamodel.StackEnergy(kind(k), kind(k+1)))
			}
			total += weight
			for k := range pairs {
				want[state(k)][kind(k-1)][kind(k+1)] += weight
				meanLeaving += weight * floats.Sum(new(m.PairRates(kind(k-1), kind(k+1)))[state(k)][:])
			}
		}
		got := stem.Helix(pairs)
		fixture.Near(t, "ln Z", got.LogNormalizer, math.Log(total), 1e-12)
		fixture.Near(t, "the mean leaving rate", got.Mean(stem.LeavingRates()), meanLeaving/total, 1e-11)
		for x := range states {
			for u := range kinds {
				for v := range kinds {
					fixture.Near(t, "a state in its surroundings", got.Pairs[x][u][v], want[x][u][v]/total, 1e-12)
				}
			}
		}
	}
}

// nudged returns the stem model with every kind of parameter moved a little.
func nudged(step float64) rnamodel.Stem {
	m := fixture.RichParams().Stem
	m.Rate += step
	m.S += 2 * step
	m.PairCost.GU -= step
	m.Freqs[0] += step
	m.Exchange[1] += 3 * step
	m.Double.Transition += 5 * step
	*m.Alpha += step
	return m
}

// A gradient with one entry, times the change towards another model, must give the change in that one number.
func TestTheChainRuleGivesTheChangeOfEachNumber(t *testing.T) {
	const step = 1e-7
	here, near := nudged(0), nudged(step)
	change := compile(here).Toward(compile(near))
	slope := func(set func(*compiled.Gradient)) float64 {
		g := compiled.NewGradient(states)
		set(g)
		return floats.Dot(g.Values, change.Values) / step
	}
	before, after := here.PairRates(rnamodel.Mismatch, rnamodel.Mismatch), near.PairRates(rnamodel.Mismatch, rnamodel.Mismatch)
	for x := range states {
		for y := range states {
			if x != y {
				got := slope(func(g *compiled.Gradient) { g.AddRate(x, y, 2) })
				fixture.Near(t, "the slope of a log-rate", got, 2*math.Log(after[x][y]/before[x][y])/step, 1e-4)
			}
		}
		got := slope(func(g *compiled.Gradient) { g.LogRoot[x] = 2 })
		fixture.Near(t, "the slope of a log-weight", got, math.Log(near.PairWeights()[x]/here.PairWeights()[x])/step, 1e-4)
	}
	for outer := range rnamodel.PairKind(kinds) {
		for inner := range rnamodel.PairKind(kinds) {
			got := slope(func(g *compiled.Gradient) { g.AddStack(int(outer), int(inner), 3) })
			fixture.Near(t, "the slope of a stack's cost", got, 3*2*rnamodel.StackEnergy(outer, inner), 1e-4)
		}
	}
	for class, rate := range here.Classes() {
		got := slope(func(g *compiled.Gradient) { g.Classes[class] = 1 })
		fixture.Near(t, "the slope of a class", got, (near.Classes()[class]-rate)/step, 1e-4)
	}
}

func TestEveryNumberHasAPlaceOfItsOwnInAGradient(t *testing.T) {
	for _, n := range []int{4, states} {
		g := compiled.NewGradient(n)
		for x := range n {
			g.LogRoot[x]++
			for y := range x {
				g.AddCoupling(x, y, 0.25)
				g.AddCoupling(y, x, 0.75)
			}
		}
		floats.AddConst(1, g.Classes)
		for cell := 0; cell < kinds*kinds && n == states; cell++ {
			g.AddStack(cell/kinds, cell%kinds, 1)
		}
		if floats.Min(g.Values) != 1 || floats.Max(g.Values) != 1 {
			t.Errorf("with %d states, one in each place gives %v", n, g.Values)
		}
	}
}
