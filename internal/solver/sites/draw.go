package sites

import (
	"math"
	"math/rand/v2"

	"rnamf/branching"
	"rnamf/internal/solver/bridge"
)

// Draw returns an exact draw from the posterior of the last variable.
func (s *Solver) Draw(rng *rand.Rand) bridge.Path {
	path := bridge.Path{States: make([]int, len(s.tree.Nodes))}
	path.States[0], path.Class = s.pass.DrawRoot(rng)
	piece := &branchPiece{Solver: s, class: path.Class, values: make([]float64, s.states)}
	for branch := 1; branch < len(s.tree.Nodes); branch++ {
		node := &s.tree.Nodes[branch]
		piece.branch = branch
		piece.span = node.Length * s.Classes[path.Class]
		path.States[branch] = bridge.Walk(piece, path.States[node.Parent], rng, func(time float64, from, to int) {
			path.Events = append(path.Events, branching.Event{Branch: branch, Time: time * node.Length, From: from, To: to})
		})
	}
	return path
}

// branchPiece is a whole branch as one rate class sees it.
type branchPiece struct {
	*Solver
	class, branch int
	span          float64 // the class's rate times the length
	values        []float64
}

// Rho is bottom + V·(exp(Λ·span·(1 - time)) - 1)·V⁻¹·bottom.
func (p *branchPiece) Rho(time float64) []float64 {
	for x, rho := range p.pass.Below(p.branch) {
		p.values[x] = rho[p.class]
	}
	for i, lambda := range p.Model.values {
		change := p.on(p.rho, p.branch)[i][p.class] * math.Expm1(lambda*p.span*(1-time))
		for x, v := range p.vT[i*p.states:][:p.states] {
			p.values[x] += v * change
		}
	}
	return p.values
}

func (p *branchPiece) Exposure(x int, time float64) float64 { return -p.Leaving(x) * p.span * time }

func (p *branchPiece) Rates(dst []float64, x int, _ float64) { copy(dst, p.rates[x*p.states:]) }
