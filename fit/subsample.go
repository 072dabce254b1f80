package fit

import (
	"context"
	"errors"

	"rnamf/internal/engine"
	"rnamf/internal/optim"
	"rnamf/rnamodel"
)

// A family of more than largeFamily tips is first fitted on about subsampleTips of them, spread over the tree.
const (
	largeFamily   = 250
	subsampleTips = 100
)

// startFromSubsample returns better parameters to start from, and scales the objective's tree to suit them. A search
// on a large family needs many short steps to get near its optimum, which cost little on a sample.
func (p *problem) startFromSubsample(ctx context.Context, o *optim.Objective, params rnamodel.Params) (rnamodel.Params, error) {
	if len(o.Tree.Tips()) <= largeFamily {
		return params, nil
	}
	sample := optim.Subsample(p.data, o.Tree, subsampleTips)
	small := *o
	small.Engine = engine.New(sample, p.given.Stem.JoinInserts, p.Threads).Only(p.parts)
	small.Tree = sample.Tree
	small.Through = nil
	small.LengthPrior = nil // it is of the whole tree's branches
	small.Report = nil
	small.MostWork = 0
	best, err := small.At(ctx, small.Encode(params))
	if err == nil {
		best, _, _, err = small.Maximize(ctx, best)
	}
	if errors.Is(err, optim.ErrRefused) {
		return params, nil
	} else if err != nil {
		return params, err
	}
	scale := small.TreeAt(best.X).Length() / sample.Tree.Length()
	o.Tree = o.Tree.Clone()
	for i := range o.Tree.Nodes {
		o.Tree.Nodes[i].Length *= scale
	}
	return small.ParamsAt(best.X), nil
}
