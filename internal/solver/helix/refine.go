package helix

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/model/compiled"
	"rnamf/internal/numeric/kernel"
)

// stackGap returns what the bound would gain if a pair and the next were one component, the other pairs staying
// as they are. Summed over the stacks, that is the first term of the cluster expansion of the whole gap:
//
//	ln P(data) - F = ln E[exp Σ_stacks R] ≈ Σ_stacks ln E[exp R]
//
// where E is under mean field, and R is the part of a stack's log-density that mean field averages away.
// The sum is exact for two pairs. Otherwise it omits terms of the fourth order in s.
func (a *ascent) stackGap(pair int) float64 {
	c := &a.cluster
	kept := c.reset(a.problem, pair, &a.classes[pair], &a.classes[pair+1])
	logZ := c.prune() - math.Log(kept)
	bound := a.terms[pair+1].own + a.terms[pair+2].own + c.meanEnergy
	return max(0, logZ-bound)
}

// classPair is a rate class of each pair.
type classPair struct {
	first, second int
	weight        float64 // under mean field
	logScale      float64 // taken out of its ρ
}

// cluster is Felsenstein's rootward pass for two neighbouring pairs, in the field of the rest.
type cluster struct {
	*problem
	*clusterOperands
	pair    int
	classes []classPair
	// meanEnergy is the expectation under mean field of the diagonal and the stacks that the pass has met.
	meanEnergy float64

	pending [][]kernel.Square // by node: the product of its children's messages so far, for each of classes
	spare   [][]kernel.Square
}

type clusterOperands struct {
	series   kernel.JointSeries
	coupling [4]kernel.Square // r·S of each class
	field    jointField
	g        kernel.Square
	own      kernel.Square // the part of G that the two pairs make alone
	averager
}

// reset keeps the pairs of classes that hold all but a little of the weight, and returns their weight.
func (c *cluster) reset(h *problem, pair int, first, second *lanes) (kept float64) {
	if c.clusterOperands == nil {
		c.clusterOperands = new(clusterOperands)
	}
	c.problem = h
	c.pair = pair
	c.meanEnergy = 0
	c.pending = make([][]kernel.Square, h.nodes())
	for class, rate := range h.model.Classes {
		floats.ScaleTo(c.coupling[class][:], rate, h.model.Coupling)
	}
	for x, u := range compiled.KindOf {
		for y, v := range compiled.KindOf {
			c.own[x*states+y] = h.model.Root[x] * h.model.Root[y] * h.model.stackWeights[u][v]
		}
	}
	c.classes = c.classes[:0]
	for i := range 16 {
		c.classes = append(c.classes, classPair{first: i / 4, second: i % 4, weight: first[i/4] * second[i%4]})
	}
	slices.SortStableFunc(c.classes, func(a, b classPair) int { return cmp.Compare(b.weight, a.weight) })
	enough := 1 - min(0.5, droppedWeight*h.tolerance)
	if h.model.Classes[0] == h.model.Classes[3] {
		enough = 0 // the classes are all the same
	}
	for i, class := range c.classes {
		if kept += class.weight; kept >= enough {
			c.classes = c.classes[:i+1]
			break
		}
	}
	return kept
}

// droppedWeight is how much weight of classes may be left out, in units of the tolerance.
const droppedWeight = 10

// prune returns ln Z of the two pairs, over the classes that were kept.
func (c *cluster) prune() float64 {
	nodes := c.data.Tree.Nodes
	for node := len(nodes) - 1; node > 0; node-- {
		rho := c.arrive(node)
		for i := c.first[node+1] - 1; i >= c.first[node]; i-- {
			c.meanEnergy += c.segmentLength(node) * c.field.set(c, i)
			for k := range c.classes {
				c.carry(&rho[k], &c.classes[k], c.segmentLength(node))
			}
		}
		c.deliver(rho, nodes[node].Parent)
	}
	root := c.arrive(0)
	logs := make([]float64, len(c.classes))
	for k, class := range c.classes {
		logs[k] = class.logScale + math.Log(floats.Sum(root[k][:])/16)
	}
	c.spare = append(c.spare, root)
	return floats.LogSumExp(logs)
}

// arrive returns ρ at a node, times G for the branch above it, or G² at the root.
func (c *cluster) arrive(node int) []kernel.Square {
	rho := c.pending[node]
	if rho == nil {
		rho = c.ones()
	}
	c.meanEnergy -= power(c.data.Tree, node) * c.setG(node)
	if node == 0 {
		multiply(&c.g, &c.g)
	}
	if c.data.Rows[node] != nil {
		c.observe(node)
	}
	for k := range rho {
		multiply(&rho[k], &c.g)
	}
	return rho
}

func (c *cluster) ones() []kernel.Square {
	var rho []kernel.Square
	if last := len(c.spare) - 1; last >= 0 {
		rho, c.spare = c.spare[last], c.spare[:last]
	}
	rho = slices.Grow(rho[:0], len(c.classes))[:len(c.classes)]
	for k := range rho {
		rho[k] = allOnes
	}
	return rho
}

var allOnes = kernel.Square(slices.Repeat([]float64{1}, states*states))

// deliver multiplies a child's message, over G, into its parent's ρ.
func (c *cluster) deliver(message []kernel.Square, parent int) {
	c.setG(parent)
	for k := range message {
		kernel.Div(kernel.LanesOf(&message[k]), kernel.LanesOf(&message[k]), kernel.LanesOf(&c.g))
	}
	rho := c.pending[parent]
	if rho == nil {
		c.pending[parent] = message
		return
	}
	for k := range rho {
		multiply(&rho[k], &message[k])
		c.classes[k].keepInRange(&rho[k])
	}
	c.spare = append(c.spare, message)
}

func multiply(product, factor *kernel.Square) {
	kernel.Mul(kernel.LanesOf(product), kernel.LanesOf(product), kernel.LanesOf(factor))
}

// keepInRange rescales ρ if it has strayed far from 1, and returns its sum.
func (class *classPair) keepInRange(rho *kernel.Square) (total float64) {
	const farthest = 1e20
	var sums lanes
	kernel.Total(&sums, kernel.LanesOf(rho))
	total = kernel.Sum(&sums)
	if total == 0 || total < farthest && total > 1/farthest {
		return total
	}
	floats.Scale(1/total, rho[:])
	class.logScale += math.Log(total)
	return 1
}

// setG sets G of the two pairs at a node, and returns the mean cost of the three stacks in it.
func (c *cluster) setG(node int) (meanCost float64) {
	var outside, inside stackCosts
	c.stackCosts(&outside, c.pair, node)
	c.stackCosts(&inside, c.pair+1, node)
	firstLaw, secondLaw := &c.nodesOf(c.pair)[node], &c.nodesOf(c.pair + 1)[node]
	for kind := range mismatch {
		meanCost += firstLaw[kind]*(outside.outer[kind]+outside.inner[kind]) + secondLaw[kind]*inside.inner[kind]
	}
	outerWeights, innerWeights := [kinds]float64{mismatch: 1}, [kinds]float64{mismatch: 1}
	for kind := range mismatch {
		outerWeights[kind] = math.Exp(-outside.outer[kind])
		innerWeights[kind] = math.Exp(-inside.inner[kind])
	}
	var first [states]lanes
	var second [states / 4]lanes
	for x, kind := range compiled.KindOf {
		first[x] = kernel.Splat(outerWeights[kind])
		second[x/4][x%4] = innerWeights[kind]
	}
	kernel.Outer(kernel.LanesOf(&c.g), first[:], second[:])
	multiply(&c.g, &c.own)
	return meanCost
}

// observe sets G to 0 for the states that the bases at a node rule out.
func (c *cluster) observe(node int) {
	allows := func(k, x int) bool {
		seen := c.seenOf(k)[node]
		return seen[0].Has(x/4) && seen[1].Has(x%4)
	}
	for x := range states {
		if !allows(c.pair, x) {
			clear(c.g[x*states:][:states])
		}
		if !allows(c.pair+1, x) {
			for row := range states {
				c.g[row*states+x] = 0
			}
		}
	}
}

// jointTermShare is the size of the last term of a series, as a share of the tolerance.
const jointTermShare = 1e-3

// carry takes ρ of one pair of classes up the segment whose field is set.
func (c *cluster) carry(rho *kernel.Square, class *classPair, length float64) {
	shift := c.field.setDiagonal(&c.series, c.model.Classes[class.first], c.model.Classes[class.second])
	lastTerm := jointTermShare * c.tolerance * class.keepInRange(rho)
	c.series.Solve(rho, &c.coupling[class.first], &c.coupling[class.second], length, lastTerm)
	class.logScale += shift * length
}
