package engine

import (
	"context"
	"slices"

	"rnamf/internal/solver/sites"
	"rnamf/rnamodel"
)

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
					v.result.Gradient.add(b.gradient)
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
	w.sites.Reset(model, b.data)
	if b.Gradient {
		b.gradient = newGradient(len(b.Nearby), len(b.Tree.Nodes))
	}
	for _, p := range patterns {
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
		}
		b.advance(p.copies())
	}
	return nil
}
