package indel

import (
	"math"
	"slices"

	"rnamf/internal/numeric/reuse"
)

// chain is one class on the tree.
type chain struct {
	keeps []float64
	share float64
}

// above returns the likelihood of a subtree given a gap and given a base at the top of its branch. below is that
// given a base at the bottom, on a scale where it and that given a gap sum to 1.
func (c chain) above(branch int, below float64) (ifGap, ifBase float64) {
	keep := c.keeps[branch]
	fresh := (1 - keep) * c.stationary(below)
	return keep*(1-below) + fresh, keep*below + fresh
}

// stationary returns the likelihood of a subtree whose top is drawn afresh.
func (c chain) stationary(below float64) float64 { return c.share*below + (1-c.share)*(1-below) }

// pass is one thread's memory for Felsenstein's two passes over a pattern.
type pass struct {
	*model
	cells  []byte
	below  []float64 // by node, as in chain.above
	chance []float64 // of a base at each node, in one class
	sums   []nodePosterior
}

// nodePosterior is the chance of a base at a node, and that the node has gained or lost it on its branch.
type nodePosterior struct{ base, gained, lost float64 }

func (p *pass) load(m *model, cells []byte) {
	p.model = m
	p.cells = cells
	p.below = reuse.Sized(p.below, len(cells))
	p.chance = reuse.Sized(p.chance, len(cells))
}

const (
	// manyChildren is where a product of messages starts to risk underflow, and is taken in logarithms.
	manyChildren = 8
	// smallestScale leaves room for one more node's product.
	smallestScale = 1e-150
)

// up takes the rootward pass, and returns the log-likelihood.
func (p *pass) up(c chain) float64 {
	scale, logScale := 1.0, 0.0
	for node := len(p.cells) - 1; node >= 0; node-- {
		ifGap, ifBase := 1.0, 1.0
		switch p.cells[node] {
		case base:
			ifGap = 0
		case gap:
			ifBase = 0
		}
		children := p.tree.Nodes[node].Children
		if len(children) > manyChildren {
			logGap, logBase := p.logProduct(c, children, ifGap, ifBase)
			top := max(logGap, logBase)
			ifGap, ifBase = math.Exp(logGap-top), math.Exp(logBase-top)
			logScale += top
			children = nil
		}
		for _, child := range children {
			fromGap, fromBase := c.above(child, p.below[child])
			ifGap *= fromGap
			ifBase *= fromBase
		}
		p.below[node] = ifBase / (ifGap + ifBase)
		if scale *= ifGap + ifBase; scale < smallestScale || scale > 1/smallestScale {
			logScale += math.Log(scale)
			scale = 1
		}
	}
	return logScale + math.Log(scale*c.stationary(p.below[0]))
}

func (p *pass) logProduct(c chain, children []int, ifGap, ifBase float64) (logGap, logBase float64) {
	logGap, logBase = math.Log(ifGap), math.Log(ifBase)
	for _, child := range children {
		fromGap, fromBase := c.above(child, p.below[child])
		logGap += math.Log(fromGap)
		logBase += math.Log(fromBase)
	}
	return logGap, logBase
}

// classLikelihoods returns them relative to the largest.
func (p *pass) classLikelihoods() *byClass {
	var likelihoods byClass
	for class := range likelihoods {
		likelihoods[class] = p.up(p.chain(class)) - p.logSeen[class]
	}
	top := slices.Max(likelihoods[:])
	for class, logLikelihood := range likelihoods {
		likelihoods[class] = math.Exp(logLikelihood - top)
	}
	return &likelihoods
}

// down takes the tipward pass after up, and adds the posterior to sums with a weight.
//
//	P(gained) = P(gap at the top) · P(fresh draw) · share · below / P(subtree | gap at the top)
func (p *pass) down(c chain, weight float64) {
	p.chance[0] = c.share * p.below[0] / c.stationary(p.below[0])
	p.sums[0].base += weight * p.chance[0]
	for node := 1; node < len(p.cells); node++ {
		top, below, fresh := p.chance[p.tree.Nodes[node].Parent], p.below[node], 1-c.keeps[node]
		ifGap, ifBase := c.above(node, below)
		gained := (1 - top) * fresh * c.share * below / ifGap
		lost := top * fresh * (1 - c.share) * (1 - below) / ifBase
		p.chance[node] = top + gained - lost
		sum := &p.sums[node]
		sum.base += weight * p.chance[node]
		sum.gained += weight * gained
		sum.lost += weight * lost
	}
}

// leastPosterior is the probability below which a class is left out of a pattern's posterior.
const leastPosterior = 1e-4

// average returns the posterior at each node, over the classes.
func (p *pass) average(posterior byClass) []nodePosterior {
	kept := 0.0
	for _, probability := range posterior {
		if probability >= leastPosterior {
			kept += probability
		}
	}
	p.sums = reuse.Zeroed(p.sums, len(p.cells))
	for class, probability := range posterior {
		if probability >= leastPosterior {
			p.up(p.chain(class))
			p.down(p.chain(class), probability/kept)
		}
	}
	return p.sums
}
