// Package pruning is Felsenstein's two passes over a tree for one variable, with a lane for each of four
// equally likely rate classes. Each class is scaled on its own, since their likelihoods drift far apart.
package pruning

import (
	"math"
	"math/rand/v2"
	"slices"

	"rnamf/internal/numeric/kernel"
	"rnamf/internal/numeric/reuse"
	"rnamf/internal/solver/bridge"
	"rnamf/rnamodel"
	"rnamf/tree"
)

type lanes = kernel.Lanes

// Process is what happens to the variable at nodes and along branches.
type Process interface {
	// Observe multiplies ρ by the evidence at a node.
	Observe(rho []lanes, node int)
	// Up sets ρ at the top of a branch from ρ at its bottom.
	Up(top, bottom []lanes, branch int)
	// Down moves α from the top of a branch to its bottom, keeping the sum of αρ.
	Down(alpha []lanes, branch int)
}

// Pass holds the vectors of one variable, and can be reused for the next.
type Pass struct {
	Weights lanes // posterior of the classes, after Up

	tree                    *tree.Tree
	states, reached         int
	below, above, marginals []lanes
	alpha                   []lanes
	logScale, total         lanes
}

var ones = kernel.Splat(1)

// manyChildren is where a product of messages starts to risk underflow, and is taken in logarithms.
const manyChildren = 8

// Reset sizes the pass for a tree.
func (p *Pass) Reset(t *tree.Tree, states int) { p.layOut(t, states, 3) }

// ResetLean is Reset with a third less memory: Down puts each marginal in the place of Above.
func (p *Pass) ResetLean(t *tree.Tree, states int) { p.layOut(t, states, 2) }

func (p *Pass) layOut(t *tree.Tree, states, vectorsEach int) {
	n := len(t.Nodes) * states
	end := vectorsEach * n
	memory := reuse.Sized(p.below, end+states)
	*p = Pass{
		tree: t, states: states,
		below: memory[:n], above: memory[n : 2*n], marginals: memory[end-n : end], alpha: memory[end:],
	}
}

func (p *Pass) at(vectors []lanes, node int) []lanes { return vectors[node*p.states:][:p.states] }

// Below returns ρ at a node, up to a scale for each class.
func (p *Pass) Below(node int) []lanes { return p.at(p.below, node) }

// Above returns ρ at the top of a node's branch, on the scale of Below.
func (p *Pass) Above(node int) []lanes { return p.at(p.above, node) }

// Marginal returns the joint posterior of state and class at a node, after Down.
func (p *Pass) Marginal(node int) []lanes { return p.at(p.marginals, node) }

// KeepInRange rescales ρ if it has strayed far from 1. A Process may call it within Up.
func (p *Pass) KeepInRange(rho []lanes) {
	kernel.Total(&p.total, rho)
	for _, sum := range &p.total {
		if sum > 1e10 || sum < 1e-10 && sum != 0 {
			kernel.Rescale(rho, &p.total, &ones)
			for c, sum := range p.total {
				p.logScale[c] += math.Log(sum)
			}
			return
		}
	}
}

// Up returns the log-likelihood, which is -Inf for impossible data.
func (p *Pass) Up(process Process, prior []float64) float64 {
	p.logScale = lanes{}
	p.reached = 0
	for node := len(p.tree.Nodes) - 1; node >= 0; node-- {
		rho := p.Below(node)
		p.multiply(rho, p.tree.Nodes[node].Children)
		process.Observe(rho, node)
		p.KeepInRange(rho)
		if node > 0 {
			process.Up(p.at(p.above, node), rho, node)
		}
	}
	root := p.Marginal(0)
	kernel.Weight(root, p.Below(0), prior)
	var logLikelihood float64
	p.Weights, logLikelihood = MixClasses(root, &p.logScale)
	return logLikelihood
}

// MixClasses turns the chance of the data and each state at the root, on a scale for each class, into their posterior.
// It also returns that of the classes, and the log-likelihood.
func MixClasses(root []lanes, logScale *lanes) (weights lanes, logLikelihood float64) {
	var total lanes
	kernel.Total(&total, root)
	for c, sum := range total {
		weights[c] = logScale[c] + math.Log(sum/4)
	}
	top := slices.Max(weights[:])
	if !(top > math.Inf(-1)) {
		return weights, math.Inf(-1)
	}
	for c, w := range weights {
		weights[c] = math.Exp(w - top)
	}
	sum := kernel.Sum(&weights)
	for c, w := range weights {
		if weights[c] = w / sum; w < 1e-100 {
			weights[c] = 0 // denormal numbers are slow
		}
	}
	kernel.Rescale(root, &total, &weights)
	return weights, top + math.Log(sum)
}

func (p *Pass) multiply(rho []lanes, children []int) {
	switch {
	case len(children) == 0:
		for x := range rho {
			rho[x] = ones
		}
	case len(children) == 1:
		copy(rho, p.at(p.above, children[0]))
	case len(children) <= manyChildren:
		kernel.Mul(rho, p.at(p.above, children[0]), p.at(p.above, children[1]))
		for _, child := range children[2:] {
			kernel.Mul(rho, rho, p.at(p.above, child))
		}
	default:
		p.multiplyLogs(rho, children)
	}
}

func (p *Pass) multiplyLogs(rho []lanes, children []int) {
	for c := range 4 {
		top := -math.MaxFloat64
		for x := range rho {
			sum := 0.0
			for _, child := range children {
				sum += math.Log(max(0, p.above[child*p.states+x][c]))
			}
			rho[x][c], top = sum, max(top, sum)
		}
		for x := range rho {
			rho[x][c] = math.Exp(rho[x][c] - top)
		}
		p.logScale[c] += top
	}
}

// Down finds the marginals. Each branch starts from its parent's marginal over its own ρ, which is
// the same as the parent's α times the siblings' ρ.
func (p *Pass) Down(process Process) { p.DownTo(process, len(p.tree.Nodes)-1) }

// DownTo takes Down as far as a node, if it is not there yet.
func (p *Pass) DownTo(process Process, last int) {
	for p.reached < last {
		p.reached++
		node := p.reached
		kernel.Div(p.alpha, p.Marginal(p.tree.Nodes[node].Parent), p.at(p.above, node))
		process.Down(p.alpha, node)
		kernel.Mul(p.Marginal(node), p.alpha, p.Below(node))
	}
}

// DrawRoot draws the root's state and the class, after Up.
func (p *Pass) DrawRoot(rng *rand.Rand) (state, class int) {
	weights := make([]float64, 0, 4*p.states)
	for _, byClass := range p.Marginal(0) {
		weights = append(weights, byClass[:]...)
	}
	chosen := bridge.Choose(rng, weights)
	return chosen / 4, chosen % 4
}

// SumClasses sets dst to a vector summed over the classes and scaled to sum to 1, reusing dst.
func SumClasses(dst []float64, v []lanes) []float64 {
	dst = slices.Grow(dst[:0], len(v))[:len(v)]
	total := 0.0
	for x := range v {
		if dst[x] = kernel.Sum(&v[x]); dst[x] < 0 {
			dst[x] = 0
		}
		total += dst[x]
	}
	scale := 1 / total
	for x := range dst {
		dst[x] *= scale
	}
	return dst
}

// ObservePair sets ρ to 0 for the pair states that the bases seen rule out.
func ObservePair(rho []lanes, five, three rnamodel.BaseSet) {
	var allowed uint
	for base := range 4 {
		allowed |= uint(five>>base&1) * uint(three) << (4 * base)
	}
	for x := range rho {
		if allowed>>x&1 == 0 {
			rho[x] = lanes{}
		}
	}
}
