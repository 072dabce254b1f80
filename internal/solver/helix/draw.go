package helix

import (
	"math/rand/v2"

	"rnamf/branching"
	"rnamf/internal/model/compiled"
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
			piece.enter(branch, p.first[branch]+k)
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
	shift  float64
	length float64
	values [states]float64
}

func (s *segmentPiece) enter(branch, index int) {
	p := s.solved
	s.shift = p.segments[index].plan.shift
	s.length = p.segmentLength(branch)
	s.expandRho(branch, index)
}

func (s *segmentPiece) Rho(time float64) []float64 {
	evaluate(&s.rhoNow, s.rho, 1-time)
	for x := range s.values {
		s.values[x] = s.rhoNow[x][s.class]
	}
	return s.values[:]
}

func (s *segmentPiece) Exposure(x int, time float64) float64 {
	rate, line := s.solved.model.Classes[s.class], &s.solved.line
	kind := states + compiled.KindOf[x]
	middle := rate*line.Middle[x] + line.Middle[kind] - s.shift
	slope := rate*line.Slope[x] + line.Slope[kind]
	return s.length * time * (middle + slope*(time-1)/2)
}

func (s *segmentPiece) Rates(dst []float64, x int, _ float64) {
	copy(dst, s.solved.model.Coupling[x*states:])
}
