package prior

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"rnamf/internal/engine"
	"rnamf/internal/fixture"
	"rnamf/internal/fixture/simulated"
	"rnamf/internal/optim"
	"rnamf/internal/rfam"
	"rnamf/rnamodel"
)

// If each family measures its features with the same noise, the likeliest prior has the measurements' mean, and
// their covariance less that of the noise.
func TestEMFindsTheLikeliestNormal(t *testing.T) {
	const families, noise = 200, 0.2
	rng, measured := rand.New(rand.NewPCG(1, 0)), mat.NewDense(families, 2, nil)
	normal := optim.Normal{Mean: []float64{0.5, -1}, Covariance: [][]float64{{2, 0}, {0, 2}}}
	var fits []*familyFit
	for i := range families {
		shared := rng.NormFloat64()
		y := []float64{2 + shared + rng.NormFloat64(), -3 + shared + 0.7*rng.NormFloat64()}
		measured.SetRow(i, y)
		const precision = 1/noise + 1./2
		fits = append(fits, &familyFit{
			mode:      []float64{(y[0]/noise + 0.5/2) / precision, (y[1]/noise - 1./2) / precision},
			precision: mat.NewSymDense(2, []float64{precision, 0, 0, precision}),
		})
	}
	if err := improveNormal(&normal, fits); err != nil {
		t.Fatal(err)
	}
	for i := range 2 {
		fixture.Near(t, "a mean", normal.Mean[i], stat.Mean(mat.Col(nil, i, measured), nil), 1e-5)
		for j := range 2 {
			want := stat.Covariance(mat.Col(nil, i, measured), mat.Col(nil, j, measured), nil) * (families - 1) / families
			if i == j {
				want += 0.05*0.05 - noise
			}
			fixture.Near(t, "a covariance", normal.Covariance[i][j], want, 1e-4)
		}
	}
}

func TestTheMixtureOfLengthsIsRecovered(t *testing.T) {
	const sites = 2000
	rng := rand.New(rand.NewPCG(1, 0))
	families := func(meanOf func(family, branch int) float64) (all [][]optim.BranchEvidence) {
		for family := range 40 {
			all = append(all, nil)
			for branch := range 12 {
				changes := distuv.Poisson{Lambda: sites * meanOf(family, branch) * rng.ExpFloat64(), Src: rng}.Rand()
				all[family] = append(all[family], optim.BranchEvidence{Changes: changes, Sites: sites})
			}
		}
		return all
	}
	oneInFour := func(i int) float64 { return []float64{1e-5, 0.3, 0.3, 0.3}[i%4] }
	alike := learnLengths(families(func(_, branch int) float64 { return oneInFour(branch) }))
	apart := learnLengths(families(func(family, _ int) float64 { return oneInFour(family) }))
	for _, m := range []optim.LengthMixture{alike, apart} {
		fixture.Near(t, "the sum of the weights", floats.Sum(m.Weights), 1, 1e-12)
		fixture.Near(t, "the weight near 0", m.Weights[0]+m.Weights[1], 0.25, 0.04)
		fixture.Near(t, "the weight of 0.3", m.Weights[6], 0.75, 0.12)
	}
	if alike.Concentration < 4 || apart.Concentration > 1 {
		t.Errorf("families that are alike give the concentration %g, and others %g", alike.Concentration, apart.Concentration)
	}
}

func TestThePriorOfSIsRecoveredFromProfiles(t *testing.T) {
	const families, noise = 300, 0.04
	for _, want := range []rfam.SPrior{{Mode: 0.2, SD: 0.05}, {Mode: 0.03, SD: 0.1}} {
		truth, rng := distuv.Normal{Mu: want.Mode, Sigma: want.SD}, rand.New(rand.NewPCG(1, 0))
		fixture.Near(t, "the density", want.LogDensity(0.31), truth.LogProb(0.31)-truth.LogProb(want.Mode), 1e-12)
		var profiles [][]float64
		for i := range families { // evenly spaced quantiles above 0
			s := truth.Quantile(1 - truth.Survival(0)*(float64(i)+0.5)/families)
			likelihood := distuv.Normal{Mu: s + noise*rng.NormFloat64(), Sigma: noise}
			profiles = append(profiles, nil)
			for _, s := range sGrid {
				profiles[i] = append(profiles[i], likelihood.Prob(s))
			}
		}
		got := likeliestSPrior(profiles)
		fixture.Near(t, "the mode", got.Mode, want.Mode, 0.025)
		fixture.Near(t, "the standard deviation", got.SD, want.SD, 0.015)
	}
}

func TestTiltIsARegressionOnTheComposition(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	var families []*rnamodel.Data
	for range 30 {
		row := make([]byte, 3000)
		for site := range row {
			row[site] = "ACGUAG"[rng.IntN(4+len(families)%3)]
		}
		families = append(families, fixture.OnTips(t, "(a,b);", strings.Repeat("(.)", 1000), string(row)))
	}
	p := &rfam.Prior{Pairs: optim.Normal{Names: []string{"loop.alpha"}, Mean: []float64{0.4}}}
	fits := make([]*familyFit, len(families))
	for range 2 { // the first finds the usual composition
		for i, d := range families {
			fits[i] = &familyFit{mode: []float64{0.4}}
			if p.Composition != nil {
				ratios := rfam.Composition(d, p.Composition)
				fits[i].mode[0] += 2*(ratios[0]-p.Composition[0]) - (ratios[5] - p.Composition[5])
			}
		}
		p.Tilt = nil
		if err := learnTilt(p, families, fits); err != nil {
			t.Fatal(err)
		}
	}
	if !floats.EqualApprox(p.Tilt[0], []float64{2, 0, 0, 0, 0, -1}, 0.01) {
		t.Errorf("the slopes are %v", p.Tilt[0])
	}
	fixture.Near(t, "a family's feature", math.Log(*p.Flat(families[1]).Loop.Alpha), fits[1].mode[0], 0.01)
}

func TestAProfileOfSPeaksNearTheTruth(t *testing.T) {
	d := simulated.Family(t, fixture.RichParams(), strings.Repeat("((((..))))", 40), 6, 0.2, 1)
	f := newFamilyFit(d, engine.Unstacked, nil)
	err := each(t.Context(), []*familyFit{f}, func(f *familyFit) error {
		return errors.Join(f.refit(t.Context(), vagueNormal(f.Free)), f.traceS(t.Context()))
	})
	if err != nil || !Suits(d) {
		t.Fatal("the family does not suit:", err)
	}
	fixture.Near(t, "the top", slices.Max(f.profile), 1, 0.02)
	fixture.Near(t, "the likeliest s", sGrid[floats.MaxIdx(f.profile)], 0.2, 0.1)
	fixture.Near(t, "the profile at the highest s", f.profile[len(sGrid)-1], 0, 1e-6)
}
