package gibbs

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/gonum"
	"gonum.org/v1/gonum/floats"
)

// setting is the block's surroundings between two jumps of its blanket.
type setting struct {
	bases  int     // where its families' bases start in workspace.bases
	excess int     // where each state's total rate, less the least, starts in workspace.excess
	omega  float64 // a rate above all of those
}

// step is a time at which the block may jump, or at which a child did.
type step struct {
	time    float64
	setting setting
	child   int // index among the families, or 0 for a candidate jump
	change  int // of the child's state
}

type workspace struct {
	states   []int // of the blanket, as a piece is walked
	events   []jump
	steps    []step
	stepsEnd []int // by point
	bases    []int
	excess   []float64
	after    []float64 // by step: the likelihood of all that follows, for each state
	below    []float64 // the same by point
	exposure []float64 // of a frozen block: each state's excess rate, integrated over the tree
	v        []float64
}

// manyChildren is where a product of messages starts to risk underflow, and is kept as a logarithm.
const manyChildren = 8

// resample draws a block's paths given its blanket. Each piece gets about extra more candidates than
// uniformisation needs, so that short branches mix. It returns -1, or the point at which no path is possible.
// When starting, the other paths may be invalid, and a factor that rules out every state is passed over.
func (c *chain) resample(b *block, extra float64, starting bool) (stuck int) {
	c.propose(b, extra)
	if stuck = c.filter(b, starting); stuck < 0 {
		c.sample(b)
	}
	return stuck
}

// propose lists the candidate times: the block's own jumps, and virtual ones at the rate omega less the
// current state's rate. The children's leaving rates count as rates of death, so no exponential is needed.
func (c *chain) propose(b *block, extra float64) {
	c.steps, c.stepsEnd, c.bases, c.excess = c.steps[:0], append(c.stepsEnd[:0], 0), c.bases[:0], c.excess[:0]
	c.exposure = append(c.exposure[:0], make([]float64, b.States)...)
	current := setting{bases: -1}
	wait := c.rng.ExpFloat64() // in expected virtual jumps
	for p := 1; p < len(c.Points); p++ {
		point := &c.Points[p]
		start, x := c.atPoint[point.Parent], 0
		for _, other := range b.blanket {
			c.states[other] = start[other]
		}
		for _, member := range b.Members {
			x += start[member] * b.Stride[member]
		}
		c.events = append(c.gather(c.gather(c.events[:0], b.blanket, p), b.Members, p), jump{time: point.End, component: -1})
		time := point.Start
		for i := 0; i < len(c.events) && point.End > point.Start; i++ {
			e := c.events[i]
			current = c.surround(b, current)
			if b.frozen {
				floats.AddScaled(c.exposure, e.time-time, c.excess[current.excess:][:b.States])
			}
			boosted := current
			boosted.omega += extra / max(point.Length(), 1e-200)
			virtual := boosted.omega - c.excess[current.excess+x]
			for !b.frozen && (e.time-time)*virtual > wait {
				time, wait = time+wait/virtual, c.rng.ExpFloat64()
				c.steps = append(c.steps, step{time: time, setting: boosted})
			}
			if !b.frozen {
				wait -= (e.time - time) * virtual
			}
			time = e.time
			if e.component < 0 {
				break
			}
			switch k := slices.IndexFunc(b.families, func(f family) bool { return f.component == e.component }); {
			case k >= len(b.Members):
				c.steps = append(c.steps, step{time, current, k, e.to - c.states[e.component]})
			case k >= 0:
				c.steps = append(c.steps, step{time: time, setting: boosted})
				x += (e.to - b.State(e.component, x)) * b.Stride[e.component]
			}
			c.states[e.component] = e.to
		}
		c.stepsEnd = append(c.stepsEnd, len(c.steps))
	}
}

// surround returns the setting of the blanket's current states, which is most often the last one.
func (c *chain) surround(b *block, last setting) setting {
	s := setting{bases: len(c.bases), excess: len(c.excess)}
	for i := range b.families {
		c.bases = append(c.bases, b.families[i].base(c.states))
	}
	if last.bases >= 0 && slices.Equal(c.bases[s.bases:], c.bases[last.bases:s.bases]) {
		c.bases = c.bases[:s.bases]
		return last
	}
	c.excess = append(c.excess, make([]float64, b.States)...)
	total, slowest := c.excess[s.excess:], 0.0
	for i := range b.families {
		f := &b.families[i]
		leaving := f.leaving[c.bases[s.bases+i]:]
		for x, row := range f.inside {
			total[x] += leaving[row]
		}
		if i == len(b.Members)-1 {
			slowest = slices.Min(total)
		}
	}
	least := slices.Min(total)
	for x := range total {
		total[x] -= least
	}
	s.omega = 1.1*slices.Max(total) + slowest
	return s
}

func resized(v []float64, n int) []float64 { return slices.Grow(v[:0], n)[:n] }

// filter runs from the tips to the root over the candidate times.
func (c *chain) filter(b *block, starting bool) (stuck int) {
	n := b.States
	c.after, c.below, c.v = resized(c.after, n*len(c.steps)), resized(c.below, n*len(c.Points)), resized(c.v, 2*n)
	for p, children := range c.children {
		for x := range n {
			if c.below[p*n+x] = 1; children > manyChildren {
				c.below[p*n+x] = 0
			}
		}
	}
	v, weights := c.v[:n], c.v[n:]
	for p := len(c.Points) - 1; ; p-- {
		point, below := &c.Points[p], c.below[p*n:][:n]
		if c.children[p] > manyChildren {
			exponentiate(below)
		}
		for i := range b.factors[p] {
			f := &b.factors[p][i]
			values := f.values[f.base(c.atPoint[p]):]
			for x, index := range f.inside {
				weights[x] = values[index]
			}
			weigh(below, weights, starting && len(f.outside) > 0)
		}
		if p == 0 && b.frozen {
			for x := range below {
				below[x] = math.Log(below[x]) - c.exposure[x]
			}
			exponentiate(below)
		}
		if !normalize(below) {
			return p
		}
		if p == 0 {
			return -1
		}
		copy(v, below)
		if point.Jump != nil && b.has(point.Jump.Component) {
			b.Cross(point.Jump, v)
		}
		for i := c.stepsEnd[p] - 1; i >= c.stepsEnd[p-1]; i-- {
			if s := &c.steps[i]; s.child > 0 {
				c.childRates(weights, b, s)
				weigh(v, weights, starting)
			} else {
				copy(c.after[i*n:], v)
				c.stepBack(v, c.after[i*n:][:n], b, s.setting, point.Held)
			}
			if i%8 == 0 {
				normalize(v)
			}
		}
		for x, message := range v {
			if parent := &c.below[point.Parent*n+x]; c.children[point.Parent] > manyChildren {
				*parent += math.Log(message)
			} else {
				*parent *= message
			}
		}
	}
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
	for x, w := range weights {
		v[x] *= w
	}
	normalize(v)
}

func normalize(v []float64) (possible bool) {
	sum := 0.0
	for _, w := range v {
		sum += w
	}
	if !(sum > 1e-300) {
		return false
	}
	scale := 1 / sum
	for x := range v {
		v[x] *= scale
	}
	return true
}

// childRates gives the rate of a child's jump under each state of the block.
func (c *chain) childRates(rates []float64, b *block, s *step) {
	f := &b.families[s.child]
	moves := f.moves[c.bases[s.setting.bases+s.child]:]
	for x, row := range f.inside {
		rates[x] = 0
		for _, m := range moves[row] {
			if m.change == s.change {
				rates[x] = m.rate
				break
			}
		}
	}
}

// stepBack sets v to the likelihood just before a candidate time, from that just after.
func (c *chain) stepBack(v, after []float64, b *block, s setting, held []int) {
	scale := 1 / s.omega
	for x, excess := range c.excess[s.excess:][:len(v)] {
		v[x] = (1 - excess*scale) * after[x]
	}
	for i := range b.Members {
		f := &b.families[i]
		if f.frozen || slices.Contains(held, f.component) {
			continue
		}
		base := c.bases[s.bases+i]
		if f.dense != nil {
			for outer := 0; outer < len(v); outer += f.size * f.stride {
				for x := outer; x < outer+f.stride; x++ {
					gonum.Implementation{}.Dgemv(blas.NoTrans, f.size, f.size, scale, f.dense[(base+f.inside[x])/f.size], f.size, after[x:], f.stride, 1, v[x:], f.stride)
				}
			}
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

// sample runs from the root to the tips, choosing the block's move at each candidate time.
func (c *chain) sample(b *block) {
	n := b.States
	c.Network.SetStates(c.atPoint[0], b.Members, c.draw(c.below[:n]))
	for _, member := range b.Members {
		c.paths[member].jumps = c.paths[member].jumps[:0]
	}
	for p := 1; p < len(c.Points); p++ {
		point, states, x := &c.Points[p], c.atPoint[p], 0
		for _, member := range b.Members {
			states[member] = c.atPoint[point.Parent][member]
			x += states[member] * b.Stride[member]
		}
		for i := c.stepsEnd[p-1]; i < c.stepsEnd[p]; i++ {
			if s := &c.steps[i]; s.child == 0 {
				if f, change := c.choose(b, x, c.after[i*n:][:n], s.setting, point.Held); f != nil {
					x += change * f.stride
					states[f.component] += change
					c.paths[f.component].jumps = append(c.paths[f.component].jumps, jump{s.time, f.component, states[f.component]})
				}
			}
		}
		for _, member := range b.Members {
			c.paths[member].end[p] = len(c.paths[member].jumps)
			if point.Jump != nil && point.Jump.Component == member {
				states[member] = point.Jump.To
			}
		}
	}
}

// choose draws the member that jumps from state x and its change, or nil to stay.
func (c *chain) choose(b *block, x int, after []float64, s setting, held []int) (mover *family, change int) {
	stay := (s.omega - c.excess[s.excess+x]) * after[x]
	total := stay
	for i := range b.Members {
		if f := &b.families[i]; !slices.Contains(held, f.component) {
			for _, m := range f.moves[c.bases[s.bases+i]+f.inside[x]] {
				total += m.rate * after[x+m.change*f.stride]
			}
		}
	}
	u := c.rng.Float64()*total - stay
	for i := 0; i < len(b.Members) && u >= 0; i++ {
		if f := &b.families[i]; !slices.Contains(held, f.component) {
			for _, m := range f.moves[c.bases[s.bases+i]+f.inside[x]] {
				if w := m.rate * after[x+m.change*f.stride]; w > 0 && u >= 0 {
					mover, change, u = f, m.change, u-w
				}
			}
		}
	}
	return mover, change
}
