package fit

import (
	"context"
	"encoding/json"
	"fmt"

	"rnamf/internal/engine"
)

const checkpointKey = "fit"

// progress is a fit as a checkpoint keeps it: the state before the stage in hand, and what that stage has evaluated.
// An evaluation depends on nothing but its request, so taking those up again leads the stage down the same path.
type progress struct {
	State   json.RawMessage
	Journal []*engine.Evaluation // nil for one that failed

	replayed int
}

// resume returns the state that the checkpoint holds, or else the first.
func (p *problem) resume() (*state, error) {
	if p.Checkpoint == nil {
		return p.firstState(), nil
	}
	saved := p.Checkpoint.Load(checkpointKey)
	if saved == nil {
		first := p.firstState()
		return first, p.beginStage(first)
	}
	s := &state{}
	err := json.Unmarshal(saved, p.progress)
	if err == nil {
		err = json.Unmarshal(p.progress.State, s)
	}
	if err != nil {
		return nil, fmt.Errorf("the checkpoint cannot be read: %w", err)
	}
	return s, nil
}

func (p *problem) beginStage(s *state) (err error) {
	if p.Checkpoint == nil {
		return nil
	}
	*p.progress = progress{}
	if p.progress.State, err = json.Marshal(s); err != nil {
		return err
	}
	return p.save()
}

func (p *problem) save() error {
	data, err := json.Marshal(p.progress)
	if err != nil {
		return err
	}
	return p.Checkpoint.Save(checkpointKey, data)
}

// evaluate is the engine's Evaluate, by way of the journal.
func (p *problem) evaluate(ctx context.Context, request engine.Request) (*engine.Evaluation, error) {
	if p.Checkpoint == nil {
		return p.engine.Evaluate(ctx, request)
	}
	log := p.progress
	log.replayed++
	if log.replayed <= len(log.Journal) {
		if e := log.Journal[log.replayed-1]; e != nil {
			return e.Clone(), nil
		}
		return p.engine.Evaluate(ctx, request) // to fail as it did
	}
	e, err := p.engine.Evaluate(ctx, request)
	if err != nil || !e.IsFinite() {
		log.Journal = append(log.Journal, nil)
		return e, err
	}
	log.Journal = append(log.Journal, e.Clone())
	if p.Checkpoint.Due(checkpointKey) {
		err = p.save()
	}
	return e, err
}
