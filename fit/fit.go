// Package fit estimates parameters by raising the log-likelihood, or its mean-field bound: those of the RNA
// model with the branch lengths, and the rates of any CTBN.
package fit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"rnamf/branching"
	"rnamf/meanfield"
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

var stageNames = []string{independentSites: "independent sites", pairs: "pairs", stacking: "pairs with stacking"}

// fitter carries the estimates from each nested model to the next.
type fitter struct {
	objective
	given   rnamodel.Params
	movable []parameter // of all stages
	scale
	seed   uint64
	result Result
}

// RNA fits the model to a family. params gives the fixed values, and starts for the rest. The tree's lengths
// are starts too, in any unit, and may be missing, unless they are fixed.
func RNA(ctx context.Context, data *rnamodel.Data, params rnamodel.Params, settings Settings) (*Result, error) {
	f, err := newFitter(data, params, settings)
	if err != nil {
		return nil, err
	}
	if err := f.findScale(ctx); err != nil {
		return nil, err
	}
	if _, _, err := f.fitExact(ctx, independentSites); err != nil {
		return nil, err
	}
	if len(f.helices) > 0 {
		best, c, err := f.fitExact(ctx, pairs)
		if err != nil {
			return nil, err
		}
		if len(f.helices[0]) == 1 {
			f.warn("The structure has no stacked pairs, so s has no effect and is set to 0.")
		} else if err := f.fitStacking(ctx, best, c); err != nil {
			return nil, err
		}
	}
	f.result.Estimate = f.result.Nested[len(f.result.Nested)-1]
	f.review()
	return &f.result, nil
}

func newFitter(data *rnamodel.Data, params rnamodel.Params, s Settings) (*fitter, error) {
	s.Model, s.Tolerance = cmp.Or(s.Model, Full), cmp.Or(s.Tolerance, meanfield.DefaultTolerance)
	if s.Model != Full && s.Model != YuThorne || !(s.Tolerance > 0) {
		return nil, fmt.Errorf("there is no model %q, or the tolerance is negative", s.Model)
	}
	if data.Tree == nil {
		return nil, errors.New("the data have no tree")
	}
	fixedLengths := slices.Contains(s.Fix, lengthsName)
	start := &rnamodel.Data{Tree: data.Tree.Clone(), Rows: data.Rows, Structure: data.Structure}
	if !fixedLengths {
		fillLengths(start.Tree)
	}
	if err := errors.Join(CheckFix(s.Model, s.Fix), params.Validate(), start.Validate()); err != nil {
		return nil, err
	}
	f := &fitter{given: cloneParams(params), seed: s.Seed, result: Result{Shrinkage: 1}}
	if s.Model == YuThorne {
		restrictToYuThorne(&f.given)
	}
	f.objective = objective{likelihood: newLikelihood(start, s.Tolerance, s.Threads), params: cloneParams(f.given), tree: start.Tree}
	f.report = func(st stage, value float64) {
		if s.Progress != nil {
			s.Progress(stageNames[st], value)
		}
	}
	for _, p := range allParameters(s.Model) {
		if f.hasPart(p.part) && !slices.ContainsFunc(s.Fix, p.matches) {
			p.set(&f.params, min(p.plausible[1], max(p.plausible[0], p.get(&f.params))))
			f.movable = append(f.movable, p)
		}
	}
	f.params.Stem.S = 0
	f.pinScale(fixedLengths)
	return f, nil
}

func (f *fitter) hasPart(p part) bool {
	return len([][][]int{loops: f.loopSites, stems: f.stemSites}[p]) > 0
}

func (f *fitter) enter(s stage) {
	f.stage, f.free = s, slices.DeleteFunc(slices.Clone(f.movable), func(p parameter) bool { return p.from > s })
}

func (f *fitter) fitExact(ctx context.Context, s stage) (*point, *curvature, error) {
	f.enter(s)
	for _, p := range f.free { // one that ended on a limit could not leave it
		share := min(0.9, max(0.1, p.share(p.get(&f.params))))
		p.set(&f.params, p.value(math.Asin(math.Sqrt(share))))
	}
	start, err := f.at(ctx, f.encode())
	if err != nil {
		return nil, nil, err
	}
	best, c, converged, err := f.maximize(ctx, start, nil)
	if err != nil {
		return nil, nil, err
	}
	f.accept(best, branching.Exact, converged)
	return best, c, nil
}

// accept makes a point the current estimate, and adds it to the table.
func (f *fitter) accept(best *point, kind branching.LikelihoodKind, converged bool) {
	f.params, f.tree = f.decodeParams(best.x), f.decodeTree(best.x)
	e := Estimate{stageNames[f.stage], cloneParams(f.params), f.tree.Clone(), best.value, kind, len(f.free), converged}
	f.standardize(&e)
	f.result.Nested = append(f.result.Nested, e)
}

func (f *fitter) warn(format string, args ...any) {
	f.result.Warnings = append(f.result.Warnings, fmt.Sprintf(format, args...))
}

// review says what makes the estimates doubtful.
func (f *fitter) review() {
	for _, p := range f.free {
		if share := p.share(p.get(&f.params)); share < 0.02 || share > 0.98 {
			f.warn("%s is on a limit of its range (%g to %g), so the data do not pin it down.", p.name, p.low, p.high)
		}
	}
	unknowns := len(f.free)
	if f.lengths != nil {
		unknowns += len(f.tree.Nodes) - 1
		if n := len(slices.DeleteFunc(slices.Clone(f.tree.Nodes[1:]), func(n tree.Node) bool { return n.Length < 0.95*f.lengths.high })); n > 0 {
			f.warn("%d branch lengths are on their upper limit: their sequences look unrelated to the rest.", n)
		}
	}
	if patterns := len(f.loopSites) + len(f.stemSites); patterns < unknowns {
		f.warn("The data are few: %d distinct columns for %d unknowns. Trust single estimates little, or fix some.", patterns, unknowns)
	}
	for _, e := range f.result.Nested {
		if !e.Converged {
			f.warn("The fit of %q did not converge.", e.Name)
		}
	}
}
