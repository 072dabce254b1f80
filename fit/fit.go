// Package fit estimates parameters by raising the log-likelihood, or its mean-field bound: those of the RNA
// model with the branch lengths, and the rates of any CTBN.
package fit

import (
	"cmp"
	"context"

	"rnamf/branching"
	"rnamf/internal/search"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// Model names which parameters are free.
type Model string

// The models.
const (
	Full     Model = "full"      // all
	YuThorne Model = "yu-thorne" // HKY, s and the mismatch cost
)

// Settings tunes RNA. The zero value fits the full model and the branch lengths.
type Settings struct {
	Model     Model
	Fix       []string // parameters that keep their given values; see CheckFix
	Tolerance float64  // as in meanfield.Settings
	Seed      uint64   // of the simulations behind Result.Shrinkage
	Threads   int      // by default all processors; results do not depend on it
	// Progress, if set, is called after each evaluation.
	Progress func(model string, logLikelihood float64)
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
}

// AIC returns Akaike's criterion, without the branch lengths that all the models share.
// From a lower bound on the likelihood it is an upper bound.
func (e Estimate) AIC() float64 { return 2*float64(e.FreeParameters) - 2*e.LogLikelihood }

// Result is the fit of the largest model, and of those nested in it.
type Result struct {
	Estimate
	// Nested holds independent sites, pairs, and pairs with stacking, as far as the structure allows them.
	// In the first, Params.Stem.Substitution applies to each paired site on its own.
	Nested []Estimate
	// SInterval is a 95% interval for the true s, or nil if s was not estimated. It is the profile interval
	// of the bound divided by Shrinkage, and widened if need be to hold the estimate.
	SInterval *[2]float64
	// Shrinkage is about what share of the true s the bound's maximum recovers on data like these.
	Shrinkage float64
	// LengthUnit says in what unit the tree's lengths are.
	LengthUnit string
	Warnings   []string
}

// CheckFix reports whether each name picks out parameters of the model. A name is "lengths", or any run of
// the words in a path of params.json, such as "s", "alpha", "loop" or "stem.pair_cost.GU".
func CheckFix(model Model, names []string) error {
	return search.CheckFix(string(cmp.Or(model, Full)), names)
}

// RNA fits the model to a family. params gives the fixed values, and starts for the rest. The tree's lengths
// are starts too, in any unit, and may be missing, unless they are fixed.
func RNA(ctx context.Context, data *rnamodel.Data, params rnamodel.Params, settings Settings) (*Result, error) {
	p, err := newProblem(data, params, settings)
	if err != nil {
		return nil, err
	}
	current := p.firstState()
	for stages := p.stages(); current.Done < len(stages); current.Done++ {
		if err := stages[current.Done](ctx, current); err != nil {
			return nil, err
		}
	}
	return &current.Result, nil
}
