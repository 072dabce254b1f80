package fit

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rnamf/branching"
	"rnamf/internal/numeric/kernel"
	"rnamf/internal/numeric/parallel"
	"rnamf/internal/solver/helix"
	"rnamf/internal/solver/pruning"
	"rnamf/internal/solver/sites"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// stage is one of the nested models.
type stage int

const (
	independentSites stage = iota
	pairs
	stacking
)

// evaluation is the log-likelihood or its bound, with what gives its gradient.
type evaluation struct {
	value       float64
	byLogLength []float64
	// surrogates have the gradient of each part's value in its parameters, and cost next to nothing.
	surrogates [2]func(*rnamodel.Params) float64
}

type worker struct {
	sites map[int]*sites.Solver // by number of states
	helix *helix.Solver
	score *helix.Score
	cold  helix.Approximation
}

// likelihood evaluates the nested models on one family.
type likelihood struct {
	data      *rnamodel.Data
	tolerance float64
	workers   []worker

	loopSites, stemSites, pairs [][]int // patterns
	helices                     []rnamodel.Helix
	warm                        []helix.Approximation
	mostWarm                    int                      // bytes that those may take
	classes                     map[float64]kernel.Lanes // by alpha, within one evaluation
	mostWork                    float64                  // fastest rate times tree length that is worth solving, if positive
}

func newLikelihood(data *rnamodel.Data, tolerance float64, threads int) *likelihood {
	var paired []int
	for _, p := range data.Structure.Pairs() {
		paired = append(paired, p.Five, p.Three)
	}
	l := &likelihood{
		data: data, tolerance: tolerance, mostWarm: 1<<31 - 1, workers: make([]worker, parallel.Threads(threads)), helices: data.Structure.Helices(),
		loopSites: sites.Patterns(data, data.Structure.Loops(), 1), stemSites: sites.Patterns(data, paired, 1), pairs: sites.Patterns(data, paired, 2),
	}
	slices.SortStableFunc(l.helices, func(a, b rnamodel.Helix) int { return len(b) - len(a) })
	l.warm = make([]helix.Approximation, len(l.helices))
	for i := range l.workers {
		l.workers[i] = worker{sites: map[int]*sites.Solver{}, helix: &helix.Solver{}, score: &helix.Score{}}
	}
	return l
}

// classesOf remembers rate classes, which are slow to find and which most parameters leave alone.
func (l *likelihood) classesOf(m *rnamodel.Substitution) kernel.Lanes {
	if m.Alpha == nil {
		return kernel.Splat(1)
	}
	classes, known := l.classes[*m.Alpha]
	if !known {
		classes = pruning.Classes(m.Classes())
		l.classes[*m.Alpha] = classes
	}
	return classes
}

// task is a part of an evaluation: jobs for the threads, and then a step that adds their results in order.
type task struct {
	jobs   []func(context.Context, *worker) error
	finish func(*evaluation)
}

func (l *likelihood) evaluate(ctx context.Context, s stage, params rnamodel.Params, t *tree.Tree) (*evaluation, error) {
	l.classes = map[float64]kernel.Lanes{}
	siteChain := func(p part) func(*rnamodel.Params) sites.Chain {
		return func(params *rnamodel.Params) sites.Chain {
			return sites.SiteChain(*p.of(params), l.classesOf(p.of(params)))
		}
	}
	var stemTask task
	var err error
	switch s {
	case independentSites:
		stemTask, err = l.independentTask(stems, l.stemSites, 1, siteChain(stems), params, t)
	case pairs:
		stemTask, err = l.independentTask(stems, l.pairs, 2, func(p *rnamodel.Params) sites.Chain {
			return sites.PairChain(p.Stem, l.classesOf(&p.Stem.Substitution))
		}, params, t)
	case stacking:
		stemTask, err = l.helixTask(params, t)
	}
	if err != nil {
		return nil, err
	}
	loopTask, err := l.independentTask(loops, l.loopSites, 1, siteChain(loops), params, t)
	if err != nil {
		return nil, err
	}
	jobs := slices.Concat(stemTask.jobs, loopTask.jobs)
	err = parallel.Each(ctx, len(l.workers), len(jobs), func(ctx context.Context, w, j int) error { return jobs[j](ctx, &l.workers[w]) })
	if err != nil {
		return nil, err
	}
	e := &evaluation{byLogLength: make([]float64, len(t.Nodes))}
	stemTask.finish(e)
	loopTask.finish(e)
	return e, nil
}

func (l *likelihood) independentTask(p part, patterns [][]int, width int, chain func(*rnamodel.Params) sites.Chain, params rnamodel.Params, t *tree.Tree) (task, error) {
	const patternsEach = 16
	model, err := sites.NewModel(chain(&params), t)
	if err != nil {
		return task{}, err
	}
	var jobs []func(context.Context, *worker) error
	chunks := slices.Collect(slices.Chunk(patterns, patternsEach))
	values, scores := make([]float64, len(chunks)), make([]*sites.Score, len(chunks))
	for i, chunk := range chunks {
		jobs = append(jobs, func(_ context.Context, w *worker) error {
			states := len(model.Stationary)
			if w.sites[states] == nil {
				w.sites[states] = sites.NewSolver(l.data, states)
			}
			scores[i] = model.NewScore()
			for _, same := range chunk {
				value, err := w.sites[states].Solve(model, same[:width])
				if err != nil {
					return err
				}
				copies := float64(len(same) / width)
				values[i] += copies * value
				w.sites[states].AddScore(scores[i], copies)
			}
			return nil
		})
	}
	return task{jobs, func(e *evaluation) {
		total := model.NewScore()
		for _, score := range scores {
			total.Add(score)
		}
		total.Finish(model)
		e.value += floats.Sum(values)
		floats.Add(e.byLogLength, total.ByLogLength)
		e.surrogates[p] = func(params *rnamodel.Params) float64 { return total.Surrogate(chain(params)) }
	}}, nil
}

func (l *likelihood) helixTask(params rnamodel.Params, t *tree.Tree) (task, error) {
	model := helix.NewModel(params.Stem)
	if l.mostWork > 0 && model.Fastest()*t.Length() > l.mostWork {
		return task{}, fmt.Errorf("%w: the rates have run too high", branching.ErrTooLarge)
	}
	data := &rnamodel.Data{Tree: t, Rows: l.data.Rows, Structure: l.data.Structure}
	values, totals, byLength := make([]float64, len(l.helices)), make([]*helix.Totals, len(l.helices)), make([][]float64, len(l.helices))
	var jobs []func(context.Context, *worker) error
	budget := l.mostWarm
	for i, h := range l.helices {
		budget -= len(h) * len(t.Nodes) * 1500 // about what a pair keeps for a branch
		keep := budget > 0
		jobs = append(jobs, func(ctx context.Context, w *worker) error {
			start := &l.warm[i]
			if !keep {
				start = &w.cold
				start.Forget()
			}
			posterior, err := w.helix.Solve(ctx, model, data, h, start, helix.Settings{Tolerance: l.tolerance, MaxSweeps: 100, Score: w.score})
			if err != nil {
				return err
			}
			values[i], totals[i], byLength[i] = posterior.LogLikelihood, w.score.Totals(model), slices.Clone(w.score.ByLogLength)
			return nil
		})
	}
	return task{jobs, func(e *evaluation) {
		total := &helix.Totals{}
		for i := range totals {
			total.Add(totals[i])
			floats.Add(e.byLogLength, byLength[i])
		}
		e.value += floats.Sum(values)
		e.surrogates[stems] = func(params *rnamodel.Params) float64 {
			classes := l.classesOf(&params.Stem.Substitution)
			return total.Surrogate(params.Stem, &classes)
		}
	}}, nil
}

// forget drops the warm starts, which a failed evaluation may have spoilt, and which depend on thread timing then.
func (l *likelihood) forget() {
	for i := range l.warm {
		l.warm[i].Forget()
	}
}
