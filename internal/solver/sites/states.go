package sites

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/numeric/kernel"
	"rnamf/internal/numeric/reuse"
	"rnamf/rnamodel"
)

// Steps holds a model's transition probabilities: by class, and then by branch, state at the top and state at the bottom.
type Steps struct {
	chances [classes][]float64
	stays   []lanes // by branch and state: the diagonal, times coarseSteps
}

const classes = len(lanes{})

// coarseSteps is how many values a draw's first look at a branch has. Most need no more to see that the state stays.
const coarseSteps = 1 << 16

// NewSteps works out P = I + V·(exp(Λrt) - 1)·V⁻¹ for each branch.
func (m *Model) NewSteps() *Steps {
	steps, cells := &Steps{stays: make([]lanes, len(m.tree.Nodes)*m.states)}, m.states*m.states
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
		for x := range m.states {
			kernel.AddScaled(&steps.stays[branch*m.states+x], coarseSteps, &chances[x*m.states+x])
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

// Drawer draws the states at the tips, many times from one posterior. The zero value is ready.
type Drawer struct {
	cells   []uint8 // by node and draw: the state times the number of classes, plus the class
	leaving []leaver
	sure    [1 << 8]int32 // by cell, on the branch in hand: the looks below this stay
	stays   kernel.State
}

// leaver is a draw that may change on a branch, with its first look there.
type leaver struct{ draw, look uint32 }

// Draw takes the posterior of a solver's last variable. It goes branch by branch for all draws at once, which keeps them from
// waiting on each other. The result has for each tip the state of each draw, and lasts until the next call.
func (d *Drawer) Draw(s *Solver, steps *Steps, draws int, source *rand.PCG) (byTip [][]uint8) {
	const looksEach = 4 // of a random word
	width := (draws + looksEach - 1) / looksEach * looksEach
	nodes := s.tree.Nodes
	d.cells = reuse.Sized(d.cells, len(nodes)*width)
	d.leaving = reuse.Sized(d.leaving, width)
	at := func(node int) []uint8 { return d.cells[node*width:][:width] }
	drawRoots(at(0), s.pass.Marginal(0), source)
	for branch := 1; branch < len(nodes); branch++ {
		d.enter(s, steps, branch)
		own := at(branch)
		copy(own, at(nodes[branch].Parent))
		for _, l := range d.findLeavers(own, source) {
			u := (float64(l.look) + uniform(source)) / coarseSteps
			own[l.draw] = s.step(steps, branch, own[l.draw], u)
		}
		if nodes[branch].IsTip() {
			for k := range own {
				own[k] /= uint8(classes)
			}
			byTip = append(byTip, own[:draws])
		}
	}
	return byTip
}

// uniform is above 0 and at most 1, so that it never picks a state with no weight.
func uniform(source *rand.PCG) float64 { return float64(int64(source.Uint64()>>32)+1) / (1 << 32) }

func drawRoots(cells []uint8, posterior []lanes, source *rand.PCG) {
	var sums []float64
	for _, byClass := range posterior {
		sums = append(sums, byClass[:]...)
	}
	floats.CumSum(sums, sums)
	for k := range cells {
		cell, _ := slices.BinarySearch(sums, uniform(source)*sums[len(sums)-1])
		cells[k] = uint8(cell)
	}
}

// enter finds the chance of staying on a branch, which is P(x, x)·ρ below(x) / ρ above(x).
func (d *Drawer) enter(s *Solver, steps *Steps, branch int) {
	stays := d.stays[:s.states]
	kernel.Mul(stays, steps.stays[branch*s.states:], s.pass.Below(branch))
	kernel.Div(stays, stays, s.pass.Above(branch))
	for x := range stays {
		for class, stay := range &stays[x] {
			d.sure[x*classes+class] = int32(stay)
		}
	}
}

// findLeavers returns the draws whose first look does not show that they stay.
func (d *Drawer) findLeavers(cells []uint8, source *rand.PCG) []leaver {
	leaving, sure, found := d.leaving, &d.sure, 0
	note := func(draw int, cell uint8, look uint16) { // without a branch, which would often mispredict
		leaving[found] = leaver{uint32(draw), uint32(look)}
		found += int(uint32(sure[cell]-int32(look)-1) >> 31)
	}
	for k := 0; k < len(cells); k += 4 {
		word, four := source.Uint64(), cells[k:k+4]
		note(k, four[0], uint16(word))
		note(k+1, four[1], uint16(word>>16))
		note(k+2, four[2], uint16(word>>32))
		note(k+3, four[3], uint16(word>>48))
	}
	return leaving[:found]
}

// step returns the cell at the bottom of a branch in whose share a uniform number falls.
func (s *Solver) step(steps *Steps, branch int, top uint8, u float64) uint8 {
	n, from, class := s.states, int(top)/classes, int(top)%classes
	chances, below := steps.chances[class][(branch*n+from)*n:][:n], s.pass.Below(branch)
	var sums [rnamodel.PairStates]float64
	total := 0.0
	for i := range sums[:n] { // staying comes first, as the first look took it to
		total += chances[from^i] * below[from^i][class]
		sums[i] = total
	}
	target, passed := u*total, 0
	for _, sum := range sums[:n-1] {
		passed += int(math.Float64bits(sum-target) >> 63) // if it is less, and without a branch
	}
	return uint8((from^passed)*classes + class)
}
