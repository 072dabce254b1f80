package alignscores

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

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
	team := aligning.Learned().NewTeam(1)
	sequences := fixture.Must(team.FoldAll(t.Context(), lettersOf(rows)))(t)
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
			rows := census.RowsOf(simulated.Gappy(t, 5, 0.35, seed))
			for _, o := range Outcomes(rows, fixture.Must(m.NewTeam(0).Align(t.Context(), lettersOf(rows)))(t)) {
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

func TestRegressionFindsTheCurveThatMadeTheOutcomes(t *testing.T) {
	truth, rng := aligning.Curve{-0.5, 0.4, -0.9, 1, 0.2, 0, -0.3}, rand.New(rand.NewPCG(1, 1))
	all := make([]observation, 200)
	for k := range all {
		for term := range truth {
			all[k].terms[term] = rng.NormFloat64()
		}
		all[k].right = truth.Apply(&all[k].terms)
	}
	for k, weight := range fixture.Must(curveOf(all))(t) {
		fixture.Near(t, "a weight", weight, truth[k], 1e-4)
	}
}

func TestACalibratedModelStatesTheShareThatIsRight(t *testing.T) {
	m := *aligning.Learned()
	m.Calibration = aligning.Calibration{}
	var references [][][]byte
	for seed := range uint64(3) {
		references = append(references, census.RowsOf(simulated.Gappy(t, 36, 0.12, seed)))
	}
	if err := Calibrate(t.Context(), &m, references); err != nil {
		t.Fatal(err)
	}
	var stated, right []float64
	for _, rows := range references {
		for _, o := range Outcomes(rows, fixture.Must(m.NewTeam(0).Align(t.Context(), lettersOf(rows)))(t)) {
			stated = append(stated, o.Stated)
			right = append(right, o.Right)
		}
	}
	offset, slope := stat.LinearRegression(stated, right, nil, false)
	fixture.Near(t, "the slope", slope, 1, 0.15)
	fixture.Near(t, "the share right at 0.8", offset+0.8*slope, 0.8, 0.03)
}
