package fit

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"rnamf/branching"
	"rnamf/internal/engine"
	"rnamf/internal/fixture"
	"rnamf/internal/fixture/simulated"
	"rnamf/internal/load"
	"rnamf/internal/optim"
	"rnamf/rna"
	"rnamf/rnamodel"
	"rnamf/tree"
)

func hairpins(t *testing.T, params rnamodel.Params, tips, helices int) *rnamodel.Data {
	return simulated.Family(t, params, strings.Repeat("((((...)))).", helices)+"(.)", tips, 0.2, 2)
}

// slow skips a test that takes seconds, under -short.
func slow(t *testing.T) {
	if testing.Short() {
		t.Skip("this takes seconds")
	}
}

func TestGradientsMatchFiniteDifferences(t *testing.T) {
	slow(t)
	data := hairpins(t, fixture.RichParams(), 5, 3)
	// The defaults have repeated eigenvalues, which take another formula.
	for model, params := range map[Model]rnamodel.Params{General: fixture.RichParams(), YuThorne: rnamodel.DefaultParams()} {
		for stems, name := range modelNames {
			p := fixture.Must(newProblem(data, params, Settings{Model: model, Tolerance: 1e-10}))(t)
			s := p.firstState()
			if err := p.startLengths(t.Context(), s); err != nil {
				t.Fatal(err)
			}
			o := fixture.Must(p.objective(stems, s))(t)
			o.Params.Stem.S = 0.25
			o.MostWork = 0.7 * optim.Work(o.Params, o.Tree) // which brings in that penalty
			checkGradient(t, fmt.Sprintf("%s, %s", model, name), o)
		}
	}
}

func checkGradient(t *testing.T, name string, o *optim.Objective) {
	const step = 1e-5
	x := o.Encode(o.Params)
	at := fixture.Must(o.At(t.Context(), x))(t)
	for i, got := range append(at.Gradient, at.SlopeInS) {
		variable := &o.Params.Stem.S
		if i < len(x) {
			variable = &x[i]
		} else if o.Stems != engine.Stacked {
			break
		}
		middle, want := *variable, 0.0
		for _, side := range []float64{-1, 1} {
			*variable = middle + side*step
			want += side * fixture.Must(o.At(t.Context(), x))(t).Value / (2 * step)
		}
		*variable = middle
		if math.Abs(got-want) > 1e-3+1e-4*math.Abs(want) {
			t.Errorf("%s, coordinate %d: got %g, want %g", name, i, got, want)
		}
	}
}

func TestStateSurvivesSavingBetweenStages(t *testing.T) {
	data, params := hairpins(t, fixture.RichParams(), 5, 4), rnamodel.DefaultParams()
	saved := fixture.Must(json.Marshal(fixture.Must(newProblem(data, params, Settings{}))(t).firstState()))(t)
	var current *state
	for i := range 5 {
		current = &state{}
		stage := fixture.Must(newProblem(data, params, Settings{}))(t).stages()[i]
		if err := errors.Join(json.Unmarshal(saved, current), stage(t.Context(), current)); err != nil {
			t.Fatal(err)
		}
		saved = fixture.Must(json.Marshal(current))(t)
	}
	if whole := fixture.Must(RNA(t.Context(), data, params, Settings{}))(t); !reflect.DeepEqual(*whole, current.Result) {
		t.Errorf("in one go the fit gives %+v, and in stages %+v", *whole, current.Result)
	}
}

func standsAgain(t *testing.T, data *rnamodel.Data, r *Result) *rna.Result {
	t.Helper()
	again := fixture.Must(rna.Infer(t.Context(), &rnamodel.Data{Tree: r.Tree, Rows: data.Rows, Structure: data.Structure}, r.Params, rna.Settings{Tolerance: 1e-7}))(t)
	if math.Abs(again.LogLikelihood-r.LogLikelihood) > 0.05 || !r.Converged {
		t.Errorf("the fit gave %g (converged %v), and a tight inference %g", r.LogLikelihood, r.Converged, again.LogLikelihood)
	}
	return again
}

func TestRecoversTheModelFromAnyStart(t *testing.T) {
	slow(t)
	truth := fixture.RichParams()
	data := hairpins(t, truth, 12, 25)
	good := fixture.Must(RNA(t.Context(), data, rnamodel.DefaultParams(), Settings{}))(t)
	if in := good.SInterval; in[0] > truth.Stem.S || in[1] < truth.Stem.S || in[0] == 0 || good.FreeParameters != 25 {
		t.Errorf("s is in %v, with %d free parameters", *in, good.FreeParameters)
	}
	substitutions, again := 0.0, standsAgain(t, data, good)
	for b := range data.Rows {
		for site := range data.Structure {
			substitutions += again.Substitutions(b, site)
		}
	}
	if perSite := substitutions / float64(len(data.Structure)); math.Abs(perSite/good.Tree.Length()-1) > 0.06 {
		t.Errorf("the tree's length is %g, for %g substitutions per site", good.Tree.Length(), perSite)
	}

	wild := fixture.RichParams()
	wild.Stem.S, wild.Stem.Rate, wild.Stem.PairCost.Mismatch, wild.Stem.Double.Transition, wild.Loop.Alpha = 5, 1e6, -10, 1e6, new(0.01)
	for name, damage := range map[string]func(*tree.Node){
		"in years": func(n *tree.Node) { n.Length *= 1e8 }, "missing": func(n *tree.Node) { n.Length, n.NoLength = 0, true },
	} {
		damaged := &rnamodel.Data{Tree: data.Tree.Clone(), Rows: data.Rows, Structure: data.Structure}
		for i := range damaged.Tree.Nodes {
			damage(&damaged.Tree.Nodes[i])
		}
		bad := fixture.Must(RNA(t.Context(), damaged, wild, Settings{}))(t)
		if math.Abs(bad.LogLikelihood-good.LogLikelihood) > 0.3 {
			t.Errorf("from wild parameters and lengths %s the fit reaches %g, not %g", name, bad.LogLikelihood, good.LogLikelihood)
		}
	}
}

func TestIntervalEndsLieOnTheProfile(t *testing.T) {
	data, params := hairpins(t, fixture.RichParams(), 8, 20), rnamodel.DefaultParams()
	free := fixture.Must(RNA(t.Context(), data, params, Settings{Model: YuThorne}))(t)
	for _, end := range free.SInterval {
		params.Stem.S = end
		fixed := fixture.Must(RNA(t.Context(), data, params, Settings{Model: YuThorne, Fix: []string{"s"}}))(t)
		if drop := (free.StackingStatistic - fixed.StackingStatistic) / 2; math.Abs(drop-optim.ProfileDrop) > 0.2 || fixed.FreeParameters != free.FreeParameters-1 {
			t.Errorf("at s = %g the refined likelihood drops by %g", params.Stem.S, drop)
		}
	}
}

// On long branches the bound's maximum lies well below the true s, by more than the noise of this much data.
func TestIntervalAllowsForTheBoundsBias(t *testing.T) {
	slow(t)
	truth := fixture.RichParams()
	truth.Stem.S, truth.Stem.Rate = 0.3, 3
	r := fixture.Must(RNA(t.Context(), hairpins(t, truth, 6, 300), truth, Settings{Fix: []string{"lengths", "loop", "exchange", "alpha", "double"}}))(t)
	if in := r.SInterval; in[0] > 0.3 || in[1] < 0.3 || r.Shrinkage > 0.9 {
		t.Errorf("s is %g in %v, with shrinkage %g", r.Params.Stem.S, *in, r.Shrinkage)
	}
}

func TestFixedValuesStayAtAnyThreadCount(t *testing.T) {
	params := fixture.RichParams()
	data := hairpins(t, params, 6, 6)
	settings := Settings{Fix: []string{"lengths", "alpha", "stem.pair_cost", "loop.exchange"}, Threads: 1}
	r := fixture.Must(RNA(t.Context(), data, params, settings))(t)
	standsAgain(t, data, r)
	if r.Tree.Newick() != data.Tree.Newick() || r.Params.Stem.PairCost != params.Stem.PairCost || *r.Params.Loop.Alpha != 0.6 ||
		!slices.Equal(r.Params.Loop.Exchange, params.Loop.Exchange) || r.FreeParameters != 16 {
		t.Errorf("got %+v with %d free parameters", r.Params, r.FreeParameters)
	}
	if settings.Threads = 2; !reflect.DeepEqual(r, fixture.Must(RNA(t.Context(), data, params, settings))(t)) {
		t.Error("two threads give another fit")
	}
	if err := CheckFix(YuThorne, []string{"alpha"}); err == nil {
		t.Error("yu-thorne has no alpha to fix")
	}
}

func TestWarnsOfFewData(t *testing.T) {
	r := fixture.Must(RNA(t.Context(), fixture.Family(t, load.Options{Example: "stem18"}), rnamodel.DefaultParams(), Settings{}))(t)
	if text := strings.Join(r.Warnings, " "); !strings.Contains(text, "data are few") || !strings.Contains(text, "upper limit") {
		t.Errorf("the warnings are %q", text)
	}
}

// The figures are the best AIC of RAxML 8.2.12's doublet models, on the same topologies.
func TestBeatsTheDoubletModels(t *testing.T) {
	slow(t)
	for name, rival := range map[string]float64{"srp37": 2*5414.5 + 2*29, "trna100": 2*4708.4 + 2*144} {
		data, _ := fixture.Bench(t, name)
		r := fixture.Must(RNA(t.Context(), data, rnamodel.DefaultParams(), Settings{}))(t)
		if standsAgain(t, data, r); r.AIC() >= rival {
			t.Errorf("%s: the AIC is %.1f, against %.1f", name, r.AIC(), rival)
		}
	}
}

func TestWithoutPairsMatchesIQTree(t *testing.T) {
	slow(t)
	if _, err := exec.LookPath("iqtree2"); err != nil {
		t.Skip("iqtree2 is not installed")
	}
	data, folder := hairpins(t, fixture.RichParams(), 20, 30), t.TempDir()
	data.Structure = slices.Repeat(rnamodel.Structure{rnamodel.Unpaired}, len(data.Structure))
	fasta := ""
	for _, tip := range data.Tree.Tips() {
		fasta += fmt.Sprintf(">%s\n%s\n", data.Tree.Nodes[tip].Name, data.Rows[tip])
	}
	for name, text := range map[string]string{"a.fasta": fasta, "t.nwk": data.Tree.Newick()} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	peer := exec.CommandContext(t.Context(), "iqtree2", "-s", "a.fasta", "-st", "DNA", "-te", "t.nwk", "-m", "GTR+FO+G4", "-seed", "1")
	peer.Dir = folder
	want := fixture.Must(strconv.ParseFloat(string(regexp.MustCompile(`BEST SCORE FOUND : (\S+)`).FindSubmatch(fixture.Must(peer.Output())(t))[1]), 64))(t)
	if r := fixture.Must(RNA(t.Context(), data, rnamodel.DefaultParams(), Settings{}))(t); math.Abs(r.LogLikelihood-want) > 0.2 || r.FreeParameters != 9 {
		t.Errorf("got %g with %d parameters, and IQ-TREE %g", r.LogLikelihood, r.FreeParameters, want)
	}
}

func TestNetworkEMRisesAndRecoversRates(t *testing.T) {
	truth, rng := branching.IsingChain(2, 0.4, 2), rand.New(rand.NewPCG(1, 0))
	file := &branching.File{Network: branching.IsingChain(2, 0, 1), Tree: fixture.Must(tree.Parse("(((((a:0.2):0.2):0.2):0.2):0.2);"))(t)}
	for range 400 {
		var e branching.Evidence
		for node, states := range fixture.Must(branching.Simulate(t.Context(), truth, file.Tree, rng))(t).States {
			for c, x := range states {
				if rng.IntN(5) > 0 {
					e.Observations = append(e.Observations, branching.AtNode(file.Tree, node, c, branching.Certain(2, x)))
				}
			}
		}
		file.Cases = append(file.Cases, e)
	}
	for _, exact := range []bool{true, false} {
		r := fixture.Must(Network(t.Context(), file, NetworkSettings{Exact: exact, Tolerance: 0.01}))(t)
		if !slices.IsSorted(r.LogLikelihoods) || !r.Converged || r.FreeParameters != 8 {
			t.Errorf("exact %v: converged is %v after %v", exact, r.Converged, r.LogLikelihoods)
		}
		for cell := range 8 {
			c, u, from := cell/4, cell/2%2, cell%2
			got, want := r.Network.Components[c].Rates[u][from][1-from], truth.Components[c].Rates[u][from][1-from]
			if math.Abs(got/want-1) > 0.35 {
				t.Errorf("exact %v: rate %d is %g, not %g", exact, cell, got, want)
			}
		}
	}
}

func BenchmarkRNA(b *testing.B) {
	for _, name := range []string{"srp37", "trna100", "ssu93"} {
		b.Run(name, func(b *testing.B) {
			data, _ := fixture.Bench(b, name)
			for b.Loop() {
				fixture.Must(RNA(b.Context(), data, rnamodel.DefaultParams(), Settings{}))(b)
			}
		})
	}
}

func TestALargeFamilyIsFittedFromASample(t *testing.T) {
	truth := rnamodel.DefaultParams()
	truth.Loop.Exchange = rnamodel.HKY(8)
	r := fixture.Must(RNA(t.Context(), hairpins(t, truth, largeFamily+50, 3), rnamodel.DefaultParams(), Settings{Model: YuThorne}))(t)
	if kappa := r.Params.Loop.Exchange[1] / r.Params.Loop.Exchange[0]; !r.Converged || kappa < 6.5 || kappa > 10 {
		t.Errorf("kappa is %g, and convergence %v", kappa, r.Converged)
	}
}

func TestAFitOfPairsOnlyIsThatStageOfAWholeFit(t *testing.T) {
	data := hairpins(t, fixture.RichParams(), 8, 6)
	whole := fixture.Must(RNA(t.Context(), data, rnamodel.DefaultParams(), Settings{Model: General}))(t)
	want, settings := whole.Nested[1], Settings{Model: General, PairsOnly: true}
	got := fixture.Must(RNA(t.Context(), data, whole.Params, settings))(t)
	if len(got.Nested) != 1 || got.Name != want.Name || got.Params.Stem.S != 0 || got.SInterval != nil || !got.Converged {
		t.Errorf("the fit is %+v", got)
	}
	fixture.Near(t, "the posterior", got.LogLikelihood+got.LogPrior, want.LogLikelihood+want.LogPrior, 0.05)
	fixture.Near(t, "the tree's length", got.Tree.Length(), want.Tree.Length(), 0.02*want.Tree.Length())

	data.Parts = rnamodel.Parts{{Name: "all"}}
	if err := Check(data, whole.Params, settings); !errors.Is(err, errors.ErrUnsupported) {
		t.Errorf("parts give %v", err)
	}
}
