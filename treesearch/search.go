package treesearch

import (
	"context"
	"encoding/json"
	"fmt"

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
	NarrowedOn    []partials.Edge // the tree that chose the rate classes of the patterns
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
	model, onGrid *partials.Model    // with free lengths for results, and with rounded ones for the search itself
	narrowed      *partials.Patterns // without their unlikely rate classes
	climbers      team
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
	return &search{family: f, Settings: settings, climbers: make(team, threads)}, nil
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
	for done, last := 0, 0; done < s.Settings.Replicates; done += last {
		before, count := last, min(roundAfter(done), s.Settings.Replicates-done)
		steps = append(steps, step{func(ctx context.Context) error { return s.bootstrap(ctx, count, before) }, float64(count)})
		last = count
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
			return s.restore()
		}
	}
	return s.use(s.typical)
}

// restore makes again what follows from the state.
func (s *search) restore() error {
	err := s.use(s.Params)
	if err == nil && s.NarrowedOn != nil {
		s.narrow(s.NarrowedOn)
	}
	return err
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
	if err == nil {
		s.onGrid = s.model.OnGrid()
	}
	return err
}
