// Package alignscores learns the scores of package aligning from trusted alignments, one round after another.
package alignscores

import (
	"bytes"
	"context"
	"math"
	"math/rand/v2"

	"rnamf/internal/aligning"
	"rnamf/internal/folding"
	"rnamf/internal/numeric/parallel"
	"rnamf/internal/numeric/perceptron"
	"rnamf/internal/solver/lattice"
	"rnamf/msa"
)

// Example is a trusted alignment, of few enough rows to align each two. None of them is empty.
type Example struct {
	Rows    [][]byte
	Couples int // how many of its couples of rows each round learns from
}

// Schedule says how long and how fast each round is learned.
type Schedule struct {
	Steps       int
	Rate, Decay float64
}

// course is the examples, as far as the rounds that are learned have aligned them.
type course struct {
	model     *aligning.Model
	examples  []Example
	sequences [][]*aligning.Sequence
	groups    []*aligning.Group
	rng       *rand.Rand
	report    func(status string)
}

// Learn takes the weights that fold a sequence alone, and finds those of the rounds.
func Learn(
	ctx context.Context, examples []Example, fold folding.Weights, first, later Schedule, report func(status string),
) (*aligning.Model, error) {
	c := &course{
		model: aligning.NewModel(), examples: examples, rng: rand.New(rand.NewPCG(1, 1)), report: report,
		sequences: make([][]*aligning.Sequence, len(examples)), groups: make([]*aligning.Group, len(examples)),
	}
	c.model.Alone = fold
	if err := c.learnFirst(ctx, first); err != nil {
		return nil, err
	}
	for round := range aligning.LaterRounds {
		if err := c.learnLater(ctx, round, later); err != nil {
			return nil, err
		}
	}
	return c.model, nil
}

// eachExample gives each a team of one thread.
func (c *course) eachExample(ctx context.Context, run func(team aligning.Team, e int) error) error {
	var teams []aligning.Team
	for range parallel.Threads(0) {
		teams = append(teams, c.model.NewTeam(1))
	}
	return parallel.Each(ctx, 0, len(c.examples), func(_ context.Context, worker, e int) error {
		return run(teams[worker], e)
	})
}

func (c *course) learnFirst(ctx context.Context, s Schedule) error {
	err := c.eachExample(ctx, func(team aligning.Team, e int) (err error) {
		c.sequences[e], err = team.FoldAll(ctx, lettersOf(c.examples[e].Rows))
		return err
	})
	if err != nil {
		return err
	}
	var lessons []lesson
	for e := range c.examples {
		for _, two := range c.draw(e) {
			lessons = append(lessons, c.couple(e, two[0], two[1]))
		}
	}
	start(c.model.First, aligning.SiteShape, c.rng)
	if err := c.descend(ctx, c.model.First, aligning.SiteShape, lessons, s); err != nil {
		return err
	}
	return c.eachExample(ctx, func(team aligning.Team, e int) (err error) {
		c.groups[e], err = team.Start(ctx, c.sequences[e])
		return err
	})
}

func lettersOf(rows [][]byte) (letters [][]byte) {
	for _, row := range rows {
		letters = append(letters, bytes.ReplaceAll(row, []byte{msa.Gap}, nil))
	}
	return letters
}

// learnLater starts from the later round before it, if there is one.
func (c *course) learnLater(ctx context.Context, round int, s Schedule) error {
	var lessons []lesson
	team := c.model.NewTeam(1)
	for e, group := range c.groups {
		for _, two := range c.draw(e) {
			lessons = append(lessons, choice{c.couple(e, two[0], two[1]), team.Candidates(group, two[0], two[1])})
		}
	}
	weights := c.model.Later[round]
	if round == 0 {
		start(weights, aligning.CandidateShape, c.rng)
	} else {
		copy(weights, c.model.Later[round-1])
	}
	if err := c.descend(ctx, weights, aligning.CandidateShape, lessons, s); err != nil || round == aligning.LaterRounds-1 {
		return err
	}
	return c.eachExample(ctx, func(team aligning.Team, e int) error { return team.Refine(ctx, c.groups[e], round) })
}

// draw returns the couples of an example that a round learns from. They repeat only if it has too few.
func (c *course) draw(e int) (couples [][2]int) {
	rows := len(c.examples[e].Rows)
	order := c.rng.Perm(rows * (rows - 1))
	for k := range c.examples[e].Couples {
		number := order[k%len(order)]
		x := number % rows
		couples = append(couples, [2]int{x, (x + 1 + number/rows) % rows})
	}
	return couples
}

func (c *course) couple(e, x, y int) couple {
	rows := c.examples[e].Rows
	return couple{c.sequences[e][x], c.sequences[e][y], truthOf(rows[x], rows[y])}
}

// truthOf returns the site of the second row that each base of the first is matched with.
func truthOf(first, second []byte) (truth []int) {
	site := 0
	for column, letter := range first {
		match := Unmatched
		if second[column] != msa.Gap {
			match = site
			site++
		}
		if letter != msa.Gap {
			truth = append(truth, match)
		}
	}
	return truth
}

// start gives gaps about the scores that aligners of nucleotides use, and an end the worse, the more it skips.
func start(r aligning.Round, shape perceptron.Shape, rng *rand.Rand) {
	shape.Randomize(r.Network(), rng)
	gaps := r.Gaps()
	copy(gaps[lattice.Open:], []float64{-2.5, -6})
	copy(gaps[lattice.Extend:], []float64{-0.6, -0.05})
	for a := range 100 {
		for b := range 100 {
			gaps[lattice.EndIndex(a, b)] = -1.5 * (math.Log1p(float64(a)) + math.Log1p(float64(b)))
		}
	}
}
