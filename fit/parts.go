package fit

import (
	"context"
	"math"
	"slices"

	"rnamf/internal/engine"
	"rnamf/internal/format/textio"
	"rnamf/internal/optim"
	"rnamf/rnamodel"
)

// Given the tree's lengths, parts with different models are independent. So a fit of parts takes turns: it fits each
// model as a problem of its own with the lengths fixed, and then the lengths with all models fixed. Each model has its
// own rates, so the turns hardly undo each other.

// Group is what a fit found for parts that share their parameters.
type Group struct {
	Parts          []string
	FreeParameters int // with the rates of its parts
	// These are as in Result, but take the branch lengths as known. SInterval is nil if it has no stacked pairs.
	SEstimate         float64
	SInterval         *[2]float64
	StackingStatistic float64
}

// StackingMatters is as in Result.
func (g Group) StackingMatters() bool {
	return (&Result{SInterval: g.SInterval, StackingStatistic: g.StackingStatistic}).StackingMatters()
}

// divide leaves only the lengths to this problem, and makes one for each model. That with most stacks comes first.
func (p *problem) divide(params rnamodel.Params) {
	p.free = nil
	for _, parts := range p.data.Parts.ByModel() {
		m := &problem{Settings: p.Settings, data: p.data, parts: parts, engine: p.engine.Only(parts), progress: p.progress}
		m.given = optim.Shared(p.restrict(params.Of(parts[0].Name)), m.engine)
		m.ratePrior = p.ratePriorOfModels()
		if !m.engine.Has("stem") { // Rfam says nothing of a gene for a protein
			m.Prior = NoPrior
		}
		m.chooseFree(true)
		if _, isFixed := m.fixedRate(); isFixed {
			for k, part := range m.given.Parts {
				m.given.Parts[k].Rate = params.Of(part.Name).Loop.Rate / m.given.Loop.Rate
			}
		} else {
			m.free = append(m.free, optim.PartRates(m.engine)...)
		}
		p.models = append(p.models, m)
	}
	slices.SortStableFunc(p.models, func(a, b *problem) int { return b.stacks() - a.stacks() })
}

func (p *problem) ratePriorOfModels() *optim.RatePrior {
	switch {
	case p.Prior == NoPrior:
		return nil
	case p.lengths == nil:
		return &optim.RatePrior{}
	}
	return &optim.RatePrior{Usual: p.unit}
}

func (p *problem) stagesOfParts() []stage {
	stages := []stage{p.startParts, p.exactStageOfParts(engine.Unpaired)}
	if p.engine.Has("stem") {
		stages = append(stages, p.exactStageOfParts(engine.Unstacked))
	}
	for k, m := range p.models {
		if m.stacks() > 0 {
			stages = append(stages, func(ctx context.Context, s *state) error { return m.fitStacking(ctx, s.Models[k]) })
		}
	}
	if p.stacks() > 0 {
		stages = append(stages, p.finishParts)
	}
	return append(stages, p.reviewParts)
}

func (p *problem) startParts(ctx context.Context, s *state) error {
	if p.lengths != nil {
		if err := p.startLengths(ctx, s); err != nil {
			return err
		}
	}
	for _, m := range p.models {
		own := m.firstState()
		own.Tree = s.Tree
		if err := m.startRates(ctx, own); err != nil {
			return err
		}
		s.Models = append(s.Models, own)
	}
	return nil
}

// exactStageOfParts takes turns until a whole round hardly changes the log-likelihood.
func (p *problem) exactStageOfParts(stems engine.Stems) stage {
	const mostRounds, settledGains = 30, 5
	return func(ctx context.Context, s *state) error {
		last, before := math.Inf(-1), len(s.Result.Nested)
		for round := range mostRounds {
			for k, m := range p.models {
				if err := m.takeTurn(ctx, s.Models[k], s, stems, round == 0); err != nil {
					return err
				}
			}
			s.Result.Nested = s.Result.Nested[:before]
			o := p.objectiveOfLengths(stems, s)
			if err := p.maximize(ctx, s, o, s.Params); err != nil {
				return err
			}
			isSettled := p.lengths == nil || math.Abs(s.Result.LogLikelihood-last) < settledGains*optim.SettledGain(s.Optimum)
			p.addModels(s, isSettled)
			if isSettled {
				break
			}
			last = s.Result.LogLikelihood
		}
		return p.settleModels(ctx, s, stems)
	}
}

// takeTurn fits one model on the lengths of the whole.
func (p *problem) takeTurn(ctx context.Context, own, whole *state, stems engine.Stems, isFirst bool) error {
	own.Tree = whole.Tree
	own.Result.Nested = nil
	if isFirst && (stems == engine.Unpaired || p.engine.Has("stem")) {
		return p.exactStage(stems)(ctx, own)
	}
	o, err := p.objective(stems, own)
	if err != nil {
		return err
	}
	return p.maximize(ctx, own, o, own.Params)
}

// settleModels gives the models with stacks a last turn, since their profiles of s must start from an optimum.
func (p *problem) settleModels(ctx context.Context, s *state, stems engine.Stems) error {
	for k, m := range p.models {
		s.Models[k].Tree = s.Tree
		if stems != engine.Unstacked || m.stacks() == 0 {
			continue
		}
		if err := m.takeTurn(ctx, s.Models[k], s, stems, false); err != nil {
			return err
		}
	}
	return nil
}

// objectiveOfLengths gathers the models into the state's parameters.
func (p *problem) objectiveOfLengths(stems engine.Stems, s *state) *optim.Objective {
	s.Params = p.engine.Gather(func(part string) rnamodel.Params {
		k := slices.IndexFunc(p.models, func(m *problem) bool { return slices.Contains(m.parts.Names(), part) })
		return s.Models[k].Params.Of(part)
	})
	return p.plainObjective(stems, s)
}

// addModels completes the estimate that the fit of the lengths has just made.
func (p *problem) addModels(s *state, isSettled bool) {
	e := &s.Result.Estimate
	e.FreeParameters = 0
	e.Converged = e.Converged && isSettled
	for _, own := range s.Models {
		e.FreeParameters += own.Result.FreeParameters
		e.LogPrior += own.Result.LogPrior
		e.Converged = e.Converged && own.Result.Converged
		e.Refined += own.Result.Refined - own.Result.LogLikelihood
	}
	if p.pinned != nil { // the rates and the lengths share a factor
		e.FreeParameters--
	}
	s.Result.Nested[len(s.Result.Nested)-1] = *e
}

// finishParts fits the lengths to the models with stacking.
func (p *problem) finishParts(ctx context.Context, s *state) error {
	o := p.objectiveOfLengths(engine.Stacked, s)
	if err := p.finish(ctx, s, o, o.Encode(s.Params)); err != nil {
		return err
	}
	p.addModels(s, true)
	first := &s.Models[0].Result
	s.Result.SEstimate = first.SEstimate
	s.Result.SInterval = first.SInterval
	s.Result.Shrinkage = first.Shrinkage
	s.Result.StackingStatistic = first.StackingStatistic
	return nil
}

// reviewParts gives each warning once, with the parts that it is about.
func (p *problem) reviewParts(_ context.Context, s *state) error {
	var warnings []string
	about := map[string][]string{}
	for k, m := range p.models {
		own := s.Models[k]
		m.reviewModel(own)
		for _, w := range own.Result.Warnings {
			if about[w] == nil {
				warnings = append(warnings, w)
			}
			about[w] = append(about[w], m.parts.Names()...)
		}
		r := &own.Result
		s.Result.Groups = append(s.Result.Groups, Group{m.parts.Names(), r.FreeParameters, r.SEstimate, r.SInterval, r.StackingStatistic})
	}
	for _, w := range warnings {
		s.warn("%s%s", w, textio.Listed("Parts", about[w]))
	}
	p.reviewLengths(s)
	s.reviewConvergence()
	return nil
}
