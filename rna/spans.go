package rna

import (
	"context"

	"rnamf/indel"
	"rnamf/internal/model/census"
	"rnamf/internal/numeric/parallel"
)

// branchSet holds a bit for each branch.
type branchSet []uint64

func (s branchSet) add(branch int)      { s[branch/64] |= 1 << (branch % 64) }
func (s branchSet) has(branch int) bool { return s[branch/64]>>(branch%64)&1 != 0 }

// inferGaps sets where the nodes have gaps, and from that the branches that each site spans.
func (r *Result) inferGaps(ctx context.Context, s Settings) (err error) {
	r.Gaps, err = indel.Infer(ctx, r.Data, indel.Settings{EndGapsAreDeletions: s.EndGapsAreDeletions, Threads: s.Threads})
	if err != nil {
		return err
	}
	r.spans = make([]branchSet, len(r.Data.Structure))
	return parallel.Each(ctx, s.Threads, len(r.spans), func(_ context.Context, _, site int) error {
		r.spans[site] = r.findSpans(site)
		return nil
	})
}

func (r *Result) findSpans(site int) branchSet {
	t, rows := r.Data.Tree, r.Data.Rows
	witnessed := census.Witnessed(t, func(node int) bool { return rows[node] != nil && census.IsRead(rows[node][site]) })
	spans := make(branchSet, len(t.Nodes)/64+1)
	present := make(branchSet, len(spans))
	for b := range t.Nodes {
		if !r.Present(b, site) {
			continue
		}
		present.add(b)
		if b > 0 && witnessed[b] && present.has(t.Nodes[b].Parent) {
			spans.add(b)
		}
	}
	return spans
}

// Present reports whether a node more likely has a base at a site than a gap.
func (r *Result) Present(node, site int) bool { return r.Gaps.Present(node, site) }

// Spans reports whether a site is present at both ends of a branch, and was read in some sequence on each side of it.
// Only then can the data show a change there.
func (r *Result) Spans(branch, site int) bool { return r.spans[site].has(branch) }
