package fit

import (
	"context"
	"fmt"

	"rnamf/branching"
	"rnamf/internal/engine"
	"rnamf/internal/optim"
	"rnamf/internal/rfam"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// state is all that one stage hands to the next. It is plain data, which survives a trip through JSON.
type state struct {
	Done   int // stages
	Params rnamodel.Params
	Tree   *tree.Tree // with Params, the best estimate so far, in the search's own unit of length

	LengthPrior *optim.LengthPrior // nil for none

	Optimum *optim.Point // of the last model, and the curvature there
	Metric  *optim.Metric
	Result  Result

	Models []*state // if the data have parts
}

// stage takes a fit one step further.
type stage func(context.Context, *state) error

// stages lists the work in order, as far as the structure allows it.
func (p *problem) stages() []stage {
	if p.models != nil {
		return p.stagesOfParts()
	}
	start := p.startRates
	if p.lengths != nil {
		start = p.startLengths
	}
	if p.PairsOnly && p.engine.Has("stem") {
		return []stage{start, p.exactStage(engine.Unstacked), p.review}
	}
	stages := []stage{start, p.exactStage(engine.Unpaired)}
	if p.engine.Has("stem") {
		stages = append(stages, p.exactStage(engine.Unstacked))
	}
	if p.stacks() > 0 {
		stages = append(stages, p.fitStacking)
	}
	return append(stages, p.review)
}

var modelNames = map[engine.Stems]string{
	engine.Unpaired: "independent sites", engine.Unstacked: "pairs", engine.Stacked: "pairs with stacking",
}

func (p *problem) firstState() *state {
	s := &state{Params: p.given.Clone(), Tree: p.data.Tree.Clone(), Result: Result{
		Shrinkage: 1, Model: p.Model, Prior: p.Prior, LengthUnit: p.unitName,
	}}
	for _, c := range p.free {
		c.MoveToStart(&s.Params)
		if c.IsRate() {
			c.Move(&s.Params, p.unit*c.Value(&s.Params))
		}
	}
	if p.pinned != nil {
		p.pinned.Move(&s.Params, 1)
	}
	s.Params.Stem.S = 0
	return s
}

// exactStage fits a model without stacking.
func (p *problem) exactStage(stems engine.Stems) stage {
	return func(ctx context.Context, s *state) error {
		o, err := p.objective(stems, s)
		if err != nil {
			return err
		}
		params := s.Params.Clone()
		if stems == engine.Unstacked && p.Model == General && !p.PairsOnly {
			p.startStemsAsTypical(&params)
		}
		if params, err = p.startFromSubsample(ctx, o, insideLimits(o, params)); err != nil {
			return err
		}
		return p.maximize(ctx, s, o, insideLimits(o, params))
	}
}

func (p *problem) maximize(ctx context.Context, s *state, o *optim.Objective, from rnamodel.Params) error {
	start, err := o.At(ctx, o.Encode(from))
	if err != nil {
		return err
	}
	best, metric, converged, err := o.Maximize(ctx, start)
	if err != nil {
		return err
	}
	s.Metric = metric
	p.accept(s, o, best, converged)
	return nil
}

func insideLimits(o *optim.Objective, params rnamodel.Params) rnamodel.Params {
	for _, c := range o.Free {
		c.MoveInside(&params)
	}
	return params
}

// startStemsAsTypical moves the free parameters of the stems to those of a typical family. What they were with
// independent sites is a poor start, as they meant something else there.
func (p *problem) startStemsAsTypical(params *rnamodel.Params) {
	data := p.data
	if p.parts != nil {
		data = data.Cut(p.parts.Sites())
	}
	typical := rfam.Learned().Flat(data)
	typical.Stem.Rate *= params.Stem.Rate
	for _, c := range p.free {
		if c.Part() == "stem" {
			c.Move(params, c.Value(&typical))
		}
	}
}

// accept makes a point the current estimate, and adds it to the table.
func (p *problem) accept(s *state, o *optim.Objective, best *optim.Point, converged bool) {
	s.Optimum = best
	s.Params = o.ParamsAt(best.X)
	s.Tree = o.TreeAt(best.X)
	e := Estimate{
		Name: modelNames[o.Stems], Params: s.Params.Clone(), Tree: s.Tree.Clone(),
		LogLikelihood: best.LogLikelihood, Refined: best.LogLikelihood, Kind: branching.Exact,
		LogPrior: best.Value - best.LogLikelihood, FreeParameters: len(o.Free), Converged: converged,
	}
	switch o.Stems {
	case engine.Unpaired:
		forgetPairs(&e.Params)
	case engine.Stacked:
		e.Kind = branching.LowerBound
		if p.sFree {
			e.FreeParameters++
		}
	}
	p.standardize(&e)
	s.Result.Estimate = e
	s.Result.Nested = append(s.Result.Nested, e)
}

func forgetPairs(params *rnamodel.Params) {
	if params.Parts == nil {
		params.Stem = rnamodel.Stem{Substitution: params.Stem.Substitution}
	}
	for _, part := range params.Parts {
		if part.Stem != nil {
			*part.Stem = rnamodel.Stem{Substitution: part.Stem.Substitution}
		}
	}
}

func (s *state) warn(format string, args ...any) {
	s.Result.Warnings = append(s.Result.Warnings, fmt.Sprintf(format, args...))
}
