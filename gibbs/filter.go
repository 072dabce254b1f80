package gibbs

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/gonum"
	"gonum.org/v1/gonum/floats"

	"rnamf/internal/numeric/reuse"
)

// manyChildren is where a product of messages starts to risk underflow, and is kept as a logarithm.
const manyChildren = 8

// filter runs from the tips to the root over the candidate times. It returns -1, or the point at which no path is
// possible. When starting, the other paths may be invalid, and a factor that rules out every state is passed over.
func (c *chain) filter(b *block, starting bool) (stuck int) {
	n := b.States
	c.after = reuse.Sized(c.after, n*len(c.steps))
	c.below = reuse.Zeroed(c.below, n*len(c.Points))
	c.vectors = reuse.Sized(c.vectors, 2*n)
	for p, children := range c.children {
		if children <= manyChildren {
			floats.AddConst(1, c.below[p*n:][:n])
		}
	}
	for p := len(c.Points) - 1; ; p-- {
		if !c.closePoint(b, p, starting) {
			return p
		}
		if p == 0 {
			return -1
		}
		parent := c.Points[p].Parent
		message, product := c.climb(b, p, starting), c.below[parent*n:][:n]
		if c.children[parent] <= manyChildren {
			floats.Mul(product, message)
			continue
		}
		for x, value := range message {
			product[x] += math.Log(value)
		}
	}
}

// closePoint multiplies a point's factors into its likelihoods, and reports whether any state is left.
func (c *chain) closePoint(b *block, p int, starting bool) bool {
	below, weights := c.below[p*b.States:][:b.States], c.vectors[:b.States]
	if c.children[p] > manyChildren {
		exponentiate(below)
	}
	for i := range b.factors[p] {
		f := &b.factors[p][i]
		values := f.values[f.base(c.AtPoint[p]):]
		for x, index := range f.inside {
			weights[x] = values[index]
		}
		weigh(below, weights, starting && len(f.outside) > 0)
	}
	if p == 0 && len(b.movers) == 0 {
		for x := range below {
			below[x] = math.Log(below[x]) - c.exposure[x]
		}
		exponentiate(below)
	}
	return normalize(below)
}

// climb returns the likelihoods at the start of a point's piece.
func (c *chain) climb(b *block, p int, starting bool) []float64 {
	const stepsInRange = 8
	n, point := b.States, &c.Points[p]
	weights, v := c.vectors[:n], c.vectors[n:2*n]
	copy(v, c.below[p*n:])
	if point.Jump != nil && b.has(point.Jump.Component) {
		b.Cross(point.Jump, v)
	}
	for i := c.stepsEnd[p] - 1; i >= c.stepsEnd[p-1]; i-- {
		switch s := &c.steps[i]; s.kind {
		case childJump:
			c.childRates(weights, b, s)
			weigh(v, weights, starting)
		case candidate:
			copy(c.after[i*n:], v)
			c.stepBack(v, c.after[i*n:][:n], b, s.setting, point.Held)
		}
		if i%stepsInRange == 0 {
			normalize(v)
		}
	}
	return v
}

func exponentiate(logs []float64) {
	top := slices.Max(logs)
	for x := range logs {
		logs[x] = math.Exp(logs[x] - top)
	}
}

func weigh(v, weights []float64, lenient bool) {
	if lenient && slices.Max(weights) == 0 {
		return
	}
	floats.Mul(v, weights)
	normalize(v)
}

func normalize(v []float64) (possible bool) {
	sum := floats.Sum(v)
	if !(sum > 1e-300) {
		return false
	}
	floats.Scale(1/sum, v)
	return true
}

// childRates gives the rate of a child's jump under each state of the block.
func (c *chain) childRates(rates []float64, b *block, s *step) {
	f := &b.families[s.child]
	moves := f.moves[c.bases[s.setting.bases+f.index]:]
	for x, row := range f.inside {
		rates[x] = 0
		for _, m := range moves[row] {
			if m.change == int(s.change) {
				rates[x] = m.rate
				break
			}
		}
	}
}

// stepBack sets v to the likelihood just before a candidate time, from that just after:
//
//	v(x) = (1 - excess(x)/Ω)·after(x) + Σ q(x,y)/Ω·after(y)
func (c *chain) stepBack(v, after []float64, b *block, s setting, held []int) {
	scale := 1 / s.omega
	for x, excess := range c.excess[s.excess:][:len(v)] {
		v[x] = (1 - excess*scale) * after[x]
	}
	for _, f := range b.movers {
		if slices.Contains(held, f.component) {
			continue
		}
		base := c.bases[s.bases+f.index]
		if f.dense != nil {
			f.addDense(v, after, base, scale)
			continue
		}
		moves, stride := f.moves[base:], f.stride
		for x, row := range f.inside {
			sum := 0.0
			for _, m := range moves[row] {
				sum += m.rate * after[x+m.change*stride]
			}
			v[x] += sum * scale
		}
	}
}

// addDense applies the member's matrix once for each state of the other members.
func (f *family) addDense(v, after []float64, base int, scale float64) {
	for outer := 0; outer < len(v); outer += f.size * f.stride {
		for x := outer; x < outer+f.stride; x++ {
			matrix := f.dense[uint32(base+f.inside[x])/uint32(f.size)]
			gonum.Implementation{}.Dgemv(blas.NoTrans, f.size, f.size, scale, matrix, f.size, after[x:], f.stride, 1, v[x:], f.stride)
		}
	}
}
