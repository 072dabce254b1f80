package meanfield

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/numeric/gauss"
	"rnamf/internal/numeric/kernel"
	"rnamf/internal/numeric/ode"
	"rnamf/internal/numeric/reuse"
)

// field is a block's A(t) at the nodes of a panel, with the ρ that it gives there and at the ends.
type field struct {
	diagonal, rate, logRate, rho []lanes
	rhoFirst, rhoLast            []float64
}

type solver struct {
	*approximation
	settings Settings
	pinned   []int // during the random start, each family's config of the other blocks
	energy   []float64
	changed  []bool

	scratch      arena
	work         [][]lanes // by panel, since one large block could not be grown in place
	alphaAtNodes []lanes
	numbers      []float64
	fields       []field
	stepper      ode.Stepper
	system       system
	sum          lanes
}

func newSolver(m *model, settings Settings) *solver {
	s := &solver{approximation: newApproximation(m, max(1, settings.FixedPanels)), settings: settings}
	s.energy, s.changed = make([]float64, len(m.blocks)), make([]bool, len(m.blocks))
	if settings.FixedPanels <= 0 {
		s.stepper.Tolerance = min(1e-5, max(settings.Tolerance*1e-3, 1e-13))
	}
	return s
}

func (s *solver) isHeld(component, panel int) bool {
	return slices.Contains(s.Points[s.panels[panel].point].Held, component)
}

// system is ρ' = -Aρ or α' = αA on one panel, in time from -1/2 to 1/2.
type system struct {
	edges          []edge
	diagonal, rate []lanes // cubics
	length         float64
	forward        bool
}

func (s *system) Derive(dy, y []float64, t float64) {
	scale := s.length
	if !s.forward {
		scale = -scale
	}
	for x := range dy {
		c := &s.diagonal[x]
		dy[x] = scale * (c[0] + t*(c[1]+t*(c[2]+t*c[3]))) * y[x]
	}
	for i := range s.edges {
		c, e := &s.rate[i], &s.edges[i]
		rate := c[0] + t*(c[1]+t*(c[2]+t*c[3]))
		if rate < 0 { // the cubic undershoots on a panel that is about to be split
			continue
		}
		if rate *= scale; s.forward {
			dy[e.to] += rate * y[e.from]
		} else {
			dy[e.from] += rate * y[e.to]
		}
	}
}

// setSystem makes a block's field on a panel the one to integrate.
func (s *solver) setSystem(b, panel int, forward bool) {
	f := &s.fields[panel]
	s.scratch.used = 0
	s.system = system{
		edges: s.blocks[b].edges, diagonal: s.scratch.take(len(f.diagonal)), rate: s.scratch.take(len(f.rate)),
		length: s.panels[panel].length, forward: forward,
	}
	for x := range f.diagonal {
		s.system.diagonal[x] = gauss.Cubic(&f.diagonal[x])
	}
	for i := range f.rate {
		s.system.rate[i] = gauss.Cubic(&f.rate[i])
	}
}

// cross integrates y over a panel, keeps it at the nodes, and returns the logarithm of its rescaling.
func (s *solver) cross(y []float64, atNodes []lanes, b, panel int, forward bool) (logScale float64, err error) {
	s.setSystem(b, panel, forward)
	s.stepper.Restart(len(y))
	direction := 1.0
	if !forward {
		direction = -1
	}
	from := -0.5
	for k := range 5 {
		to := 0.5
		if k < 4 {
			to = gauss.Nodes[k] - 0.5
		}
		scale, err := s.stepper.Advance(&s.system, y, direction*from, direction*to)
		if err != nil {
			return 0, errOutOfRange
		}
		logScale, from = logScale+scale, to
		for x := 0; x < len(y) && k < 4; x++ {
			if forward {
				atNodes[x][k] = max(0, y[x])
			} else {
				atNodes[x][3-k] = max(0, y[x])
			}
		}
	}
	for x := range y {
		y[x] = max(0, y[x])
	}
	return logScale, nil
}

// messages are a block's quantities at one point.
type messages struct {
	logFactor []float64
	below     []float64 // ρ after the factors; its logarithm while the children multiply in
	up        []float64 // ρ at the start of the piece
}

// allocate lays the working memory out for one block.
func (s *solver) allocate(b int) (points []messages, vector []float64) {
	states, edges := s.Blocks[b].States, len(s.blocks[b].edges)
	size := states * (3*len(s.Points) + 2*len(s.panels) + 1)
	s.numbers = slices.Grow(s.numbers[:0], size)[:size]
	clear(s.numbers)
	free := s.numbers
	next := func() (v []float64) {
		v, free = free[:states], free[states:]
		return v
	}
	s.work = append(s.work, make([][]lanes, max(0, len(s.panels)-len(s.work)))...)
	s.fields = s.fields[:0]
	for panel := range s.panels {
		s.work[panel] = reuse.Sized(s.work[panel], 2*(states+edges))
		work := arena{memory: s.work[panel]}
		s.fields = append(s.fields, field{work.take(states), work.take(edges), work.take(edges), work.take(states), next(), next()})
	}
	points = make([]messages, len(s.Points))
	for p := range points {
		points[p] = messages{next(), next(), next()}
	}
	return points, next()
}

// update replaces a block's process with the best one given the others, and returns how far μ moved.
func (s *solver) update(ctx context.Context, b int) (moved float64, err error) {
	if err := ctx.Err(); err != nil {
		return 0, err
	}
	points, alpha := s.allocate(b)
	logZ, err := s.backward(b, points)
	if err != nil {
		return 0, err
	}
	q := &s.processes[b]
	s.changed[b], q.entropy = true, logZ
	for p := range s.Points {
		if parent := s.Points[p].Parent; parent < 0 {
			floats.AddConst(1, alpha)
		} else {
			for x, rho := range points[p].up { // μ is copied down a vertex, and α is μ/ρ
				if alpha[x] = 0; rho > 1e-290 {
					alpha[x] = q.atPoint[parent][x] / rho
				}
			}
		}
		for panel := s.firstPanel[p]; panel < s.firstPanel[p+1]; panel++ {
			change, err := s.forward(alpha, b, panel)
			if err != nil {
				return 0, err
			}
			moved = max(moved, change)
		}
		s.crossJump(b, p, alpha)
		posterior(alpha, alpha, points[p].below)
		moved = max(moved, floats.Distance(alpha, q.atPoint[p], math.Inf(1)))
		copy(q.atPoint[p], alpha)
		q.entropy -= expect(alpha, points[p].logFactor)
	}
	return moved, nil
}

func (s *solver) crossJump(b, point int, values []float64) {
	if jump := s.Points[point].Jump; jump != nil && s.BlockOf[jump.Component] == b {
		s.Cross(jump, values)
	}
}

// backward carries ρ from the tips to the root, and returns the logarithm of its sum there.
func (s *solver) backward(b int, points []messages) (logZ float64, err error) {
	for p := len(points) - 1; p >= 0; p-- {
		m := &points[p]
		for i := range s.blocks[b].factors[p] {
			s.addLogFactor(m.logFactor, &s.blocks[b].factors[p][i], p)
		}
		floats.Add(m.below, m.logFactor)
		top := floats.Max(m.below)
		if math.IsInf(top, -1) {
			return 0, s.Impossible(s.Blocks[b].Members, p)
		}
		for x, v := range m.below {
			m.below[x] = math.Exp(v - top)
		}
		if logZ += top; p == 0 {
			break
		}
		copy(m.up, m.below)
		s.crossJump(b, p, m.up)
		for panel := s.firstPanel[p+1] - 1; panel >= s.firstPanel[p]; panel-- {
			f := &s.fields[panel]
			s.setField(f, b, panel)
			copy(f.rhoLast, m.up)
			scale, err := s.cross(m.up, f.rho, b, panel, false)
			if err != nil {
				return 0, err
			}
			logZ += scale
			copy(f.rhoFirst, m.up)
		}
		for x, rho := range m.up { // ρ is multiplied at a vertex, in logarithms so that no polytomy underflows
			points[s.Points[p].Parent].below[x] += math.Log(rho)
		}
	}
	return logZ + math.Log(floats.Sum(points[0].below)), nil
}

// forward carries α over a panel and sets μ = αρ/Z and γ = αq̃ρ/Z. The entropy of a process is its ln Z
// less the expectation of its own field, so the panel's share of that is taken off here.
func (s *solver) forward(alpha []float64, b, panel int) (moved float64, err error) {
	q, f := &s.processes[b], &s.fields[panel]
	c := &q.courses[panel]
	posterior(c.first, alpha, f.rhoFirst)
	s.alphaAtNodes = reuse.Sized(s.alphaAtNodes, len(alpha))
	atNodes := s.alphaAtNodes
	if _, err := s.cross(alpha, atNodes, b, panel, true); err != nil {
		return 0, err
	}
	posterior(c.last, alpha, f.rhoLast)
	kernel.Dot(&s.sum, atNodes, f.rho)
	kernel.Rescale(atNodes, &s.sum, &certain[0])
	var own lanes
	for l := range own {
		for x := range c.mu {
			mu := atNodes[x][l] * f.rho[x][l]
			moved, c.mu[x][l] = max(moved, math.Abs(mu-c.mu[x][l])), mu
			own[l] += mu * f.diagonal[x][l]
		}
		for i, e := range s.blocks[b].edges {
			c.gamma[i][l] = atNodes[e.from][l] * f.rate[i][l] * f.rho[e.to][l]
			own[l] += c.gamma[i][l] * f.logRate[i][l]
		}
	}
	q.entropy -= s.integrate(panel, &own)
	return moved, nil
}

func posterior(dst, alpha, rho []float64) {
	floats.MulTo(dst, alpha, rho)
	floats.Scale(1/floats.Sum(dst), dst)
}
