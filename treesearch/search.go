package treesearch

import (
	"context"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"

	"rnamf/internal/numeric/memory"
	"rnamf/internal/numeric/parallel"
	"rnamf/internal/solver/joining"
	"rnamf/internal/solver/partials"
	"rnamf/internal/solver/plan"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// state is all that one step of a search hands to the next. It is plain data, which survives a trip through JSON.
type state struct {
	Steps      int // that are done
	Params     rnamodel.Params
	Prior      partials.Prior
	Best       []partials.Edge
	Score      float64         // of Best
	Supported  []partials.Edge // the tree with the best supported splits
	Replicates [][]partials.Edge
}

type search struct {
	*family
	Settings
	state
	model    *partials.Model
	climbers []climber // by thread
}

func newSearch(f *family, settings Settings) (*search, error) {
	const mend = "leave out some sequences, or build the tree with a tool for large alignments"
	bytes := f.patterns.Bytes()
	if err := plan.CheckMemory(bytes, mend); err != nil {
		return nil, err
	}
	// Each thread has a tree's partials to itself, and together they get half of what memory there is.
	threads := min(parallel.Threads(settings.Threads), max(1, int(float64(memory.Available())/2/bytes)))
	return &search{family: f, Settings: settings, climbers: make([]climber, threads)}, nil
}

// step is a part of the work, with its rough share of the time.
type step struct {
	run  func(context.Context) error
	cost float64
}

func (s *search) steps() []step {
	if len(s.rows) == 1 {
		return nil
	}
	steps := []step{{s.begin, 10}, {s.refit, 15}}
	if len(s.rows) < 4 {
		return steps
	}
	if len(s.rows) <= mostShaken {
		steps = append(steps, step{s.ratchet, 30})
	}
	const replicatesEachStep = 2 * chains
	for first := 0; first < s.Settings.Replicates; first += replicatesEachStep {
		count := min(replicatesEachStep, s.Settings.Replicates-first)
		steps = append(steps, step{func(ctx context.Context) error { return s.bootstrap(ctx, count) }, float64(count)})
	}
	return append(steps, step{s.conclude, 8})
}

const checkpointKey = "tree"

func (s *search) run(ctx context.Context) error {
	if err := s.resume(); err != nil {
		return err
	}
	steps, total, done := s.steps(), 0.0, 0.0
	for _, next := range steps {
		total += next.cost
	}
	for k, next := range steps {
		if k == s.Steps {
			if err := next.run(ctx); err != nil {
				return err
			}
			s.Steps++
			if err := s.save(s.Steps == len(steps)); err != nil {
				return err
			}
		}
		if done += next.cost; s.Progress != nil {
			s.Progress(done / total)
		}
	}
	return nil
}

func (s *search) resume() error {
	if s.Checkpoint != nil {
		if saved := s.Checkpoint.Load(checkpointKey); saved != nil {
			if err := json.Unmarshal(saved, &s.state); err != nil {
				return fmt.Errorf("the checkpoint cannot be read: %w", err)
			}
			return s.use(s.Params)
		}
	}
	return s.use(typicalParams(s.onStar()))
}

// save always keeps the last state, since a fit may follow and be stopped in its turn.
func (s *search) save(isLast bool) error {
	if s.Checkpoint == nil || !isLast && !s.Checkpoint.Due(checkpointKey) {
		return nil
	}
	data, err := json.Marshal(s.state)
	if err != nil {
		return err
	}
	return s.Checkpoint.Save(checkpointKey, data)
}

func (s *search) use(params rnamodel.Params) (err error) {
	s.Params = params
	s.model, err = partials.NewModel(params)
	return err
}

// priorFor makes each length exponential, with the mean of a tree that has one typical branch added. As in a fit, the
// density is of the length's logarithm. That adds one substitution to each branch, so that none shrinks to nothing.
func priorFor(edges []partials.Edge) partials.Prior {
	const typical = 0.1
	total := typical
	for _, e := range edges {
		total += e.Length
	}
	return partials.Prior{Changes: 1, Rate: float64(len(edges)+1) / total}
}

// startingLength is short, since a branch that starts saturated has no slope to come back by.
const startingLength = 0.03

// startingEdges have even lengths, so that a given tree's unit cannot matter.
func (f *family) startingEdges(start *tree.Tree) (edges []partials.Edge, err error) {
	if start == nil {
		star := f.onStar()
		var tipNames []string
		for _, n := range star.Tree.Nodes[1:] {
			tipNames = append(tipNames, n.Name)
		}
		if start, _, err = joining.Tree(tipNames, f.rows); err != nil {
			return nil, err
		}
		edges = partials.EdgesOf(start, len(f.rows), func(tip int) int { return slices.Index(tipNames, start.Nodes[tip].Name) })
	} else if edges, err = f.edgesOf(start); err != nil {
		return nil, err
	}
	for e := range edges {
		edges[e].Length, edges[e].Fixed = startingLength, false
	}
	return edges, nil
}

// begin climbs under a typical family's parameters.
func (s *search) begin(ctx context.Context) (err error) {
	if s.Best, err = s.startingEdges(s.Start); err != nil {
		return err
	}
	c := &s.climbers[0]
	c.start(s.model, s.patterns, priorFor(s.Best), s.Best)
	c.FitAll(lengthTolerance)
	s.Best = c.Edges
	return s.improve(ctx)
}

// refit climbs on under the family's own.
func (s *search) refit(ctx context.Context) error {
	params, err := fitParams(ctx, s.on(s.Best), s.Threads)
	if err == nil {
		err = s.use(params)
	}
	if err != nil {
		return err
	}
	return s.improve(ctx)
}

func (s *search) improve(ctx context.Context) (err error) {
	s.Prior = priorFor(s.Best)
	c := &s.climbers[0]
	c.start(s.model, s.patterns, s.Prior, s.Best)
	s.Score, err = c.climb(ctx)
	s.Best = c.Edges
	return err
}

// each runs jobs that have random streams of their own.
func (s *search) each(ctx context.Context, jobs int, run func(c *climber, job int, rng *rand.Rand) error) error {
	return parallel.Each(ctx, len(s.climbers), jobs, func(_ context.Context, worker, job int) error {
		return run(&s.climbers[worker], job, rand.New(rand.NewPCG(s.Seed, uint64(s.Steps)<<32|uint64(job))))
	})
}

// mostShaken is the most taxa for the ratchet. In a larger tree, a shake that mends one place spoils others.
const mostShaken = 200

// ratchet shakes the best tree by resampled data, and climbs back on the real ones (after Nixon 1999).
func (s *search) ratchet(ctx context.Context) error {
	const shakes = 4
	var trees [shakes][]partials.Edge
	var scores [shakes]float64
	err := s.each(ctx, shakes, func(c *climber, job int, rng *rand.Rand) (err error) {
		c.start(s.model, s.patterns.Resample(rng), s.Prior, s.Best)
		c.wander(ctx, rng)
		c.start(s.model, s.patterns, s.Prior, c.Edges)
		scores[job], err = c.climb(ctx)
		trees[job] = c.Edges
		return err
	})
	for job := 0; job < shakes && err == nil; job++ {
		s.offer(trees[job], scores[job])
	}
	return err
}

func (s *search) offer(edges []partials.Edge, score float64) {
	if score > s.Score+leastGain {
		s.Best, s.Score = edges, score
	}
}

// chains is how many runs of replicates there are, whatever the threads. Each starts at the best tree.
const chains = 8

// bootstrap adds replicates to the chains in turn. Each resamples the data, and wanders on from the last of its chain.
func (s *search) bootstrap(ctx context.Context, count int) error {
	done := len(s.state.Replicates)
	s.state.Replicates = append(s.state.Replicates, make([][]partials.Edge, count)...)
	trees := s.state.Replicates
	return s.each(ctx, min(chains, count), func(c *climber, chain int, rng *rand.Rand) error {
		for k := done + chain; k < len(trees); k += chains {
			last := s.Best
			if k >= chains {
				last = trees[k-chains]
			}
			c.start(s.model, s.patterns.Resample(rng), s.Prior, last)
			c.wander(ctx, rng)
			trees[k] = c.Edges
		}
		return ctx.Err()
	})
}

// conclude finds the best supported tree, and sees whether a climb from there beats the best.
func (s *search) conclude(ctx context.Context) error {
	s.Supported = countSplits(s.state.Replicates, len(s.rows)).bestSupported(append([][]partials.Edge{s.Best}, s.state.Replicates...))
	c := &s.climbers[0]
	c.start(s.model, s.patterns, s.Prior, s.Supported)
	score, err := c.climb(ctx)
	s.offer(c.Edges, score)
	return err
}

func (s *search) result() *Result {
	r := &Result{Params: s.Params, Distinct: len(s.rows), Fragments: s.fragments(), family: s.family, replicates: s.state.Replicates}
	if len(s.rows) == 1 {
		r.Estimate = Estimate{Tree: s.treeOf(nil, nil), LogLikelihood: s.logLikelihoodOfOne()}
		r.Likeliest = r.Estimate
		return r
	}
	splits := countSplits(s.state.Replicates, len(s.rows))
	estimate := func(edges []partials.Edge) Estimate {
		c := &s.climbers[0]
		c.start(s.model, s.patterns, s.Prior, edges)
		score := c.polish()
		return Estimate{Tree: s.treeOf(c.Edges, splits.supports(c.Edges)), LogLikelihood: score - c.LogPrior()}
	}
	r.Likeliest = estimate(s.Best)
	if r.Estimate = r.Likeliest; s.Supported != nil {
		r.Estimate = estimate(s.Supported)
	}
	return r
}

// logLikelihoodOfOne pairs the only taxon with one of which nothing is known.
func (s *search) logLikelihoodOfOne() float64 {
	unknown := slices.Repeat([]byte{'N'}, len(s.structure))
	c := &s.climbers[0]
	c.Reset(s.model, partials.NewPatterns([][]byte{s.rows[0], unknown}, s.pairs, s.loops), partials.Prior{}, []partials.Edge{{Ends: [2]int{0, 1}}})
	return c.Score(0)
}
