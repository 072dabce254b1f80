package engine

import (
	"cmp"
	"context"
	"math"

	"rnamf/branching"
	"rnamf/gibbs"
	"rnamf/internal/solver/helix"
)

// Gibbs samples the helices, and the loop sites too.
type Gibbs struct {
	gibbs.Settings
	// From, if set, gives the posterior from which every other chain starts.
	From *PairMeanField
}

func (g Gibbs) solve(ctx context.Context, j job) (Outcome, error) {
	if g.From != nil {
		start := &marginalTable{laws: make([][][]float64, 2*len(j.helix))}
		visit := func(pair int, posterior *helix.Posterior) {
			start.keep(posterior, pair, len(j.Tree.Nodes))
			start.keep(posterior, len(j.helix)+pair, len(j.Tree.Nodes))
		}
		if _, err := g.From.best(ctx, j, helix.Settings{Visit: visit}); err != nil {
			return Outcome{}, err
		}
		g.Start = start
	}
	sampled, err := g.sample(ctx, j.evaluation, j.pairProblem(j.helix), j.helix[0].Five, pairWork*len(j.helix))
	if err != nil {
		return Outcome{}, err
	}
	for k := range j.helix {
		j.show(k, k, sampled)
	}
	j.Observer.SampledHelix(j.helix, sampled)
	return Outcome{Converged: sampled.Converged}, nil
}

// loopTasks samples each site on its own, since draws of identical sites must still be independent.
func (g Gibbs) loopTasks(v *evaluation) []task {
	var tasks []task
	network := v.Params.Loop.SiteNetwork()
	for _, site := range v.Loops {
		run := func(ctx context.Context, _ *worker) error {
			problem := branching.Problem{Network: network, Tree: v.Tree, Evidence: v.data.SiteEvidence(site)}
			sampled, err := g.sample(ctx, v, problem, site, 1)
			if err == nil {
				v.Observer.Site([]int{site}, sampled)
				v.Observer.SampledSite(site, sampled)
			}
			return err
		}
		tasks = append(tasks, task{run: run, finish: func() {}})
	}
	return tasks
}

func (g Gibbs) sample(ctx context.Context, v *evaluation, p branching.Problem, site, work int) (*gibbs.Result, error) {
	g.Samples = cmp.Or(g.Samples, gibbs.DefaultSamples)
	g.Seed = Seed(g.Seed, site)
	g.Progress = func(sweeps int) { v.advance(float64(work*sweeps) / float64(g.Samples)) }
	return gibbs.Solve(ctx, p, g.Settings)
}

// marginalTable keeps marginals at the times where a Gibbs chain's start asks for them.
type marginalTable struct {
	branching.Expectations
	laws [][][]float64 // by component, then branch and time
}

const tabledTimes = 8

func (t *marginalTable) keep(posterior branching.Expectations, component, nodes int) {
	t.laws[component] = nil
	for branch := range nodes {
		for k := range tabledTimes {
			law := posterior.Marginal(nil, component, branch, float64(k+1)/tabledTimes)
			t.laws[component] = append(t.laws[component], law)
		}
	}
}

func (t *marginalTable) Marginal(dst []float64, component, branch int, position float64) []float64 {
	return append(dst[:0], t.laws[component][branch*tabledTimes+int(math.Round(position*tabledTimes))-1]...)
}
