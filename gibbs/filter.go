package gibbs

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/gonum"
	"gonum.org/v1/gonum/floats"

	"rnamf/internal/numeric/kernel"
	"rnamf/internal/numeric/reuse"
)

// manyChildren is where a product of messages starts to risk underflow, and is kept as a logarithm.
const manyChildren = 8

// filter runs from the tips to the root over the candidate times. It returns -1, or the point at which no path is
// possible. When starting, the other paths may be invalid, and a factor that rules out every state is passed over.
func (c *chain) filter(b *block, starting bool) (stuck int) {
	n := b.States
	// A step takes one vector, and another where that is brought into range.
	c.likelihoods = reuse.Sized(c.likelihoods, n*(len(c.Points)+len(c.steps)+len(c.steps)/stepsInRange))
	c.used = n * len(c.Points)
	c.weights = reuse.Sized(c.weights, n)
	c.sums = reuse.Zeroed(c.sums, len(c.Points))
	c.heard = reuse.Zeroed(c.heard, len(c.Points))
	for p := len(c.Points) - 1; ; p-- {
		if !c.closePoint(b, p, starting) {
			return p
		}
		if p == 0 {
			return -1
		}
		c.deliver(b, c.climb(b, p, starting), c.Points[p].Parent)
	}
}

// below returns the likelihood of all that follows a point, for each state of the block.
func (c *chain) below(b *block, point int) []float64 {
	return c.likelihoods[point*b.States:][:b.States]
}

// around returns the likelihoods on both sides of a candidate time, on one scale.
func (c *chain) around(b *block, s *step) (before, after []float64) {
	return c.likelihoods[s.before:][:b.States], c.likelihoods[s.after:][:b.States]
}

// deliver multiplies a message into a point's likelihoods.
func (c *chain) deliver(b *block, message []float64, point int) {
	product, isFirst := c.below(b, point), !c.heard[point]
	c.heard[point] = true
	switch {
	case c.children[point] > manyChildren:
		if isFirst {
			clear(product)
		}
		for x, value := range message {
			product[x] += math.Log(value)
		}
	case isFirst:
		copy(product, message)
	default:
		c.sums[point] = kernel.Join(product, message, 1)
	}
}

// closePoint multiplies a point's factors into its likelihoods, and reports whether any state is left.
func (c *chain) closePoint(b *block, p int, starting bool) bool {
	below, sum := c.below(b, p), c.sums[p]
	switch {
	case c.children[p] == 0:
		copy(below, b.ones)
	case c.children[p] > manyChildren:
		exponentiate(below)
	}
	for i := range b.factors[p] {
		f := &b.factors[p][i]
		sum = weigh(below, f.weights(c.weights, c.AtPoint[p]), sum, starting && len(f.outside) > 0)
	}
	if p == 0 && len(b.movers) == 0 {
		for x := range below {
			below[x] = math.Log(below[x]) - c.exposure[x]
		}
		exponentiate(below)
		sum = 0
	}
	if sum == 0 {
		sum = floats.Sum(below)
	}
	if sum > leastSum && (sum < 1/mostDrift || sum > mostDrift) {
		kernel.Join(below, b.ones, 1/sum)
	}
	return sum > leastSum
}

const (
	stepsInRange = 8      // so many cannot underflow
	leastSum     = 1e-300 // of likelihoods that are possible
	mostDrift    = 1e6    // of their sum from 1, before they are scaled back
)

// climb returns the likelihoods at the start of a point's piece.
func (c *chain) climb(b *block, p int, starting bool) []float64 {
	n, point := b.States, &c.Points[p]
	at := p * n
	// next moves on to a vector that nothing uses yet, and returns it with the last.
	next := func() (v, last []float64) {
		last, at = c.likelihoods[at:][:n], c.used
		c.used += n
		return c.likelihoods[at:][:n], last
	}
	if point.Jump != nil && b.has(point.Jump.Component) { // with the vector of the step that ends the piece
		v, last := next()
		copy(v, last)
		b.Cross(point.Jump, v)
	}
	for i, taken := c.stepsEnd[p]-1, 0; i >= c.stepsEnd[p-1]; i-- {
		switch s := &c.steps[i]; s.kind {
		case childJump:
			v, last := next()
			copy(v, last)
			c.childRates(c.weights, b, s)
			normalize(v, b, weigh(v, c.weights, 0, starting))
		case candidate:
			s.after = at
			v, after := next()
			s.before = at
			c.stepBack(v, after, b, c.settingOf(s), point.Held)
			if taken++; taken%stepsInRange == 0 {
				v, last := next()
				copy(v, last)
				normalize(v, b, floats.Sum(v))
			}
		}
	}
	return c.likelihoods[at:][:n]
}

func exponentiate(logs []float64) {
	top := slices.Max(logs)
	for x := range logs {
		logs[x] = math.Exp(logs[x] - top)
	}
}

// weigh multiplies v by some weights. It takes the sum of v, or 0 if that is not known, and returns the new one alike.
func weigh(v, weights []float64, sum float64, lenient bool) float64 {
	if lenient && slices.Max(weights) == 0 {
		return sum
	}
	if sum > leastSum {
		return kernel.Join(v, weights, 1/sum)
	}
	return kernel.Join(v, weights, 1)
}

func normalize(v []float64, b *block, sum float64) {
	if sum > leastSum {
		kernel.Join(v, b.ones, 1/sum)
	}
}

// childRates gives the rate of a child's jump under each state of the block.
func (c *chain) childRates(rates []float64, b *block, s *step) {
	f := &b.families[s.child]
	base := c.bases[c.settingOf(s).bases+f.index]
	for x, row := range f.inside {
		from := f.row(base + row)
		rates[x] = from.factor * from.departures[from.state*f.size+from.state+int(s.change)]
	}
}

// stepBack sets v to the likelihood just before a candidate time, from that just after:
//
//	v(x) = (1 - excess(x)/Ω)·after(x) + Σ q(x,y)/Ω·after(y)
func (c *chain) stepBack(v, after []float64, b *block, s *setting, held []int) {
	scale := 1 / s.omega
	if s.shared != nil && len(held) == 0 {
		factors := c.excess[s.excess+len(v):][:b.groups]
		kernel.Retreat(v, after, c.excess[s.excess:], s.shared.arrivals, factors, scale)
		return
	}
	for x, excess := range c.excess[s.excess:][:len(v)] {
		v[x] = (1 - excess*scale) * after[x]
	}
	for _, f := range b.movers {
		switch base := c.bases[s.bases+f.index]; {
		case slices.Contains(held, f.component):
		case f.isDense && f.size >= 8:
			f.addDense(v, after, base, scale)
		default:
			f.addSparse(v, after, base, scale)
		}
	}
}

// addDense applies the member's matrix once for each state of the other members.
func (f *family) addDense(v, after []float64, base int, scale float64) {
	for outer := 0; outer < len(v); outer += f.size * f.stride {
		for x := outer; x < outer+f.stride; x++ {
			from := f.row(base + f.inside[x])
			gonum.Implementation{}.Dgemv(blas.Trans, f.size, f.size, scale*from.factor, from.arrivals, f.size,
				after[x:], f.stride, 1, v[x:], f.stride)
		}
	}
}

func (f *family) addSparse(v, after []float64, base int, scale float64) {
	for x, row := range f.inside {
		sum := 0.0
		for _, m := range f.row(base + row).moves {
			sum += m.rate * after[x+m.change*f.stride]
		}
		v[x] += sum * scale
	}
}
