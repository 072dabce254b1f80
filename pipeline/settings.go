package pipeline

import (
	"fmt"
	"slices"

	"rnamf/fit"
	"rnamf/fold"
	"rnamf/internal/optim"
	"rnamf/rna"
	"rnamf/tree"
	"rnamf/treesearch"
)

// givenTree returns nil if there is none.
func (j *Job) givenTree() *tree.Tree {
	if !j.draft.HasTree {
		return nil
	}
	return j.draft.Tree
}

func (j *Job) foldSettings() fold.Settings {
	return fold.Settings{
		Tree: j.givenTree(), MaxSpan: j.settings.MaxSpan, Threads: j.settings.Threads,
		Known: &fold.Known{Pairs: j.draft.Kept.Pairs.Pairs(), Unpaired: j.draft.Kept.Unpaired, Parts: j.Parts},
	}
}

func (j *Job) searchSettings() treesearch.Settings {
	s := j.settings
	return treesearch.Settings{
		Start: j.givenTree(), Constraint: j.Constraint, Parts: j.Parts, Replicates: s.Replicates,
		Seed: *s.Seed, Threads: s.Threads, Checkpoint: j.Checkpoint, Progress: j.advance,
	}
}

func (j *Job) fitSettings() fit.Settings {
	s := j.settings
	settings := fit.Settings{
		Model: s.Model, Prior: s.Prior, Fix: s.Fix, Tolerance: s.Tolerance, Threads: s.Threads, Checkpoint: j.Checkpoint,
		Progress: func(model string, value float64) { j.tell(unknownShare, fmt.Sprintf("%s: %.2f", model, value)) },
	}
	if s.JoinInserts != nil {
		settings.Fix = append(slices.Clone(s.Fix), optim.JoinName)
	}
	return settings
}

func (j *Job) inferenceSettings() rna.Settings {
	settings := j.settings.Inference
	settings.Seed = *j.settings.Seed
	settings.Threads = j.settings.Threads
	settings.Tolerance = j.settings.Tolerance
	settings.Checkpoint = j.Checkpoint
	settings.Progress = j.advance
	return settings
}
