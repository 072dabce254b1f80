package helix

import (
	"math/rand/v2"

	"rnamf/branching"
	"rnamf/internal/model/compiled"
	"rnamf/internal/numeric/kernel"
	"rnamf/internal/solver/bridge"
)

// Draw returns an exact draw from the pair's process.
func (e *Posterior) Draw(rng *rand.Rand) bridge.Path {
	p := e.solved
	e.segment = -1 // its series are about to be overwritten
	path := bridge.Path{States: make([]int, p.nodes())}
	path.States[0], path.Class = p.pass.DrawRoot(rng)
	piece := &segmentPiece{Posterior: e, class: path.Class}
	for branch := 1; branch < p.nodes(); branch++ {
		x := path.States[p.data.Tree.Nodes[branch].Parent]
		for k := range p.count(branch) {
			piece.enter(&p.segments[p.first[branch]+k], p.segmentLength(branch))
			x = bridge.Walk(piece, x, rng, func(time float64, from, to int) {
				path.Events = append(path.Events, branching.Event{Branch: branch, Time: (float64(k) + time) * piece.length, From: from, To: to})
			})
		}
		path.States[branch] = x
	}
	return path
}

// segmentPiece is a segment as one rate class sees it.
type segmentPiece struct {
	*Posterior
	class  int
	solved *segment
	length float64
	terms  []kernel.State
	values [states]float64
}

func (s *segmentPiece) enter(solved *segment, length float64) {
	s.solved = solved
	s.length = length
	p := s.Posterior.solved
	p.op.SetDiagonal(&p.span, &solved.line, rootward)
	s.terms = s.rhoSeries.expand(&p.op, &solved.bottom, solved.plan, length)
}

func (s *segmentPiece) Rho(time float64) []float64 {
	evaluate(&s.rhoNow, s.terms, 1-time)
	for x := range s.values {
		s.values[x] = s.rhoNow[x][s.class]
	}
	return s.values[:]
}

func (s *segmentPiece) Exposure(x int, time float64) float64 {
	rate, line := s.Posterior.solved.model.Classes[s.class], &s.solved.line
	kind := states + compiled.KindOf[x]
	middle := rate*line.Middle[x] + line.Middle[kind] - s.solved.plan.shift
	slope := rate*line.Slope[x] + line.Slope[kind]
	return s.length * time * (middle + slope*(time-1)/2)
}

func (s *segmentPiece) Rates(dst []float64, x int, _ float64) {
	copy(dst, s.Posterior.solved.model.Coupling[x*states:])
}
