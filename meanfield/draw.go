package meanfield

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"rnamf/branching"
	"rnamf/internal/solver/bridge"
)

// drawTolerance is the tolerance of the integration behind a draw.
const drawTolerance = 1e-5

// Draw returns independent histories from the approximate posterior. Each block's path is an exact draw from its
// process, up to the error of the integration.
func (r *Result) Draw(ctx context.Context, count int, rng *rand.Rand) ([]*branching.History, error) {
	s := newSolver(r.state.model, Settings{Tolerance: drawTolerance})
	s.approximation = r.state // which the rootward pass only reads
	histories := make([]*branching.History, count)
	for i := range histories {
		histories[i] = bridge.NewHistory(len(s.Tree.Nodes), len(s.Network.Components))
	}
	for b := 0; b < len(s.blocks) && count > 0; b++ {
		points, _ := s.allocate(b)
		if _, err := s.backward(b, points); err != nil {
			return nil, err
		}
		piece := &panelPiece{solver: s, block: b, rho: make([]float64, s.Blocks[b].States)}
		for _, h := range histories {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			piece.drawPath(h, points[0].below, rng)
		}
		if piece.err != nil {
			return nil, errOutOfRange
		}
	}
	for _, h := range histories {
		bridge.Sort(h)
	}
	return histories, nil
}

// panelPiece is a panel as one block sees it.
type panelPiece struct {
	*solver
	block, panel int
	rho          []float64
	err          error
}

func (p *panelPiece) drawPath(h *branching.History, rootWeights []float64, rng *rand.Rand) {
	atPoint := make([]int, len(p.Points))
	for i, point := range p.Points {
		var x int
		if i == 0 {
			x = bridge.Choose(rng, rootWeights)
		} else {
			x = atPoint[point.Parent]
		}
		for p.panel = p.firstPanel[i]; p.panel < p.firstPanel[i+1]; p.panel++ {
			p.setSystem(p.block, p.panel, false)
			x = bridge.Walk(p, x, rng, func(time float64, from, to int) { h.Events = append(h.Events, p.event(time, from, to)) })
		}
		if jump := point.Jump; jump != nil && p.BlockOf[jump.Component] == p.block {
			x += (jump.To - jump.From) * p.Stride[jump.Component]
			h.Events = append(h.Events, *jump)
		}
		atPoint[i] = x
		p.Network.SetStates(h.States[point.Branch], p.Blocks[p.block].Members, x) // a branch's last point is its node
	}
}

func (p *panelPiece) event(time float64, from, to int) branching.Event {
	panel := p.panels[p.panel]
	e := branching.Event{Branch: p.Points[panel.point].Branch, Time: panel.start + time*panel.length}
	for _, c := range p.Blocks[p.block].Members {
		if p.State(c, from) != p.State(c, to) {
			e.Component = c
			e.From = p.State(c, from)
			e.To = p.State(c, to)
		}
	}
	return e
}

func (p *panelPiece) Rho(time float64) []float64 {
	copy(p.rho, p.fields[p.panel].rhoLast)
	floats.Scale(1/floats.Max(p.rho), p.rho)
	p.stepper.Restart(len(p.rho))
	logScale, err := p.stepper.Advance(&p.system, p.rho, 0.5, time-0.5)
	if err != nil {
		p.err = err
	}
	floats.Scale(math.Exp(logScale), p.rho)
	return p.rho
}

func (p *panelPiece) Exposure(x int, time float64) float64 {
	c := &p.system.diagonal[x]
	integral := func(t float64) float64 { return t * (c[0] + t*(c[1]/2+t*(c[2]/3+t*c[3]/4))) }
	return p.system.length * (integral(time-0.5) - integral(-0.5))
}

func (p *panelPiece) Rates(dst []float64, x int, time float64) {
	clear(dst)
	t := time - 0.5
	for i, e := range p.system.edges {
		if c := &p.system.rate[i]; e.from == x {
			dst[e.to] = max(0, c[0]+t*(c[1]+t*(c[2]+t*c[3])))
		}
	}
}
