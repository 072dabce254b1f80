package findings

import (
	"slices"
	"strconv"

	"rnamf/fit"
	"rnamf/internal/format/names"
	"rnamf/internal/numeric/stretch"
	"rnamf/rnamodel"
	"rnamf/tree"
	"rnamf/treesearch"
)

// The supports from which a split counts as sure, and below which as doubtful. The first is the convention for
// IQ-TREE's ultrafast bootstrap, and the second follows Hillis and Bull (1993).
const (
	SureSupport     = 95
	DoubtfulSupport = 70
)

// Search is a tree that was estimated.
type Search struct {
	*treesearch.Result
	Fit        *fit.Result // nil if the tree keeps the search's own lengths
	Constraint *tree.Tree  // nil for none
	Tree       *tree.Tree  // the estimate with the fit's lengths, rooted as was asked
	Structure  rnamodel.Structure
	Prediction *Prediction // of that, if none was given
}

// FittedParams returns those that go with the lengths of Tree.
func (s *Search) FittedParams() rnamodel.Params {
	if s.Fit == nil {
		return s.Params
	}
	return s.Fit.Params
}

// SurePercent returns the percentage of replicates from which a tree's own supports are sure. A given tree may come from
// a search of the other kind than this job's, which its supports then show.
func SurePercent(t *tree.Tree, hasParts bool) int {
	own := stretch.For(hasParts)
	contradicts := func(n tree.Node) bool {
		support, err := strconv.Atoi(n.Note)
		off := support - own.Support(n.Share)
		return n.HasShare && err == nil && max(off, -off) > 1 // shares are rounded in files
	}
	if slices.ContainsFunc(t.Nodes, contradicts) {
		own = stretch.For(!hasParts)
	}
	return own.PercentFor(SureSupport)
}

// IsUnrooted reports whether a tree's root is only where its text starts.
func IsUnrooted(t *tree.Tree) bool { return len(t.Nodes[0].Children) > 2 }

// HasOwnSupports reports whether rnamf estimated those of a tree. Another program's may have any scale.
func HasOwnSupports(t *tree.Tree) bool {
	return slices.ContainsFunc(t.Nodes, func(n tree.Node) bool { return n.HasShare })
}

// SplitCounts counts the splits of a tree by their support.
type SplitCounts struct {
	All      int `json:"all"`
	Sure     int `json:"sure"`
	Doubtful int `json:"doubtful"`
	Forced   int `json:"forced,omitempty"`
}

// CountSplits counts those of a tree with rnamf's supports. The two branches at a root are one split.
func CountSplits(t *tree.Tree) (counts SplitCounts) {
	top := t.Nodes[0].Children
	for i, n := range t.Nodes {
		if len(top) == 2 && i == top[1] && t.Nodes[top[0]].Note == n.Note && !t.Nodes[top[0]].IsTip() {
			continue
		}
		if n.IsForced() {
			counts.All++
			counts.Forced++
		}
		support, err := strconv.Atoi(n.Note)
		if err != nil || n.IsTip() {
			continue
		}
		counts.All++
		if support >= SureSupport {
			counts.Sure++
		} else if support < DoubtfulSupport {
			counts.Doubtful++
		}
	}
	return counts
}

// Ranking is the test of some given trees against each other.
type Ranking struct {
	*treesearch.Comparison
	Search     *treesearch.Result // if the trees are its best without a constraint, and its best with that
	Prediction *Prediction        // of the structure, if none was given
}

// RejectedBelow is the usual level of the AU test.
const RejectedBelow = 0.05

// Best returns the index of the likeliest tree.
func (r *Ranking) Best() (index int) {
	for k, rival := range r.Rivals {
		if rival.LogLikelihood > r.Rivals[index].LogLikelihood {
			index = k
		}
	}
	return index
}

// Rejected counts trees from 1.
func (r *Ranking) Rejected() []int {
	numbers := []int{}
	for k, rival := range r.Rivals {
		if rival.AU < RejectedBelow {
			numbers = append(numbers, k+1)
		}
	}
	return numbers
}

// CladeEnd returns the first node after a clade, which in preorder is a run of nodes.
func CladeEnd(t *tree.Tree, node int) int {
	for children := t.Nodes[node].Children; len(children) > 0; children = t.Nodes[node].Children {
		node = children[len(children)-1]
	}
	return node + 1
}

// Clade is the smallest one with the nodes of some names.
type Clade struct {
	*names.Finder // that found them
	Node          int
	Named         []int
}

// FindClade takes names with commas between.
func FindClade(t *tree.Tree, list string) (Clade, error) {
	finder := names.Nodes(t)
	named, err := finder.All(list)
	if err != nil {
		return Clade{Finder: finder}, err
	}
	c := Clade{Finder: finder, Node: slices.Min(named), Named: named}
	for CladeEnd(t, c.Node) <= slices.Max(named) {
		c.Node = t.Nodes[c.Node].Parent
	}
	return c, nil
}
