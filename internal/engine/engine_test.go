package engine

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"rnamf/branching"
	"rnamf/exact"
	"rnamf/internal/fixture"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// family has a helix of two pairs, two lone pairs that are the same, loop sites that repeat, and an empty column.
func family(t *testing.T) *rnamodel.Data {
	return fixture.OnTips(t, "((a:0.1,b:0.25):0.15,c:0.3);", "((..))(.)(..).", "GGAACCAGUAC-UA", "GAAAUCGGUGC-UN", "CGGGCG-RU-U-UG")
}

func evaluate(t *testing.T, d *rnamodel.Data, threads int, request Request) *Evaluation {
	t.Helper()
	if request.Tree == nil {
		request.Tree = d.Tree
	}
	return fixture.Must(New(d, 0, threads).Evaluate(t.Context(), request))(t)
}

func exactly(t *testing.T, d *rnamodel.Data, network *branching.Network, evidence branching.Evidence) *branching.Posterior {
	return fixture.Must(exact.Solve(t.Context(), branching.Problem{Network: network, Tree: d.Tree, Evidence: evidence}))(t)
}

func sumOfSites(t *testing.T, d *rnamodel.Data, m rnamodel.Substitution, sites ...int) (sum float64) {
	for _, site := range sites {
		sum += exactly(t, d, m.SiteNetwork(), d.SiteEvidence(site)).LogLikelihood
	}
	return sum
}

func sumOfHelices(t *testing.T, d *rnamodel.Data, m rnamodel.Stem) (sum float64) {
	for _, h := range d.Structure.Helices() {
		sum += exactly(t, d, m.PairNetwork(len(h)), d.PairEvidence(h)).LogLikelihood
	}
	return sum
}

// plainParams are rich but for the classes of pairs, which would make exact inference slow.
func plainParams() rnamodel.Params {
	params := fixture.RichParams()
	params.Stem.Alpha = nil
	return params
}

func TestEachWayToTreatStemsGivesItsExactLikelihood(t *testing.T) {
	d, params := family(t), plainParams()
	e := New(d, 0, 1)
	if !slices.Equal(e.Loops, []int{2, 3, 7, 10, 13}) || !slices.Equal(e.Empty, []int{11}) || e.Sites() != 13 {
		t.Fatalf("the loop sites are %v, the empty ones %v, and all %d", e.Loops, e.Empty, e.Sites())
	}
	flat := params.Clone()
	flat.Stem.S = 0
	loops := sumOfSites(t, d, params.Loop, e.Loops...)
	for what, c := range map[string]struct {
		Request
		stems float64
	}{
		"unpaired":     {Request{Params: params, Stems: Unpaired}, sumOfSites(t, d, params.Stem.Substitution, 0, 1, 4, 5, 6, 8, 9, 12)},
		"unstacked":    {Request{Params: params, Stems: Unstacked}, sumOfHelices(t, d, flat.Stem)},
		"stacked":      {Request{Params: params, Solver: Exact{}}, sumOfHelices(t, d, params.Stem)},
		"stacked at 0": {Request{Params: flat, Solver: Exact{}}, sumOfHelices(t, d, flat.Stem)},
	} {
		got := evaluate(t, d, 2, c.Request)
		fixture.Near(t, what+": the loops", got.Loops, loops, 1e-9)
		fixture.Near(t, what+": all", got.LogLikelihood, loops+c.stems, 1e-8)
	}
}

func TestTheBoundIsBelowTheTruthByAboutItsGap(t *testing.T) {
	d, params := family(t), plainParams()
	params.Stem.S = 0.4
	truth := evaluate(t, d, 1, Request{Params: params, Solver: Exact{}}).LogLikelihood
	for _, restarts := range []int{0, 2} {
		got := evaluate(t, d, 1, Request{Params: params, Solver: PairMeanField{MeanField{Tolerance: 1e-7, Restarts: restarts}, true}})
		if gap := truth - got.LogLikelihood; gap < 1e-3 || math.Abs(got.BoundGap-gap) > gap/100 || !got.Converged {
			t.Errorf("the gap is %g, and is estimated as %g", gap, got.BoundGap)
		}
	}
}

// nearby returns parameters a step away: in the loops, in the stems, and in both.
func nearby(params rnamodel.Params, step float64) []rnamodel.Params {
	all := []rnamodel.Params{params.Clone(), params.Clone(), params.Clone()}
	all[0].Loop.Exchange[1] += step
	all[1].Stem.Freqs[2] += step
	all[1].Stem.S += step
	all[2].Loop.Rate += step
	*all[2].Stem.Alpha += step
	return all
}

func TestGradientsAreFiniteDifferences(t *testing.T) {
	const tiny, step = 1e-7, 1e-4
	d, params := family(t), fixture.RichParams()
	for _, stems := range []Stems{Unpaired, Unstacked, Stacked} {
		request := Request{Params: params, Stems: stems, Solver: PairMeanField{MeanField: MeanField{Tolerance: 1e-10}}}
		value := func(params rnamodel.Params, on *tree.Tree) float64 {
			other := request
			other.Params, other.Tree = params, on
			return evaluate(t, d, 1, other).LogLikelihood
		}
		sloping := request
		sloping.Gradient, sloping.Nearby = true, nearby(params, tiny)
		g := evaluate(t, d, 3, sloping)
		if !reflect.DeepEqual(g.Clone(), evaluate(t, d, 1, sloping).Clone()) || !g.IsFinite() {
			t.Errorf("the threads change the result, or it is not finite: %+v", g.Gradient)
		}
		for k, above := range nearby(params, step) {
			want := (value(above, nil) - value(nearby(params, -step)[k], nil)) / (2 * step)
			fixture.Near(t, "a parameter's slope", g.Toward[k]/tiny, want, 1e-3)
		}
		for b := 1; b < len(d.Tree.Nodes); b++ {
			longer, shorter := d.Tree.Clone(), d.Tree.Clone()
			longer.Nodes[b].Length *= math.Exp(step)
			shorter.Nodes[b].Length *= math.Exp(-step)
			fixture.Near(t, "a length's slope", g.ByLogLength[b], (value(params, longer)-value(params, shorter))/(2*step), 1e-3)
		}
	}
}

// The information is the sum of each site's gradient times itself. On a large tree it is taken about 0.9 of their mean.
func TestInformationIsTheSpreadOfTheSitesGradients(t *testing.T) {
	const columns = 7
	params := fixture.RichParams()
	for tips, centred := range map[int]float64{5: 0, 80: 0.9} {
		rng := rand.New(rand.NewPCG(1, 1))
		d := &rnamodel.Data{Tree: tree.Random(tips, 0.2, rng), Structure: slices.Repeat([]int{rnamodel.Unpaired}, columns)}
		d.Rows = make([][]byte, len(d.Tree.Nodes))
		for _, tip := range d.Tree.Tips() {
			for range columns - 2 {
				d.Rows[tip] = append(d.Rows[tip], "AAAGCU"[rng.IntN(6)])
			}
			d.Rows[tip] = append(d.Rows[tip], d.Rows[tip][0], d.Rows[tip][0])
		}
		request := Request{Params: params, Stems: Unpaired, Gradient: true, Nearby: nearby(params, 0.01)}
		var outer [4][4]float64
		var sum [4]float64
		byLength := make([]float64, len(d.Rows))
		for site := range columns {
			one := &rnamodel.Data{Tree: d.Tree, Rows: make([][]byte, len(d.Rows)), Structure: d.Structure[:1]}
			for _, tip := range d.Tree.Tips() {
				one.Rows[tip] = d.Rows[tip][site:][:1]
			}
			g := evaluate(t, one, 1, request)
			score := slices.Concat(g.Toward, []float64{floats.Sum(g.ByLogLength)})
			for i := range score {
				floats.AddScaled(outer[i][:], score[i], score)
			}
			floats.Add(sum[:], score)
			floats.Add(byLength, floats.MulTo(make([]float64, len(byLength)), g.ByLogLength, g.ByLogLength))
		}
		got := evaluate(t, d, 1, request)
		for i := range outer {
			for j := range outer {
				fixture.Near(t, "the information", got.Information.At(i, j), outer[i][j]-centred*sum[i]*sum[j]/columns, 1e-8)
			}
		}
		if !floats.EqualApprox(got.LengthInformation, byLength, 1e-9) {
			t.Errorf("that of the lengths is %v, want %v", got.LengthInformation, byLength)
		}
	}
}

func TestOneBadNumberMakesAnEvaluationNotFinite(t *testing.T) {
	for k := range 6 {
		e := &Evaluation{Gradient: newGradient(1, 2)}
		*[]*float64{&e.LogLikelihood, &e.BoundGap, &e.Toward[0], &e.ByLogLength[1], &e.Information[2], &e.LengthInformation[1]}[k] = math.Inf(1)
		if e.IsFinite() {
			t.Errorf("%+v is taken for finite", e.Gradient)
		}
	}
}

// Where nothing is read, the expected substitutions on a branch are its length times the mean rate of the sites.
func TestTheMeanRateIsThatOfExactInference(t *testing.T) {
	d, params := fixture.OnTips(t, "(a:0.5,b:0.5);", "((.))(..)", "NNNNNNNNN"), plainParams()
	substitutions := func(params rnamodel.Params) (sum float64) {
		seen := observe(t, d, Request{Params: params, Solver: Exact{}})
		for _, s := range seen.totals {
			for cell, count := range s.Counts {
				from, to := cell/len(s.Dwell), cell%len(s.Dwell)
				if from/4 != to/4 && from%4 != to%4 {
					count *= 2
				}
				sum += count
			}
		}
		return sum
	}
	scaled, rate := New(d, 0, 1).PerSubstitution(params)
	fixture.Near(t, "the mean rate", rate, substitutions(params)/9, 1e-6)
	fixture.Near(t, "the substitutions of 9 sites at the scaled rates", substitutions(scaled), 9, 1e-5)
}
