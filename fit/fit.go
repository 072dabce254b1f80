// Package fit estimates parameters by raising the log-likelihood, or its mean-field bound: those of the RNA
// model with the branch lengths, and the rates of any CTBN.
package fit

import (
	"cmp"
	"context"

	"rnamf/branching"
	"rnamf/internal/model/named"
	"rnamf/internal/optim"
	"rnamf/internal/rfam"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// Model names which parameters are free.
type Model string

// The models.
const (
	General  Model = named.General  // all; the parameters take the best estimate of s
	Full     Model = named.Full     // those of version 1 of params.json; s maximises the bound
	YuThorne Model = named.YuThorne // HKY, s and the mismatch cost; s maximises the bound
)

// Prior names what a fit believes before it sees the data.
type Prior string

// The priors.
const (
	RfamPrior Prior = "rfam" // parameters and branch lengths vary as they do among Rfam's families
	NoPrior   Prior = "none" // maximum likelihood
)

// Settings tunes RNA. The zero value fits the full model and the branch lengths, with no prior.
// General serves most families better, and is the default of the rnamf command and of package pipeline.
type Settings struct {
	Model Model
	Prior Prior // by default RfamPrior for General, and otherwise NoPrior
	// Fix names what keeps its given value; see CheckFix. General joins helices across inserts even if the given
	// JoinInserts is 0, unless that is fixed.
	Fix []string
	// PairsOnly fits just the model of pairs without stacking, and starts it from the given parameters. If those are near,
	// it gives about the same lengths in a small part of the time. It does not take parts.
	PairsOnly bool

	Tolerance float64 // as in meanfield.Settings
	Seed      uint64  // has no effect, since a fit makes no random choice
	Threads   int     // by default all processors; results do not depend on it
	// Progress, if set, is called after each evaluation.
	Progress func(model string, logLikelihood float64)
	// Checkpoint, if set, lets a fit that was stopped go on from near where it was, with the same result.
	Checkpoint branching.Checkpoint
}

// Estimate is one fitted model.
type Estimate struct {
	Name           string
	Params         rnamodel.Params
	Tree           *tree.Tree
	LogLikelihood  float64
	Kind           branching.LikelihoodKind
	FreeParameters int // branch lengths are not counted
	Converged      bool
	Refined        float64 // an estimate of the true log-likelihood; LogLikelihood itself where that is exact
	// LogPrior is the log-density of the lengths and of all parameters but s, less any penalty on fast rates.
	// It compares only between the two models with pairs.
	LogPrior float64
}

// AIC returns Akaike's criterion, without the branch lengths that all the models share.
// From a lower bound on the likelihood it is an upper bound. Under a prior it compares with no other tool's.
func (e Estimate) AIC() float64 { return 2*float64(e.FreeParameters) - 2*e.LogLikelihood }

// Result is the fit of the largest model, and of the smaller ones.
type Result struct {
	Estimate
	// Nested holds independent sites, pairs, and pairs with stacking, as far as the structure allows them.
	// In the first, Params.Stem.Substitution applies to each paired site on its own.
	Nested []Estimate
	// SEstimate is the best estimate of s, from the refined likelihood and any prior.
	SEstimate float64
	// SInterval is a 95% interval for s, or nil if s was not estimated. It comes from the profile of the refined
	// likelihood, with no prior on s, so an estimate that the prior has moved may lie outside it.
	SInterval *[2]float64
	// Shrinkage is the s of Params over SEstimate, or 1 if either is 0.
	Shrinkage float64
	// StackingStatistic is twice what that profile gains from s = 0 to its top, or to the fixed s.
	// The profile is of Refined plus LogPrior.
	StackingStatistic float64
	Model             Model
	Prior             Prior
	// LengthUnit says in what unit the tree's lengths are.
	LengthUnit string
	Warnings   []string
	// Groups has the fit of each model, if the data have parts. That with most stacks comes first, and is the one that the
	// fields on s above are about.
	Groups []Group
}

// StackingMatters reports whether the data reject s = 0. Without stacking that happens about once in 40 families.
// It is false if s was fixed, since there is then no test.
func (r *Result) StackingMatters() bool {
	return r.SInterval != nil && r.StackingStatistic > 2*optim.ProfileDrop
}

// RfamParams returns the parameters of a typical Rfam family with the data's base composition, for branch lengths
// in substitutions per site. It needs only the structure, and whatever rows there are.
func RfamParams(data *rnamodel.Data) rnamodel.Params { return rfam.Learned().Typical(data) }

// CheckFix reports whether each name picks out parameters of the model. A name is "lengths", or any run of
// the words in a path of params.json, such as "s", "alpha", "loop" or "stem.pair_cost.GU".
func CheckFix(model Model, names []string) error {
	return optim.CheckFix(string(cmp.Or(model, Full)), names)
}

// Check reports at once whether RNA would refuse the work, for its settings or its size.
func Check(data *rnamodel.Data, params rnamodel.Params, settings Settings) error {
	_, err := newProblem(data, params, settings)
	return err
}

// RNA fits the model to a family. params gives the fixed values, and starts for the rest. Unless the
// tree's lengths are fixed, they only place the root on its branch, and may be missing.
//
// If the data have parts, each gets its own rate and parameters, unless it shares a Model. One without pairs gets no prior.
//
// The data keep their old lengths: infer on the result's Tree, or let package pipeline do both.
func RNA(ctx context.Context, data *rnamodel.Data, params rnamodel.Params, settings Settings) (*Result, error) {
	p, err := newProblem(data, params, settings)
	if err != nil {
		return nil, err
	}
	current, err := p.resume()
	if err != nil {
		return nil, err
	}
	for stages := p.stages(); current.Done < len(stages); {
		if err := stages[current.Done](ctx, current); err != nil {
			return nil, err
		}
		current.Done++
		if err := p.beginStage(current); err != nil {
			return nil, err
		}
	}
	return &current.Result, nil
}
