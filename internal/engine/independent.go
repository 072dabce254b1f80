package engine

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync"

	"rnamf/branching"
	"rnamf/internal/model/patterns"
	"rnamf/internal/solver/bridge"
	"rnamf/internal/solver/helix"
	"rnamf/internal/solver/sites"
	"rnamf/rnamodel"
)

// largeTree is the number of nodes from which a single pattern says much of the parameters.
const largeTree = 150

// patternsEach is how many patterns make one task.
const patternsEach = 16

func (v *evaluation) loopTasks() ([]task, error) {
	if sampler, sampled := v.Solver.(Gibbs); sampled {
		return sampler.loopTasks(v), nil
	}
	part := v.sitePart(func(p *rnamodel.Params) rnamodel.Substitution { return p.Loop })
	return v.patternTasks(part, v.loopPatterns, &v.result.Loops, v.Observer)
}

// patternTasks solves independent variables exactly, and adds their log-likelihood to total.
func (v *evaluation) patternTasks(p part, distinct []patterns.Pattern, total *float64, observer Observer) ([]task, error) {
	model, err := sites.NewModel(p.chain, v.Tree)
	if err != nil {
		return nil, err
	}
	tables := sync.OnceValue(func() *sites.Tables { return model.NewTables(v.Positions) }) // once the helices have left room
	var tasks []task
	for chunk := range slices.Chunk(distinct, patternsEach) {
		b := &batch{evaluation: v, part: p, observer: observer, tables: tables}
		tasks = append(tasks, task{
			run: func(_ context.Context, w *worker) error { return b.solve(w, model, chunk) },
			finish: func() {
				*total += b.logLikelihood
				if v.Gradient {
					v.result.add(b.gradient)
				}
			},
		})
	}
	return tasks, nil
}

// batch is the work on a few patterns.
type batch struct {
	*evaluation
	part     part
	observer Observer
	tables   func() *sites.Tables

	logLikelihood float64
	gradient      *Gradient
}

func (b *batch) solve(w *worker, model *sites.Model, distinct []patterns.Pattern) error {
	if b.observer != nil {
		return b.show(w, model, distinct)
	}
	if b.Gradient {
		b.gradient = newGradient(len(b.Nearby), len(b.Tree.Nodes))
	}
	all := 0.0
	for some := range slices.Chunk(distinct, model.BatchSize()) {
		var variables [][]int
		for _, p := range some {
			variables = append(variables, p.First())
		}
		if err := w.batch.Solve(model, b.data, variables); err != nil {
			return err
		}
		if b.Gradient {
			w.batch.Differentiate(len(b.Nearby) > 0)
		}
		for k, p := range some {
			b.add(&w.batch, k, float64(p.Count()))
			all += float64(p.Count())
		}
	}
	b.advance(all)
	if b.Gradient && len(b.Tree.Nodes) > largeTree {
		b.gradient.center(all)
	}
	return nil
}

func (b *batch) add(solved *sites.Batch, variable int, copies float64) {
	b.logLikelihood += copies * solved.LogLikelihoods[variable]
	if !b.Gradient {
		return
	}
	var slopes []float64
	if len(b.Nearby) > 0 {
		slopes = b.part.slopes(solved.Gradient(variable))
	}
	b.gradient.addPattern(copies, slopes, solved.ByLogLength(variable))
}

// show solves the patterns one at a time, for their posteriors.
func (b *batch) show(w *worker, model *sites.Model, distinct []patterns.Pattern) error {
	w.helix = helix.Solver{} // this thread is done with helices, and the results need the room
	w.sites.Reset(model, b.data)
	for _, p := range distinct {
		logLikelihood, err := w.sites.LogLikelihood(p.First())
		if err != nil {
			return err
		}
		b.logLikelihood += float64(p.Count()) * logLikelihood
		w.sites.FindPosterior()
		b.observer.Site(p.Sites, w.sites.Expectations(b.tables()))
		b.draw(&w.sites, p.Sites)
		b.advance(float64(p.Count()))
	}
	return nil
}

// draw gives each of some identical loop sites draws of its own, if mean field was asked for any.
func (b *batch) draw(solved *sites.Solver, same []int) {
	var settings MeanField
	switch solver := b.Solver.(type) {
	case PairMeanField:
		settings = solver.MeanField
	case NucleotideMeanField:
		settings = MeanField(solver)
	}
	for i := 0; i < len(same) && settings.Draws > 0; i++ {
		rng := rand.New(rand.NewPCG(Seed(settings.Seed, same[i]), drawStream))
		draws := make([]*branching.History, settings.Draws)
		for k := range draws {
			draws[k] = bridge.Join([]bridge.Path{solved.Draw(rng)}, false)
		}
		b.observer.DrawnSite(same[i], draws)
	}
}
