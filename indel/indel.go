// Package indel infers where a family's ancestors have gaps, and the insertions and deletions on each branch.
//
// In each column a base comes and goes by a two-state Markov chain. Columns differ in how fast that happens and in
// how often they hold a base, and the mixture of these is fitted to the family. Lengths count only relative to each
// other, so their unit does not matter. docs/model.md states the model.
package indel

import (
	"context"
	"math"

	"rnamf/internal/numeric/parallel"
	"rnamf/msa"
	"rnamf/rnamodel"
)

// Settings tunes Infer. The zero value suits alignments with partial sequences.
type Settings struct {
	// EndGapsAreDeletions takes every sequence for whole. Otherwise the gaps before a row's first base and after its
	// last are taken as not read.
	EndGapsAreDeletions bool
	Threads             int // by default all processors; results do not depend on it
}

// Result is the posterior of a family's gaps. Nodes are indices into the tree, and sites count from 0.
type Result struct {
	Events []Event // by branch and site

	data     *rnamodel.Data
	patterns []*pattern // by site
}

// Infer fits the model, and finds the posterior at every node.
func Infer(ctx context.Context, data *rnamodel.Data, settings Settings) (*Result, error) {
	if err := data.Validate(); err != nil {
		return nil, err
	}
	if data.Parts != nil {
		return inferGenes(ctx, data, settings)
	}
	rows := newReader(data, settings.EndGapsAreDeletions)
	bySite, distinct := rows.findPatterns()
	r := &Result{data: data, patterns: bySite}
	if len(distinct) == 0 {
		return r, nil
	}
	family := newModel(data, rows.everywhere(gap))
	passes := make([]pass, parallel.Threads(settings.Threads))
	each := func(work func(*pass, *pattern)) error {
		return parallel.Each(ctx, settings.Threads, len(distinct), func(_ context.Context, thread, i int) error {
			passes[thread].load(family, distinct[i].cells)
			work(&passes[thread], distinct[i])
			return nil
		})
	}
	if err := each(func(p *pass, of *pattern) { of.likelihoods = p.classLikelihoods() }); err != nil {
		return nil, err
	}
	weights := fitWeights(distinct)
	if err := each(func(p *pass, of *pattern) { of.conclude(p, weights) }); err != nil {
		return nil, err
	}
	r.Events = r.findEvents()
	return r, nil
}

// Probability returns the chance that a node has a base at a site, to about five decimals.
func (r *Result) Probability(node, site int) float64 {
	return float64(r.patterns[site].chanceAt(node)) / math.MaxUint16
}

// Present reports whether a node more likely has a base at a site than a gap. A tip has just what its row has,
// even where that was not read.
func (r *Result) Present(node, site int) bool {
	if row := r.data.Rows[node]; row != nil {
		return row[site] != msa.Gap
	}
	return r.patterns[site].has(node)
}
