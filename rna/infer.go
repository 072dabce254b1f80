// Package rna infers the history of a whole RNA family, helix by helix and loop site by loop site,
// checks mean field against Gibbs sampling, and simulates families.
package rna

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"rnamf/branching"
	"rnamf/exact"
	"rnamf/internal/numeric/parallel"
	"rnamf/internal/solver/sites"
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

// maxCells bounds nodes times columns. docs/inputs.md gives the memory that each takes.
const maxCells = 2e8

// Settings tunes Infer. The zero value is mean field on pairs.
type Settings struct {
	Method  Method
	Unit    Unit
	Seed    uint64
	Threads int  // by default all processors; results do not depend on it
	Points  int  // evenly spaced positions on a branch, its ends included, at which marginals are kept; odd
	Full    bool // keep them even where a site stays all but certain

	// For mean field, as in meanfield.Settings.
	Tolerance           float64
	MaxSweeps, Restarts int

	// For Gibbs, as in gibbs.Settings.
	Samples, Chains, BurnIn, Draws int
	StartFromMeanField             bool // start every other chain from the mean-field posterior

	// Progress, if set, is called with the share of the work that is done. Calls do not overlap.
	Progress func(done float64)
}

func (s *Settings) complete() error {
	s.Method, s.Unit, s.Points = cmp.Or(s.Method, MeanField), cmp.Or(s.Unit, PairUnit), cmp.Or(s.Points, DefaultPoints)
	s.Tolerance, s.Threads = cmp.Or(s.Tolerance, meanfield.DefaultTolerance), parallel.Threads(s.Threads)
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
	if s.Method != Gibbs {
		s.Draws = 0
	}
	return nil
}

// run is one call of Infer.
type run struct {
	Settings
	result  *Result
	workers []worker
	shared

	progress sync.Mutex
	done     float64 // sites
}

// job is a helix, or loop sites whose columns are the same.
type job struct {
	helix int // -1 for loop sites
	sites []int
}

// Infer finds what happened along every branch.
func Infer(ctx context.Context, data *rnamodel.Data, params rnamodel.Params, settings Settings) (*Result, error) {
	if err := errors.Join(settings.complete(), data.Validate(), params.Validate()); err != nil {
		return nil, err
	}
	if err := checkSize(len(data.Tree.Nodes), len(data.Structure), settings.Draws); err != nil {
		return nil, err
	}
	r := &run{Settings: settings, result: newResult(data, params, settings), workers: make([]worker, settings.Threads)}
	if err := r.prepare(); err != nil {
		return nil, err
	}
	jobs := r.jobs()
	err := parallel.Each(ctx, r.Threads, len(jobs), func(ctx context.Context, w, j int) error {
		if jobs[j].helix < 0 {
			return r.solveLoop(ctx, &r.workers[w], jobs[j].sites)
		}
		if err := r.solveHelix(ctx, &r.workers[w], jobs[j].helix); err != nil {
			return fmt.Errorf("%v: %w", r.result.Helices[jobs[j].helix].Helix, err)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	r.result.total()
	return r.result, nil
}

func checkSize(nodes, columns, draws int) error {
	if float64(nodes)*float64(columns)*(1+float64(draws)/30) > maxCells {
		return fmt.Errorf("%w: %d nodes times %d columns (and any draws) are over the limit of %.0f million; prune the tree or split the alignment",
			branching.ErrTooLarge, nodes, columns, maxCells/1e6)
	}
	return nil
}

// refuse checks up front what a method cannot do.
func (r *run) refuse() error {
	stem := r.result.Params.Stem
	for _, h := range r.result.Helices {
		if r.Method == Exact && stem.S != 0 {
			if err := exact.Check(stem.PairNetwork(len(h.Helix))); err != nil {
				return fmt.Errorf("%v has %d pairs, but at most 4 can be solved exactly (3 with rate classes): %w", h.Helix, len(h.Helix), err)
			}
		}
	}
	if r.Unit == NucleotideUnit {
		_, err := stem.NucleotideNetwork(1)
		return err
	}
	return nil
}

// jobs puts long helices first, so that the threads finish together.
func (r *run) jobs() []job {
	var jobs []job
	for i := range r.result.Helices {
		jobs = append(jobs, job{helix: i})
	}
	slices.SortStableFunc(jobs, func(a, b job) int {
		return len(r.result.Helices[b.helix].Helix) - len(r.result.Helices[a.helix].Helix)
	})
	loops := r.result.Data.Structure.Loops()
	if r.Method == Gibbs { // draws of identical sites must still be independent
		for i := range loops {
			jobs = append(jobs, job{-1, loops[i : i+1]})
		}
		return jobs
	}
	for _, same := range sites.Patterns(r.result.Data, loops, 1) {
		jobs = append(jobs, job{-1, same})
	}
	return jobs
}

func (r *run) advance(sites float64) {
	if r.Progress != nil {
		r.progress.Lock()
		defer r.progress.Unlock()
		r.done += sites
		r.Progress(min(1, r.done/r.work))
	}
}
