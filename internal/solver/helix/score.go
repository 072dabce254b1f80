package helix

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/numeric/kernel"
	"rnamf/rnamodel"
)

// Score is the expected statistics in which the energy is linear. At a fixed point the entropy adds
// nothing to the gradient of the bound, so they give all of it.
type Score struct {
	ByLogLength []float64 // the derivative in the logarithm of each branch length
	helices     []float64 // how many there are of each length
	*sums
}

// sums is apart from the pointers of a Score, to be aligned.
type sums struct {
	exposure      [2][2][states * kinds * kinds]lanes // class rate times time, laid out as Model.own
	jumps         [len(kernel.Couplings)]float64
	classJumps    lanes
	classExposure lanes // minus the integral of the leaving rate at class rate 1
	nodeStates    [states]float64
	nodeStacks    [kinds][kinds]float64
}

func (sc *Score) reset(nodes, pairs int) {
	if sc.sums == nil {
		sc.sums = new(sums)
	}
	sc.ByLogLength, sc.helices = resized(sc.ByLogLength, nodes), make([]float64, pairs+1)
	*sc.sums = sums{}
	clear(sc.ByLogLength)
	sc.helices[pairs] = 1
}

func (s *Solver) scoreSegment(branch, segment int, weights *lanes, leaving float64) {
	sc, w := s.score, &s.work[segment]
	sc.ByLogLength[branch] += leaving
	outer, hasOuter := s.kindsOf(s.pair-1, segment)
	inner, hasInner := s.kindsOf(s.pair+1, segment)
	copy(s.marginal[:], s.profiles[s.pair*s.segments()+segment][:states])
	kernel.Rescale(s.marginal[:], &certain[0], weights)
	kernel.AddOuter(sc.exposure[hasOuter][hasInner][:], s.marginal[:], s.outerProduct(outer, inner))
	var rates [states]float64
	for p, weight := range weights {
		for x := range rates {
			rates[x] = weight * w.field[x][p]
		}
		kernel.Weight(s.marginal[:], s.alpha[p][:], rates[:])
		kernel.Dot(&s.sum, s.marginal[:], w.rho[p][:])
		floats.Add(sc.classExposure[:], s.sum[:])
	}
}

func (s *Solver) scoreFlows(branch int) {
	sc := s.score
	for i := range s.flows {
		sc.jumps[kernel.Moves[i].Coupling] += kernel.Sum(&s.flows[i])
	}
	kernel.Total(&s.sum, s.flows[:])
	floats.Add(sc.classJumps[:], s.sum[:])
	sc.ByLogLength[branch] += kernel.Sum(&s.sum)
	clear(s.flows[:])
}

func (s *Solver) scoreNode(node int, power float64) {
	for x, mu := range s.pass.Marginal(node) {
		s.score.nodeStates[x] += power * kernel.Sum(&mu)
	}
	if s.pair > 0 {
		for u, p := range s.nodesOf(s.pair - 1)[node][:mismatch] {
			floats.AddScaled(s.score.nodeStacks[u][:], power*p, s.nodesOf(s.pair)[node][:])
		}
	}
}

// Totals is the scores of several helices, but for the branch lengths.
type Totals struct {
	jumps      [len(kernel.Couplings)]float64
	byClass    lanes
	exposure   [states][kinds][kinds]float64
	nodeStates [states]float64
	nodeStacks [kinds][kinds]float64
	helices    []float64
}

// Totals reduces the score of one helix, which was solved under m.
func (sc *Score) Totals(m *Model) *Totals {
	t := &Totals{jumps: sc.jumps, nodeStates: sc.nodeStates, nodeStacks: sc.nodeStacks, helices: slices.Clone(sc.helices)}
	for c, rate := range m.classes {
		t.byClass[c] = sc.classJumps[c]/rate + sc.classExposure[c]
	}
	for i, outer := range neighborKinds {
		for j, inner := range neighborKinds {
			for cell := range states * len(outer) * len(inner) {
				x, u, v := cell/len(inner)/len(outer), outer[cell/len(inner)%len(outer)], inner[cell%len(inner)]
				t.exposure[x][u][v] += kernel.Sum(&sc.exposure[i][j][cell])
			}
		}
	}
	return t
}

// Add adds another helix's totals.
func (t *Totals) Add(other *Totals) {
	floats.Add(t.jumps[:], other.jumps[:])
	floats.Add(t.byClass[:], other.byClass[:])
	floats.Add(t.nodeStates[:], other.nodeStates[:])
	for u := range kinds {
		floats.Add(t.nodeStacks[u][:], other.nodeStacks[u][:])
		for x := range states {
			floats.Add(t.exposure[x][u][:], other.exposure[x][u][:])
		}
	}
	t.helices = append(t.helices, make([]float64, max(0, len(other.helices)-len(t.helices)))...)
	floats.Add(t.helices[:len(other.helices)], other.helices)
}

// Surrogate is a cheap function of the parameters with the same gradient as the bound, at the parameters
// that gave the totals. classes must be those of stem.
func (t *Totals) Surrogate(stem rnamodel.Stem, classes *lanes) float64 {
	model := newTerms(stem)
	value := kernel.Weigh(&t.byClass, classes) - floats.Dot(t.helices, model.logNormalizers(len(t.helices)-1))
	for i, jumps := range t.jumps {
		if model.coupling[i] > 0 {
			value += jumps * math.Log(model.coupling[i])
		}
	}
	for x, root := range model.root {
		value += t.nodeStates[x] * math.Log(root)
	}
	for u := range kinds {
		value -= floats.Dot(t.nodeStacks[u][:], model.stack[u][:])
		for x := range states {
			value -= floats.Dot(t.exposure[x][u][:], model.leaving[x][u][:])
		}
	}
	return value
}
