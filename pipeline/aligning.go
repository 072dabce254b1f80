package pipeline

import (
	"bytes"
	"context"
	"encoding/gob"
	"fmt"

	"rnamf/align"
	"rnamf/internal/findings"
	"rnamf/internal/prose"
	"rnamf/rnamodel"
)

func (j *Job) checkAlign() error {
	if j.draft.GeneNames() != nil {
		return j.checkGenes()
	}
	rows, added := j.draft.Rows()
	if added != nil {
		return align.CheckAdd(rows, j.structureToKeep(), added)
	}
	return align.Check(rows.Sequences)
}

func (j *Job) structureToKeep() rnamodel.Structure {
	if !j.draft.HasStructure {
		return j.draft.Kept.Pairs
	}
	return j.draft.Structure
}

// align puts real rows in place of those that stood in, and has all that depends on them read again.
func (j *Job) align(ctx context.Context) error {
	if j.draft.GeneNames() != nil {
		return j.alignGenes(ctx)
	}
	aligned, err := j.alignOnce(alignmentKey, func() (*align.Result, error) { return j.alignRows(ctx) })
	if err != nil {
		return err
	}
	sum := findings.SummarizeAlignment(aligned)
	if j.settings.Goal != Align {
		j.log.Note(prose.Aligned(sum, j.settings.Realign))
	}
	j.log.Warn(prose.AlignmentDoubts(sum)...)
	draft, err := j.draft.Aligned(aligned.Alignment, aligned.KeptColumns)
	if err != nil {
		return err
	}
	j.Aligned = aligned
	return j.adopt(draft)
}

const alignmentKey = "alignment"

// alignOnce takes the alignment from the checkpoint, or else leaves it there for the long steps that follow.
func (j *Job) alignOnce(key string, work func() (*align.Result, error)) (*align.Result, error) {
	isKept := j.Checkpoint != nil && j.settings.Goal != Align && j.settings.Goal != Fold && j.settings.Goal != Support
	if !isKept {
		return work()
	}
	if saved := j.Checkpoint.Load(key); saved != nil {
		aligned := &align.Result{}
		if err := gob.NewDecoder(bytes.NewReader(saved)).Decode(aligned); err != nil {
			return nil, fmt.Errorf("the checkpoint cannot be read: %w", err)
		}
		return aligned, nil
	}
	aligned, err := work()
	if err != nil {
		return nil, err
	}
	var saved bytes.Buffer
	if err := gob.NewEncoder(&saved).Encode(aligned); err != nil {
		return nil, err
	}
	return aligned, j.Checkpoint.Save(key, saved.Bytes())
}

func (j *Job) alignRows(ctx context.Context) (*align.Result, error) {
	settings := align.Settings{Threads: j.settings.Threads, Progress: j.advance}
	rows, added := j.draft.Rows()
	if added != nil {
		return align.Add(ctx, rows, j.structureToKeep(), added, settings)
	}
	return align.Sequences(ctx, rows.Sequences, settings)
}
