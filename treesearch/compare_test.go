package treesearch

import (
	"math"
	"math/rand/v2"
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
	rivals := fixture.Must(testRivals(t.Context(), [][]float64{make([]float64, units), behind}, 100, Settings{}))(t)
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
	curvature, distance := stat.LinearRegression(scales, ys, weights, false)
	fixture.Near(t, "the p-value's z", distuv.UnitNormal.Quantile(1-unbiased(shares)), distance-curvature, 0.05)
}
