package sites

import (
	"fmt"
	"math"

	"rnamf/branching"
	"rnamf/internal/numeric/kernel"
	"rnamf/internal/numeric/reuse"
	"rnamf/internal/solver/pruning"
	"rnamf/rnamodel"
)

// Solver is working memory for one variable at a time. The zero value is ready.
type Solver struct {
	*Model
	data  *rnamodel.Data
	sites []int
	pass  pruning.Pass
	// In the eigenbasis, by branch: α at the top and ρ at the bottom.
	alpha, rho []lanes
	scratch    []lanes
}

// Reset prepares for variables of the data under a model.
func (s *Solver) Reset(m *Model, d *rnamodel.Data) {
	s.Model = m
	s.data = d
	s.pass.Reset(m.tree, m.states)
	s.alpha = reuse.Sized(s.alpha, len(m.tree.Nodes)*m.states)
	s.rho = reuse.Sized(s.rho, len(m.tree.Nodes)*m.states)
	s.scratch = reuse.Sized(s.scratch, (m.states+1)*m.states)
}

// LogLikelihood returns that of one site, or of the two sites of a pair. It takes only the rootward pass.
func (s *Solver) LogLikelihood(sites []int) (float64, error) {
	s.sites = sites
	logZ := s.pass.Up(s, s.stationary)
	if math.IsInf(logZ, -1) {
		return 0, impossible(sites[0])
	}
	return logZ, nil
}

func impossible(site int) error {
	return fmt.Errorf("%w: site %d differs between tips that only branches of length 0 join", branching.ErrImpossible, site+1)
}

// FindPosterior takes the tipward pass for the last variable.
func (s *Solver) FindPosterior() { s.pass.Down(s) }

func (s *Solver) on(vectors []lanes, branch int) []lanes { return vectors[branch*s.states:][:s.states] }

// Observe implements pruning.Process.
func (s *Solver) Observe(rho []lanes, node int) {
	if s.data.Rows[node] == nil {
		return
	}
	five := rnamodel.AnyBase // a lone site's states are those of the 3' side
	if len(s.sites) == 2 {
		five = s.data.Allowed(node, s.sites[0])
	}
	pruning.ObservePair(rho, five, s.data.Allowed(node, s.sites[len(s.sites)-1]))
}

// Up implements pruning.Process: top = bottom + V·(exp(Λrt) - 1)·V⁻¹·bottom.
func (s *Solver) Up(top, bottom []lanes, branch int) {
	kernel.Carry(top, s.on(s.rho, branch), bottom, s.rootward.into, s.rootward.back, s.growthOn(branch))
}

// Down implements pruning.Process, as the transpose of Up.
func (s *Solver) Down(alpha []lanes, branch int) {
	kernel.Carry(alpha, s.on(s.alpha, branch), alpha, s.tipward.into, s.tipward.back, s.growthOn(branch))
}
