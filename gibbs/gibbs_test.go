package gibbs_test

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"rnamf/branching"
	"rnamf/exact"
	"rnamf/gibbs"
	"rnamf/internal/fixture"
	"rnamf/meanfield"
)

// scores returns the sampler's error in each sizeable statistic, in its own standard errors.
func scores(p branching.Problem, sampled *gibbs.Result, truth branching.Expectations) (z []float64) {
	flat := func(s branching.Statistics) []float64 { return slices.Concat(s.Dwell, s.Counts) }
	for c := range p.Network.Components {
		got := flat(fixture.Total(p, sampled, c))
		for i, want := range flat(fixture.Total(p, truth, c)) {
			se := sampled.StandardError(c, func(s branching.Statistics) float64 { return flat(s)[i] })
			if want > 0.02 && (se > 1e-9 || math.Abs(got[i]-want) > 1e-3) {
				z = append(z, (got[i]-want)/se)
			}
		}
	}
	return z
}

func TestAgreesWithExactOnEveryKindOfEvidence(t *testing.T) {
	var all []float64
	for seed := range uint64(40) {
		p := fixture.RandomProblem(t, seed, true)
		truth := fixture.Must(exact.Solve(t.Context(), p))(t)
		settings := gibbs.Settings{Samples: 8000, Seed: 100 + seed, ByParents: true}
		if seed%2 == 0 {
			p.Network.Blocks, settings.Start = p.Network.ConsecutiveBlocks(2), truth
		}
		sampled := fixture.Must(gibbs.Solve(t.Context(), p, settings))(t)
		if d := fixture.Distance(p, sampled, truth); d > 0.08 || !sampled.Converged {
			t.Errorf("seed %d: expectations are off by %g, with %+v", seed, d, sampled.Diagnostics)
		}
		all = append(all, scores(p, sampled, truth)...)
	}
	worst, spread := max(slices.Max(all), -slices.Min(all)), stat.StdDev(all, nil)
	if worst > 4.5 || spread < 0.85 || spread > 1.2 {
		t.Errorf("of %d errors in standard errors, the worst is %g and the spread %g", len(all), worst, spread)
	}
}

func TestVisitsBothModes(t *testing.T) {
	p := fixture.TwoModes()
	start := fixture.Must(meanfield.Solve(t.Context(), p, meanfield.Settings{}))(t)
	sampled := fixture.Must(gibbs.Solve(t.Context(), p, gibbs.Settings{Samples: 60000, Start: start}))(t)
	z := scores(p, sampled, fixture.Must(exact.Solve(t.Context(), p))(t))
	if middle := sampled.Marginal(nil, 0, 1, 0.5)[0]; max(slices.Max(z), -slices.Min(z)) > 4 || math.Abs(middle-0.5) > 0.05 {
		t.Errorf("errors of %v standard errors, and a middle marginal of %g", z, middle)
	}
}

func TestWarnsOfChainsStuckApart(t *testing.T) {
	sampled := fixture.Must(gibbs.Solve(t.Context(), fixture.Ising(5, 60, 1, "-+", "+-"), gibbs.Settings{Samples: 400, Chains: 8}))(t)
	if sampled.Converged || sampled.Diagnostics.RHat < 1.5 {
		t.Errorf("converged is %v with %+v", sampled.Converged, sampled.Diagnostics)
	}
}

func TestDrawsAreWholeHistoriesAtAnyThreadCount(t *testing.T) {
	p := fixture.RandomProblem(t, 3, true)
	one := fixture.Must(gibbs.Solve(t.Context(), p, gibbs.Settings{Samples: 101, Draws: 7, Threads: 1}))(t)
	two := fixture.Must(gibbs.Solve(t.Context(), p, gibbs.Settings{Samples: 101, Draws: 7, Threads: 2}))(t)
	if len(one.Draws) != 7 || !reflect.DeepEqual(one.Draws, two.Draws) {
		t.Fatalf("got %d draws, or they differ between thread counts", len(one.Draws))
	}
	for _, h := range one.Draws {
		for b := 1; b < len(p.Tree.Nodes); b++ {
			states := slices.Clone(h.States[p.Tree.Nodes[b].Parent])
			for _, e := range h.Events {
				if e.Branch == b && states[e.Component] == e.From {
					states[e.Component] = e.To
				}
			}
			if !slices.Equal(states, h.States[b]) {
				t.Errorf("the events of branch %d lead to %v, not %v", b, states, h.States[b])
			}
		}
	}
}

func TestImpossibleEvidence(t *testing.T) {
	if _, err := gibbs.Solve(t.Context(), fixture.PaperChain(1, 0), gibbs.Settings{}); !errors.Is(err, branching.ErrImpossible) {
		t.Errorf("got %v", err)
	}
}

// One spin at a time can hardly cross between these modes, so only the joint steps of an open-ended run find both.
// A few chains may all start in one mode, which no diagnostic can see.
func TestAnOpenEndedRunCrossesBetweenModes(t *testing.T) {
	p := fixture.Ising(3, 30, 1, "-+", "+-")
	truth := fixture.Must(exact.Solve(t.Context(), p))(t)
	sampled := fixture.Must(gibbs.Solve(t.Context(), p, gibbs.Settings{Samples: 200, MostSamples: 20_000, Chains: 16}))(t)
	if z := scores(p, sampled, truth); !sampled.Converged || max(slices.Max(z), -slices.Min(z)) > 4 {
		t.Errorf("after %d samples the errors are %v standard errors, with %+v", sampled.Samples, z, sampled.Diagnostics)
	}
}

func TestSettingsNeedFourSamplesAChain(t *testing.T) {
	for samples, isTaken := range map[int]bool{11: false, 12: true} {
		if _, err := gibbs.Solve(t.Context(), fixture.TwoModes(), gibbs.Settings{Samples: samples, Chains: 3}); (err == nil) != isTaken {
			t.Errorf("%d samples on 3 chains give the error %v", samples, err)
		}
	}
}

// A pair of bases takes the dense kernels, and its rate classes share their tables.
func TestAgreesWithExactOnAHelix(t *testing.T) {
	d := fixture.OnTips(t, "((a:0.3,b:0.5):0.2,c:0.6);", "(())", "GGCC", "AGUU", "CRUG")
	for pairs, alpha := range map[int]*float64{1: new(0.9), 2: nil} {
		stem, h := fixture.RichParams().Stem, d.Structure.Helices()[0][:pairs]
		stem.Alpha = alpha
		p := branching.Problem{Network: stem.PairNetwork(pairs), Tree: d.Tree, Evidence: d.PairEvidence(h)}
		want := fixture.Must(exact.Solve(t.Context(), p))(t)
		got := fixture.Must(gibbs.Solve(t.Context(), p, gibbs.Settings{Samples: 8000}))(t)
		for pair := range pairs {
			sampled, truth := fixture.Total(p, got, pair), fixture.Total(p, want, pair)
			if !floats.EqualApprox(sampled.Counts, truth.Counts, 0.03) || !floats.EqualApprox(sampled.Dwell, truth.Dwell, 0.03) {
				t.Errorf("pair %d of %d has %v, want %v", pair+1, pairs, sampled, truth)
			}
		}
	}
}
