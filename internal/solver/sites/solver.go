package sites

import (
	"fmt"
	"math"

	"rnamf/branching"
	"rnamf/internal/numeric/kernel"
	"rnamf/internal/solver/pruning"
	"rnamf/rnamodel"
)

// Solver is working memory for one variable at a time.
type Solver struct {
	*Model
	data  *rnamodel.Data
	sites []int
	pass  pruning.Pass
	// In the eigenbasis, by branch: α at the top and ρ at the bottom, and how each changes along it.
	a, b, aChange, bChange []lanes
	scratch                []lanes
	sum                    lanes
}

// NewSolver returns a solver for the data, which must be on trees of the models' shape.
func NewSolver(d *rnamodel.Data, states int) *Solver {
	s := &Solver{data: d, scratch: make([]lanes, 3*states*states)}
	for _, v := range []*[]lanes{&s.a, &s.b, &s.aChange, &s.bChange} {
		*v = make([]lanes, len(d.Tree.Nodes)*states)
	}
	s.pass.Reset(d.Tree, states)
	return s
}

// Solve returns the log-likelihood of one site, or of the two sites of a pair.
func (s *Solver) Solve(m *Model, sites []int) (float64, error) {
	s.Model, s.sites = m, sites
	logZ := s.pass.Up(s, m.Stationary)
	if math.IsInf(logZ, -1) {
		return 0, fmt.Errorf("%w: site %d differs between tips that only branches of length 0 join", branching.ErrImpossible, sites[0]+1)
	}
	s.pass.Down(s)
	return logZ, nil
}

func (s *Solver) on(vectors []lanes, branch int) []lanes { return vectors[branch*s.states:][:s.states] }

// Observe implements pruning.Process.
func (s *Solver) Observe(rho []lanes, node int) {
	if s.data.Rows[node] == nil {
		return
	}
	first, last := rnamodel.AnyBase, s.data.Allowed(node, s.sites[len(s.sites)-1])
	if len(s.sites) == 2 {
		first = s.data.Allowed(node, s.sites[0])
	}
	for x := range rho {
		if !first.Has(x>>2) || !last.Has(x&3) {
			rho[x] = lanes{}
		}
	}
}

// Up implements pruning.Process.
func (s *Solver) Up(top, bottom []lanes, branch int) {
	b, change := s.on(s.b, branch), s.on(s.bChange, branch)
	kernel.MatVec(b, s.inverse, bottom)
	kernel.Mul(change, b, s.on(s.growth, branch))
	kernel.MatVec(top, s.v, change)
	kernel.AddPositive(top, top, bottom)
}

// Down implements pruning.Process.
func (s *Solver) Down(alpha []lanes, branch int) {
	a, change, moved := s.on(s.a, branch), s.on(s.aChange, branch), s.scratch[:s.states]
	kernel.MatVec(a, s.vT, alpha)
	kernel.Mul(change, a, s.on(s.growth, branch))
	kernel.MatVec(moved, s.inverseT, change)
	kernel.AddPositive(alpha, alpha, moved)
}
