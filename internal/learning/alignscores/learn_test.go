package alignscores

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"rnamf/internal/aligning"
	"rnamf/internal/fixture"
	"rnamf/internal/fixture/simulated"
	"rnamf/internal/model/census"
	"rnamf/internal/numeric/perceptron"
	"rnamf/internal/solver/lattice"
)

func TestTruthFollowsTheColumns(t *testing.T) {
	if got := truthOf([]byte("AC-G-U"), []byte("-CAG-A")); !slices.Equal(got, []int{Unmatched, 0, 2, 3}) {
		t.Errorf("the truth is %v", got)
	}
}

// One site against two has two alignments, here with probabilities of 3/4 and 1/4.
func TestTheLossIsAsWorkedByHand(t *testing.T) {
	var band lattice.Band
	band.Reset(1, 2)
	band.Cover(0, 0, 0, 1)
	band.Close()
	for truth, probabilities := range map[int][3]float64{0: {0.75, 0.75, 0.75}, 1: {0.25, 0.25, 0.25}, Unmatched: {0, 0.25, 0.75}} {
		var j judge
		weights := j.Weights(&band)
		weights[0].Match = 3
		weights[1].Match = 1
		got, _ := j.slopes(weights, &lattice.Gaps{}, []int{truth}, 2)
		want := 0.0
		for _, p := range probabilities {
			want -= math.Log(p + tolerance)
		}
		fixture.Near(t, "the loss", got, want, 1e-12)
	}
}

func TestGradientsMatchFiniteDifferences(t *testing.T) {
	rows, rng := census.RowsOf(simulated.Gappy(t, 4, 0.3, 1)), rand.New(rand.NewPCG(1, 1))
	var letters [][]byte
	for _, s := range simulated.Bare(simulated.Gappy(t, 4, 0.3, 1)) {
		letters = append(letters, s.Bases)
	}
	team := aligning.Learned().NewTeam(1)
	sequences := fixture.Must(team.FoldAll(t.Context(), letters))(t)
	two := couple{sequences[0], sequences[3], truthOf(rows[0], rows[3])}
	later := choice{two, team.Candidates(fixture.Must(team.Start(t.Context(), sequences))(t), 0, 3)}
	for _, c := range []struct {
		lesson
		shape perceptron.Shape
	}{{two, aligning.SiteShape}, {later, aligning.CandidateShape}} {
		round, gradient, spare := aligning.NewRound(c.shape), aligning.NewRound(c.shape), aligning.NewRound(c.shape)
		start(round, c.shape, rng)
		p, lessons := newPupil(c.shape, round), []lesson{c.lesson}
		p.study(lessons, gradient)
		steep := 0
		for k := 0; k < len(round); k += 1 + k/40 {
			const step = 1e-6
			round[k] += step
			above := p.study(lessons, spare)
			round[k] -= 2 * step
			want := (above - p.study(lessons, spare)) / (2 * step)
			round[k] += step
			fixture.Near(t, "a slope", gradient[k], want, 2e-5)
			if math.Abs(want) > 2e-4 {
				steep++
			}
		}
		if steep < 30 {
			t.Errorf("only %d slopes were large enough to test", steep)
		}
	}
}

func TestLearningBeatsItsStartOnOtherFamilies(t *testing.T) {
	var examples []Example
	for seed := range uint64(8) {
		examples = append(examples, Example{Rows: census.RowsOf(simulated.Gappy(t, 5, 0.35, seed)), Couples: 10})
	}
	wrong := func(steps int) (sum float64) {
		s := Schedule{Steps: steps, Rate: 0.01}
		m := fixture.Must(Learn(t.Context(), examples, aligning.Learned().Alone, s, s, func(string) {}))(t)
		for seed := uint64(20); seed < 26; seed++ {
			truth := simulated.Gappy(t, 5, 0.35, seed)
			var letters [][]byte
			for _, s := range simulated.Bare(truth) {
				letters = append(letters, s.Bases)
			}
			for _, o := range Outcomes(census.RowsOf(truth), fixture.Must(m.NewTeam(0).Align(t.Context(), letters))(t)) {
				sum += 1 - o.Right
			}
		}
		return sum
	}
	if before, after := wrong(0), wrong(60); after > 0.8*before {
		t.Errorf("%.0f bases are wrong before learning, and %.0f after", before, after)
	}
}

func TestOutcomesCountTheOthersInAColumn(t *testing.T) {
	reference := [][]byte{[]byte("AC-"), []byte("A-G"), []byte("AC-")}
	rows := []aligning.Row{
		{Columns: []int32{0, 2}, Probabilities: []float32{1, 0.5}},
		{Columns: []int32{0, 3}, Probabilities: []float32{0, 0}},
		{Columns: []int32{1, 0}, Probabilities: []float32{0, 0}},
	}
	want := []Outcome{{1, 0.5}, {0.5, 0}, {0, 0.5}, {0, 1}, {0, 0}, {0, 0}}
	if got := Outcomes(reference, rows); !slices.Equal(got, want) {
		t.Errorf("the outcomes are %v, want %v", got, want)
	}
}

func TestCalibrationFindsTheCurveThatMadeTheOutcomes(t *testing.T) {
	truth := aligning.Calibration{-0.5, 0.4, -0.9, 1}
	var outcomes []Outcome
	for k := range 101 {
		outcomes = append(outcomes, Outcome{float64(k) / 100, float64(truth.Apply(float32(k) / 100))})
	}
	found := fixture.Must(calibration(outcomes))(t)
	for _, o := range outcomes {
		fixture.Near(t, "a confidence", float64(found.Apply(float32(o.Stated))), o.Right, 0.003)
	}
}
