package engine

import (
	"cmp"
	"context"
	"fmt"

	"rnamf/branching"
	"rnamf/gibbs"
	"rnamf/internal/model/patterns"
)

// Gibbs samples the helices, and the loop sites too. It needs an Observer.
type Gibbs struct {
	gibbs.Settings
	// From, if set, gives the posterior from whose draws every other chain starts.
	From *MeanField
}

func (g Gibbs) solve(ctx context.Context, j job) (Outcome, error) {
	work := pairWork * len(j.helix)
	converged, err := g.unlessSaved(j.evaluation, patterns.SitesOf(j.helix), work, func(g Gibbs) (err error) {
		if g.From != nil {
			start := PairMeanField{MeanField: *g.From}
			start.Draws = cmp.Or(g.Chains, gibbs.DefaultChains) / 2
			start.Seed = Seed(start.Seed, -1) // not the stream of the user's own draws
			_, g.Starts, err = start.solveAndDraw(ctx, j, func(int, branching.Expectations) {})
			if err != nil {
				return err
			}
		}
		sampled, err := gibbs.Solve(ctx, j.pairProblem(j.helix), g.Settings)
		if err != nil {
			return err
		}
		for k := range j.helix {
			j.show(k, sampled)
		}
		j.Observer.SampledHelix(j.helix, sampled)
		j.Observer.DrawnHelix(j.helix, sampled.Draws)
		return nil
	})
	return Outcome{Converged: converged}, err
}

// loopTasks samples each site on its own, since draws of identical sites must still be independent.
func (g Gibbs) loopTasks(v *evaluation) []task {
	var tasks []task
	network := v.Params.Loop.SiteNetwork()
	for _, site := range v.Loops {
		run := func(ctx context.Context, _ *worker) error {
			_, err := g.unlessSaved(v, []int{site}, 1, func(g Gibbs) error {
				problem := branching.Problem{Network: network, Tree: v.Tree, Evidence: v.data.SiteEvidence(site)}
				sampled, err := gibbs.Solve(ctx, problem, g.Settings)
				if err == nil {
					v.Observer.Site([]int{site}, sampled)
					v.Observer.SampledSite(site, sampled)
					v.Observer.DrawnSite(site, sampled.Draws)
				}
				return err
			})
			return err
		}
		tasks = append(tasks, task{run: run, finish: func() {}})
	}
	return tasks
}

// unlessSaved runs sample with the settings for some sites, unless a checkpoint already has their results.
// It reports whether their chains converged.
func (g Gibbs) unlessSaved(v *evaluation, sites []int, work int, sample func(Gibbs) error) (converged bool, err error) {
	store, key := g.Checkpoint, fmt.Sprint("site-", sites[0])
	if store != nil {
		if saved := store.Load(key); saved != nil {
			v.advance(float64(work))
			err := v.Observer.Restore(sites, saved)
			return err == nil && v.Observer.Converged(sites[0]), err
		}
		g.Checkpoint = keyed{store, key + "-chains"}
	}
	g.Seed = Seed(g.Seed, sites[0])
	g.Progress = v.sweepCounter(work, cmp.Or(g.Samples, gibbs.DefaultSamples))
	if err := sample(g); err != nil {
		return false, err
	}
	if store != nil {
		results, err := v.Observer.Snapshot(sites)
		if err == nil {
			err = store.Save(key, results)
		}
		if err := cmp.Or(err, g.Checkpoint.Save("", nil)); err != nil {
			return false, err
		}
	}
	return v.Observer.Converged(sites[0]), nil
}

// sweepCounter turns sweeps into progress. Sweeps beyond those planned do not count.
func (v *evaluation) sweepCounter(work, planned int) func(sweeps int) {
	left := planned
	return func(sweeps int) {
		v.progress.Lock()
		sweeps = min(sweeps, left)
		left -= sweeps
		v.progress.Unlock()
		v.advance(float64(work*sweeps) / float64(planned))
	}
}

// keyed gives one sampler a place of its own in a checkpoint.
type keyed struct {
	store branching.Checkpoint
	key   string
}

func (k keyed) Load(string) []byte                { return k.store.Load(k.key) }
func (k keyed) Due(string) bool                   { return k.store.Due(k.key) }
func (k keyed) Save(_ string, state []byte) error { return k.store.Save(k.key, state) }
