package rna

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"rnamf/branching"
	"rnamf/exact"
	"rnamf/gibbs"
	"rnamf/internal/solver/helix"
	"rnamf/internal/solver/sites"
	"rnamf/meanfield"
	"rnamf/rnamodel"
)

// pairWork is about how many loop sites cost as much as a pair, for the progress report.
const pairWork = 10

// shared is what all jobs read.
type shared struct {
	stems  *helix.Model
	loops  *sites.Model
	tables *sites.Tables
	work   float64
}

// worker is one thread's memory.
type worker struct {
	helix         helix.Solver
	approximation helix.Approximation
	site          *sites.Solver
}

func (r *run) prepare() (err error) {
	if err := r.refuse(); err != nil {
		return err
	}
	params, data := r.result.Params, r.result.Data
	r.stems = helix.NewModel(params.Stem)
	if r.loops, err = sites.NewLoopModel(params.Loop, data.Tree); err != nil {
		return err
	}
	r.tables = r.loops.NewTables(r.result.Positions[1 : r.Points-1])
	r.work = float64(pairWork*len(r.result.pairs) + len(data.Structure.Loops()))
	return nil
}

// seedOf gives each job its own stream, named by its first site.
func seedOf(seed uint64, site int) uint64 { return rand.NewPCG(seed, uint64(site)).Uint64() }

func (r *run) solveLoop(ctx context.Context, w *worker, same []int) error {
	res, first := r.result, same[0]
	if r.Method == Gibbs {
		problem := branching.Problem{Network: res.Params.Loop.SiteNetwork(), Tree: res.Data.Tree, Evidence: res.Data.SiteEvidence(first)}
		sampled, err := r.sample(ctx, problem, nil, first, 1)
		if err != nil {
			return err
		}
		res.sites[first] = r.reduceSite(sampled, 0, first)
		res.sites[first].errors = standardErrors(sampled, 0, func(s branching.Statistics) branching.Statistics { return s })
		res.sites[first].diagnostics = sampled.Diagnostics
		for i, h := range sampled.Draws {
			res.Draws[i].addSite(first, h)
		}
		return nil
	}
	if w.site == nil {
		w.site = sites.NewSolver(res.Data, 4)
	}
	logLikelihood, err := w.site.Solve(r.loops, same[:1])
	if err != nil {
		return err
	}
	solved := r.reduceSite(w.site.Expectations(r.tables), 0, first)
	solved.logLikelihood = logLikelihood
	for _, site := range same {
		res.sites[site] = solved
	}
	r.advance(float64(len(same)))
	return nil
}

func (r *run) solveHelix(ctx context.Context, w *worker, index int) error {
	h := &r.result.Helices[index]
	var posterior *branching.Posterior
	var err error
	switch {
	case r.Method == Gibbs:
		return r.sampleHelix(ctx, w, h)
	case r.Method == Exact:
		return r.solveExactly(ctx, h)
	case r.Unit == NucleotideUnit:
		posterior, err = r.solveNucleotides(ctx, h.Helix)
	default:
		posterior, err = r.solvePairs(ctx, w, h.Helix, func(k int, e branching.Expectations) { r.reducePair(e, k, h.Helix[k]) })
	}
	if err != nil {
		return err
	}
	h.LogLikelihood, h.Converged, h.Bounds = posterior.LogLikelihood, posterior.Converged, posterior.Bounds
	r.advance(float64(pairWork * len(h.Helix)))
	return nil
}

func (r *run) solveExactly(ctx context.Context, h *HelixResult) error {
	coupled := len(h.Helix)
	if r.result.Params.Stem.S == 0 {
		coupled = 1
	}
	for pairs := range slices.Chunk(h.Helix, coupled) {
		posterior, err := exact.Solve(ctx, r.pairProblem(pairs))
		if err != nil {
			return err
		}
		h.LogLikelihood, h.Converged = h.LogLikelihood+posterior.LogLikelihood, true
		for k, pair := range pairs {
			r.reducePair(posterior, k, pair)
		}
		r.advance(float64(pairWork * len(pairs)))
	}
	return nil
}

func (r *run) pairProblem(h rnamodel.Helix) branching.Problem {
	return branching.Problem{Network: r.result.Params.Stem.PairNetwork(len(h)), Tree: r.result.Data.Tree, Evidence: r.result.Data.PairEvidence(h)}
}

func (r *run) solvePairs(ctx context.Context, w *worker, h rnamodel.Helix, visit func(int, branching.Expectations)) (*branching.Posterior, error) {
	attempt := func(number int, visit func(int, branching.Expectations)) (*branching.Posterior, error) {
		settings := helix.Settings{Tolerance: r.Tolerance, MaxSweeps: r.MaxSweeps, Visit: visit}
		if number > 0 {
			settings.Random = rand.New(rand.NewPCG(seedOf(r.Seed, h[0].Five), uint64(number)))
		}
		w.approximation.Forget()
		return w.helix.Solve(ctx, r.stems, r.result.Data, h, &w.approximation, settings)
	}
	best, bestBound := 0, math.Inf(-1)
	for number := 0; number <= r.Restarts && r.Restarts > 0; number++ {
		posterior, err := attempt(number, nil)
		if err != nil {
			return nil, err
		}
		if posterior.LogLikelihood > bestBound {
			best, bestBound = number, posterior.LogLikelihood
		}
	}
	return attempt(best, visit) // running the best again costs less memory than keeping it
}

func (r *run) solveNucleotides(ctx context.Context, h rnamodel.Helix) (*branching.Posterior, error) {
	network, err := r.result.Params.Stem.NucleotideNetwork(len(h))
	if err != nil {
		return nil, err
	}
	var columns []int
	for _, pair := range h {
		columns = append(columns, pair.Five, pair.Three)
	}
	problem := branching.Problem{Network: network, Tree: r.result.Data.Tree, Evidence: r.result.Data.SiteEvidence(columns...)}
	solved, err := meanfield.Solve(ctx, problem, meanfield.Settings{Tolerance: r.Tolerance, MaxSweeps: r.MaxSweeps, Restarts: r.Restarts, Seed: seedOf(r.Seed, h[0].Five)})
	if err != nil {
		return nil, err
	}
	for k, pair := range h {
		r.reducePair(joinedPair{solved}, k, pair)
	}
	return &solved.Posterior, nil
}

func (r *run) sampleHelix(ctx context.Context, w *worker, h *HelixResult) (err error) {
	var start branching.Expectations
	if r.StartFromMeanField {
		if start, err = r.solvePairs(ctx, w, h.Helix, nil); err != nil {
			return err
		}
	}
	sampled, err := r.sample(ctx, r.pairProblem(h.Helix), start, h.Helix[0].Five, pairWork*len(h.Helix))
	if err != nil {
		return err
	}
	h.Converged = sampled.Converged
	for k, pair := range h.Helix {
		r.reducePair(sampled, k, pair)
		for side, site := range []int{pair.Five, pair.Three} {
			r.result.sites[site].errors = standardErrors(sampled, k, func(s branching.Statistics) branching.Statistics { return ofSite(s, side) })
			r.result.sites[site].diagnostics = sampled.Diagnostics
		}
	}
	for i, history := range sampled.Draws {
		r.result.Draws[i].addHelix(h.Helix, history)
	}
	return nil
}

func (r *run) sample(ctx context.Context, p branching.Problem, start branching.Expectations, site, work int) (*gibbs.Result, error) {
	samples := cmp.Or(r.Samples, gibbs.DefaultSamples)
	return gibbs.Solve(ctx, p, gibbs.Settings{
		Samples: samples, Chains: r.Chains, BurnIn: r.BurnIn, Draws: r.Draws, Start: start,
		Seed: seedOf(r.Seed, site), Threads: r.Threads, Intervals: r.Points - 1,
		Progress: func(sweeps int) { r.advance(float64(work*sweeps) / float64(samples)) },
	})
}

func standardErrors(sampled *gibbs.Result, component int, project func(branching.Statistics) branching.Statistics) branching.Statistics {
	errors := branching.NewStatistics(4)
	for a := range errors.Dwell {
		errors.Dwell[a] = sampled.StandardError(component, func(s branching.Statistics) float64 { return project(s).Dwell[a] })
	}
	for cell := range errors.Counts {
		errors.Counts[cell] = sampled.StandardError(component, func(s branching.Statistics) float64 { return project(s).Counts[cell] })
	}
	return errors
}

// joinedPair shows the posterior of a NucleotideNetwork as that of its pairs.
type joinedPair struct {
	branching.Expectations
}

func (j joinedPair) Marginal(dst []float64, pair, branch int, position float64) []float64 {
	dst = dst[:0]
	three := j.Expectations.Marginal(nil, 2*pair+1, branch, position)
	for _, p := range j.Expectations.Marginal(nil, 2*pair, branch, position) {
		dst = append(dst, p*three[0], p*three[1], p*three[2], p*three[3])
	}
	return dst
}

func (j joinedPair) AddStatistics(sum branching.Statistics, pair, branch int) {
	for side, strides := range [2][2]int{{4, 1}, {1, 4}} {
		all := j.StatisticsByParents(2*pair+side, branch)
		for u, s := range all {
			partner := u * 4 / len(all) * strides[1]
			for a, dwell := range s.Dwell {
				from := a*strides[0] + partner
				sum.Dwell[from] += dwell / 2 // each side sees all of it
				for b := range 4 {
					sum.Counts[from*rnamodel.PairStates+b*strides[0]+partner] += s.Counts[4*a+b]
				}
			}
		}
	}
}
