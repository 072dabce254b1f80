package compiled

// Gradient holds derivatives in the numbers of a compiled model: ln S above its diagonal, ln G, the rates of
// the classes and, for a pair, the costs of the stacks. The same layout holds a small change of those numbers,
// so the chain rule is a dot product of Values.
type Gradient struct {
	Values []float64

	logCoupling      []float64
	LogRoot, Classes []float64
	stack            []float64
}

// NewGradient returns a zero gradient for a site or a pair.
func NewGradient(stateCount int) *Gradient {
	couplings := stateCount * (stateCount - 1) / 2
	size := couplings + stateCount + 4
	if stateCount == states {
		size += kinds * kinds
	}
	g := &Gradient{Values: make([]float64, size)}
	g.logCoupling = g.Values[:couplings]
	g.LogRoot = g.Values[couplings:][:stateCount]
	g.Classes = g.Values[couplings+stateCount:][:4]
	g.stack = g.Values[couplings+stateCount+4:]
	return g
}

func couplingIndex(x, y int) int { return max(x, y)*(max(x, y)-1)/2 + min(x, y) }

// AddCoupling adds to the derivative in ln S(x,y), for distinct states.
func (g *Gradient) AddCoupling(x, y int, derivative float64) {
	g.logCoupling[couplingIndex(x, y)] += derivative
}

// AddRate adds a derivative in ln q(x,y) = ln S(x,y) + ln G(y) - ln G(x), for distinct states.
func (g *Gradient) AddRate(x, y int, derivative float64) {
	g.AddCoupling(x, y, derivative)
	g.LogRoot[y] += derivative
	g.LogRoot[x] -= derivative
}

// AddStack adds to the derivative in the cost of a stack.
func (g *Gradient) AddStack(outer, inner int, derivative float64) {
	g.stack[outer*kinds+inner] += derivative
}

// Toward returns the change from c to a chain close by, to first order.
func (c *Chain) Toward(near *Chain) *Gradient {
	n := c.States()
	change := NewGradient(n)
	for x := range n {
		change.LogRoot[x] = near.Root[x]/c.Root[x] - 1
		for y, coupling := range c.Coupling[x*n:][:x] {
			if coupling > 0 {
				change.AddCoupling(x, y, near.Coupling[x*n+y]/coupling-1)
			}
		}
	}
	for class, rate := range c.Classes {
		change.Classes[class] = near.Classes[class] - rate
	}
	return change
}

// Toward returns the change from s to a stem model close by, to first order.
func (s *Stem) Toward(near *Stem) *Gradient {
	change := s.Chain.Toward(&near.Chain)
	for u := range kinds {
		for v := range kinds {
			change.AddStack(u, v, near.Stack[u][v]-s.Stack[u][v])
		}
	}
	return change
}
