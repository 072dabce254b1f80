package plan

import (
	"fmt"
	"slices"

	"rnamf/branching"
)

// MaxBlockStates is the most joint states in a block of an approximate solver.
const MaxBlockStates = 4096

// Block is a group of components taken as one. Its states are their joint states.
type Block struct {
	Members []int
	States  int
}

// Partition puts every component in one block.
type Partition struct {
	Blocks  []Block
	BlockOf []int
	Stride  []int // of each component in its block's state
	sizes   []int
}

// NewPartition numbers the states of groups that cover the components.
func NewPartition(n *branching.Network, groups [][]int) *Partition {
	count := len(n.Components)
	p := &Partition{BlockOf: make([]int, count), Stride: make([]int, count), sizes: make([]int, count)}
	for b, members := range groups {
		states := 1
		for _, c := range slices.Backward(members) {
			p.BlockOf[c], p.Stride[c], p.sizes[c] = b, states, len(n.Components[c].States)
			states *= p.sizes[c]
		}
		p.Blocks = append(p.Blocks, Block{members, states})
	}
	return p
}

// State returns a component's part of its block's state.
func (p *Partition) State(component, blockState int) int {
	return blockState / p.Stride[component] % p.sizes[component]
}

// Marginal sums a law of a block's states down to one member, reusing dst.
func (p *Partition) Marginal(dst []float64, component int, joint []float64) []float64 {
	dst = append(dst[:0], make([]float64, p.sizes[component])...)
	for x, mass := range joint {
		dst[p.State(component, x)] += mass
	}
	return dst
}

// Cross carries a function of a block's states across an observed jump of a member, in either direction.
func (p *Partition) Cross(jump *branching.Event, values []float64) {
	shift := (jump.To - jump.From) * p.Stride[jump.Component]
	for x := range values {
		if p.State(jump.Component, x) == jump.From {
			values[x], values[x+shift] = values[x+shift], values[x]
		}
	}
}

// Partition joins the given groups, and also components that forbid each other's moves: a rate that is zero
// for only some parent states, or an initial factor with a zero. Apart, such components would trap both mean
// field and Gibbs. Afterwards every zero depends on the state of one block alone.
func (p *Plan) Partition(groups [][]int) (*Partition, error) {
	n := p.Network
	leader := make([]int, len(n.Components))
	for c := range leader {
		leader[c] = c
	}
	find := func(c int) int {
		for leader[c] != c {
			leader[c] = leader[leader[c]]
			c = leader[c]
		}
		return c
	}
	join := func(group []int) {
		for _, c := range group {
			a, b := find(group[0]), find(c)
			leader[max(a, b)] = min(a, b)
		}
	}
	for _, group := range groups {
		join(group)
	}
	for i, c := range n.Components {
		join(append(gatingParents(n, c), i))
	}
	for _, f := range n.Initial {
		if slices.Contains(f.Values, 0) {
			join(f.Components)
		}
	}
	members := make([][]int, len(leader))
	for c := range leader {
		members[find(c)] = append(members[find(c)], c)
	}
	members = slices.DeleteFunc(members, func(m []int) bool { return m == nil })
	for _, m := range members {
		if n.JointStates(m) > MaxBlockStates {
			return nil, fmt.Errorf("%w: the block of %s has over %d states; use smaller blocks, and small rates "+
				"in place of zeros that depend on a parent, since those join components into a block", branching.ErrTooLarge, p.Names(m), MaxBlockStates)
		}
	}
	return NewPartition(n, members), nil
}

// gatingParents returns the parents whose state decides whether some rate is zero.
func gatingParents(n *branching.Network, c branching.Component) (gating []int) {
	patterns, known := make([]string, len(c.Rates)), map[*[]float64]string{}
	for u, q := range c.Rates {
		if known[&q[0]] == "" {
			var zeros []byte
			for x, row := range q {
				for y, rate := range row {
					zeros = append(zeros, 0)
					if x != y && rate > 0 {
						zeros[len(zeros)-1] = 1
					}
				}
			}
			known[&q[0]] = string(zeros)
		}
		patterns[u] = known[&q[0]]
	}
	stride := 1
	for _, parent := range slices.Backward(c.Parents) {
		size := len(n.Components[parent].States)
		for u := range patterns {
			if u/stride%size > 0 && patterns[u] != patterns[u-stride] {
				gating = append(gating, parent)
				break
			}
		}
		stride *= size
	}
	return gating
}
