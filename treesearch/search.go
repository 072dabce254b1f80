package treesearch

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"rnamf/internal/numeric/memory"
	"rnamf/internal/numeric/parallel"
	"rnamf/internal/solver/partials"
	"rnamf/internal/solver/plan"
	"rnamf/rnamodel"
)

// state is all that one step of a search hands to the next. It is plain data, which survives a trip through JSON.
type state struct {
	Steps         int // that are done
	Params        rnamodel.Params
	IsUnsettled   bool // the fit of Params did not converge
	Prior         partials.Prior
	Best          []partials.Edge
	Score         float64         // of Best
	Supported     []partials.Edge // the tree with the best supported splits
	Replicates    [][]partials.Edge
	Unconstrained []partials.Edge // the best tree without the constraint
}

type search struct {
	*family
	Settings
	state
	model    *partials.Model
	climbers []climber // by thread
}

func newSearch(f *family, settings Settings) (*search, error) {
	const mend = "ask for fewer replicates, leave out some sequences, or build the tree with a tool for large alignments"
	const eachTaxon = 400 // bytes for its two edges in one replicate, with their copies in a checkpoint
	bytes := f.patterns.Bytes()
	if err := plan.CheckMemory(bytes+eachTaxon*float64(len(f.rows))*float64(settings.Replicates), mend); err != nil {
		return nil, err
	}
	// Each thread has a tree's partials to itself, and together they get half of what memory there is.
	threads := min(parallel.Threads(settings.Threads), max(1, int(float64(memory.Available())/2/bytes)))
	return &search{family: f, Settings: settings, climbers: make([]climber, threads)}, nil
}

// step is a part of the work, with its rough share of the time.
type step struct {
	run  func(context.Context) error
	cost float64
}

func (s *search) steps() []step {
	if len(s.rows) == 1 {
		return nil
	}
	steps := []step{{s.begin, 10}, {s.refit, 15}}
	if s.mostlyPlaces() {
		steps = []step{{s.beginPlacing, 80}}
	}
	if len(s.rows) < 4 {
		return steps
	}
	if len(s.rows) <= mostShaken {
		steps = append(steps, step{s.ratchet, 30})
	}
	if s.constraint != nil && len(s.constraint.isForced) > 0 {
		steps = append(steps, step{s.release, 40})
	}
	const replicatesEachStep = 2 * chains
	for first := 0; first < s.Settings.Replicates; first += replicatesEachStep {
		count := min(replicatesEachStep, s.Settings.Replicates-first)
		steps = append(steps, step{func(ctx context.Context) error { return s.bootstrap(ctx, count) }, float64(count)})
	}
	return append(steps, step{s.conclude, 8})
}

const checkpointKey = "tree"

func (s *search) run(ctx context.Context) error {
	if err := s.resume(); err != nil {
		return err
	}
	steps, total, done := s.steps(), 0.0, 0.0
	for _, next := range steps {
		total += next.cost
	}
	for k, next := range steps {
		if k == s.Steps {
			if err := next.run(ctx); err != nil {
				return err
			}
			s.Steps++
			if err := s.save(s.Steps == len(steps)); err != nil {
				return err
			}
		}
		done += next.cost
		if s.Progress != nil {
			s.Progress(done / total)
		}
	}
	return nil
}

func (s *search) resume() error {
	if s.Checkpoint != nil {
		if saved := s.Checkpoint.Load(checkpointKey); saved != nil {
			if err := json.Unmarshal(saved, &s.state); err != nil {
				return fmt.Errorf("the checkpoint cannot be read: %w", err)
			}
			return s.use(s.Params)
		}
	}
	return s.use(s.typical)
}

// save always keeps the last state, since a fit may follow and be stopped in its turn.
func (s *search) save(isLast bool) error {
	if s.Checkpoint == nil || !isLast && !s.Checkpoint.Due(checkpointKey) {
		return nil
	}
	data, err := json.Marshal(s.state)
	if err != nil {
		return err
	}
	return s.Checkpoint.Save(checkpointKey, data)
}

func (s *search) use(params rnamodel.Params) (err error) {
	s.Params = params
	s.model, err = partials.NewModel(params.ByPart(s.parts)...)
	return err
}

func (s *search) result(ctx context.Context) (*Result, error) {
	r := &Result{
		Params: s.Params, Converged: !s.IsUnsettled, Distinct: len(s.rows), family: s.family, replicates: s.state.Replicates,
	}
	for _, sequence := range s.alignment.Sequences {
		if s.census.IsFragment(sequence.Bases) {
			r.Fragments = append(r.Fragments, sequence.Name)
		}
	}
	if len(s.rows) == 1 {
		r.Estimate = Estimate{Tree: s.treeOf(nil, nil), LogLikelihood: s.logLikelihoodOfOne()}
		r.Likeliest = r.Estimate
		return r, s.addConstraint(ctx, r, nil)
	}
	estimate := func(edges []partials.Edge) Estimate {
		c := &s.climbers[0]
		s.start(c, s.patterns, edges)
		score := c.polish()
		shares := sharesOf(c.Edges, s.state.Replicates, s.fragments())
		return Estimate{Tree: s.treeOf(c.Edges, shares), LogLikelihood: score - c.LogPrior()}
	}
	r.Likeliest = estimate(s.Best)
	r.Estimate = r.Likeliest
	if s.Supported != nil {
		r.Estimate = estimate(s.Supported)
	}
	return r, s.addConstraint(ctx, r, s.climbers[0].Edges)
}

// addConstraint takes the edges of the estimate.
func (s *search) addConstraint(ctx context.Context, r *Result, edges []partials.Edge) (err error) {
	if s.constraint == nil {
		return nil
	}
	r.Cost = s.cost()
	r.MostlyPlaced = s.mostlyPlaces()
	if s.hasPlacements() {
		r.Placements, err = s.placements(ctx, edges)
	}
	return err
}

// logLikelihoodOfOne pairs the only taxon with one of which nothing is known.
func (s *search) logLikelihoodOfOne() float64 {
	unknown := slices.Repeat([]byte{'N'}, len(s.structure))
	c := &s.climbers[0]
	patterns := partials.NewPatterns([][]byte{s.rows[0], unknown}, s.units...)
	c.Reset(s.model, patterns, partials.Prior{}, []partials.Edge{{Ends: [2]int{0, 1}}})
	return c.Score(0)
}
