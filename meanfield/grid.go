package meanfield

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/numeric/gauss"
	"rnamf/internal/numeric/kernel"
	"rnamf/internal/solver/plan"
)

type lanes = kernel.Lanes

// maxCells bounds the panels times the states and edges of all blocks, at 32 bytes each.
const maxCells = 1 << 26

// panel is a stretch of a piece. All blocks keep μ and γ at its four Gauss nodes, one a lane.
type panel struct {
	point         int
	start, length float64
}

// course is one block's process on one panel.
type course struct {
	mu, gamma   []lanes
	first, last []float64 // μ at the panel's ends
}

// process is one block's factor of the approximation.
type process struct {
	courses []course    // by panel
	atPoint [][]float64 // μ
	entropy float64
}

// approximation is the product of the blocks' processes, on a grid that they share.
type approximation struct {
	*model
	panels     []panel
	firstPanel []int // by point, and then the number of panels
	processes  []process
}

func (a *approximation) newCourse(b int) course {
	states := a.Blocks[b].States
	values, ends := make([]lanes, states+len(a.blocks[b].edges)), make([]float64, 2*states)
	return course{values[:states], values[states:], ends[:states], ends[states:]}
}

// checkMemory refuses to go from one number of panels to another, unless there is room on the new ones for every
// block's course, and for the update of the largest block.
func (m *model) checkMemory(before, after int) error {
	const perCourse = 200 // bytes of headers
	courses, update := 0, 0
	for b, block := range m.blocks {
		states, edges := m.Blocks[b].States, len(block.edges)
		courses += perCourse + 56*states + 32*edges
		update = max(update, 2*perCourse+110*states+68*edges)
	}
	split := min(after, 2*(after-before)) // a panel that is split gives at least two
	bytes := float64(courses)*float64(split) + float64(update)*float64(after-before)
	return plan.CheckMemory(bytes, "take smaller blocks, a larger --tolerance or a smaller tree")
}

func newApproximation(m *model, panelsEach int) *approximation {
	a := &approximation{model: m, processes: make([]process, len(m.blocks))}
	for p := range m.Points {
		length := m.Points[p].Length() / float64(panelsEach)
		for k := 0; k < panelsEach && length > 0; k++ {
			a.panels = append(a.panels, panel{p, m.Points[p].Start + float64(k)*length, length})
		}
	}
	a.indexPanels()
	for b := range a.processes {
		q := &a.processes[b]
		for range a.panels {
			q.courses = append(q.courses, a.newCourse(b))
		}
		for range m.Points {
			q.atPoint = append(q.atPoint, slices.Repeat([]float64{1 / float64(m.Blocks[b].States)}, m.Blocks[b].States))
		}
	}
	return a
}

func (a *approximation) indexPanels() {
	a.firstPanel = make([]int, len(a.Points)+1)
	for _, p := range a.panels {
		a.firstPanel[p.point+1]++
	}
	for p := range a.Points {
		a.firstPanel[p+1] += a.firstPanel[p]
	}
}

func (s *solver) copyFrom(old *approximation) error {
	sameShape := func(a, b block) bool { return slices.Equal(a.edges, b.edges) }
	samePiece := old != nil && len(old.Points) == len(s.Points)
	for p := 0; samePiece && p < len(s.Points); p++ {
		samePiece = old.Points[p].Start == s.Points[p].Start && old.Points[p].End == s.Points[p].End
	}
	if !samePiece || !slices.EqualFunc(old.blocks, s.blocks, sameShape) || !slices.Equal(old.Stride, s.Stride) {
		return errors.New("meanfield: Start comes from a problem of another shape")
	}
	s.panels, s.firstPanel = old.panels, old.firstPanel
	for b, q := range old.processes {
		s.processes[b].courses = nil
		for _, c := range q.courses {
			s.processes[b].courses = append(s.processes[b].courses, course{slices.Clone(c.mu), slices.Clone(c.gamma), slices.Clone(c.first), slices.Clone(c.last)})
		}
		for p, mu := range q.atPoint {
			copy(s.processes[b].atPoint[p], mu)
		}
	}
	return nil
}

var (
	toFirst, toLast = gauss.At(0), gauss.At(1)
	knots           = []float64{gauss.Nodes[0], gauss.Nodes[1], gauss.Nodes[2], gauss.Nodes[3], 0, 1}
)

// roughness is how badly the cubic through the nodes misses μ at the ends. It falls with the fourth power
// of the panel's length, and the error of the quadrature with its square.
func (c *course) roughness() (worst float64) {
	for x := range c.mu {
		worst = max(worst, math.Abs(kernel.Weigh(&toFirst, &c.mu[x])-c.first[x]), math.Abs(kernel.Weigh(&toLast, &c.mu[x])-c.last[x]))
	}
	return worst
}

// muAt interpolates μ to a fraction of the panel.
func (c *course) muAt(dst []float64, fraction float64) {
	var w [6]float64
	gauss.Lagrange(w[:], knots, fraction)
	for x := range dst {
		dst[x] = max(0, kernel.Weigh((*lanes)(w[:4]), &c.mu[x])+w[4]*c.first[x]+w[5]*c.last[x])
	}
	floats.Scale(1/floats.Sum(dst), dst)
}

// part fills dst with the course between two fractions of the panel.
func (c *course) part(dst *course, from, to float64) {
	for l, node := range gauss.Nodes {
		fraction := from + node*(to-from)
		c.muAt(dst.first, fraction)
		for x, mu := range dst.first {
			dst.mu[x][l] = mu
		}
		w := gauss.At(fraction)
		for e := range c.gamma {
			dst.gamma[e][l] = max(0, kernel.Weigh(&w, &c.gamma[e]))
		}
	}
	c.muAt(dst.first, from)
	c.muAt(dst.last, to)
}

// refine splits the panels on which some block is too rough, and reports whether there were any.
func (s *solver) refine() (bool, error) {
	if s.settings.FixedPanels > 0 {
		return false, nil
	}
	allowed := 0.05 * math.Sqrt(max(s.settings.Tolerance, 1e-12))
	parts, cells := make([]int, len(s.panels)), 0
	var panels []panel
	for i, p := range s.panels {
		worst := 0.0
		for b := range s.processes {
			worst = max(worst, s.processes[b].courses[i].roughness())
		}
		if math.IsNaN(worst) {
			return false, errOutOfRange
		}
		parts[i] = 1
		if worst > allowed {
			parts[i] = min(4, 1+int(1.2*math.Pow(worst/allowed, 0.25)))
		}
		length := p.length / float64(parts[i])
		for k := range parts[i] {
			panels = append(panels, panel{p.point, p.start + float64(k)*length, length})
		}
	}
	if len(panels) == len(s.panels) {
		return false, nil
	}
	for b := range s.blocks {
		cells += len(panels) * (s.Blocks[b].States + len(s.blocks[b].edges))
	}
	if cells > maxCells {
		return false, errOutOfRange
	}
	if err := s.checkMemory(len(s.panels), len(panels)); err != nil {
		return false, err
	}
	for b := range s.processes {
		var courses []course
		for i, c := range s.processes[b].courses {
			for k := range parts[i] {
				finer := c
				if parts[i] > 1 {
					finer = s.newCourse(b)
					c.part(&finer, float64(k)/float64(parts[i]), float64(k+1)/float64(parts[i]))
				}
				courses = append(courses, finer)
			}
		}
		s.processes[b].courses = courses
	}
	s.panels = panels
	s.indexPanels()
	return true, nil
}
