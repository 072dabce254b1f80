package indel

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/model/census"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// A class of columns is a rate and a share. At that rate, per mean branch, a column is drawn afresh, and it then
// holds a base with the chance share.
var (
	rates  = [...]float64{0.001, 0.01, 0.07, 0.4}
	shares = [...]float64{0.03, 0.3, 0.7, 0.97}
)

const classes = len(rates) * len(shares)

type byClass [classes]float64

// These are added to a length, in units of the mean.
const (
	ownLength      = 0.3  // for the branch to a sequence and its copies: sequences may differ in their gaps and in nothing else
	shortestLength = 1e-3 // for any other branch
)

// model is the chains on one tree.
type model struct {
	tree    *tree.Tree
	keeps   [len(rates)][]float64 // the chance that a branch has no fresh draw
	logSeen byClass               // ln P(some row has a base), without which a column would not be in the alignment
}

// newModel takes the mean branch to be that of an unrooted tree of the distinct rows, so that neither the root nor
// copies affect it. allGaps are the cells of an empty column.
func newModel(d *rnamodel.Data, allGaps []byte) *model {
	copies := census.Of(d.Rows).Copies(d.Rows)
	mean := d.Tree.Length() / float64(max(1, 2*len(copies)-3))
	isOwn := ownBranches(d.Tree, copies)
	m := &model{tree: d.Tree}
	for node, n := range d.Tree.Nodes {
		length := shortestLength
		if isOwn[node] {
			length = ownLength
		}
		if node > 0 && mean > 0 {
			length += n.Length / mean
		}
		for i, rate := range rates {
			m.keeps[i] = append(m.keeps[i], math.Exp(-rate*length))
		}
	}
	var empty pass
	empty.load(m, allGaps)
	for class := range m.logSeen {
		m.logSeen[class] = math.Log(-math.Expm1(empty.up(m.chain(class))))
	}
	return m
}

// ownBranches marks for each sequence the branch to its tip, or to the clade of all its copies if they form one.
func ownBranches(t *tree.Tree, copies [][]int) []bool {
	isOwn, tips := make([]bool, len(t.Nodes)), t.TipCounts()
	for _, nodes := range copies {
		top := nodes[0]
		for _, node := range nodes {
			for node != top { // in preorder the later of two nodes is not the other's ancestor
				top, node = min(top, node), t.Nodes[max(top, node)].Parent
			}
		}
		areTips := !slices.ContainsFunc(nodes, func(node int) bool { return !t.Nodes[node].IsTip() })
		isOwn[top] = isOwn[top] || areTips && tips[top] == len(nodes)
	}
	return isOwn
}

func (m *model) chain(class int) chain {
	return chain{keeps: m.keeps[class/len(shares)], share: shares[class%len(shares)]}
}

const (
	fitSteps = 100
	// priorColumns are added to each class, which keeps a family with few gaps from ruling any out.
	priorColumns = 1
)

// fitWeights finds how common each class is, by EM:
//
//	weight ∝ priorColumns + Σ_columns P(class | column)
func fitWeights(patterns []*pattern) *byClass {
	var weights byClass
	floats.AddConst(1/float64(classes), weights[:])
	for range fitSteps {
		var counts byClass
		floats.AddConst(priorColumns, counts[:])
		for _, p := range patterns {
			posterior := p.posterior(&weights)
			floats.AddScaled(counts[:], p.weight, posterior[:])
		}
		floats.ScaleTo(weights[:], 1/floats.Sum(counts[:]), counts[:])
	}
	return &weights
}

// posterior returns the probability of each class.
func (p *pattern) posterior(weights *byClass) (posterior byClass) {
	floats.MulTo(posterior[:], weights[:], p.likelihoods[:])
	floats.Scale(1/floats.Sum(posterior[:]), posterior[:])
	return posterior
}
