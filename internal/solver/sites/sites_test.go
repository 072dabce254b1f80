package sites_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"rnamf/tree"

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

// untidy has a polytomy, a node of one child, ambiguous bases and a branch of length 0.
func untidy(t *testing.T) *rnamodel.Data {
	return fixture.OnTips(t, "((a:0.1,b:0.4,(c:0.2):0.1,d:0):0.2,(e:0.7,f:0.01):0.05);", "(.)()", "GACAU", "ACUGC", "GGU-C", "RACAU", "CAGNN", "CUGUA")
}

func bothChains(params rnamodel.Params) map[*compiled.Chain][][]int {
	var compiler compiled.Compiler
	return map[*compiled.Chain][][]int{
		compiler.Site(params.Loop): {{0}, {1}, {2}, {3}, {4}}, &compiler.Stem(params.Stem).Chain: {{0, 2}, {3, 4}},
	}
}

func TestBatchHasTheSlopesOfTheLikelihood(t *testing.T) {
	const step = 1e-6
	data := untidy(t)
	alone := func(chain *compiled.Chain, on *tree.Tree, unit []int) float64 {
		var solver sites.Solver
		solver.Reset(fixture.Must(sites.NewModel(chain, on))(t), data)
		return fixture.Must(solver.LogLikelihood(unit))(t)
	}
	for _, params := range []rnamodel.Params{fixture.RichParams(), rnamodel.DefaultParams()} { // whose eigenvalues repeat
		for chain, units := range bothChains(params) {
			var batch sites.Batch
			if err := batch.Solve(fixture.Must(sites.NewModel(chain, data.Tree))(t), data, units); err != nil {
				t.Fatal(err)
			}
			batch.Differentiate(true)
			near := &compiled.Chain{Coupling: slices.Clone(chain.Coupling), Root: slices.Clone(chain.Root), Classes: chain.Classes}
			for x := range chain.States() {
				near.Root[x] *= 1 + step*float64(x%3)
				near.Classes[x%4] += step * float64(x%4)
				for y := range chain.States() {
					near.Coupling[x*chain.States()+y] *= 1 + step*float64(x*y%5)
				}
			}
			for k, unit := range units {
				here := alone(chain, data.Tree, unit)
				fixture.Near(t, "the log-likelihood", batch.LogLikelihoods[k], here, 1e-10)
				slope := floats.Dot(chain.Toward(near).Values, batch.Gradient(k).Values) / step
				fixture.Near(t, "the slope in the model", slope, (alone(near, data.Tree, unit)-here)/step, 1e-3)
				for branch, slope := range batch.ByLogLength(k)[1:] {
					longer := data.Tree.Clone()
					longer.Nodes[branch+1].Length *= 1 + step
					fixture.Near(t, "the slope in a length", slope, (alone(chain, longer, unit)-here)/step, 1e-5)
				}
			}
		}
	}
}

func TestBatchAndBulkDoNotUnderflow(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	data := &rnamodel.Data{Tree: tree.Random(900, 0.01, rng)}
	data.Rows = make([][]byte, len(data.Tree.Nodes))
	var ofSites, ofPairs [][]uint8
	for _, tip := range data.Tree.Tips() {
		var codes []uint8
		for range 5 {
			codes = append(codes, uint8(rng.IntN(sites.Unknown+1)))
			data.Rows[tip] = append(data.Rows[tip], "ACGUN"[codes[len(codes)-1]])
		}
		ofSites = append(ofSites, codes)
		ofPairs = append(ofPairs, []uint8{sites.PairCode(codes[0], codes[2]), sites.PairCode(codes[3], codes[4])})
	}
	for chain, units := range bothChains(fixture.RichParams()) {
		model, codes := fixture.Must(sites.NewModel(chain, data.Tree))(t), ofSites
		if chain.States() == rnamodel.PairStates {
			codes = ofPairs
		}
		var solver sites.Solver
		var batch sites.Batch
		solver.Reset(model, data)
		if err := batch.Solve(model, data, units); err != nil {
			t.Fatal(err)
		}
		for k, inBulk := range fixture.Must(model.NewBulk().LogLikelihoods(&sites.BulkMemory{}, codes))(t) {
			want := fixture.Must(solver.LogLikelihood(units[k]))(t)
			fixture.Near(t, "the log-likelihood in bulk", inBulk, want, 1e-6)
			fixture.Near(t, "the log-likelihood in a batch", batch.LogLikelihoods[k], want, 1e-6)
		}
	}
}

func TestDrawnStatesHaveThePosteriorMarginals(t *testing.T) {
	const draws = 40_001
	data := untidy(t)
	for _, tip := range data.Tree.Tips()[1:4] { // so that their states are open
		data.Rows[tip] = slices.Repeat([]byte("N"), len(data.Structure))
	}
	for chain, units := range bothChains(fixture.RichParams()) {
		model := fixture.Must(sites.NewModel(chain, data.Tree))(t)
		var solver sites.Solver
		var drawer sites.Drawer
		solver.Reset(model, data)
		fixture.Must(solver.LogLikelihood(units[len(units)-1]))(t)
		byTip := drawer.Draw(&solver, model.NewSteps(), draws, rand.NewPCG(1, 1))
		solver.FindPosterior()
		for tip, node := range data.Tree.Tips() {
			var shares [rnamodel.PairStates]float64
			for _, state := range byTip[tip] {
				shares[state] += 1.0 / draws
			}
			for state, want := range solver.Expectations(model.NewTables(nil)).Marginal(nil, 0, node, 1) {
				fixture.Near(t, "a state's share", shares[state], want, 0.01)
			}
		}
	}
}
