package rna

import (
	"cmp"
	"slices"

	"rnamf/branching"
	"rnamf/internal/format/columns"
	"rnamf/rnamodel"
)

// ParamsAt returns the model of a site, which is that of its part if the data have any.
func (r *Result) ParamsAt(site int) rnamodel.Params {
	for _, part := range r.Data.Parts {
		if _, isAmong := slices.BinarySearch(part.Sites, site); isAmong {
			return r.Params.Of(part.Name)
		}
	}
	return r.Params.Of("")
}

// Of returns the result in one gene of its data, with the gene's sites numbered from 0. The two share their memory.
// It has no Draws, and no Estimate.
func (r *Result) Of(gene rnamodel.Gene) *Result {
	data := r.Data.Cut(gene.Sites)
	for _, part := range gene.Parts {
		part.Sites = columns.Ranks(part.Sites, gene.Sites)
		data.Parts = append(data.Parts, part)
	}
	var helices []rnamodel.Helix
	var outcomes []HelixResult
	for _, h := range r.Helices {
		h.Helix = rnamodel.CutPairs(h.Helix, gene.Sites)
		if h.Helix != nil {
			helices = append(helices, h.Helix)
			outcomes = append(outcomes, h)
		}
	}
	own := newResult(data, r.Params, helices, Settings{Method: r.Method, Unit: r.Unit, Points: len(r.Positions)})
	own.Helices = outcomes
	own.Converged = r.Converged
	own.Diagnostics = r.Diagnostics
	own.Gaps = r.Gaps.Of(gene)
	own.sites = columns.Of(r.sites, gene.Sites)
	own.spans = columns.Of(r.spans, gene.Sites)
	for k, pair := range own.Pairs {
		own.pairs[k] = r.pairs[r.pairAt[gene.Sites[pair.Five]]]
	}
	for _, part := range gene.Parts {
		logLikelihood := r.ByPart[slices.Index(r.Data.Parts.Names(), part.Name)]
		own.ByPart = append(own.ByPart, logLikelihood)
		own.LogLikelihood += logLikelihood
	}
	own.LoopLogLikelihood = own.LogLikelihood
	for _, h := range outcomes {
		own.LoopLogLikelihood -= h.LogLikelihood
	}
	own.sumBounds()
	if r.Method == Gibbs {
		own.Kind = branching.Unknown
	}
	return own
}

// fastestOf returns the model with the fastest stems, given the fastest loops. It takes the most memory.
func fastestOf(models []rnamodel.Params) rnamodel.Params {
	fastest := slices.MaxFunc(models, func(a, b rnamodel.Params) int { return cmp.Compare(a.Stem.Rate, b.Stem.Rate) })
	fastest.Loop = slices.MaxFunc(models, func(a, b rnamodel.Params) int { return cmp.Compare(a.Loop.Rate, b.Loop.Rate) }).Loop
	return fastest
}
