package optim

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"rnamf/branching"
	"rnamf/internal/engine"
	"rnamf/rnamodel"
	"rnamf/tree"
)

const (
	// workStiffness is the residual for each e-fold of work beyond MostWork.
	workStiffness = 6
	// leastPush is the gain for an e-fold of work from which the penalty is said to hold a fit back.
	leastPush = 1
	// refusedWork is the multiple of MostWork beyond which a place is not even evaluated.
	refusedWork = 3
)

// Work returns the fastest rate times the tree's length, to which the cost of solving a helix is proportional.
func Work(params rnamodel.Params, t *tree.Tree) float64 {
	return engine.FastestRate(params.Stem) * t.Length()
}

// UsualWork returns the work that is worth spending on a tree. A segment of a helix covers 8 of it.
func UsualWork(t *tree.Tree) float64 {
	const forEachBranch, toSpare = 80, 400
	return float64(forEachBranch*len(t.Nodes) + toSpare)
}

func (o *Objective) refuseCostly(at place) error {
	if o.MostWork > 0 && o.Stems == engine.Stacked && !(Work(at.params, at.tree) < refusedWork*o.MostWork) {
		return fmt.Errorf("%w: %w: the rates are too high for branches this long", ErrRefused, branching.ErrTooLarge)
	}
	return nil
}

// residual is a term -r²/2 of the objective.
type residual struct {
	value   float64
	toward  []float64 // its change on the way to each nearby place
	byScale float64   // its derivative in the logarithm of the tree's length
}

func (r residual) addTo(p *Point, g *engine.Gradient, t *tree.Tree) {
	p.Value -= r.value * r.value / 2
	floats.AddScaled(g.Toward, -r.value, r.toward)
	if r.byScale != 0 {
		total := t.Length()
		for b := 1; b < len(t.Nodes); b++ {
			g.ByLogLength[b] -= r.value * r.byScale * t.Nodes[b].Length / total
		}
	}
	g.Information.AddOuter(1, append(r.toward, r.byScale))
}

func (o *Objective) penalize(p *Point, at place, g *engine.Gradient) {
	if o.Prior != nil {
		o.Prior.addTo(p, at, g)
	}
	if o.RatePrior != nil {
		addResiduals(o.rateResiduals, p, at, g)
	}
	if o.LengthPrior != nil {
		o.LengthPrior.addTo(p, at, g)
	}
	if o.MostWork == 0 {
		return
	}
	// A smooth wall lets a search settle against it, where a sheer one would only stop it.
	work := Work(at.params, at.tree)
	if work > o.MostWork {
		r := residual{value: workStiffness * math.Log(work/o.MostWork), byScale: workStiffness}
		for _, near := range at.nearby {
			r.toward = append(r.toward, workStiffness*math.Log(Work(near, at.tree)/work))
		}
		r.addTo(p, g, at.tree)
		p.HeldBack = r.value*workStiffness > leastPush
	}
}
