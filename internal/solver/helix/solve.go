package helix

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"sync"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/model/compiled"
	"rnamf/internal/numeric/reuse"
	"rnamf/rnamodel"
)

// Settings tunes one Solve.
type Settings struct {
	Tolerance float64 // as in package meanfield; required
	MaxSweeps int     // default 1000
	// Random, if set, starts each pair as one random kind. Otherwise it starts as the kinds seen at the tips.
	Random   *rand.Rand
	Gradient bool
	Refine   bool // estimate the gap between the bound and the log-likelihood
	Threads  int  // that may work on the helix at once; results do not depend on it
	// Visit, if set, is shown each pair's posterior, which is valid during the call. A pair may come more than
	// once, and its last showing is the final one. Different pairs may come at once. Visit cannot be set with Gradient.
	Visit func(pair int, posterior *Posterior)
}

// Result is the outcome for one helix.
type Result struct {
	Bounds    []float64 // after each sweep that gave one; there is at least one
	Converged bool
	BoundGap  float64 // if asked for
	// If asked for, the derivatives of the last bound in the model and in the logarithm of each branch length.
	Gradient    *compiled.Gradient
	ByLogLength []float64
}

// Bound returns the lower bound on the log-likelihood.
func (r *Result) Bound() float64 { return r.Bounds[len(r.Bounds)-1] }

// problem is a helix with the approximation of its posterior.
type problem struct {
	model     *Model
	data      *rnamodel.Data
	helix     rnamodel.Helix
	tolerance float64
	*approximation
}

func (h *problem) segmentLength(branch int) float64 {
	return h.data.Tree.Nodes[branch].Length / float64(h.count(branch))
}

// Solver is working memory for one helix at a time. The zero value is ready, and no Solve affects the next.
type Solver struct {
	approximation approximation
	updaters      []updater // by thread
	scores        []score   // by pair
	cluster       cluster
}

// updater is the memory for updating one pair.
type updater struct {
	process   process
	posterior Posterior
}

const (
	// tightest is the least tolerance that the arithmetic can meet.
	tightest = 1e-10
	// usualSweeps is the number after the first within which most helices converge.
	usualSweeps = 2
	// usualNodes is the size of tree beyond which the tolerance grows in step with it.
	usualNodes = 200
)

// Solve raises the bound of one helix by updating its pairs in turn.
func (s *Solver) Solve(ctx context.Context, m *Model, d *rnamodel.Data, h rnamodel.Helix, settings Settings) (*Result, error) {
	p := &problem{model: m, data: d, helix: h, tolerance: max(settings.Tolerance, tightest), approximation: &s.approximation}
	if err := p.start(settings.Random); err != nil {
		return nil, err
	}
	s.prepare(p, settings)
	a := &ascent{
		Solver: s, problem: p, settings: settings, stationary: m.Helix(len(h)),
		allowed: p.tolerance * max(1, float64(len(d.Tree.Nodes))/usualNodes),
		terms:   make([]boundTerms, len(h)+2),
		classes: make([]lanes, len(h)),
		unseen:  make([]float64, len(h)),
		shown:   make([]bool, len(h)),
		worst:   make([]float64, len(d.Tree.Nodes)),
	}
	return a.run(ctx)
}

func (s *Solver) prepare(p *problem, settings Settings) {
	threads := UsableThreads(len(p.helix), settings.Threads)
	s.updaters = append(s.updaters, make([]updater, max(0, threads-len(s.updaters)))...)[:threads]
	for i := range s.updaters {
		s.updaters[i].process.reset(p)
	}
	if settings.Gradient {
		s.scores = reuse.Sized(s.scores, len(p.helix))
	}
}

// ascent is the state of one Solve.
type ascent struct {
	*Solver
	*problem
	settings   Settings
	stationary *compiled.Stationary
	// allowed is the most that a pair may be expected to gain by another update, and the most error estimated
	// for it on any one branch. That estimate is cautious, and true errors partly cancel.
	allowed float64

	terms   []boundTerms // by pair, with a spare at each end
	classes []lanes      // the posterior of each pair's rate class
	unseen  []float64    // what each pair may gain, from the changes of its blanket since its update
	shown   []bool       // whether Visit saw each pair's last update

	lock  sync.Mutex
	worst []float64 // the largest error on each branch in this sweep
}

func (a *ascent) run(ctx context.Context) (*Result, error) {
	result := &Result{}
	for sweep := 0; !result.Converged && len(result.Bounds) < cmp.Or(a.settings.MaxSweeps, 1000); sweep++ {
		if err := a.sweep(ctx, sweep); err != nil {
			return nil, err
		}
		if floats.Max(a.worst) > a.allowed {
			if err := a.splitSegments(a.worst, a.allowed); err != nil {
				return nil, err
			}
			continue // on too coarse a grid the sum is no bound
		}
		if math.IsNaN(a.bound()) {
			return nil, errStiff
		}
		result.Bounds = append(result.Bounds, a.bound())
		result.Converged = floats.Max(a.unseen) <= a.allowed
	}
	for pair, shown := range a.shown {
		if a.settings.Visit != nil && !shown {
			if _, err := a.update(&a.updaters[0], pair, false, true); err != nil {
				return nil, err
			}
			result.Bounds[len(result.Bounds)-1] = a.bound()
		}
	}
	if a.settings.Gradient {
		result.Gradient, result.ByLogLength = a.gradient(a.scores, a.stationary)
	}
	for pair := 0; pair+1 < len(a.helix) && a.settings.Refine && a.coupled(); pair++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		result.BoundGap += a.stackGap(pair)
	}
	return result, nil
}

// bound returns F = Σ_pairs (own + leaving + stack) - ln Z.
func (a *ascent) bound() float64 {
	sum := -a.stationary.LogNormalizer
	for _, terms := range a.terms[1 : len(a.helix)+1] {
		sum += terms.sum()
	}
	return sum
}

// coupled reports whether a pair needs its neighbours' posteriors. At s = 0 only the slope in s does.
func (a *ascent) coupled() bool {
	return len(a.helix) > 1 && (a.model.feedback > 0 || a.settings.Gradient)
}
