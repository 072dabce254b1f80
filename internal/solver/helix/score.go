package helix

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/model/compiled"
	"rnamf/internal/numeric/kernel"
	"rnamf/internal/numeric/reuse"
)

// score gathers one pair's expected statistics in which the log-density of a history is linear. At a fixed point the
// entropy adds nothing to the gradient of the bound, so they give all of it.
type score struct {
	*scoreSums
	byLogLength []float64
	jumpsBefore float64 // the total before the branch being worked on
}

// scoreSums is apart from the pointers of a score, to be aligned.
type scoreSums struct {
	exposure      [states * kinds * kinds]lanes // ∫ r·μ dt, by outer kind, inner kind and own state
	jumps         kernel.Flows
	classExposure lanes // -∫ E[leaving] dt at rate 1, in each class
	weighted      kernel.State
	nodeStates    [states]float64 // Σ_nodes power·μ
}

func (sc *score) begin(p *process) {
	if sc.scoreSums == nil {
		sc.scoreSums = new(scoreSums)
	}
	*sc.scoreSums = scoreSums{}
	sc.byLogLength = reuse.Zeroed(sc.byLogLength, p.nodes())
	sc.jumpsBefore = 0
}

func (sc *score) segment(p *process, branch, index int, weights *lanes, leaving float64) {
	s, around := &p.segments[index], p.surroundingsOf(index)
	p.op.AddFlows(&sc.jumps, &p.alpha, &s.rho, weights)
	sc.byLogLength[branch] += leaving

	outer, _ := p.kindsOf(p.pair-1, index)
	inner, _ := p.kindsOf(p.pair+1, index)
	copy(sc.weighted[:], p.profile(p.pair, index)[:states])
	kernel.Rescale(sc.weighted[:], &certain[0], weights)
	kernel.AddOuter(sc.exposure[:], p.joint(outer, inner), sc.weighted[:])

	var field [states]float64
	for node, weight := range weights {
		for x := range field {
			field[x] = around.field[x][node]
		}
		kernel.Weight(sc.weighted[:], p.alpha[node][:], field[:])
		kernel.Dot(&p.sum, sc.weighted[:], s.rho[node][:])
		kernel.AddScaled(&sc.classExposure, weight, &p.sum)
	}
}

// endBranch completes ∂F/∂ln t = E[jumps] - ∫ E[r·leaving] dt.
func (sc *score) endBranch(_ *process, branch int) {
	jumps := kernel.Sum(&sc.jumps.ByClass)
	sc.byLogLength[branch] += jumps - sc.jumpsBefore
	sc.jumpsBefore = jumps
}

func (sc *score) node(power float64, marginal *[states]float64) {
	floats.AddScaled(sc.nodeStates[:], power, marginal[:])
}

// add takes in the statistics of other pairs.
func (sc *score) add(other *score) {
	kernel.Add(sc.jumps.Counts[:], other.jumps.Counts[:])
	kernel.AddScaled(&sc.jumps.ByClass, 1, &other.jumps.ByClass)
	kernel.AddScaled(&sc.classExposure, 1, &other.classExposure)
	floats.Add(sc.nodeStates[:], other.nodeStates[:])
	floats.Add(sc.byLogLength, other.byLogLength)
}

// nodeStacks returns Σ_nodes power·μ of each kind of stack.
func (h *problem) nodeStacks() (stacks compiled.ByKinds) {
	for pair := 1; pair < len(h.helix); pair++ {
		outer, inner := h.nodesOf(pair-1), h.nodesOf(pair)
		for node := range outer {
			for u, mu := range outer[node][:mismatch] {
				weight := power(h.data.Tree, node) * mu
				for v, other := range &inner[node] {
					stacks[u][v] += weight * other
				}
			}
		}
	}
	return stacks
}

// gradient differentiates the expected log-density, term by term as the package comment lists them.
func (h *problem) gradient(scores []score, stationary *compiled.Stationary) (_ *compiled.Gradient, byLogLength []float64) {
	m, sc, exposure := h.model, &scores[0], &compiled.Surroundings{}
	for pair := range scores {
		outer, inner := neighborKinds[min(1, pair)], neighborKinds[min(1, len(scores)-1-pair)]
		if scores[pair].addExposure(exposure, outer, inner); pair > 0 {
			sc.add(&scores[pair])
		}
	}
	g := compiled.NewGradient(states)
	for x := range states {
		for y := range x {
			g.AddCoupling(x, y, sc.jumps.Counts[x*states+y]+sc.jumps.Counts[y*states+x])
		}
	}
	for c, rate := range m.Classes {
		g.Classes[c] = sc.jumps.ByClass[c]/rate + sc.classExposure[c]
	}
	subtractLeaving(g, m, exposure)
	floats.Add(g.LogRoot, sc.nodeStates[:])
	for u, row := range h.nodeStacks() {
		for v, stacks := range row {
			g.AddStack(u, v, -stacks)
		}
	}
	// ∂ln Z = E[∂ln G²] under the stationary law.
	for x, kind := range compiled.KindOf {
		for u := range kinds {
			pairs := floats.Sum(stationary.Pairs[x][u][:])
			g.LogRoot[x] -= 2 * pairs
			g.AddStack(u, int(kind), 2*pairs)
		}
	}
	return g, slices.Clone(sc.byLogLength)
}

// addExposure takes the kinds that the pair's neighbours may have.
func (sc *score) addExposure(total *compiled.Surroundings, outer, inner []int) {
	cell := 0
	for _, u := range outer {
		for _, v := range inner {
			for x := range states {
				total[x][u][v] += kernel.Sum(&sc.exposure[cell])
				cell++
			}
		}
	}
}

// subtractLeaving differentiates -Σ exposure(x,u,v) · Σ_y q(x,y) · W(u,y)·W(y,v) / (W(u,x)·W(x,v)).
func subtractLeaving(g *compiled.Gradient, m *Model, exposure *compiled.Surroundings) {
	w := &m.stackWeights
	for x, own := range compiled.KindOf {
		var rateToKind, exposureToKind [kinds]float64
		for y, kind := range compiled.KindOf {
			rateToKind[kind] += m.Rate(x, y)
		}
		for u := range kinds {
			for v := range kinds {
				time := exposure[x][u][v] / (w[u][own] * w[own][v])
				for kind := range kinds {
					weighted := time * w[u][kind] * w[kind][v]
					exposureToKind[kind] += weighted
					g.AddStack(u, kind, weighted*rateToKind[kind])
					g.AddStack(kind, v, weighted*rateToKind[kind])
				}
				leaving := exposure[x][u][v] * m.leaving[x][u][v]
				g.AddStack(u, int(own), -leaving)
				g.AddStack(int(own), v, -leaving)
			}
		}
		for y, kind := range compiled.KindOf {
			if y != x {
				g.AddRate(x, y, -m.Rate(x, y)*exposureToKind[kind])
			}
		}
	}
}
