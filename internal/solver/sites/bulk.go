package sites

import (
	"fmt"
	"math"

	"rnamf/branching"
	"rnamf/internal/numeric/kernel"
	"rnamf/internal/numeric/reuse"
	"rnamf/internal/solver/pruning"
	"rnamf/rnamodel"
)

// Unknown stands beside the four bases in the code of a tip. That of a pair is PairCode of its two.
const Unknown = 4

// SetOf holds the bases that each code of one site allows.
var SetOf = [...]rnamodel.BaseSet{1, 2, 4, 8, Unknown: rnamodel.AnyBase}

// PairCode returns the code of two bases, either of which may be Unknown.
func PairCode(five, three uint8) uint8 { return (Unknown+1)*five + three }

// BulkSize is a number of variables at once that makes the most of the cache.
const BulkSize = 48

// Bulk gives likelihoods alone, of very many variables under one model. Threads may share one.
type Bulk struct {
	*Model
	// By branch: for a tip what each code sends to its parent, and otherwise the transition probabilities.
	messages [][]lanes
}

// NewBulk works out P·v = v + V·(exp(Λrt) - 1)·V⁻¹·v for the vectors v that a branch can meet.
func (m *Model) NewBulk() *Bulk {
	n := m.states
	var ofCodes []lanes
	for _, first := range SetOf {
		if n == len(rnamodel.Bases) {
			ofCodes = append(ofCodes, allowedBases()[int(first)*n:][:n]...)
			continue
		}
		for _, second := range SetOf {
			ofCodes = append(ofCodes, allowedPairs()[int(first<<4|second)*n:][:n]...)
		}
	}
	identity, eigen := identityOf(n), make([]lanes, len(ofCodes))
	b := &Bulk{m, make([][]lanes, len(m.tree.Nodes))}
	tips := len(m.tree.Tips())
	memory := make([]lanes, tips*len(ofCodes)+(len(b.messages)-tips)*len(identity))
	for branch := 1; branch < len(b.messages); branch++ {
		met := identity
		if m.tree.Nodes[branch].IsTip() {
			met = ofCodes
		}
		b.messages[branch], memory = memory[:len(met)], memory[len(met):]
		kernel.Carry(b.messages[branch], eigen, met, m.rootward.into, m.rootward.back, m.growthOn(branch))
	}
	return b
}

// BulkMemory is one thread's. The zero value is ready.
type BulkMemory struct {
	products  []product // by node
	spare     [][]lanes
	logScales []lanes
	results   []float64
}

// product is that of the messages that a node has had from its children so far.
type product struct {
	rho  []lanes
	risk int // as in keepInRange
}

// LogLikelihoods takes for each tip in order the codes of some variables. The result is valid until the memory's next use.
func (b *Bulk) LogLikelihoods(memory *BulkMemory, codes [][]uint8) ([]float64, error) {
	nodes, variables, tip := b.tree.Nodes, len(codes[0]), len(codes)
	memory.products = reuse.Zeroed(memory.products, len(nodes))
	memory.logScales = reuse.Zeroed(memory.logScales, variables)
	for node := len(nodes) - 1; node > 0; node-- {
		own, parent := &memory.products[node], &memory.products[nodes[node].Parent]
		sofar := parent.rho
		if sofar == nil {
			parent.rho = memory.take(variables * b.states)
		}
		if nodes[node].IsTip() {
			tip--
			kernel.Gather(parent.rho, b.messages[node], codes[tip], sofar, b.states)
		} else {
			kernel.Transform(parent.rho, b.messages[node], own.rho, sofar, b.states)
			memory.spare = append(memory.spare, own.rho)
		}
		parent.risk = keepInRange(parent.rho, memory.logScales, parent.risk+max(1, own.risk))
	}
	roots := memory.products[0].rho
	memory.spare = append(memory.spare, roots)
	memory.results = memory.results[:0]
	for k := range variables {
		root := roots[k*b.states:][:b.states]
		kernel.Weight(root, root, b.stationary)
		_, logLikelihood := pruning.MixClasses(root, &memory.logScales[k])
		if math.IsInf(logLikelihood, -1) {
			return nil, errImpossibleColumn
		}
		memory.results = append(memory.results, logLikelihood)
	}
	return memory.results, nil
}

var errImpossibleColumn = fmt.Errorf("%w: a column differs between tips that only branches of length 0 join", branching.ErrImpossible)

func (m *BulkMemory) take(size int) (vectors []lanes) {
	if last := len(m.spare) - 1; last >= 0 {
		vectors, m.spare = m.spare[last], m.spare[:last]
	}
	return reuse.Sized(vectors, size)
}
