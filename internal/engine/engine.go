// Package engine evaluates a whole family, for inference and for fitting alike: the value of each helix and loop
// site, the gradient, and the posterior. It owns the threads, and adds results up in an order that they do not affect.
package engine

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"

	"rnamf/branching"
	"rnamf/gibbs"
	"rnamf/internal/model/compiled"
	"rnamf/internal/model/patterns"
	"rnamf/internal/numeric/parallel"
	"rnamf/internal/solver/helix"
	"rnamf/internal/solver/sites"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// Engine is a family cut into pieces that evolve independently. It runs one evaluation at a time.
type Engine struct {
	Helices []rnamodel.Helix // in the order of their first sites
	Loops   []int
	Empty   []int     // columns that are a gap in every row, and take no part
	Parts   []*Engine // as the data has them; each takes its model from the parameters by its Name
	Name    string

	data                       *rnamodel.Data
	loopPatterns               []patterns.Pattern
	stemPatterns, pairPatterns func() []patterns.Pattern // which only a fit asks for
	pairs                      int
	workers                    []worker
}

// worker is one thread's memory.
type worker struct {
	sites sites.Solver
	batch sites.Batch
	helix helix.Solver
}

// New lays out valid data, with helices joined as in rnamodel.Stem.JoinInserts.
func New(data *rnamodel.Data, joinInserts float64, threads int) *Engine {
	return withHelices(data, data.Helices(joinInserts), threads)
}

func withHelices(data *rnamodel.Data, helices []rnamodel.Helix, threads int) *Engine {
	e := &Engine{Helices: helices, data: data, workers: make([]worker, parallel.Threads(threads))}
	isPaired := make([]bool, len(data.Structure))
	for _, pair := range slices.Concat(helices...) {
		isPaired[pair.Five] = true
		isPaired[pair.Three] = true
		e.pairs++
	}
	for site, share := range data.Occupancy() {
		switch {
		case share == 0:
			e.Empty = append(e.Empty, site)
		case !isPaired[site]:
			e.Loops = append(e.Loops, site)
		}
	}
	if data.Parts == nil {
		e.findPatterns()
	}
	for _, part := range data.Parts {
		own := e.within(part.Sites)
		own.Name = part.Name
		own.findPatterns()
		e.Parts = append(e.Parts, own)
	}
	return e
}

func (e *Engine) findPatterns() {
	rows, pairs := e.data.Rows, slices.Concat(e.Helices...)
	e.loopPatterns = patterns.OfSites(rows, e.Loops)
	e.stemPatterns = sync.OnceValue(func() []patterns.Pattern { return patterns.OfSites(rows, patterns.SitesOf(pairs)) })
	e.pairPatterns = sync.OnceValue(func() []patterns.Pattern { return patterns.OfPairs(rows, pairs) })
}

// Has reports whether it has any sites of a kind, "stem" or "loop".
func (e *Engine) Has(kind string) bool {
	if kind == "loop" {
		return len(e.Loops) > 0
	}
	return len(e.Helices) > 0
}

// Threads returns how many it uses.
func (e *Engine) Threads() int { return len(e.workers) }

// Sites returns how many columns take part.
func (e *Engine) Sites() int { return len(e.Loops) + 2*e.pairs }

// Stems is how much of the stem model an evaluation takes in.
type Stems int

// The ways to treat paired sites.
const (
	Stacked   Stems = iota // the whole model, by a HelixSolver
	Unstacked              // pairs, as if s were 0
	Unpaired               // each site on its own, under the stems' Substitution
)

// Request says what to evaluate.
type Request struct {
	Params rnamodel.Params
	Tree   *tree.Tree // of the data's shape
	Stems  Stems
	Solver HelixSolver // for Stacked

	// Gradient asks for derivatives, which only some solvers give. Those in the parameters are taken towards
	// each of Nearby.
	Gradient bool
	Nearby   []rnamodel.Params

	// Observer, if set, is shown the posterior of each loop site and, for Stacked, of each pair. It cannot go with Gradient.
	Observer  Observer
	Positions []float64 // inside a branch, where it will ask for marginals

	// Progress, if set, is called with the share of the work that is done. Calls do not overlap.
	Progress func(done float64)
}

// Observer is called from several threads, but never for the same sites at once.
type Observer interface {
	// Site shows identical loop sites, as component 0. Pair may show a pair again, and its last showing is final.
	// A posterior is valid during the call.
	Site(sites []int, posterior branching.Expectations)
	Pair(pair rnamodel.Pair, component int, posterior branching.Expectations)
	// SampledSite and SampledHelix follow those calls if the posterior came from Gibbs.
	SampledSite(site int, sampled *gibbs.Result)
	SampledHelix(h rnamodel.Helix, sampled *gibbs.Result)
	// DrawnSite and DrawnHelix show any draws, as histories of the SiteNetwork and the PairNetwork.
	DrawnSite(site int, draws []*branching.History)
	DrawnHelix(h rnamodel.Helix, draws []*branching.History)

	// Snapshot returns all that was shown of a sampled helix or site, for a checkpoint, and Restore takes it back.
	Snapshot(sites []int) ([]byte, error)
	Restore(sites []int, snapshot []byte) error
	// Converged reports whether the chains of a sampled site did.
	Converged(site int) bool
}

// Evaluation is the log-likelihood of a family, or its lower bound.
type Evaluation struct {
	LogLikelihood float64
	Loops         float64   // the loop sites' part
	Helices       []Outcome // for Stacked
	ByPart        []float64 // of LogLikelihood, if the engine has parts
	Converged     bool
	BoundGap      float64 // what the helices' bounds are estimated to lack, if the solver was asked
	*Gradient             // if asked for
}

// evaluation is one Request being worked on.
type evaluation struct {
	*Engine
	Request
	data     *rnamodel.Data // on the request's tree
	compiler compiled.Compiler
	stems    *helix.Model // for Stacked
	result   Evaluation

	progress sync.Mutex
	done     float64 // of the work
}

// task is a job for a thread, and then a step that adds its result to the total.
type task struct {
	run    func(context.Context, *worker) error
	finish func()
}

// pairWork is about how many loop sites cost as much as a pair, for the progress report.
const pairWork = 10

func (e *Engine) work() float64 { return float64(len(e.Loops) + pairWork*e.pairs) }

// Evaluate solves the whole family.
func (e *Engine) Evaluate(ctx context.Context, request Request) (*Evaluation, error) {
	if e.Parts != nil {
		return e.evaluateParts(ctx, request)
	}
	v := &evaluation{Engine: e, Request: request, result: Evaluation{Converged: true}}
	v.data = &rnamodel.Data{Tree: request.Tree, Rows: e.data.Rows, Structure: e.data.Structure}
	if request.Gradient {
		v.result.Gradient = newGradient(len(request.Nearby), len(request.Tree.Nodes))
	}
	stemTasks, err := v.stemTasks()
	if err != nil {
		return nil, err
	}
	loopTasks, err := v.loopTasks()
	if err != nil {
		return nil, err
	}
	tasks := slices.Concat(stemTasks, loopTasks)
	err = parallel.Each(ctx, len(e.workers), len(tasks), func(ctx context.Context, w, i int) error {
		return tasks[i].run(ctx, &e.workers[w])
	})
	if err != nil {
		return nil, err
	}
	for _, t := range tasks {
		t.finish()
	}
	v.result.LogLikelihood += v.result.Loops
	return &v.result, nil
}

func (v *evaluation) stemTasks() ([]task, error) {
	switch {
	case len(v.Helices) == 0:
		return nil, nil
	case v.Stems == Unpaired:
		part := v.sitePart(func(p *rnamodel.Params) rnamodel.Substitution { return p.Stem.Substitution })
		return v.patternTasks(part, v.stemPatterns(), &v.result.LogLikelihood, nil)
	case v.Stems == Unstacked:
		_, part := v.stemPart()
		return v.patternTasks(part, v.pairPatterns(), &v.result.LogLikelihood, nil)
	}
	return v.helixTasks(), nil
}

// helixTasks puts long helices first, so that the threads finish together.
func (v *evaluation) helixTasks() []task {
	stem, part := v.stemPart()
	v.stems = helix.NewModel(stem)
	v.result.Helices = make([]Outcome, len(v.Helices))
	var tasks []task
	for _, i := range v.longestFirst() {
		outcome := &v.result.Helices[i]
		tasks = append(tasks, task{
			run: func(ctx context.Context, w *worker) (err error) {
				*outcome, err = v.Solver.solve(ctx, job{v, w, v.Helices[i]})
				if err != nil {
					return fmt.Errorf("%v: %w", v.Helices[i], err)
				}
				return nil
			},
			finish: func() {
				v.result.LogLikelihood += outcome.LogLikelihood
				v.result.BoundGap += outcome.BoundGap
				v.result.Converged = v.result.Converged && outcome.Converged
				if v.Gradient {
					v.result.addSlopes(1, part.slopes(outcome.gradient), outcome.byLogLength)
				}
			},
		})
	}
	return tasks
}

// threadsFor gives a helix its share of the threads, rounded up.
func (e *Engine) threadsFor(h rnamodel.Helix) int {
	return (len(e.workers)*len(h) + e.pairs - 1) / e.pairs
}

func (e *Engine) longestFirst() []int {
	order := make([]int, len(e.Helices))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return len(e.Helices[b]) - len(e.Helices[a]) })
	return order
}

func (v *evaluation) advance(work float64) {
	if v.Progress == nil {
		return
	}
	v.progress.Lock()
	defer v.progress.Unlock()
	v.done += work
	v.Progress(min(1, v.done/v.work()))
}

// Seed gives a part of a family its own random stream, named by a number such as its first site.
func Seed(seed uint64, part int) uint64 { return rand.NewPCG(seed, uint64(part)).Uint64() }
