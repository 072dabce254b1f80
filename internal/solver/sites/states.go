package sites

import (
	"math"
	"math/rand/v2"

	"rnamf/internal/numeric/kernel"
	"rnamf/internal/numeric/reuse"
	"rnamf/internal/solver/bridge"
	"rnamf/rnamodel"
)

// Steps holds a model's transition probabilities: by class, and then by branch, state at the top and state at the bottom.
// A draw keeps to one class, and so to a quarter of them.
type Steps struct{ chances [len(lanes{})][]float64 }

// NewSteps works out P = I + V·(exp(Λrt) - 1)·V⁻¹ for each branch.
func (m *Model) NewSteps() *Steps {
	steps, cells := &Steps{}, m.states*m.states
	for class := range steps.chances {
		steps.chances[class] = make([]float64, len(m.tree.Nodes)*cells)
	}
	identity, eigen, chances := identityOf(m.states), make([]lanes, cells), make([]lanes, cells)
	for branch := 1; branch < len(m.tree.Nodes); branch++ {
		kernel.Carry(chances, eigen, identity, m.tipward.into, m.tipward.back, m.growthOn(branch))
		for class := range steps.chances {
			row := steps.chances[class][branch*cells:][:len(chances)]
			for cell := range row {
				row[cell] = chances[cell][class]
			}
		}
	}
	return steps
}

func identityOf(states int) []lanes {
	identity := make([]lanes, states*states)
	for x := range states {
		identity[x*states+x] = one[0]
	}
	return identity
}

// Drawer draws the state of each node, again and again from one posterior. The zero value is ready for Reset.
type Drawer struct {
	solved  *Solver
	steps   *Steps
	parents []int32
	root    []float64 // the posterior of its state and class
	classes [len(lanes{})]classTable
}

// classTable is filled in when its class is first drawn.
type classTable struct {
	isReady      bool
	below, above []float64 // ρ by node and state
	// By branch and state at its top: the chance of the same state at its bottom, in 65,536ths and rounded down.
	// Most steps need no more than that.
	stays [][rnamodel.PairStates]uint16
}

// Reset takes the posterior of a solver's last variable, which must stay as it is.
func (d *Drawer) Reset(s *Solver, steps *Steps) {
	d.solved, d.steps, d.root, d.parents = s, steps, d.root[:0], d.parents[:0]
	for node := range s.tree.Nodes {
		d.parents = append(d.parents, int32(s.tree.Nodes[node].Parent))
	}
	for _, byClass := range s.pass.Marginal(0) {
		d.root = append(d.root, byClass[:]...)
	}
	for class := range d.classes {
		d.classes[class].isReady = false
	}
}

func (d *Drawer) tableOf(class int) *classTable {
	t, n, pass := &d.classes[class], d.solved.states, &d.solved.pass
	if t.isReady {
		return t
	}
	nodes := len(d.parents)
	*t = classTable{true, reuse.Sized(t.below, nodes*n), reuse.Sized(t.above, nodes*n), reuse.Zeroed(t.stays, nodes)}
	for branch := 1; branch < nodes; branch++ {
		below, above, chances := pass.Below(branch), pass.Above(branch), d.steps.chances[class][branch*n*n:]
		for x := range below {
			t.below[branch*n+x], t.above[branch*n+x] = below[x][class], above[x][class]
			if below[x][class] > 0 && above[x][class] > 0 {
				t.stays[branch][x] = uint16(math.MaxUint16 * min(1, chances[x*n+x]*below[x][class]/above[x][class]))
			}
		}
	}
	return t
}

// Draw fills in a state for each node.
func (d *Drawer) Draw(states []uint8, source *rand.PCG) {
	const uniformBits = 53
	chosen := bridge.Choose(rand.New(source), d.root)
	class := chosen % len(d.classes)
	states[0] = uint8(chosen / len(d.classes))
	local, parents, stays := *source, d.parents[:len(states)], d.tableOf(class).stays[:len(states)]
	for node := 1; node < len(states); node++ {
		from, u := states[parents[node]], local.Uint64()%(1<<uniformBits)
		if states[node] = from; uint16(u>>(uniformBits-16)) >= stays[node][from%rnamodel.PairStates] {
			states[node] = d.step(node, int(from), class, float64(int64(u))/(1<<uniformBits))
		}
	}
	*source = local
}

// step returns the state at the bottom of a branch in whose share a uniform number falls.
func (d *Drawer) step(node, from, class int, u float64) (state uint8) {
	n, t := d.solved.states, &d.classes[class]
	chances, below := d.steps.chances[class][(node*n+from)*n:][:n], t.below[node*n:][:n]
	left := u * t.above[node*n+from]
	for i := 0; i < n && left >= 0; i++ {
		to := from ^ i // the likeliest come first
		if weight := chances[to] * below[to]; weight > 0 {
			state = uint8(to)
			left -= weight
		}
	}
	return state
}
