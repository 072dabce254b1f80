package gibbs

import (
	"fmt"
	"slices"

	"rnamf/branching"
	"rnamf/internal/solver/plan"
)

// maxCandidates bounds the expected candidate jumps of one block, times its states.
const maxCandidates = 2e7

// term is a component's part of a table's index.
type term struct{ component, stride int }

// view splits a table's index into a part from the block's state and terms from outside the block.
type view struct {
	inside  []int
	outside []term
}

func (v *view) base(states []int) (index int) {
	for _, t := range v.outside {
		index += states[t.component] * t.stride
	}
	return index
}

// family is the rates of a member of a block, or of a child outside it.
type family struct {
	view
	*table
	component int
	index     int // among the block's families
	stride    int // in the block's state; 0 for a child
}

// isVector reports whether the kernels can take a member's states as they lie in the block's.
func (f *family) isVector() bool {
	return f.stride == 1 && f.isDense && (f.size == 4 || f.size == 16)
}

type factor struct {
	view
	values []float64
	fixed  []float64 // the weights, if nothing outside the block bears on them
}

// weights returns the factor for each state of the block. It may fill a spare list.
func (f *factor) weights(spare []float64, states []int) []float64 {
	if f.fixed != nil {
		return f.fixed
	}
	values := f.values[f.base(states):]
	for x, index := range f.inside {
		spare[x] = values[index]
	}
	return spare
}

// block is a set of components that are resampled together.
type block struct {
	plan.Block
	*plan.Partition
	digits   [][]int  // by member and state of the block: the member's state
	families []family // the members, then the children
	blanket  []int
	movers   []*family  // the members that can change
	factors  [][]factor // by point
	groups   int        // if its one mover suits the kernels: the joint states of the other members
	ones     []float64  // for each state
}

type model struct {
	*plan.Plan
	tables   []table
	blocks   []*block
	moving   []*block // the same, without their members that never change
	length   float64  // of the tree
	children []int    // how many points follow each point

	hasObservedPaths bool // some component is held along a piece, or seen to jump
}

func newModel(p *plan.Plan) (*model, error) {
	partition, err := p.Partition(p.Network.Blocks)
	if err != nil {
		return nil, err
	}
	m := &model{Plan: p, length: p.Tree.Length(), children: make([]int, len(p.Points))}
	for _, point := range p.Points[1:] {
		m.children[point.Parent]++
		m.hasObservedPaths = m.hasObservedPaths || point.Jump != nil || len(point.Held) > 0
	}
	for i, c := range p.Network.Components {
		hasSameRates := func(other branching.Component) bool {
			return slices.EqualFunc(c.Rates, other.Rates, func(q, r branching.RateMatrix) bool { return &q[0] == &r[0] })
		}
		if twin := slices.IndexFunc(p.Network.Components[:i], hasSameRates); twin >= 0 { // as the pairs within a helix have
			m.tables = append(m.tables, m.tables[twin])
		} else {
			m.tables = append(m.tables, newTable(c))
		}
	}
	// With its frozen members first, a block's states that a jump can join lie side by side.
	var groups [][]int
	for _, b := range partition.Blocks {
		groups = append(groups, append(m.filterFrozen(b.Members, true), m.filterFrozen(b.Members, false)...))
	}
	partition = plan.NewPartition(p.Network, groups)
	for _, members := range partition.Blocks {
		b := m.newBlock(members, partition)
		if m.candidates(b) > maxCandidates {
			return nil, fmt.Errorf("%w: the rates of %s are too high for branches this long; lower them, or shorten the tree",
				branching.ErrTooLarge, p.Names(b.Members))
		}
		m.blocks = append(m.blocks, b)
		if movers := m.filterFrozen(b.Members, false); len(movers) > 0 && len(movers) < len(b.Members) {
			b = m.blockOf(movers)
		}
		m.moving = append(m.moving, b)
	}
	return m, nil
}

func (m *model) filterFrozen(components []int, frozen bool) []int {
	return slices.DeleteFunc(slices.Clone(components), func(c int) bool { return m.tables[c].frozen != frozen })
}

// candidates bounds the expected candidate jumps of a block, times its states.
func (m *model) candidates(b *block) float64 {
	fastest := 0.0
	for _, f := range b.families {
		fastest += slices.Max(f.leaving)
	}
	return fastest * m.length * float64(b.States)
}

// mostJointStates allows two base pairs, without their rate classes.
const mostJointStates = 256

// jointBlocks joins the moving members of each block that has a sticky component with those of each parent's block.
func (m *model) jointBlocks(sticky []int) (joint []*block) {
	isSticky := func(b *block) bool { return slices.ContainsFunc(sticky, b.has) }
	for i, first := range m.blocks {
		for _, second := range m.blocks[i+1:] {
			if !isSticky(first) && !isSticky(second) || !m.adjacent(first, second) {
				continue
			}
			members := m.filterFrozen(slices.Concat(first.Members, second.Members), false)
			if m.Network.JointStates(members) > mostJointStates || len(first.movers) == 0 || len(second.movers) == 0 {
				continue
			}
			if b := m.blockOf(members); m.candidates(b) <= maxCandidates {
				joint = append(joint, b)
			}
		}
	}
	return joint
}

// adjacent reports whether one block holds a parent of a member of the other.
func (m *model) adjacent(a, b *block) bool {
	feeds := func(from, to *block) bool {
		return slices.ContainsFunc(to.Members, func(c int) bool { return slices.ContainsFunc(m.Network.Components[c].Parents, from.has) })
	}
	return feeds(a, b) || feeds(b, a)
}

// blockOf returns a block apart from the model's own.
func (m *model) blockOf(members []int) *block {
	partition := plan.NewPartition(m.Network, [][]int{members})
	return m.newBlock(partition.Blocks[0], partition)
}

func (m *model) newBlock(members plan.Block, partition *plan.Partition) *block {
	b := &block{Block: members, Partition: partition, factors: make([][]factor, len(m.Points))}
	b.ones = slices.Repeat([]float64{1}, b.States)
	addFamily := func(c, stride int) {
		v := b.newView(m.Network, append(slices.Clip(m.Network.Components[c].Parents), c))
		b.families = append(b.families, family{v, &m.tables[c], c, len(b.families), stride})
		for _, t := range v.outside {
			b.blanket = append(b.blanket, t.component)
		}
	}
	for _, c := range b.Members {
		addFamily(c, b.Stride[c])
		digits := make([]int, b.States)
		for x := range digits {
			digits[x] = b.State(c, x)
		}
		b.digits = append(b.digits, digits)
	}
	for c, component := range m.Network.Components {
		if !b.has(c) && slices.ContainsFunc(component.Parents, b.has) {
			addFamily(c, 0)
		}
	}
	for i := range b.Members {
		if !b.families[i].frozen {
			b.movers = append(b.movers, &b.families[i])
		}
	}
	if len(b.movers) == 1 && b.movers[0].isVector() {
		b.groups = b.States / b.movers[0].size
	}
	slices.Sort(b.blanket)
	b.blanket = slices.Compact(b.blanket)
	m.addFactors(b)
	return b
}

// addFactors lets equal evidence at many points share its memory.
func (m *model) addFactors(b *block) {
	const mostShared = 64
	var shared []branching.Factor
	var made []factor
	for p, point := range m.Points {
		for _, f := range point.Factors {
			if !slices.ContainsFunc(f.Components, b.has) {
				continue
			}
			isSame := func(other branching.Factor) bool {
				return slices.Equal(f.Components, other.Components) && slices.Equal(f.Values, other.Values)
			}
			if i := slices.IndexFunc(shared, isSame); i >= 0 {
				b.factors[p] = append(b.factors[p], made[i])
				continue
			}
			own := factor{view: b.newView(m.Network, f.Components), values: f.Values}
			if len(own.outside) == 0 && len(shared) < mostShared {
				own.fixed = own.weights(make([]float64, b.States), nil)
				shared, made = append(shared, f), append(made, own)
			}
			b.factors[p] = append(b.factors[p], own)
		}
	}
}

func (b *block) has(component int) bool { return slices.Contains(b.Members, component) }

func (b *block) newView(n *branching.Network, components []int) view {
	v, stride := view{inside: make([]int, b.States)}, 1
	for _, c := range slices.Backward(components) {
		if b.has(c) {
			for x := range v.inside {
				v.inside[x] += b.State(c, x) * stride
			}
		} else {
			v.outside = append(v.outside, term{c, stride})
		}
		stride *= len(n.Components[c].States)
	}
	return v
}
