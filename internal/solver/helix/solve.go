package helix

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/model/compiled"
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
	// Visit, if set, is shown each pair's posterior, which is valid during the call. A pair may come more than
	// once, and its last showing is the final one. Visit cannot be set with Gradient.
	Visit func(pair int, posterior *Posterior)
}

// Result is the outcome for one helix.
type Result struct {
	Bounds    []float64 // after each sweep that gave one; there is at least one
	Converged bool
	Gap       float64 // if asked for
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
	process       process
	score         score
	posterior     Posterior
	cluster       cluster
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
	s.process.reset(p)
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
	worst   []float64    // the largest error on each branch in this sweep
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
			if err := a.update(pair, recorder{&a.posterior}); err != nil {
				return nil, err
			}
			result.Bounds[len(result.Bounds)-1] = a.bound()
		}
	}
	if a.settings.Gradient {
		result.Gradient = a.score.gradient(a.model, a.stationary)
		result.ByLogLength = slices.Clone(a.score.byLogLength)
	}
	for pair := 0; pair+1 < len(a.helix) && a.settings.Refine && a.coupled(); pair++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		result.Gap += a.stackGap(pair)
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

func (a *ascent) coupled() bool { return len(a.helix) > 1 && a.model.feedback > 0 }

// observerOf returns what must watch a sweep, in case that turns out to be the last.
func (a *ascent) observerOf(sweep int) observer {
	switch {
	case sweep == 0 && a.coupled():
		return nil
	case a.settings.Gradient:
		a.score.reset(len(a.worst))
		return &a.score
	case a.settings.Visit != nil && sweep <= usualSweeps:
		return recorder{&a.posterior}
	}
	return nil
}

func (a *ascent) sweep(ctx context.Context, number int) error {
	watcher := a.observerOf(number)
	clear(a.worst)
	for pair := range a.helix {
		settled := number > 0 && a.unseen[pair] <= a.allowed
		if settled && !a.settings.Gradient { // the score needs every pair
			continue
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		before := a.bound()
		if err := a.update(pair, watcher); err != nil {
			return err
		}
		gain := math.Abs(a.bound()-before) * a.model.feedback
		if number == 0 && a.coupled() {
			gain = math.Inf(1) // the start has no bound to gain on
		}
		a.notify(pair, gain)
	}
	return nil
}

// update renews one pair, and the terms of the bound that it touches.
func (a *ascent) update(pair int, watcher observer) error {
	if err := a.process.update(pair, watcher); err != nil {
		return err
	}
	outer, own, inner := &a.terms[pair], &a.terms[pair+1], &a.terms[pair+2]
	outer.leaving = a.process.terms[0].leaving
	outer.stack = a.process.terms[0].stack
	*own = a.process.terms[1]
	inner.leaving = a.process.terms[2].leaving
	a.classes[pair] = a.process.pass.Weights
	if _, a.shown[pair] = watcher.(recorder); a.shown[pair] {
		a.settings.Visit(pair, &a.posterior)
	}
	return nil
}

// notify tells a pair's blanket, the two pairs on each side, of its gain, and takes note of its errors.
func (a *ascent) notify(pair int, gain float64) {
	for other := max(0, pair-2); other <= min(len(a.helix)-1, pair+2); other++ {
		a.unseen[other] += gain
	}
	a.unseen[pair] = 0
	for branch, estimate := range a.process.errors {
		a.worst[branch] = max(a.worst[branch], estimate)
		if estimate > a.allowed {
			a.unseen[pair] = math.Inf(1)
		}
	}
}
