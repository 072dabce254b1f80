package fit

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"rnamf/internal/engine"
	"rnamf/internal/model/named"
	"rnamf/internal/optim"
	"rnamf/internal/rfam"
	"rnamf/internal/unrooted"
	"rnamf/meanfield"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// problem is what a fit is asked. No stage changes it, but for the journal that a checkpoint keeps.
type problem struct {
	Settings
	data      *rnamodel.Data
	reduction *unrooted.Reduction // that made data of the given family; nil if the lengths are fixed
	given     rnamodel.Params
	engine    *engine.Engine
	offsets   optim.Offsets

	free  []optim.Coordinate // of all stages, but for s
	sFree bool
	scale
	progress *progress

	models    []*problem       // if the data have parts
	parts     rnamodel.Parts   // if this is one of those
	ratePrior *optim.RatePrior // of those parts; nil for none
}

func newProblem(data *rnamodel.Data, params rnamodel.Params, s Settings) (*problem, error) {
	s.Model = cmp.Or(s.Model, Full)
	s.Tolerance = cmp.Or(s.Tolerance, meanfield.DefaultTolerance)
	if s.Prior == "" && s.Model == General {
		s.Prior = RfamPrior
	}
	s.Prior = cmp.Or(s.Prior, NoPrior)
	switch {
	case s.Prior != RfamPrior && s.Prior != NoPrior:
		return nil, fmt.Errorf("there is no prior %q", s.Prior)
	case isLogistic(params):
		return nil, fmt.Errorf("%w: only the exponential rate rule can be fitted; remove stem.rate_rule from the parameters",
			errors.ErrUnsupported)
	case !slices.Contains(named.Models, string(s.Model)):
		return nil, fmt.Errorf("there is no model %q", s.Model)
	case !(s.Tolerance > 0):
		return nil, errors.New("the tolerance must be positive")
	case s.PairsOnly && data.Parts != nil:
		return nil, fmt.Errorf("%w: a fit of pairs only takes no parts", errors.ErrUnsupported)
	case data.Tree == nil:
		return nil, errors.New("the data have no tree")
	}
	p := &problem{Settings: s, data: data, progress: &progress{}}
	fixedLengths := slices.Contains(s.Fix, optim.LengthsName)
	if err := errors.Join(CheckFix(s.Model, s.Fix), params.Validate(), params.Cover(data.Parts), validate(data, fixedLengths)); err != nil {
		return nil, err
	}
	if !fixedLengths {
		p.reduction = unrooted.Reduce(data)
		p.data = p.reduction.Data
	}
	if err := engine.CheckSize(len(data.Tree.Nodes), len(data.Structure), 0); err != nil {
		return nil, err
	}
	p.layOut(params)
	if !p.engine.Has("stem") && !p.engine.Has("loop") {
		return nil, errors.New("the data have no columns")
	}
	if err := p.engine.Reserve(engine.Need{Solver: engine.PairMeanField{}, Fitting: true}); err != nil {
		return nil, err
	}
	p.chooseFree(fixedLengths)
	if data.Parts != nil {
		p.divide(params)
	}
	return p, nil
}

// layOut gives each part the helices of the model that it will have.
func (p *problem) layOut(params rnamodel.Params) {
	p.given = p.restrict(params.Of(""))
	for k, parts := range p.data.Parts.ByModel() {
		model := p.restrict(params.Of(parts[0].Name))
		if k == 0 { // which tells the unit, if a rate is fixed
			p.given = model
		}
		for _, part := range parts {
			p.given.Parts = append(p.given.Parts, rnamodel.PartParams{Name: part.Name, Rate: 1, Stem: &model.Stem})
		}
	}
	p.engine = engine.For(p.data, p.given, p.Threads)
}

func (p *problem) chooseFree(fixedLengths bool) {
	p.offsets = optim.NewOffsets(p.data, p.engine.Helices)
	p.sFree = !optim.Matches(optim.SName, p.Fix)
	p.free = slices.DeleteFunc(optim.Coordinates(string(p.Model), p.Fix), func(c optim.Coordinate) bool {
		return !p.engine.Has(c.Part()) || c.Name == optim.SName
	})
	p.pinScale(fixedLengths)
}

// validate asks for lengths only if they are fixed.
func validate(data *rnamodel.Data, fixedLengths bool) error {
	checked := *data
	if !fixedLengths {
		checked.Tree = &tree.Tree{Nodes: slices.Clone(data.Tree.Nodes)}
		for i := range checked.Tree.Nodes {
			checked.Tree.Nodes[i].Length, checked.Tree.Nodes[i].NoLength = 0, false
		}
	}
	return checked.Validate()
}

func (p *problem) stacks() int {
	return len(slices.Concat(p.engine.Helices...)) - len(p.engine.Helices)
}

func isLogistic(params rnamodel.Params) bool {
	return params.Stem.RateRule != rnamodel.Exponential ||
		slices.ContainsFunc(params.Parts, func(part rnamodel.PartParams) bool { return isLogistic(params.Of(part.Name)) })
}

// restrict returns a copy of the parameters without what the model lacks.
func (p *problem) restrict(params rnamodel.Params) rnamodel.Params {
	params = params.Clone()
	if p.Model == General {
		if params.Stem.JoinInserts == 0 && !optim.Matches(optim.JoinName, p.Fix) {
			params.Stem.JoinInserts = rfam.JoinInserts
		}
		return params
	}
	params.Stem.StateCost = rnamodel.StateCost{}
	params.Stem.LogFactor = rnamodel.LogFactor{}
	params.Stem.MismatchDouble = rnamodel.MismatchDouble{}
	if p.Model == Full {
		return params
	}
	for _, m := range []*rnamodel.Substitution{&params.Stem.Substitution, &params.Loop} {
		e := m.Exchange
		transitions, transversions := (e[1]+e[4])/2, (e[0]+e[2]+e[3]+e[5])/4
		m.Alpha = nil
		m.Exchange = rnamodel.HKY(transitions / transversions)
	}
	params.Stem.Double = rnamodel.Double{}
	params.Stem.PairCost = rnamodel.PairCost{Mismatch: params.Stem.PairCost.Mismatch}
	return params
}

// plainObjective has no prior on the parameters, and no penalty.
func (p *problem) plainObjective(stems engine.Stems, s *state) *optim.Objective {
	o := &optim.Objective{
		Space:  optim.Space{Free: p.free, Params: s.Params, Tree: s.Tree, Lengths: p.lengths},
		Engine: p.engine, Through: p.evaluate, Stems: stems, Tolerance: p.Tolerance, LengthPrior: s.LengthPrior,
	}
	if p.Progress != nil {
		o.Report = func(logLikelihood float64) { p.Progress(modelNames[stems], logLikelihood) }
	}
	return o
}

// objective returns one of the nested models, with the state's values for all that is not free.
func (p *problem) objective(stems engine.Stems, s *state) (*optim.Objective, error) {
	o := p.plainObjective(stems, s)
	o.RatePrior = p.ratePrior
	if stems == engine.Unpaired {
		o.Free = slices.DeleteFunc(slices.Clone(p.free), func(c optim.Coordinate) bool { return c.Sites > 1 })
	} else if p.engine.Has("stem") {
		o.MostWork = optim.UsualWork(s.Tree)
	}
	if p.Prior == NoPrior {
		return o, nil
	}
	learned := rfam.Learned()
	normal := learned.Pairs
	if stems == engine.Unpaired {
		normal = learned.Sites
	}
	var err error
	o.Prior, err = optim.NewPrior(o, normal, p.offsets)
	return o, err
}
