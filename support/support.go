// Package support asks of every two columns of an alignment whether they evolve together as a base pair.
//
// A pair's p-value comes from its own two columns alone, against independent columns that keep their gaps, their
// bases and their number of changes. Its neighbours in a possible helix only decide what share of the allowed
// error it gets. No part of that looks at an annotated structure. docs/support.md has the method.
package support

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"rnamf/fit"
	"rnamf/internal/format/pairing"
	"rnamf/internal/numeric/parallel"
	"rnamf/internal/solver/plan"
	"rnamf/internal/unrooted"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// Limits on E-values.
const (
	Significant = 0.05 // below this a pair is supported
	Listed      = 10   // below this a pair is reported even if no structure has it
)

// Settings tunes Test.
type Settings struct {
	Seed    uint64
	Threads int // results do not depend on it
	// Progress, if set, is called with the share of the work that is done. Calls do not overlap.
	Progress func(done float64)
}

// Pair is the evidence on two columns.
type Pair struct {
	rnamodel.Pair
	E         float64 // how many independent pairs of the alignment are expected to do as well
	P         float64 // of this pair on its own; 1 if it could not be listed, and was not tested
	LogRatio  float64 // of the likelihood as a pair to that as two loop sites
	Changes   [2]int  // the fewest that explain each column
	Canonical float64 // the share of the sequences with both bases in which they can pair
	Annotated bool
	Verdict   Verdict
}

// Result is the evidence on a family.
type Result struct {
	Pairs   []Pair // those annotated or listed, in the order of their sites
	Helices []Helix
	Tested  int // pairs of columns that both vary

	Tree      *tree.Tree // with the fitted lengths
	Converged bool       // their fit
}

// Test examines all pairs of columns. It first fits the branch lengths and a model of unpaired sites, so the tree's
// lengths may be missing. The structure only chooses what is reported. The tree should be resolved, since shared
// ancestry in a large polytomy looks like covariation.
func Test(ctx context.Context, data *rnamodel.Data, settings Settings) (*Result, error) {
	threads, err := threadsThatFit(data, settings.Threads)
	if err != nil {
		return nil, err
	}
	settings.Threads = threads
	unfolded := &rnamodel.Data{Tree: data.Tree, Rows: data.Rows, Structure: pairing.Open(len(data.Structure))}
	fitted, err := fit.RNA(ctx, unfolded, rnamodel.DefaultParams(), fit.Settings{Model: fit.General, Threads: settings.Threads})
	if err != nil {
		return nil, err
	}
	unfolded.Tree = fitted.Tree
	f, err := newFamily(unrooted.Reduce(unfolded).WithGivenLengths(), fitted.Params.Loop, settings)
	if err != nil {
		return nil, err
	}
	ratios, err := f.scan(ctx)
	if err != nil {
		return nil, err
	}
	shares, tested := f.shares(ratios)
	var pairs []Pair
	for five := range f.columns {
		for three := five + 1; three < len(f.columns); three++ {
			pair := rnamodel.Pair{Five: five, Three: three}
			if annotated := data.Structure[five] == three; annotated || isPromising(ratios.at(pair), shares.at(pair)) {
				pairs = append(pairs, Pair{Pair: pair, Annotated: annotated})
			}
		}
	}
	err = f.each(ctx, len(pairs), 1-scanShare, func(p *probe, i int) error {
		return p.examine(&pairs[i], ratios.at(pairs[i].Pair), shares.at(pairs[i].Pair), tested)
	})
	if err != nil {
		return nil, err
	}
	pairs = slices.DeleteFunc(pairs, func(p Pair) bool { return !p.Annotated && p.E >= Listed })
	result := &Result{Pairs: pairs, Tested: tested, Tree: fitted.Tree, Converged: fitted.Converged}
	result.judgeHelices(data)
	return result, nil
}

// Check reports at once whether Test would refuse a family for its size.
func Check(data *rnamodel.Data) error {
	_, err := threadsThatFit(data, 1)
	return err
}

// threadsThatFit gives up threads until the work fits in memory.
func threadsThatFit(data *rnamodel.Data, wanted int) (threads int, err error) {
	const perPair, perNode, perThreadNode = 3 * 4, 21_000, 14_000 // bytes
	columns, nodes := float64(len(data.Structure)), float64(len(data.Rows))
	for threads = parallel.Threads(wanted); ; threads-- {
		bytes := perPair*columns*columns/2 + (perNode+perThreadNode*float64(threads)+columns)*nodes
		err = plan.CheckMemory(bytes, "test a part of the alignment, or prune the tree")
		if err == nil || threads == 1 {
			return threads, err
		}
	}
}

// find returns the evidence on a pair that is annotated or listed.
func (r *Result) find(pair rnamodel.Pair) *Pair {
	i, _ := slices.BinarySearchFunc(r.Pairs, pair, func(p Pair, q rnamodel.Pair) int {
		return cmp.Or(p.Five-q.Five, p.Three-q.Three)
	})
	return &r.Pairs[i]
}

// isPromising reports whether a pair may reach the list. A p-value is seldom under a thousandth of 1/ratio, and to
// take it for 1 errs on the safe side.
func isPromising(ratio, share float64) bool { return ratio*share*Listed > 1e-3 }

// examine fills in a pair. With shares that sum to 1, E = p/share makes the expected number of independent pairs
// below any E at most that E.
func (p *probe) examine(pair *Pair, ratio, share float64, tested int) error {
	five, three := &p.columns[pair.Five], &p.columns[pair.Three]
	pair.Changes = [2]int{five.changes, three.changes}
	pair.Canonical = canonicalShare(five, three)
	logRatios, err := p.logRatios([]int{pair.Five}, pair.Three)
	if err != nil {
		return err
	}
	pair.LogRatio = logRatios[0]
	pair.P = 1
	pair.E = max(Listed, float64(tested))
	if isPromising(ratio, share) {
		pair.P, err = p.pValue(pair.Pair, share)
		if err != nil {
			return err
		}
		pair.E = min(pair.E, pair.P/share)
	}
	pair.Verdict = verdict(pair.E, pair.LogRatio, pair.Canonical, five.changes+three.changes)
	return nil
}

// each runs jobs that together make up a share of all the work.
func (f *family) each(ctx context.Context, jobs int, share float64, run func(*probe, int) error) error {
	var lock sync.Mutex
	return parallel.Each(ctx, f.Threads, jobs, func(_ context.Context, worker, job int) error {
		err := run(f.probes[worker], job)
		lock.Lock()
		defer lock.Unlock()
		f.done += share / float64(jobs)
		if f.Progress != nil {
			f.Progress(min(1, f.done))
		}
		return err
	})
}
