package engine

import (
	"context"
	"math/rand/v2"
	"slices"

	"rnamf/branching"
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
func (v *evaluation) patternTasks(p part, patterns []pattern, total *float64, observer Observer) ([]task, error) {
	model, err := sites.NewModel(p.chain, v.Tree)
	if err != nil {
		return nil, err
	}
	var tables *sites.Tables
	if observer != nil {
		tables = model.NewTables(v.Positions)
	}
	var tasks []task
	for chunk := range slices.Chunk(patterns, patternsEach) {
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
	tables   *sites.Tables

	logLikelihood float64
	gradient      *Gradient
}

func (b *batch) solve(w *worker, model *sites.Model, patterns []pattern) error {
	if b.observer != nil {
		w.helix = helix.Solver{} // this thread is done with helices, and the results need the room
	}
	w.sites.Reset(model, b.data)
	if b.Gradient {
		b.gradient = newGradient(len(b.Nearby), len(b.Tree.Nodes))
	}
	variables := 0.0
	for _, p := range patterns {
		variables += p.copies()
		logLikelihood, err := w.sites.LogLikelihood(p.first())
		if err != nil {
			return err
		}
		b.logLikelihood += p.copies() * logLikelihood
		if b.Gradient || b.observer != nil {
			w.sites.FindPosterior()
		}
		if b.Gradient {
			slopes := b.part.slopes(w.score.Gradient(&w.sites))
			b.gradient.addPattern(p.copies(), slopes, w.score.ByLogLength)
		}
		if b.observer != nil {
			b.observer.Site(p.sites, w.sites.Expectations(b.tables))
			b.draw(&w.sites, p.sites)
		}
		b.advance(p.copies())
	}
	if b.Gradient && len(b.Tree.Nodes) > largeTree {
		b.gradient.center(variables)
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
