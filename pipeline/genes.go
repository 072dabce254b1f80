package pipeline

import (
	"context"
	"fmt"
	"slices"

	"rnamf/align"
	"rnamf/internal/findings"
	"rnamf/internal/format/columns"
	"rnamf/internal/format/textio"
	"rnamf/internal/load"
	"rnamf/internal/prose"
	"rnamf/msa"
)

func (j *Job) checkGenes() error {
	for k, bare := range j.draft.BareGenes() {
		if bare == nil {
			continue
		}
		if err := align.Check(bare); err != nil {
			return fmt.Errorf("gene %s: %w", textio.Excerpt(j.draft.GeneNames()[k]), err)
		}
	}
	return nil
}

// alignGenes aligns each gene of a folder that needs it, on its own.
func (j *Job) alignGenes(ctx context.Context) error {
	bare := j.draft.BareGenes()
	results, aligned := make([]*align.Result, len(bare)), make([]*msa.Alignment, len(bare))
	for k, sequences := range bare {
		if sequences == nil {
			continue
		}
		settings := align.Settings{
			Threads: j.settings.Threads, Progress: func(done float64) { j.advance((float64(k) + done) / float64(len(bare))) },
		}
		result, err := j.alignOnce(fmt.Sprint(alignmentKey, "-", k), func() (*align.Result, error) {
			return align.Sequences(ctx, sequences, settings)
		})
		if err != nil {
			return err
		}
		results[k] = result
		aligned[k] = result.Alignment
		for _, doubt := range prose.AlignmentDoubts(findings.SummarizeAlignment(result)) {
			j.log.Warn(load.InGene(j.draft.GeneNames()[k], doubt))
		}
	}
	draft, whole, err := j.draft.WithGenes(aligned)
	if err != nil {
		return err
	}
	j.Aligned = joinAligned(whole, draft.GeneSites(), results)
	j.log.Note(prose.Aligned(findings.SummarizeAlignment(j.Aligned), false))
	return j.adopt(draft)
}

// joinAligned takes the sites of each gene in the whole, and nil for the result of one that was aligned already. Those count
// as sure. Shares are means over the genes that were aligned, weighted by their bases.
func joinAligned(whole *msa.Alignment, sites [][]int, results []*align.Result) *align.Result {
	all := &align.Result{Alignment: whole}
	var right, weight float64
	for row, s := range whole.Sequences {
		var confidence []float32
		var rowRight, rowWeight float64
		for k, gene := range results {
			bases := len(findings.Ungapped(columns.Of(s.Bases, sites[k])))
			if gene == nil || bases == 0 {
				confidence = append(confidence, slices.Repeat([]float32{1}, bases)...)
				continue
			}
			own := slices.IndexFunc(gene.Alignment.Sequences, func(other msa.Sequence) bool { return other.Name == s.Name })
			confidence = append(confidence, gene.Confidence[own]...)
			rowRight += float64(bases) * gene.RowShareRight[own]
			rowWeight += float64(bases)
			right += float64(bases) * gene.ShareRight
			all.Turned = withRow(all.Turned, row, slices.Contains(gene.Turned, own))
			all.Unrelated = withRow(all.Unrelated, row, slices.Contains(gene.Unrelated, own))
		}
		weight += rowWeight
		if rowWeight == 0 {
			rowRight, rowWeight = 1, 1
		}
		all.Confidence = append(all.Confidence, confidence)
		all.RowShareRight = append(all.RowShareRight, rowRight/rowWeight)
	}
	all.ShareRight = right / weight
	return all
}

func withRow(rows []int, row int, isAmong bool) []int {
	if isAmong && !slices.Contains(rows, row) {
		return append(rows, row)
	}
	return rows
}
