package gibbs

import (
	"bytes"
	"encoding/gob"
	"errors"
)

const checkpointKey = "gibbs"

// snapshot is all that a sampler needs in order to go on.
type snapshot struct {
	Stage  stage
	Chains []chainState
}

func (s *sampler) save() error {
	if s.Checkpoint == nil || !s.Checkpoint.Due(checkpointKey) {
		return nil
	}
	now := snapshot{Stage: s.stage}
	for _, c := range s.chains {
		now.Chains = append(now.Chains, c.chainState)
	}
	var data bytes.Buffer
	if err := gob.NewEncoder(&data).Encode(now); err != nil {
		return err
	}
	return s.Checkpoint.Save(checkpointKey, data.Bytes())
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
	if err := gob.NewDecoder(bytes.NewReader(data)).Decode(&saved); err != nil || len(saved.Chains) != len(s.chains) {
		return false, errors.Join(errors.New("gibbs: the checkpoint is not that of this run"), err)
	}
	s.stage = saved.Stage
	for i, c := range s.chains {
		c.restore(saved.Chains[i])
	}
	return true, nil
}
