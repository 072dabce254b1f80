package exact

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/solver/plan"
)

const (
	longestStride = 16   // expected uniformised jumps in one series
	accuracy      = 1e-9 // relative, of each entry of a series
)

type direction bool

const (
	rootward direction = false
	tipward  direction = true
)

// move is a jump of one component: to which of its states, how far in the joint state, and with what chance.
type move struct {
	to, shift int32
	chance    float64
}

// member is one component's part of the uniformised chain.
type member struct {
	row   []int32  // for each joint state, parents' state times states plus own state
	moves [][]move // by row
}

// process is the amalgamated process, as a chain that is offered jumps at one rate.
type process struct {
	*plan.Plan
	*plan.Partition
	states  int
	rate    float64
	stay    []float64
	members []member
}

func newProcess(p *plan.Plan) *process {
	n := p.Network
	c := &process{Plan: p, Partition: plan.NewPartition(n, n.ConsecutiveBlocks(len(n.Components)))}
	c.states = c.Blocks[0].States
	c.stay = make([]float64, c.states)
	for i, component := range n.Components {
		m := member{row: c.tableIndex(append(slices.Clip(component.Parents), i))}
		var leaving []float64
		for _, q := range component.Rates {
			for from, row := range q {
				var moves []move
				for to, rate := range row {
					if to != from && rate > 0 {
						moves = append(moves, move{int32(to), int32((to - from) * c.Stride[i]), rate})
					}
				}
				m.moves, leaving = append(m.moves, moves), append(leaving, q.Leaving(from))
			}
		}
		for x, row := range m.row {
			c.stay[x] -= leaving[row]
		}
		c.members = append(c.members, m)
	}
	if c.rate = -1.02 * floats.Min(c.stay); c.rate == 0 {
		c.rate = 1 / max(1, p.Tree.Length())
	}
	floats.Scale(1/c.rate, c.stay)
	floats.AddConst(1, c.stay)
	for _, m := range c.members {
		for _, moves := range m.moves {
			for k := range moves {
				moves[k].chance /= c.rate
			}
		}
	}
	return c
}

// tableIndex returns, for each joint state, its index in a table over some components.
func (c *process) tableIndex(components []int) []int32 {
	index := make([]int32, c.states)
	for _, i := range components {
		size := int32(len(c.Network.Components[i].States))
		for x := range index {
			index[x] = index[x]*size + int32(c.State(i, x))
		}
	}
	return index
}

// step applies one jump of the chain. Held components keep their leaving rates but cannot move.
func (c *process) step(dst, src []float64, held []int, dir direction) {
	floats.MulTo(dst, c.stay, src)
	for i, m := range c.members {
		if slices.Contains(held, i) {
			continue
		}
		for x, row := range m.row {
			if dir == rootward {
				sum := 0.0
				for _, mv := range m.moves[row] {
					sum += mv.chance * src[x+int(mv.shift)]
				}
				dst[x] += sum
			} else if mass := src[x]; mass != 0 {
				for _, mv := range m.moves[row] {
					dst[x+int(mv.shift)] += mv.chance * mass
				}
			}
		}
	}
}

// strides cuts a time into series of equal length, and returns their number and Poisson mean.
func (c *process) strides(time float64) (count int, mean float64) {
	count = int(math.Ceil(c.rate * time / longestStride))
	return count, c.rate * time / float64(max(1, count))
}

// series replaces v with the Poisson mixture of the chain's powers applied to it, and shows each power to visit.
func (c *process) series(v []float64, held []int, mean float64, dir direction, visit func(power []float64)) {
	power, next := slices.Clone(v), make([]float64, len(v))
	weight := math.Exp(-mean)
	floats.Scale(weight, v)
	for n, settled := 1, false; ; n++ {
		if visit != nil {
			visit(power)
		}
		if settled {
			return
		}
		c.step(next, power, held, dir)
		power, next = next, power
		weight *= mean / float64(n)
		settled = float64(n) > mean
		for x, p := range power {
			v[x] += weight * p
			settled = settled && !(weight*p > accuracy*v[x])
		}
	}
}

// carry moves v over a time within a point's piece, and returns the logarithm of its rescaling.
func (c *process) carry(v []float64, point *plan.Point, time float64, dir direction) (logScale float64) {
	count, mean := c.strides(time)
	for range count {
		c.series(v, point.Held, mean, dir, nil)
		top := floats.Max(v)
		floats.Scale(1/top, v)
		logScale += math.Log(top)
	}
	return logScale
}
