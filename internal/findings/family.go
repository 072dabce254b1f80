// Package findings works out what a job's results say: the changes by branch, pair and helix, the consensus, and the
// counts behind each verdict. It words nothing.
package findings

import (
	"context"

	"rnamf/branching"
	"rnamf/decay"
	"rnamf/fit"
	"rnamf/indel"
	"rnamf/internal/model/census"
	"rnamf/internal/numeric/parallel"
	"rnamf/rna"
	"rnamf/rnamodel"
	"rnamf/tree"
	"rnamf/treesearch"
)

// Family is an inference on a family, with whatever else the job found.
type Family struct {
	*rna.Result
	Fit        *fit.Result
	Comparison *rna.Comparison
	Prediction *Prediction // of the structure, if none was given
	// DoubtfulColumns are those that the alignment itself states a low confidence for.
	DoubtfulColumns []int
	Search          *treesearch.Result // for the tree, if none was given
	Constraint      *tree.Tree         // of that search; nil for none

	// Tally fills in these.
	HelixPairs []rnamodel.Helix
	Consensus  Consensus
	Branches   []Branch
	PairTotals []Totals
	Decay      *decay.Result
	Losses     []indel.Event // of a helix's strand
}

// Tally adds up the changes by branch and by pair, and tests for lineages that break a helix.
func (r *Family) Tally(ctx context.Context, threads int) error {
	const nodesEach = 32 // in one job of a thread
	r.Branches = make([]Branch, len(r.Data.Tree.Nodes))
	r.HelixPairs = r.AllHelices()
	jobs := []func(){
		func() { r.Decay = decay.Find(r.Result) },
		func() { r.Consensus = NewConsensus(census.Of(r.Data.Rows), r.Data.Structure) },
		r.sumPairs, r.findLosses,
	}
	for first := 0; first < len(r.Branches); first += nodesEach {
		jobs = append(jobs, func() { r.describeBranches(first, min(len(r.Branches), first+nodesEach)) })
	}
	err := parallel.Each(ctx, threads, len(jobs), func(_ context.Context, _, job int) error {
		jobs[job]()
		return nil
	})
	if err != nil {
		return err
	}
	r.countCompensations()
	return nil
}

// AllHelices returns the pairs of each. It needs no tally.
func (r *Family) AllHelices() (helices []rnamodel.Helix) {
	for _, h := range r.Helices {
		helices = append(helices, h.Helix)
	}
	return helices
}

// Ancestors returns the internal nodes.
func (r *Family) Ancestors() []int { return AncestorsOf(r.Data.Tree) }

// AncestorsOf returns the internal nodes of a tree.
func AncestorsOf(t *tree.Tree) (nodes []int) {
	for i, n := range t.Nodes {
		if !n.IsTip() {
			nodes = append(nodes, i)
		}
	}
	return nodes
}

// Histories returns those that were drawn, by the sampler if it was run.
func (r *Family) Histories() []*rna.History {
	if r.Comparison != nil {
		return r.Comparison.Gibbs.Draws
	}
	return r.Draws
}

// IsSFixed reports whether a fit had stacks, and was not to estimate their weight.
func (r *Family) IsSFixed() bool {
	return r.Fit.Kind == branching.LowerBound && r.Fit.SInterval == nil
}

// largeGap is the gap of a helix's bound from which its marginals deserve a check.
const largeGap = 1.0

// LooseHelices returns the indices of those whose bound is far below their estimated log-likelihood.
func (r *Family) LooseHelices() (loose []int) {
	for k, h := range r.Helices {
		if r.Kind == branching.LowerBound && h.Estimate != nil && *h.Estimate-h.LogLikelihood > largeGap {
			loose = append(loose, k)
		}
	}
	return loose
}

// SiteTotals returns a site's expected substitutions, and the mean chance that an ancestor's likeliest base is wrong.
func (r *Family) SiteTotals(site int) (substitutions, uncertainty float64) {
	var doubt, ancestors float64
	for b, row := range r.Data.Rows {
		if r.Spans(b, site) {
			substitutions += r.Substitutions(b, site)
		}
		if row == nil && r.Present(b, site) {
			p := r.Base(b, site)
			doubt += 1 - float64(p[p.Best()])
			ancestors++
		}
	}
	return substitutions, doubt / max(1, ancestors)
}
