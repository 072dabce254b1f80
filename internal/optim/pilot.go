package optim

import (
	"context"

	"rnamf/internal/engine"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// BranchEvidence is what the data say of one length t, as if its likelihood were Poisson: t^Changes·exp(-Sites·t).
type BranchEvidence struct{ Changes, Sites float64 }

// Pilot is a rough fit of the lengths under one fixed model, in substitutions per site. It owes nothing to any
// given lengths, so neither does a fit that starts from it.
type Pilot struct {
	Tree     *tree.Tree
	Evidence []BranchEvidence // by branch, without the root
}

const (
	pilotSteps = 8
	// pilotChanges are added to each branch, which keeps its length where the slope says something.
	pilotChanges = 0.25
)

// Evaluator serves a request, as an engine does.
type Evaluator func(context.Context, engine.Request) (*engine.Evaluation, error)

// NewPilot takes steps of EM. With g for the slope of the log-likelihood in ln t,
//
//	t ← E[changes] / sites,  where E[changes] = g + sites·t
func NewPilot(ctx context.Context, evaluate Evaluator, shape *tree.Tree, sites int) (*Pilot, error) {
	request := engine.Request{Params: rnamodel.DefaultParams(), Tree: shape.Clone(), Stems: engine.Unpaired, Gradient: true}
	request.Params.Loop.Alpha = new(1.0)
	request.Params.Stem.Alpha = new(1.0)
	branches, exposure := request.Tree.Nodes[1:], float64(sites)
	for b := range branches {
		branches[b].Length = TypicalMeanLength
	}
	pilot := &Pilot{Tree: request.Tree, Evidence: make([]BranchEvidence, len(branches))}
	for range pilotSteps {
		e, err := evaluate(ctx, request)
		if err != nil {
			return nil, err
		}
		for b := range branches {
			length, slope := branches[b].Length, e.ByLogLength[b+1]
			pilot.Evidence[b] = poissonEvidence(length, slope, e.LengthInformation[b+1])
			branches[b].Length = (max(0, slope+exposure*length) + pilotChanges) / exposure
		}
	}
	return pilot, nil
}

// poissonEvidence matches the slope in ln t, which is Changes - Sites·t, and the sum of the sites' squared slopes,
// which is about Changes. It is not taken to point to over twice the length.
func poissonEvidence(length, slope, squaredSlopes float64) BranchEvidence {
	return BranchEvidence{Changes: squaredSlopes, Sites: max(squaredSlopes-slope, squaredSlopes/2) / length}
}
