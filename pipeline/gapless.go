package pipeline

import (
	"bytes"
	"context"
	"slices"

	"rnamf/align"
	"rnamf/internal/aligning"
	"rnamf/internal/prose"
	"rnamf/msa"
)

// mayBeBare reports whether the rows pass for aligned only because they are of one length, as trimmed reads are.
func mayBeBare(j *Job) bool {
	hasGap := func(s msa.Sequence) bool { return bytes.IndexByte(s.Bases, msa.Gap) >= 0 }
	return !awaitsAlignment(j) && j.Parts == nil && lacksStructure(j) && !slices.ContainsFunc(j.Alignment.Sequences, hasGap)
}

// doubtColumns aligns the start of a few rows, and warns if that moves their bases.
func (j *Job) doubtColumns(ctx context.Context) error {
	// Chosen on Rfam's families. Of 591 sets of one length with over 15% of their matches wrong, 580 pass mostMoved, and
	// so do 2 of 733 true alignments without gaps.
	const mostRows, mostColumns, mostMoved = 6, 400, 0.05
	var sample []msa.Sequence
	for _, k := range j.draft.Census.Sample(mostRows).Sequences {
		row := j.draft.Census.Sequences[k].Row
		sample = append(sample, msa.Sequence{Bases: []byte(row[:min(len(row), mostColumns)])})
	}
	if align.Check(sample) != nil { // too few to tell
		return nil
	}
	aligned, err := align.Sequences(ctx, sample, align.Settings{Threads: j.settings.Threads})
	if err == nil && shareMoved(aligned) > mostMoved {
		j.log.Warn(prose.SeemsBare)
	}
	return err
}

// shareMoved is that of the bases which are expected to match one at another place in a second sequence:
//
//	the mean over two rows and a site i of the first, of min(confidence(i), confidence(k)) if i matches a k ≠ i
func shareMoved(r *align.Result) float64 {
	var columns [][]int32
	var moved, all float64
	for x, s := range r.Alignment.Sequences {
		columns = append(columns, aligning.ColumnsOf(s.Bases))
		for y := range x {
			for i, column := range columns[x] {
				all++
				if k, isMatched := slices.BinarySearch(columns[y], column); isMatched && k != i {
					moved += float64(min(r.Confidence[x][i], r.Confidence[y][k]))
				}
			}
		}
	}
	return moved / max(1, all)
}
