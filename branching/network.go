// Package branching describes a continuous-time Bayesian network (CTBN) that evolves down a tree, the evidence
// on it, and the posterior that every solver returns. An interval is a tree of one branch.
//
// Wherever a list of components indexes a table, the last component varies fastest.
package branching

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"rnamf/internal/format/textio"
	"rnamf/tree"
)

// Errors that solvers wrap, for use with errors.Is.
var (
	ErrImpossible = errors.New("the evidence is impossible under the model")
	ErrTooLarge   = errors.New("the problem is too large")
)

// maxTable is the most numbers in one component's rates, or in one factor.
const maxTable = 1 << 24

// RateMatrix holds the rate from each state (row) to each other state. Its diagonal is ignored.
type RateMatrix [][]float64

// Leaving returns the total rate of leaving a state.
func (q RateMatrix) Leaving(from int) float64 {
	sum := 0.0
	for to, rate := range q[from] {
		if to != from {
			sum += rate
		}
	}
	return sum
}

// Component is one variable of a network. The graph of parents may have cycles.
type Component struct {
	Name    string
	States  []string
	Parents []int
	Rates   []RateMatrix // one for each joint state of the parents; they may share memory
}

// Factor is a non-negative function of some components.
type Factor struct {
	Components []int
	Values     []float64
}

// Network is a CTBN with its law at the root.
type Network struct {
	Components []Component
	// Initial is the law at the root, as a product that need not be normalised. With no factors it is uniform.
	Initial []Factor
	// Blocks are groups of components that the approximate solvers treat as one. Others stand alone.
	Blocks [][]int
}

// Problem is what a solver takes.
type Problem struct {
	Network  *Network
	Tree     *tree.Tree
	Evidence Evidence
}

// Validate reports every way in which the problem is malformed.
func (p Problem) Validate() error {
	if err := errors.Join(p.Network.Validate(), p.Tree.Validate()); err != nil {
		return err
	}
	return p.Evidence.validate(p.Network, p.Tree)
}

// JointStates returns the number of joint states of some components, or math.MaxInt32 if there are more.
func (n *Network) JointStates(components []int) int {
	size := int64(1)
	for _, c := range components {
		size = min(size*int64(len(n.Components[c].States)), math.MaxInt32)
	}
	return int(size)
}

// JointIndex returns the table index of some components, given the states of all.
func (n *Network) JointIndex(components, states []int) int {
	index := 0
	for _, c := range components {
		index = index*len(n.Components[c].States) + states[c]
	}
	return index
}

// SetStates is the inverse of JointIndex.
func (n *Network) SetStates(states, components []int, index int) {
	for _, c := range slices.Backward(components) {
		size := len(n.Components[c].States)
		states[c], index = index%size, index/size
	}
}

// ConsecutiveBlocks groups the components, in their order, into blocks of the given size.
func (n *Network) ConsecutiveBlocks(size int) [][]int {
	all := make([]int, len(n.Components))
	for i := range all {
		all[i] = i
	}
	return slices.Collect(slices.Chunk(all, max(1, size)))
}

// Validate reports every way in which the network is malformed.
func (n *Network) Validate() error {
	if n == nil || len(n.Components) == 0 {
		return errors.New("the network has no components")
	}
	var bad textio.Offenders
	for i, c := range n.Components {
		if len(c.States) == 0 || !n.distinct(c.Parents) || slices.Contains(c.Parents, i) {
			bad.Add("component %q needs a state, and parents that are distinct other components", c.Name)
			continue
		}
		n.validateRates(c, &bad)
	}
	for i, f := range n.Initial {
		if len(f.Components) == 0 || !n.distinct(f.Components) {
			bad.Add("initial[%d] needs distinct components of the network", i)
		} else if size := n.JointStates(f.Components); size != len(f.Values) {
			bad.Add("initial[%d] has %d values, but needs %d", i, len(f.Values), size)
		} else if !allNonNegative(f.Values) {
			bad.Add("initial[%d] has a value that is negative or not finite", i)
		}
	}
	if !n.distinct(slices.Concat(n.Blocks...)) {
		bad.Add("blocks must name components of the network, each at most once")
	}
	return bad.Err("the network is malformed", "Correct these entries.")
}

func (n *Network) validateRates(c Component, bad *textio.Offenders) {
	if size := n.JointStates(c.Parents); size != len(c.Rates) {
		bad.Add("component %q has %d rate matrices, but its parents have %d states", c.Name, len(c.Rates), size)
		return
	}
	checked := map[*[]float64]bool{}
	for u, q := range c.Rates {
		if len(q) != len(c.States) || slices.ContainsFunc(q, func(row []float64) bool { return len(row) != len(q) }) {
			bad.Add("component %q%s: the matrix must be %d by %[3]d", c.Name, n.given(c, u), len(c.States))
			continue
		}
		if checked[&q[0]] {
			continue
		}
		checked[&q[0]] = true
		for x, row := range q {
			for y, rate := range row {
				if x != y && !nonNegative(rate) {
					bad.Add("component %q%s: the rate from %q to %q is %g, but must be 0 or more", c.Name, n.given(c, u), c.States[x], c.States[y], rate)
				}
			}
		}
	}
}

// ParentStates names the states of a component's parents at an index of its Rates.
func (n *Network) ParentStates(c Component, index int) []string {
	names := make([]string, len(c.Parents))
	for k, p := range slices.Backward(c.Parents) {
		states := n.Components[p].States
		names[k], index = states[index%len(states)], index/len(states)
	}
	return names
}

func (n *Network) given(c Component, index int) string {
	if len(c.Parents) == 0 {
		return ""
	}
	return fmt.Sprintf(" given %q", n.ParentStates(c, index))
}

func (n *Network) distinct(components []int) bool {
	sorted := slices.Sorted(slices.Values(components))
	return len(sorted) == 0 || sorted[0] >= 0 && sorted[len(sorted)-1] < len(n.Components) && len(slices.Compact(sorted)) == len(components)
}

func nonNegative(x float64) bool { return x >= 0 && x < 1e300 }

func allNonNegative(values []float64) bool {
	return !slices.ContainsFunc(values, func(x float64) bool { return !nonNegative(x) })
}
