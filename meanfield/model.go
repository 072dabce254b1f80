package meanfield

import (
	"fmt"
	"math"
	"slices"

	"rnamf/branching"
	"rnamf/internal/solver/plan"
)

// maxStiffness is the most expected jumps, at the fastest rate, over the whole tree.
const maxStiffness = 1e6

var errOutOfRange = fmt.Errorf("%w: the rates are too high for branches this long; lower them, or shorten the tree", branching.ErrTooLarge)

// group is the part of a table's scope that lies in one block.
type group struct {
	block   int
	config  []int // for each state of the block, the joint state of the part
	offsets []int // for each such config, its term in the table's index
}

// scope is a table's components as seen from one block: its own part, and the parts in other blocks.
type scope struct {
	own          group
	others       []group
	outerOffsets []int // for each joint config of others
}

// family is a component's rates, arranged as features that are linear in its block's μ and γ:
// first minus the leaving rate of each own config, then the log rate of each move.
type family struct {
	scope
	component         int
	moves             []move
	table, transposed []float64 // by feature and outer config, and the reverse
}

type move struct{ config, to int }

func (f *family) features() int { return len(f.own.offsets) + len(f.moves) }

// edge is a jump between states of a block.
type edge struct{ from, to, component, feature int }

// factor is a factor at a point, as seen from one of its blocks.
type factor struct {
	scope
	logs []float64
}

// child is a family of another block, of which the block is others[group].
type child struct{ component, group int }

type block struct {
	edges    []edge // those of one member are together
	children []child
	factors  [][]factor // by point
	blanket  []int
}

// model is everything about a problem that the sweeps do not change.
type model struct {
	*plan.Plan
	*plan.Partition
	families      []family
	blocks        []block
	logNormalizer float64
}

func newModel(p *plan.Plan) (*model, error) {
	partition, err := p.Partition(p.Network.Blocks)
	if err != nil {
		return nil, err
	}
	law, err := p.Network.InitialLaw()
	if err != nil {
		return nil, err
	}
	m := &model{Plan: p, Partition: partition, blocks: make([]block, len(partition.Blocks)), logNormalizer: law.LogNormalizer}
	for c := range p.Network.Components {
		if err := m.addFamily(c); err != nil {
			return nil, err
		}
	}
	for b := range m.blocks {
		m.blocks[b].factors = make([][]factor, len(p.Points))
	}
	for point := range p.Points {
		for _, f := range p.Points[point].Factors {
			m.addFactor(point, f)
		}
	}
	for b := range m.blocks {
		slices.Sort(m.blocks[b].blanket)
		m.blocks[b].blanket = slices.Compact(m.blocks[b].blanket)
	}
	return m, nil
}

// split groups a table's components by block.
func (m *model) split(components []int, own int) scope {
	s := scope{outerOffsets: []int{0}}
	states := make([]int, len(m.Network.Components))
	var seen []int
	for _, c := range components {
		b := m.BlockOf[c]
		if slices.Contains(seen, b) {
			continue
		}
		seen = append(seen, b)
		part := slices.DeleteFunc(slices.Clone(components), func(c int) bool { return m.BlockOf[c] != b })
		g := group{block: b, config: make([]int, m.Blocks[b].States), offsets: make([]int, m.Network.JointStates(part))}
		for x := range g.config {
			m.Network.SetStates(states, m.Blocks[b].Members, x)
			g.config[x] = m.Network.JointIndex(part, states)
			g.offsets[g.config[x]] = m.Network.JointIndex(components, states)
		}
		m.Network.SetStates(states, m.Blocks[b].Members, 0)
		if b == own {
			s.own = g
			continue
		}
		s.others = append(s.others, g)
		var joint []int
		for _, outer := range s.outerOffsets {
			for _, offset := range g.offsets {
				joint = append(joint, outer+offset)
			}
		}
		s.outerOffsets = joint
	}
	return s
}

func (m *model) addFamily(c int) error {
	component, b := m.Network.Components[c], m.BlockOf[c]
	size, treeLength := len(component.States), m.Tree.Length()
	f := family{scope: m.split(append(slices.Clip(component.Parents), c), b), component: c}
	firstMove := make([]int, len(f.own.offsets)+1)
	for config, offset := range f.own.offsets {
		for to, rate := range component.Rates[offset/size][offset%size] {
			if to != offset%size && rate > 0 {
				f.moves = append(f.moves, move{config, to})
			}
		}
		firstMove[config+1] = len(f.moves)
		for _, outer := range f.outerOffsets {
			leaving := component.Rates[(offset+outer)/size].Leaving(offset % size)
			if leaving*treeLength > maxStiffness {
				return errOutOfRange
			}
			f.table = append(f.table, -leaving)
		}
	}
	for _, mv := range f.moves {
		offset := f.own.offsets[mv.config]
		for _, outer := range f.outerOffsets {
			f.table = append(f.table, math.Log(component.Rates[(offset+outer)/size][offset%size][mv.to]))
		}
	}
	f.transposed = make([]float64, len(f.table))
	for i, v := range f.table {
		f.transposed[i%len(f.outerOffsets)*f.features()+i/len(f.outerOffsets)] = v
	}
	for x, config := range f.own.config {
		for k := firstMove[config]; k < firstMove[config+1]; k++ {
			to := x + (f.moves[k].to-m.State(c, x))*m.Stride[c]
			m.blocks[b].edges = append(m.blocks[b].edges, edge{x, to, c, len(f.own.offsets) + k})
		}
	}
	for g, other := range f.others {
		m.blocks[other.block].children = append(m.blocks[other.block].children, child{c, g})
	}
	m.link(f.scope)
	m.families = append(m.families, f)
	return nil
}

func (m *model) addFactor(point int, f branching.Factor) {
	logs := make([]float64, len(f.Values))
	for i, v := range f.Values {
		logs[i] = math.Log(v)
	}
	first := m.split(f.Components, m.BlockOf[f.Components[0]])
	m.link(first)
	views := []scope{first}
	for _, g := range first.others {
		views = append(views, m.split(f.Components, g.block))
	}
	for _, view := range views {
		list := &m.blocks[view.own.block].factors[point]
		*list = append(*list, factor{view, logs})
	}
}

// link puts the blocks of a scope in each other's Markov blankets.
func (m *model) link(s scope) {
	groups := append(slices.Clip(s.others), s.own)
	for _, g := range groups {
		for _, other := range groups {
			if other.block != g.block {
				m.blocks[g.block].blanket = append(m.blocks[g.block].blanket, other.block)
			}
		}
	}
}
