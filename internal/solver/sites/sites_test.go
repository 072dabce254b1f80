package sites_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rnamf/internal/fixture"
	"rnamf/internal/model/compiled"
	"rnamf/internal/solver/sites"
	"rnamf/rnamodel"
)

// transitions is exp(Q·time) by gonum's Padé approximant, which uses no eigenvectors.
func transitions(c *compiled.Chain, time float64) *mat.Dense {
	n := c.States()
	q, p := mat.NewDense(n, n, nil), &mat.Dense{}
	for x := range n {
		for y := range n {
			q.Set(x, y, time*c.Rate(x, y))
		}
		q.Set(x, x, -time*c.Leaving(x))
	}
	p.Exp(q)
	return p
}

func TestLikelihoodAndMarginalsAreSumsOverTheAncestors(t *testing.T) {
	data := fixture.OnTips(t, "((a:0.1,b:0.4):0.2,c:0.7);", "(.)", "GAC", "ACU", "GGU")
	params := fixture.RichParams()
	var compiler compiled.Compiler
	for _, c := range []struct {
		chain *compiled.Chain
		unit  []int
	}{{compiler.Site(params.Loop), []int{1}}, {&compiler.Stem(params.Stem).Chain, []int{0, 2}}} {
		seen := func(tip string) (state int) {
			for _, site := range c.unit {
				base, _ := rnamodel.StateOf(data.Rows[data.Tree.Find(tip)][site])
				state = 4*state + base
			}
			return state
		}
		joint := make([]float64, c.chain.States()) // of the data and the state of the ancestor of a and b
		for _, rate := range c.chain.Classes {
			toA, toB := transitions(c.chain, 0.1*rate), transitions(c.chain, 0.4*rate)
			toInner, toC := transitions(c.chain, 0.2*rate), transitions(c.chain, 0.7*rate)
			for root, chance := range c.chain.Stationary() {
				for inner := range joint {
					below := toA.At(inner, seen("a")) * toB.At(inner, seen("b"))
					joint[inner] += chance / 4 * toC.At(root, seen("c")) * toInner.At(root, inner) * below
				}
			}
		}
		model := fixture.Must(sites.NewModel(c.chain, data.Tree))(t)
		var solver sites.Solver
		solver.Reset(model, data)
		likelihood := floats.Sum(joint)
		fixture.Near(t, "the log-likelihood", fixture.Must(solver.LogLikelihood(c.unit))(t), math.Log(likelihood), 1e-10)
		solver.FindPosterior()
		marginal := solver.Expectations(model.NewTables(nil)).Marginal(nil, 0, 1, 1)
		for state, chance := range joint {
			fixture.Near(t, "a marginal", marginal[state], chance/likelihood, 1e-10)
		}
	}
}
