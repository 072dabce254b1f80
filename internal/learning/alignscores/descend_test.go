package alignscores

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"rnamf/internal/aligning"
	"rnamf/internal/fixture"
	"rnamf/internal/fixture/simulated"
	"rnamf/internal/model/census"
	"rnamf/internal/solver/lattice"
)

func TestAStepReportsItsLossAndNeverRewardsALongerGap(t *testing.T) {
	rows := census.RowsOf(simulated.Gappy(t, 2, 0.3, 1))
	sequences := fixture.Must(aligning.Learned().NewTeam(1).FoldAll(t.Context(), lettersOf(rows)))(t)
	lessons := []lesson{couple{sequences[0], sequences[1], truthOf(rows[0], rows[1])}}
	var reported string
	c := course{rng: rand.New(rand.NewPCG(1, 1)), report: func(line string) { reported = line }}
	round := aligning.NewRound(aligning.SiteShape)
	start(round, aligning.SiteShape, c.rng)
	copy(round[lattice.Extend:], []float64{-0.5, 0.1})
	loss := newPupil(aligning.SiteShape, round).study(lessons, aligning.NewRound(aligning.SiteShape))

	fixture.Must(0, c.descend(t.Context(), round, aligning.SiteShape, lessons, Schedule{Steps: 1, Rate: 0.01}))(t)
	if want := fmt.Sprintf("step 1 of 1: a mean loss of %.4f a site", loss); reported != want {
		t.Errorf("it reports %q, want %q", reported, want)
	}
	fixture.Near(t, "Adam's first step", math.Abs(round[lattice.Extend]+0.5), 0.01, 1e-4)
	fixture.Near(t, "a score that rewarded length", round[lattice.Extend+1], 0, 0)
}

func TestAtTheStartAnEndThatSkipsMoreScoresLess(t *testing.T) {
	round := aligning.NewRound(aligning.SiteShape)
	start(round, aligning.SiteShape, rand.New(rand.NewPCG(1, 1)))
	last := math.Inf(1)
	for _, skipped := range [][2]int{{0, 0}, {0, 1}, {1, 1}, {1, 20}, {90, 90}} {
		score := round.Gaps()[lattice.EndIndex(skipped[0], skipped[1])]
		if score > 0 || score >= last {
			t.Errorf("skipping %v scores %v, after %v", skipped, score, last)
		}
		last = score
	}
}
