package gibbs

import (
	"bytes"
	"cmp"
	"encoding/gob"
	"errors"
	"fmt"
	"slices"
)

const checkpointKey = "gibbs"

// snapshot is all that a sampler needs in order to go on, but for the tallies' cells. Those follow it component by
// component, which keeps the encoder's own buffer small.
type snapshot struct {
	Stage  stage
	Chains []chainState
}

// pieces gathers what is written without copying it again as it grows.
type pieces [][]byte

func (p *pieces) Write(data []byte) (int, error) {
	*p = append(*p, slices.Clone(data))
	return len(data), nil
}

func (s *sampler) save() error {
	if s.Checkpoint == nil || !s.Checkpoint.Due(checkpointKey) {
		return nil
	}
	now := snapshot{Stage: s.stage}
	for _, c := range s.chains {
		state, withoutCells := c.chainState, *c.Tally
		withoutCells.Cells = nil
		state.Tally = &withoutCells
		now.Chains = append(now.Chains, state)
	}
	var data pieces
	encoder := gob.NewEncoder(&data)
	err := encoder.Encode(now)
	for _, c := range s.chains {
		for _, cells := range c.Tally.Cells {
			err = cmp.Or(err, encoder.Encode(cells))
		}
	}
	if err != nil {
		return err
	}
	return s.Checkpoint.Save(checkpointKey, slices.Concat(data...))
}

// resume takes up a saved state, and reports whether there was one.
func (s *sampler) resume() (bool, error) {
	if s.Checkpoint == nil {
		return false, nil
	}
	data := s.Checkpoint.Load(checkpointKey)
	if data == nil {
		return false, nil
	}
	var saved snapshot
	decoder := gob.NewDecoder(bytes.NewReader(data))
	if err := decoder.Decode(&saved); err != nil || len(saved.Chains) != len(s.chains) {
		return false, errors.Join(errors.New("gibbs: the checkpoint is not that of this run"), err)
	}
	s.stage = saved.Stage
	for i, c := range s.chains {
		cells := c.Tally.Cells
		for component := range cells {
			if err := decoder.Decode(&cells[component]); err != nil {
				return false, fmt.Errorf("gibbs: the checkpoint is not that of this run: %w", err)
			}
		}
		c.restore(saved.Chains[i])
		c.Tally.Cells = cells
	}
	return true, nil
}
