package gibbs

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/numeric/reuse"
)

// setting is the block's surroundings between two jumps of its blanket.
type setting struct {
	bases  int     // where its families' bases start in workspace.bases
	excess int     // where each state's total rate, less the least, starts in workspace.excess
	omega  float64 // a rate above all of those
	// shared is set if a lone mover has one matrix in all groups, but for factors. Those follow the excess rates.
	shared *ratesFrom
}

type stepKind int8

const (
	candidate stepKind = iota // the block may jump
	childJump                 // a child outside the block jumped
	boundary                  // the surroundings change in another way, or the piece ends
)

// step is the end of a stretch of time in which nothing changes.
type step struct {
	time    float64
	setting int // of that stretch, in workspace.stretches
	kind    stepKind
	child   int32 // index among the families
	change  int32 // of the child's state

	before, after int // where the likelihoods on each side of a candidate start in workspace.likelihoods
}

type workspace struct {
	states      []int // of the blanket, as a piece is walked
	events      []jump
	steps       []step
	stepsEnd    []int     // by point
	stretches   []setting // with omega boosted
	passed      []setting // by point, once it is passed
	bases       []int
	excess      []float64
	exposure    []float64 // of a frozen block: each state's excess rate, integrated over the tree
	isAllShared bool      // every setting has a shared matrix
	wait        float64   // until the next virtual jump, in expected numbers of them

	likelihoods []float64 // of all that follows, for each state: at each point, and then within the pieces
	used        int
	sums        []float64 // of those at each point, where that is known, and otherwise 0
	heard       []bool    // whether a point has had a message
	weights     []float64

	law       []holding // the posterior of the block's state, as a piece is walked
	transfers []transfer
	laws      []holding // that at each point in turn
	lawEnds   []int
	whole     wholeLaws
}

// propose lists the candidate times: the block's own jumps, and virtual ones at the rate omega less the
// current state's rate. The children's leaving rates count as rates of death, so no exponential is needed.
// Each piece gets about extra more candidates than that.
func (c *chain) propose(b *block, extra float64) {
	c.steps = c.steps[:0]
	c.stretches = c.stretches[:0]
	c.stepsEnd = append(c.stepsEnd[:0], 0)
	c.bases = c.bases[:0]
	c.excess = c.excess[:0]
	c.exposure = reuse.Zeroed(c.exposure, b.States)
	c.isAllShared = true
	c.wait = c.rng.ExpFloat64()
	c.enter(b, 0)
	c.passed = append(c.passed[:0], c.surround(b))
	for p := 1; p < len(c.Points); p++ {
		current := c.walk(b, p, extra)
		if c.Points[p].Jump != nil {
			c.enter(b, p)
			current = c.surround(b)
		}
		c.passed = append(c.passed, current)
		c.stepsEnd = append(c.stepsEnd, len(c.steps))
	}
}

// enter takes the blanket's states from a point, and returns the block's state there.
func (c *chain) enter(b *block, point int) (x int) {
	for _, other := range b.blanket {
		c.states[other] = c.AtPoint[point][other]
	}
	for _, member := range b.Members {
		x += c.AtPoint[point][member] * b.Stride[member]
	}
	return x
}

// walk adds the steps of one piece, and returns the setting at its end.
func (c *chain) walk(b *block, p int, extra float64) setting {
	point := &c.Points[p]
	current := c.passed[point.Parent]
	if point.Length() == 0 {
		c.addStep(point.End, c.addStretch(current, 0), boundary)
		return current
	}
	x, time := c.enter(b, point.Parent), point.Start
	boost := extra / max(point.Length(), 1e-200)
	c.events = c.gather(c.gather(c.events[:0], b.blanket, p), b.Members, p)
	for _, e := range c.events {
		stretch := c.addStretch(current, boost)
		c.addVirtual(b, stretch, x, time, e.Time)
		s := c.addStep(e.Time, stretch, boundary)
		time = e.Time
		k := slices.IndexFunc(b.families, func(f family) bool { return f.component == e.Component })
		if k >= 0 && k < len(b.Members) {
			s.kind = candidate
			x += (e.To - b.digits[k][x]) * b.Stride[e.Component]
		} else {
			if k >= 0 {
				s.kind = childJump
				s.child = int32(k)
				s.change = int32(e.To - c.states[e.Component])
			}
			c.states[e.Component] = e.To
			current = c.surround(b)
		}
	}
	last := c.addStretch(current, boost)
	c.addVirtual(b, last, x, time, point.End)
	c.addStep(point.End, last, boundary)
	return current
}

// addStretch returns its index.
func (c *chain) addStretch(s setting, boost float64) int {
	s.omega += boost
	c.stretches = append(c.stretches, s)
	return len(c.stretches) - 1
}

// addStep fills one in where it lies, since copying one that was just made stalls the processor.
func (c *chain) addStep(time float64, stretch int, kind stepKind) *step {
	c.steps = append(c.steps, step{})
	s := &c.steps[len(c.steps)-1]
	s.time = time
	s.setting = stretch
	s.kind = kind
	return s
}

func (c *chain) settingOf(s *step) *setting { return &c.stretches[s.setting] }

// addVirtual adds the virtual jumps between two times, in state x.
func (c *chain) addVirtual(b *block, stretch, x int, from, to float64) {
	s := &c.stretches[stretch]
	if len(b.movers) == 0 {
		floats.AddScaled(c.exposure, to-from, c.excess[s.excess:][:b.States])
		return
	}
	rate := s.omega - c.excess[s.excess+x]
	for (to-from)*rate > c.wait {
		from += c.wait / rate
		c.wait = c.rng.ExpFloat64()
		c.addStep(from, stretch, candidate)
	}
	c.wait -= (to - from) * rate
}

// surround returns the setting of the blanket's current states.
func (c *chain) surround(b *block) setting {
	s := setting{bases: len(c.bases), excess: len(c.excess)}
	c.excess = append(c.excess, make([]float64, b.States)...)
	total, slowest := c.excess[s.excess:], 0.0
	for i := range b.families {
		f := &b.families[i]
		base := f.base(c.states)
		c.bases = append(c.bases, base)
		if !f.frozen {
			leaving := f.leaving[base:]
			for x, row := range f.inside[:len(total)] {
				total[x] += leaving[row]
			}
		}
		if i == len(b.Members)-1 {
			slowest, _ = span(total)
		}
	}
	least, most := span(total)
	floats.AddConst(-least, total)
	s.omega = 1.1*(most-least) + slowest
	s.shared = c.shareMatrix(b, s)
	c.isAllShared = c.isAllShared && s.shared != nil
	return s
}

func (c *chain) shareMatrix(b *block, s setting) (shared *ratesFrom) {
	for group := range b.groups {
		f := b.movers[0]
		own := f.row(c.bases[s.bases+f.index] + f.inside[group*f.size])
		if group > 0 && &own.arrivals[0] != &shared.arrivals[0] {
			return nil
		}
		shared = own
		c.excess = append(c.excess, own.factor)
	}
	return shared
}

// span returns the least and the most of some rates. Those order as their bits do, which are quicker to compare.
func span(rates []float64) (least, most float64) {
	low, high := uint64(math.MaxUint64), uint64(0)
	for _, rate := range rates {
		low, high = min(low, math.Float64bits(rate)), max(high, math.Float64bits(rate))
	}
	return math.Float64frombits(low), math.Float64frombits(high)
}
