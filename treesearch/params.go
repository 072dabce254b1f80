package treesearch

import (
	"context"
	"slices"

	"rnamf/internal/engine"
	"rnamf/internal/model/named"
	"rnamf/internal/optim"
	"rnamf/internal/rfam"
	"rnamf/internal/solver/partials"
	"rnamf/meanfield"
	"rnamf/rnamodel"
)

// mostFitted is how many tips the parameters are fitted on. More would hardly change which tree is best.
const mostFitted = 100

// fitOn takes up the posterior mode of the general model at s = 0 on a tree, as fit finds it.
func (s *search) fitOn(ctx context.Context, edges []partials.Edge) error {
	if s.parts != nil {
		return s.fitPartsOn(ctx, edges)
	}
	params, converged, err := fitWhole(ctx, s.sampleOn(edges), s.Threads)
	if err != nil {
		return err
	}
	s.IsUnsettled = !converged
	return s.use(params)
}

func (s *search) sampleOn(edges []partials.Edge) *rnamodel.Data {
	d := s.on(edges)
	if len(s.rows) > mostFitted {
		return optim.Subsample(d, d.Tree, mostFitted)
	}
	return d
}

func fitWhole(ctx context.Context, d *rnamodel.Data, threads int) (params rnamodel.Params, converged bool, err error) {
	e, learned := engine.New(d, rfam.JoinInserts, threads), rfam.Learned()
	pilot, err := optim.NewPilot(ctx, e.Evaluate, d.Tree, e.Sites())
	if err != nil {
		return params, false, err
	}
	free := slices.DeleteFunc(optim.Features(), func(c optim.Coordinate) bool {
		return !e.Has(c.Part()) || c.IsRate() && len(e.Loops) == 0 // one rate must stay, or the lengths would have no unit
	})
	lengths := &optim.Bounded{Range: optim.LengthRange}
	o := &optim.Objective{
		Space:  optim.Space{Free: free, Params: learned.Flat(d), Tree: pilot.Tree, Lengths: lengths},
		Engine: e, Stems: engine.Unstacked, Tolerance: meanfield.DefaultTolerance,
		LengthPrior: learned.Lengths.PriorFor(pilot.Evidence, 1),
	}
	params, converged, err = findMode(ctx, o, d, true)
	if err == nil {
		params, _ = e.PerSubstitution(params)
	}
	return params, converged, err
}

func findMode(
	ctx context.Context, o *optim.Objective, d *rnamodel.Data, hasPrior bool,
) (params rnamodel.Params, converged bool, err error) {
	for _, c := range o.Free {
		c.MoveInside(&o.Params)
	}
	if hasPrior {
		o.Prior, err = optim.NewPrior(o, rfam.Learned().Pairs, optim.NewOffsets(d, o.Engine.Helices))
	}
	if err != nil {
		return params, false, err
	}
	best, err := o.At(ctx, o.Encode(o.Params))
	if err == nil {
		best, _, converged, err = o.Maximize(ctx, best)
	}
	if err != nil {
		return params, false, err
	}
	return o.ParamsAt(best.X), converged, nil
}

// fitPartsOn takes turns between the lengths and the models. A third round would hardly change which tree is best.
func (s *search) fitPartsOn(ctx context.Context, edges []partials.Edge) error {
	const rounds = 2
	c := &s.climbers[0]
	for range rounds {
		c.start(s.onGrid, s.patterns, priorFor(edges), edges)
		c.FitAll(lengthTolerance)
		edges = c.Edges
		params, converged, err := fitModels(ctx, s.sampleOn(edges), s.Params, s.Threads)
		if err != nil {
			return err
		}
		s.IsUnsettled = !converged
		if err := s.use(params); err != nil {
			return err
		}
	}
	return nil
}

// fitModels keeps the lengths as they are. A model without pairs gets no prior.
func fitModels(ctx context.Context, d *rnamodel.Data, start rnamodel.Params, threads int) (rnamodel.Params, bool, error) {
	whole, modelOf, allConverged := engine.New(d, rfam.JoinInserts, threads), map[string]rnamodel.Params{}, true
	for _, parts := range d.Parts.ByModel() {
		e := whole.Only(parts)
		free := slices.DeleteFunc(optim.Coordinates(named.General, []string{optim.SName}), func(c optim.Coordinate) bool {
			return !e.Has(c.Part())
		})
		space := optim.Space{
			Free: append(free, optim.PartRates(e)...), Params: optim.Shared(start.Of(parts[0].Name).Clone(), e), Tree: d.Tree,
		}
		o := &optim.Objective{Space: space, Engine: e, Stems: engine.Unstacked, RatePrior: &optim.RatePrior{Usual: 1}}
		model, converged, err := findMode(ctx, o, d, len(e.Helices) > 0)
		if err != nil {
			return start, false, err
		}
		allConverged = allConverged && converged
		for _, part := range parts {
			modelOf[part.Name] = model
		}
	}
	params, _ := whole.PerSubstitution(whole.Gather(func(part string) rnamodel.Params { return modelOf[part].Of(part) }))
	return params, allConverged, nil
}
