package optim

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"rnamf/internal/engine"
	"rnamf/internal/fixture"
)

var someMixture = LengthMixture{Means: []float64{1e-5, 0.02, 0.3}, Weights: []float64{0.1, 0.5, 0.4}, Concentration: 2}

// integrate returns ∫ likelihood·prior·t^power dt, in the logarithm of t.
func integrate(m LengthMixture, e BranchEvidence, power float64) float64 {
	return quad.Fixed(func(logLength float64) (sum float64) {
		length := math.Exp(logLength)
		for k, mean := range m.Means {
			sum += m.Weights[k] * math.Exp(-length/mean) / mean
		}
		return sum * math.Pow(length, e.Changes+power+1) * math.Exp(-e.Sites*length)
	}, -35, 3, 2000, nil, 0)
}

func modeUnder(rate float64, e BranchEvidence) float64 { return (e.Changes + 1) / (e.Sites + rate) }

func TestALoneBranchGetsItsPosteriorMean(t *testing.T) {
	for _, e := range []BranchEvidence{{0, 100}, {1, 100}, {7, 40}, {0, 0}} {
		want, evidence := integrate(someMixture, e, 1)/integrate(someMixture, e, 0), []BranchEvidence{e}
		fixture.Near(t, "the mode", modeUnder(someMixture.PriorFor(evidence, 5).Rates[0]/5, e), want, 1e-6*want)
		_, logScore := someMixture.Memberships(evidence)
		fixture.Near(t, "the score", logScore, math.Log(integrate(someMixture, e, 0)/math.Gamma(e.Changes+1)), 1e-6)
	}
}

func TestABranchLearnsFromTheOthers(t *testing.T) {
	// Three branches are surely long, and the fourth has no data.
	memberships, _ := someMixture.Memberships([]BranchEvidence{{3000, 5000}, {3000, 5000}, {3000, 5000}, {0, 0}})
	for k, want := range []float64{0.2 / 5, 1. / 5, 3.8 / 5} {
		fixture.Near(t, "a membership", memberships[3][k], want, 1e-6)
	}
}

func TestManyShortBranchesLeaveALongOneAlone(t *testing.T) {
	long := BranchEvidence{20, 100}
	alone := modeUnder(someMixture.PriorFor([]BranchEvidence{long, long}, 1).Rates[0], long)
	rates := someMixture.PriorFor(append(slices.Repeat([]BranchEvidence{{0, 100}}, 100), long, long), 1).Rates
	fixture.Near(t, "the long branch", modeUnder(rates[100], long), alone, 0.01*alone)
	fixture.Near(t, "the changes on all short ones", 100*100*modeUnder(rates[0], BranchEvidence{0, 100}), 0, 1)
}

func TestThePilotCountsChangesAndSites(t *testing.T) {
	same := strings.Repeat("ACGU", 250)
	d := fixture.OnTips(t, "(a:9,b:9,c:9,d:9);", strings.Repeat(".", len(same)),
		same, strings.Repeat("GUAC", 5)+same[20:], strings.Repeat("N", 600)+same[600:], same)
	e := engine.New(d, 0, 1)
	pilot := fixture.Must(NewPilot(t.Context(), e.Evaluate, d.Tree, e.Sites()))(t)
	for b, want := range []BranchEvidence{{0, 1000}, {20, 1000}, {0, 400}} {
		fixture.Near(t, "the changes", pilot.Evidence[b].Changes, want.Changes, 0.1+0.1*want.Changes)
		fixture.Near(t, "the sites", pilot.Evidence[b].Sites, want.Sites, 0.1*want.Sites)
	}
	fixture.Near(t, "a length without change", pilot.Tree.Nodes[1].Length, pilotChanges/1000, 1e-5)
	fixture.Near(t, "a length", pilot.Tree.Nodes[2].Length, 0.0205, 0.001)
	if got := poissonEvidence(0.5, 9, 10); got != (BranchEvidence{10, 10}) {
		t.Errorf("a steep slope gives %v, which is not twice the length", got)
	}
}
