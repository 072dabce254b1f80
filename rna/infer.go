// Package rna infers the history of a whole RNA family, helix by helix and loop site by loop site,
// checks mean field against Gibbs sampling, and simulates families.
package rna

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"rnamf/branching"
	"rnamf/exact"
	"rnamf/gibbs"
	"rnamf/internal/engine"
	"rnamf/internal/numeric/parallel"
	"rnamf/meanfield"
	"rnamf/rnamodel"
)

// Method is a way to find the posterior.
type Method string

// The methods.
const (
	MeanField Method = "meanfield"
	Gibbs     Method = "gibbs"
	Exact     Method = "exact"
)

// Unit is what mean field takes as a component.
type Unit string

// The units.
const (
	PairUnit       Unit = "pair"
	NucleotideUnit Unit = "nucleotide"
)

// DefaultPoints is the default of Settings.Points.
const DefaultPoints = 5

// Settings tunes Infer. The zero value is mean field on pairs.
type Settings struct {
	Method  Method
	Unit    Unit
	Seed    uint64
	Threads int  // by default all processors; results do not depend on it
	Points  int  // evenly spaced positions on a branch, its ends included, at which marginals are kept; odd
	Full    bool // keep them even where a site stays all but certain

	EndGapsAreDeletions bool // as in indel.Settings

	// For mean field, as in meanfield.Settings.
	Tolerance           float64
	MaxSweeps, Restarts int

	// Refine asks for an estimate of the true log-likelihood, with any method.
	Refine bool

	// For Gibbs, as in gibbs.Settings.
	Samples, Chains, BurnIn int
	StartFromMeanField      bool // start every other chain from a draw of the mean-field posterior
	Checkpoint              branching.Checkpoint
	mostSamples             int

	// Draws is the number of whole histories to draw from the posterior of mean field or Gibbs.
	Draws int

	// Progress, if set, is called with the share of the work that is done. Calls do not overlap.
	Progress func(done float64)
}

func (s *Settings) complete() error {
	s.Method = cmp.Or(s.Method, MeanField)
	s.Unit = cmp.Or(s.Unit, PairUnit)
	s.Points = cmp.Or(s.Points, DefaultPoints)
	s.Tolerance = cmp.Or(s.Tolerance, meanfield.DefaultTolerance)
	s.Threads = parallel.Threads(s.Threads)
	switch {
	case !slices.Contains([]Method{MeanField, Gibbs, Exact}, s.Method):
		return fmt.Errorf("there is no method %q", s.Method)
	case s.Unit != PairUnit && s.Unit != NucleotideUnit:
		return fmt.Errorf("there is no unit %q", s.Unit)
	case s.Points < 3 || s.Points%2 == 0:
		return errors.New("the number of points on a branch must be odd and at least 3")
	case !(s.Tolerance > 0) || s.MaxSweeps < 0 || s.Restarts < 0 || s.Draws < 0:
		return errors.New("settings must not be negative")
	}
	if s.Method == Exact {
		s.Draws = 0
	}
	return nil
}

// prepare checks all that can be known before the work starts. copies is how many results will be held at once.
func (s *Settings) prepare(data *rnamodel.Data, params rnamodel.Params, copies float64) (*engine.Engine, error) {
	if err := errors.Join(s.complete(), data.Validate(), params.Validate(), params.Cover(data.Parts)); err != nil {
		return nil, err
	}
	if err := engine.CheckSize(len(data.Tree.Nodes), len(data.Structure), s.Draws); err != nil {
		return nil, err
	}
	family, models := engine.For(data, params, s.Threads), params.ByPart(data.Parts)
	for k, model := range models {
		helices := family.Helices
		if family.Parts != nil {
			helices = family.Parts[k].Helices
		}
		if err := s.refuse(helices, model.Stem); err != nil {
			return nil, err
		}
	}
	return family, family.Reserve(s.need(data, fastestOf(models), copies))
}

// Check reports at once whether Infer would refuse the work, for its settings or its size.
func Check(data *rnamodel.Data, params rnamodel.Params, settings Settings) error {
	_, err := settings.prepare(data, params, 1)
	return err
}

// Infer finds what happened along every branch.
func Infer(ctx context.Context, data *rnamodel.Data, params rnamodel.Params, settings Settings) (*Result, error) {
	family, err := settings.prepare(data, params, 1)
	if err != nil {
		return nil, err
	}
	result := newResult(data, params, family.Helices, settings)
	if err := result.inferGaps(ctx, settings); err != nil {
		return nil, err
	}
	observer := &collector{Result: result, full: settings.Full, moves: possibleMoves(params.ByPart(data.Parts))}
	for _, column := range family.Empty {
		observer.emptySite(column)
	}
	evaluation, err := family.Evaluate(ctx, engine.Request{
		Params: params, Tree: data.Tree, Solver: settings.solver(), Progress: settings.Progress,
		Observer: observer, Positions: result.Positions[1 : settings.Points-1],
	})
	if err != nil {
		return nil, err
	}
	result.conclude(evaluation)
	if !settings.Refine {
		return result, nil
	}
	if settings.Method == Gibbs || settings.Unit == NucleotideUnit { // the estimate builds on the bound of pairs
		settings.Method = MeanField
		settings.Unit = PairUnit
		settings.Draws = 0
		request := engine.Request{Params: params, Tree: data.Tree, Solver: settings.solver()}
		if evaluation, err = family.Evaluate(ctx, request); err != nil {
			return nil, err
		}
	}
	result.setEstimates(evaluation)
	return result, nil
}

// refuse checks up front what a method cannot do.
func (s *Settings) refuse(helices []rnamodel.Helix, stem rnamodel.Stem) error {
	if s.Unit == NucleotideUnit {
		if _, err := stem.NucleotideNetwork(1); err != nil {
			return err
		}
	}
	if s.Refine && s.Method != Exact && stem.RateRule == rnamodel.Logistic {
		return fmt.Errorf("%w: the likelihood can be refined only under the exponential rate rule", errors.ErrUnsupported)
	}
	if s.Method != Exact || stem.S == 0 {
		return nil
	}
	for _, h := range helices {
		if err := exact.Check(stem.PairNetwork(len(h))); err != nil {
			return fmt.Errorf("%v has %d pairs, but at most 4 can be solved exactly (3 with rate classes): %w", h, len(h), err)
		}
	}
	return nil
}

func (s *Settings) solver() engine.HelixSolver {
	field := engine.MeanField{Tolerance: s.Tolerance, MaxSweeps: s.MaxSweeps, Restarts: s.Restarts, Seed: s.Seed, Draws: s.Draws}
	switch {
	case s.Method == Exact:
		return engine.Exact{}
	case s.Method == Gibbs:
		sampler := engine.Gibbs{Settings: gibbs.Settings{
			Samples: s.Samples, MostSamples: s.mostSamples, Chains: s.Chains, BurnIn: s.BurnIn, Draws: s.Draws,
			Seed: s.Seed, Threads: s.Threads, Intervals: s.Points - 1, Checkpoint: s.Checkpoint,
		}}
		if s.StartFromMeanField {
			sampler.From = &field
		}
		return sampler
	case s.Unit == NucleotideUnit:
		return engine.NucleotideMeanField(field)
	}
	return engine.PairMeanField{MeanField: field, Refine: s.Refine}
}
