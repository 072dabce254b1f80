package engine

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"rnamf/branching"
	"rnamf/exact"
	"rnamf/internal/model/compiled"
	"rnamf/internal/solver/bridge"
	"rnamf/internal/solver/helix"
	"rnamf/rnamodel"
)

// HelixSolver is a method for one helix at a time: PairMeanField, NucleotideMeanField, Exact or Gibbs.
type HelixSolver interface {
	solve(context.Context, job) (Outcome, error)
	// bytes estimates the memory that solve takes.
	bytes(*Engine, rnamodel.Stem, rnamodel.Helix) float64
}

// Outcome is how a solver fared on one helix.
type Outcome struct {
	LogLikelihood float64 // or its bound; 0 from a sampler
	Converged     bool
	Bounds        []float64 // after each sweep of mean field
	BoundGap      float64   // an estimate of the log-likelihood less the bound, if asked for

	gradient    *compiled.Gradient
	byLogLength []float64
}

// job is one helix, with a thread's memory to solve it in.
type job struct {
	*evaluation
	worker *worker
	helix  rnamodel.Helix
}

func (j job) seed(seed uint64) uint64 { return Seed(seed, j.helix[0].Five) }

// viewer is shown the posterior of a pair, which is the component of that number.
type viewer func(pair int, posterior branching.Expectations)

func (j job) show(pair int, posterior branching.Expectations) {
	if j.Observer != nil {
		j.Observer.Pair(j.helix[pair], pair, posterior)
	}
}

// conclude hands on a helix's draws, and counts it as done.
func (j job) conclude(outcome Outcome, draws []*branching.History, err error) (Outcome, error) {
	if err == nil && len(draws) > 0 {
		j.Observer.DrawnHelix(j.helix, draws)
	}
	j.finished()
	return outcome, err
}

func (j job) finished() { j.advance(float64(pairWork * len(j.helix))) }

func (j job) pairProblem(pairs rnamodel.Helix) branching.Problem {
	return branching.Problem{Network: j.Params.Stem.PairNetwork(len(pairs)), Tree: j.Tree, Evidence: j.data.PairEvidence(pairs)}
}

// MeanField holds the settings of both units, as in meanfield.Settings.
type MeanField struct {
	Tolerance           float64
	MaxSweeps, Restarts int
	Seed                uint64
	Draws               int // histories to draw from the posterior, for the Observer
}

// drawStream is the number of the first random stream for draws. Those below it start the restarts.
const drawStream = 1 << 32

// PairMeanField takes a pair with its rate class as a component. Under the exponential rule it uses the helix
// solver, and then it gives gradients and gaps. Under the logistic rule it uses the general solver.
type PairMeanField struct {
	MeanField
	Refine bool // estimate each helix's gap
}

func (m PairMeanField) solve(ctx context.Context, j job) (Outcome, error) {
	if j.Observer == nil {
		return j.conclude(m.solveAndDraw(ctx, j, nil))
	}
	return j.conclude(m.solveAndDraw(ctx, j, j.show))
}

// solveAndDraw gives draws only if it has a viewer.
func (m PairMeanField) solveAndDraw(ctx context.Context, j job, view viewer) (Outcome, []*branching.History, error) {
	if j.Params.Stem.RateRule == rnamodel.Logistic {
		solved, draws, err := m.solveNetwork(ctx, j, j.pairProblem(j.helix))
		for k := 0; k < len(j.helix) && err == nil && view != nil; k++ {
			view(k, solved)
		}
		return outcomeOf(solved), draws, err
	}
	settings := helix.Settings{Gradient: j.Gradient, Refine: m.Refine}
	paths := make([][]bridge.Path, m.Draws)
	for i := range paths {
		paths[i] = make([]bridge.Path, len(j.helix))
	}
	if view != nil {
		settings.Visit = func(pair int, posterior *helix.Posterior) {
			view(pair, posterior)
			rng := rand.New(rand.NewPCG(j.seed(m.Seed), drawStream+uint64(pair)))
			for i := range paths {
				paths[i][pair] = posterior.Draw(rng)
			}
		}
	}
	solved, err := m.best(ctx, j, settings)
	if err != nil {
		return Outcome{}, nil, err
	}
	var draws []*branching.History
	for i := 0; i < len(paths) && view != nil; i++ {
		draws = append(draws, bridge.Join(paths[i], j.Params.Stem.Alpha != nil))
	}
	return Outcome{
		LogLikelihood: solved.Bound(), Converged: solved.Converged, Bounds: solved.Bounds, BoundGap: solved.BoundGap,
		gradient: solved.Gradient, byLogLength: solved.ByLogLength,
	}, draws, nil
}

// best solves from the start that gives the highest bound. Running that again costs less memory than keeping it.
func (m PairMeanField) best(ctx context.Context, j job, settings helix.Settings) (*helix.Result, error) {
	best, bestBound := 0, math.Inf(-1)
	for start := 0; start <= m.Restarts && m.Restarts > 0; start++ {
		solved, err := m.attempt(ctx, j, start, helix.Settings{})
		if err != nil {
			return nil, err
		}
		if solved.Bound() > bestBound {
			best, bestBound = start, solved.Bound()
		}
	}
	return m.attempt(ctx, j, best, settings)
}

// attempt solves from the usual start, which is number 0, or from a random one.
func (m PairMeanField) attempt(ctx context.Context, j job, start int, settings helix.Settings) (*helix.Result, error) {
	settings.Tolerance = m.Tolerance
	settings.MaxSweeps = m.MaxSweeps
	settings.Threads = j.threadsFor(j.helix)
	if start > 0 {
		settings.Random = rand.New(rand.NewPCG(j.seed(m.Seed), uint64(start)))
	}
	return j.worker.helix.Solve(ctx, j.stems, j.data, j.helix, settings)
}

// Exact takes a helix as one process, or each pair as one if s is 0.
type Exact struct{}

func (Exact) solve(ctx context.Context, j job) (Outcome, error) {
	coupled := len(j.helix)
	if j.Params.Stem.S == 0 {
		coupled = 1
	}
	outcome, first := Outcome{Converged: true}, 0
	for pairs := range slices.Chunk(j.helix, coupled) {
		posterior, err := exact.Solve(ctx, j.pairProblem(pairs))
		if err != nil {
			return Outcome{}, err
		}
		outcome.LogLikelihood += posterior.LogLikelihood
		for k := range pairs {
			if j.Observer != nil {
				j.Observer.Pair(j.helix[first+k], k, posterior)
			}
		}
		first += len(pairs)
	}
	j.finished()
	return outcome, nil
}
