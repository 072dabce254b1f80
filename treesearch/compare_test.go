package treesearch

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"rnamf/internal/fixture"
	"rnamf/internal/load"
	"rnamf/tree"
)

func TestAWrongTreeIsRejected(t *testing.T) {
	data := evolve(t, "((a:.1,b:.1):.2,(c:.1,d:.1):.2,e:.1);", 8)
	var trees []*tree.Tree
	for _, newick := range []string{"((a,c),(b,d),e);", "((a,b),(c,d),e);", "(a,b,c,d,e);", "(a:9,(b:9,(e,(d,c))));", "((a,b),c,d,e);"} {
		trees = append(trees, fixture.Must(tree.Parse(newick))(t))
	}
	rivals := fixture.Must(Compare(t.Context(), load.AlignmentOf(data), data.Structure, trees, Settings{}))(t).Rivals
	wrong, right, star, rerooted, half := rivals[0], rivals[1], rivals[2], rivals[3], rivals[4]
	fixture.Near(t, "the rerooted tree's log-likelihood", rerooted.LogLikelihood, right.LogLikelihood, 0.005)
	fixture.Near(t, "that of the wrong tree, whose inner branches vanish", wrong.LogLikelihood, star.LogLikelihood, 0.01)
	if !(star.LogLikelihood+3 < half.LogLikelihood && half.LogLikelihood+3 < right.LogLikelihood) {
		t.Errorf("each true split should gain, but the rivals are %v", rivals)
	}
	if wrong.AU > 0.01 || wrong.SH > 0.01 || wrong.Bootstrap > 0.01 || min(right.AU, right.SH, rerooted.AU, rerooted.SH) < 0.5 {
		t.Errorf("the wrong tree has %+v, and the right one %+v and %+v", wrong, right, rerooted)
	}
}

// Between two trees, the sum of many differences is normal, and all three tests come to the same tail.
func TestTwoTreesGetTheNormalTail(t *testing.T) {
	const units, z = 400, 1.3
	rng := rand.New(rand.NewPCG(1, 1))
	behind := make([]float64, units)
	for k := range behind {
		behind[k] = rng.NormFloat64()
	}
	mean, sd := stat.PopMeanStdDev(behind, nil)
	floats.AddConst(-mean-z*sd/math.Sqrt(units), behind)
	rivals := fixture.Must(testRivals(t.Context(), [][]float64{make([]float64, units), behind}, strata{100, units - 100}, Settings{}))(t)
	tail := distuv.UnitNormal.Survival(z)
	for name, p := range map[string]float64{"bootstrap": rivals[1].Bootstrap, "SH": rivals[1].SH, "AU": rivals[1].AU, "1 - AU": 1 - rivals[0].AU} {
		fixture.Near(t, name, p, tail, 0.01)
	}
	fixture.Near(t, "SH of the best", rivals[0].SH, 1, 0)
}

func TestTheUnbiasedTestTakesOutCurvature(t *testing.T) {
	const distance, curvature = 1.2, 0.4
	var shares []float64
	for _, r := range scales {
		shares = append(shares, distuv.UnitNormal.Survival(distance*math.Sqrt(r)+curvature/math.Sqrt(r)))
	}
	fixture.Near(t, "the p-value", unbiased(shares), distuv.UnitNormal.Survival(distance-curvature), 1e-9)
	fixture.Near(t, "that of a tree that never wins", unbiased(make([]float64, len(scales))), 0, 0)
}

// The weights of the fit are one over the variance of each point, which binomial draws give independently.
func TestTheUnbiasedTestWeighsScalesByTheirPrecision(t *testing.T) {
	shares := []float64{0.05, 0.3, 0.002, 0.2, 0.01, 0.1, 0.004, 0.06, 0.02, 0.001}
	var ys, weights []float64
	for scale, share := range shares {
		y := func(share float64) float64 { return distuv.UnitNormal.Quantile(1-share) * math.Sqrt(scales[scale]) }
		wins, drawn := distuv.Binomial{N: 100 * resamplings, P: share, Src: rand.NewPCG(1, 1)}, make([]float64, 4000)
		for k := range drawn {
			drawn[k] = y(wins.Rand() / wins.N)
		}
		ys, weights = append(ys, y(share)), append(weights, 1/stat.Variance(drawn, nil))
	}
	floats.Scale(100/floats.Sum(weights), weights)
	curvature, distance := stat.LinearRegression(scales[:], ys, weights, false)
	fixture.Near(t, "the p-value's z", distuv.UnitNormal.Quantile(1-unbiased(shares)), distance-curvature, 0.05)
}

// normalRivals are each behind tree 0 by some standard errors, independently.
func normalRivals(t *testing.T, z ...float64) []Rival {
	const units = 300
	rng := rand.New(rand.NewPCG(2, 1))
	byUnit := [][]float64{make([]float64, units)}
	for _, errors := range z {
		behind := make([]float64, units)
		for k := range behind {
			behind[k] = rng.NormFloat64()
		}
		mean, sd := stat.PopMeanStdDev(behind, nil)
		floats.AddConst(-mean-errors*sd/math.Sqrt(units), behind)
		byUnit = append(byUnit, behind)
	}
	return fixture.Must(testRivals(t.Context(), byUnit, strata{len(byUnit[0])}, Settings{}))(t)
}

func TestATreeThatSeldomWinsAmongManyIsNotRejectedForThat(t *testing.T) {
	rivals := normalRivals(t, append([]float64{1.5, 8}, make([]float64, 60)...)...)
	if rare := rivals[1]; rare.Bootstrap*resamplings >= leastWins || rare.AU < 10*leastWins/resamplings || rare.AU > rare.SH {
		t.Errorf("the rare winner has %+v", rare)
	}
	if hopeless := rivals[2]; hopeless.AU > 1e-6 {
		t.Errorf("a tree eight standard errors behind has %+v", hopeless)
	}
}

// Lags are drawn here from their law, so that the answer is known: at scale r a lag is normal, with a variance of 1/r.
func TestASmallLagCountsAsAWinOnlyForARareWinner(t *testing.T) {
	for mean, want := range map[float64]float64{2: 2, 5: distuv.UnitNormal.Quantile(1 - float64(leastWins)/resamplings)} {
		var tally lagTally
		for scale, r := range scales {
			for k := range resamplings {
				lag := mean + distuv.UnitNormal.Quantile((float64(k)+0.5)/resamplings)/math.Sqrt(r)
				tally.add(scale, r*max(0, lag))
			}
		}
		fixture.Near(t, "z", distuv.UnitNormal.Quantile(1-tally.pValue(1)), want, 0.04*mean)
		if got := tally.pValue(1e-9); (got == 1e-9) != (mean == 5) {
			t.Errorf("with a mean lag of %g and a tiny p by the SH test, p is %g", mean, got)
		}
	}
}

// Felsenstein (1985) found that it takes three sites for a split, if none is against it.
func TestOneOrTwoSitesRejectNoTree(t *testing.T) {
	const units, pairs = 200, 50
	for sites := 1; sites <= 3; sites++ {
		behind := slices.Repeat([]float64{-1e-4}, units)
		for k := range sites {
			behind[units-1-k] = -6
		}
		byUnit := [][]float64{make([]float64, units), behind}
		z := float64(sites) / math.Sqrt(float64(sites)*(1-float64(sites)/(units-pairs)))
		fixture.Near(t, "the least p", leastPValue(byUnit, 1, strata{pairs, len(byUnit[0]) - pairs}), distuv.UnitNormal.Survival(z), 0.002)
		if p := fixture.Must(testRivals(t.Context(), byUnit, strata{pairs, len(byUnit[0]) - pairs}, Settings{}))(t)[1].AU; (p < 0.05) != (sites == 3) {
			t.Errorf("%d sites give a p of %g", sites, p)
		}
	}
}

func TestASmallButSteadyLagIsJudgedByTheLikelihoodRatio(t *testing.T) {
	const lag = 0.8
	byUnit := [][]float64{make([]float64, 100), slices.Repeat([]float64{-lag / 100}, 100)}
	rivals := fixture.Must(testRivals(t.Context(), byUnit, strata{20, len(byUnit[0]) - 20}, Settings{}))(t)
	fixture.Near(t, "p", rivals[1].AU, distuv.ChiSquared{K: 1}.Survival(2*lag)/2, 1e-9)
	fixture.Near(t, "that of the best", rivals[0].AU, 1, 0)
}
