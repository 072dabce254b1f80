package sites

import (
	"math"
	"slices"

	"rnamf/internal/numeric/kernel"
	"rnamf/internal/numeric/reuse"
	"rnamf/internal/solver/pruning"
	"rnamf/rnamodel"
)

// batchStates is the states of all the variables of a batch. More would push the vectors of a tree out of the cache.
const batchStates = 32

// Batch gives the likelihoods of a few variables at once, and their gradients. It is several times as fast as a Solver,
// which gives posteriors. The zero value is ready.
type Batch struct {
	LogLikelihoods []float64 // of each variable

	*Model
	data      *rnamodel.Data
	variables [][]int
	width     int     // of a node's vectors, one after the other
	memory    []lanes // by node: ρ, which later gives way to the marginal; ρ in the eigenbasis; and ρ atop its branch
	risk      []int   // by node, as in keepInRange
	logScales []lanes // by variable
	codes     []uint8
	score
}

// BatchSize returns the most variables that a Batch takes.
func (m *Model) BatchSize() int { return batchStates / m.states }

func (b *Batch) below(node int) []lanes { return b.memory[3*node*b.width:][:b.width] }
func (b *Batch) eigen(node int) []lanes { return b.memory[(3*node+1)*b.width:][:b.width] }
func (b *Batch) above(node int) []lanes { return b.memory[(3*node+2)*b.width:][:b.width] }

func (b *Batch) of(vectors []lanes, variable int) []lanes {
	return vectors[variable*b.states:][:b.states]
}

// Solve takes the rootward pass. A variable is one site, or the two of a pair.
func (b *Batch) Solve(m *Model, d *rnamodel.Data, variables [][]int) error {
	nodes := m.tree.Nodes
	b.Model, b.data, b.variables, b.width = m, d, variables, len(variables)*m.states
	b.memory = reuse.Sized(b.memory, 3*len(nodes)*b.width)
	b.risk = reuse.Sized(b.risk, len(nodes))
	b.logScales = reuse.Zeroed(b.logScales, len(variables))
	b.codes = reuse.Sized(b.codes, len(variables))
	for node := len(nodes) - 1; node > 0; node-- {
		b.multiply(node)
		kernel.Carry(b.above(node), b.eigen(node), b.below(node), m.rootward.into, m.rootward.back, m.growthOn(node))
	}
	b.multiply(0)
	b.LogLikelihoods = b.LogLikelihoods[:0]
	for k, sites := range variables {
		root := b.of(b.below(0), k)
		kernel.Weight(root, root, m.stationary)
		_, logLikelihood := pruning.MixClasses(root, &b.logScales[k])
		if math.IsInf(logLikelihood, -1) {
			return impossible(sites[0])
		}
		b.LogLikelihoods = append(b.LogLikelihoods, logLikelihood)
	}
	return nil
}

// multiply sets ρ at a node from its own bases and its children.
func (b *Batch) multiply(node int) {
	rho, children := b.below(node), b.tree.Nodes[node].Children
	if b.data.Rows[node] == nil && len(children) > 1 {
		kernel.Mul(rho, b.above(children[0]), b.above(children[1]))
		b.risk[node] = keepInRange(rho, b.logScales, b.risk[children[0]]+b.risk[children[1]])
		children = children[2:]
	} else {
		b.observe(rho, node)
		b.risk[node] = 1
	}
	for _, child := range children {
		kernel.Mul(rho, rho, b.above(child))
		b.risk[node] = keepInRange(rho, b.logScales, b.risk[node]+b.risk[child])
	}
}

func (b *Batch) observe(rho []lanes, node int) {
	for k, sites := range b.variables {
		b.codes[k] = uint8(b.data.Allowed(node, sites[0]))
		if len(sites) == 2 {
			b.codes[k] = b.codes[k]<<4 | uint8(b.data.Allowed(node, sites[1]))
		}
	}
	kernel.Gather(rho, allowedStates(b.states), b.codes, nil, b.states)
}

// keepInRange takes ρ of some variables, and how many factors have gone into it since it was last in range. If those are
// many it rescales each class that has become small. It returns the new number. One tip can cost a factor of 1e-20, and
// the product of two vectors must stay far from underflow.
func keepInRange(rho, logScales []lanes, risk int) int {
	const mostRisk, small = 4, 1e-40
	if risk <= mostRisk {
		return risk
	}
	var total lanes
	states := len(rho) / len(logScales)
	for k := range logScales {
		own := rho[k*states:][:states]
		kernel.Total(&total, own)
		if !slices.ContainsFunc(total[:], func(sum float64) bool { return sum < small && sum > 0 }) {
			continue
		}
		kernel.Rescale(own, &total, &one[0])
		for class, sum := range total {
			logScales[k][class] += math.Log(sum)
		}
	}
	return 1
}
