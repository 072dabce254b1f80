package helix

import (
	"math"

	"rnamf/internal/model/compiled"
	"rnamf/internal/numeric/kernel"
	"rnamf/tree"
)

// certain stands for the law of a neighbour that does not exist.
var certain = []lanes{kernel.Splat(1)}

// kindsOf returns a pair's law of kinds on a segment, and 1 if the pair exists.
func (h *problem) kindsOf(pair, segment int) ([]lanes, int) {
	if pair < 0 || pair >= len(h.helix) {
		return certain, 0
	}
	return h.profile(pair, segment)[states : states+kinds], 1
}

// averager averages leaving rates over the laws of other pairs.
type averager struct {
	product [states * kinds]lanes
}

// joint returns the law of two independent pairs.
func (a *averager) joint(first, second []lanes) []lanes {
	switch {
	case len(first) == 1:
		return second
	case len(second) == 1:
		return first
	}
	kernel.Outer(a.product[:], first, second)
	return a.product[:len(first)*len(second)]
}

// ownField sets q̄(x) = -E[leaving(x | outer, inner)], for a class of rate 1.
func (a *averager) ownField(dst []lanes, h *problem, pair, segment int) {
	outer, hasOuter := h.kindsOf(pair-1, segment)
	inner, hasInner := h.kindsOf(pair+1, segment)
	if hasInner == 1 {
		inner = inner[:paddedKinds]
	}
	kernel.MatVec(dst[:states], h.model.own[hasOuter][hasInner], a.joint(outer, inner))
}

// The sides of a pair.
const (
	outward = -1
	inward  = 1
)

// neighborField sets one neighbour's part of ψ(kind) = -E[r·leaving(neighbour | kind, the pair beyond it)].
func (a *averager) neighborField(dst []lanes, h *problem, pair, side, segment int) {
	neighbor := pair + side
	if neighbor < 0 || neighbor >= len(h.helix) {
		clear(dst)
		return
	}
	tables := &h.model.fromInner
	if side == outward {
		tables = &h.model.fromOuter
	}
	beyond, hasBeyond := h.kindsOf(neighbor+side, segment)
	kernel.MatVec(dst, tables[hasBeyond], a.joint(beyond, h.profile(neighbor, segment)[:states]))
}

// power returns the power of G that is left at a node after telescoping: one for the branch that arrives, or
// two for the root's stationary law, less one for each branch that leaves.
func power(t *tree.Tree, node int) float64 {
	arriving := 1
	if node == 0 {
		arriving = 2
	}
	return float64(arriving - len(t.Nodes[node].Children))
}

// stackCosts is the expected cost of a pair's two stacks at a node, by its own kind.
type stackCosts struct{ outer, inner [mismatch]float64 }

func (h *problem) stackCosts(costs *stackCosts, pair, node int) {
	*costs = stackCosts{}
	cost := &h.model.Stack
	if pair > 0 {
		law := &h.nodesOf(pair - 1)[node]
		for k := range mismatch {
			costs.outer[k] = law[0]*cost[0][k] + law[1]*cost[1][k] + law[2]*cost[2][k] +
				law[3]*cost[3][k] + law[4]*cost[4][k] + law[5]*cost[5][k]
		}
	}
	if pair+1 < len(h.helix) {
		law := &h.nodesOf(pair + 1)[node]
		for k := range mismatch {
			costs.inner[k] = law[0]*cost[k][0] + law[1]*cost[k][1] + law[2]*cost[k][2] +
				law[3]*cost[k][3] + law[4]*cost[k][4] + law[5]*cost[k][5]
		}
	}
}

// nodeFactor is exp(E[ln G]) at a node, as a function of the pair's state.
type nodeFactor struct {
	g, inverse [states]float64
	stackCosts
}

func (h *problem) setNodeFactors(factors []nodeFactor, pair int) {
	var overRoot [states]float64
	for x, root := range h.model.Root {
		overRoot[x] = 1 / root
	}
	for node := range factors {
		f := &factors[node]
		h.stackCosts(&f.stackCosts, pair, node)
		weight := [paddedKinds]float64{mismatch: 1}
		inverse := weight
		for k := range mismatch {
			weight[k] = math.Exp(-f.outer[k] - f.inner[k])
			inverse[k] = 1 / weight[k]
		}
		for x, kind := range &compiled.KindOf {
			f.g[x] = h.model.Root[x] * weight[kind%paddedKinds]
			f.inverse[x] = overRoot[x] * inverse[kind%paddedKinds]
		}
	}
}
