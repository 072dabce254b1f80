package treesearch

import (
	"context"
	"slices"

	"rnamf/internal/engine"
	"rnamf/internal/optim"
	"rnamf/internal/rfam"
	"rnamf/meanfield"
	"rnamf/rnamodel"
)

// mostFitted is how many tips the parameters are fitted on. More would hardly change which tree is best.
const mostFitted = 100

// fitParams finds the posterior mode of the general model at s = 0, as fit does.
func fitParams(ctx context.Context, d *rnamodel.Data, threads int) (params rnamodel.Params, converged bool, err error) {
	if len(d.Tree.Tips()) > mostFitted {
		d = optim.Subsample(d, d.Tree, mostFitted)
	}
	e, learned := engine.New(d, rfam.JoinInserts, threads), rfam.Learned()
	pilot, err := optim.NewPilot(ctx, e.Evaluate, d.Tree, e.Sites())
	if err != nil {
		return params, false, err
	}
	hasPart := map[string]bool{"stem": len(e.Helices) > 0, "loop": len(e.Loops) > 0}
	free := slices.DeleteFunc(optim.Features(), func(c optim.Coordinate) bool {
		return !hasPart[c.Part()] || c.IsRate() && !hasPart["loop"] // one rate must stay, or the lengths would have no unit
	})
	lengths := &optim.Bounded{Range: optim.LengthRange}
	o := &optim.Objective{
		Space:  optim.Space{Free: free, Params: learned.Flat(d), Tree: pilot.Tree, Lengths: lengths},
		Engine: e, Stems: engine.Unstacked, Tolerance: meanfield.DefaultTolerance,
		LengthPrior: learned.Lengths.PriorFor(pilot.Evidence, 1),
	}
	for _, c := range free {
		c.MoveInside(&o.Params)
	}
	if o.Prior, err = optim.NewPrior(o, learned.Pairs, optim.NewOffsets(d, e.Helices)); err != nil {
		return params, false, err
	}
	best, err := o.At(ctx, o.Encode(o.Params))
	if err == nil {
		best, _, converged, err = o.Maximize(ctx, best)
	}
	if err != nil {
		return params, false, err
	}
	params, _ = e.PerSubstitution(o.ParamsAt(best.X))
	return params, converged, nil
}
