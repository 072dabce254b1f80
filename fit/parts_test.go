package fit

import (
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"rnamf/internal/engine"
	"rnamf/internal/fixture"
	"rnamf/internal/fixture/simulated"
	"rnamf/rna"
	"rnamf/rnamodel"
)

const hairpin = "((((....))))...."

// thirdPositions is far from any RNA of Rfam.
func thirdPositions() rnamodel.Params {
	params := rnamodel.DefaultParams()
	params.Loop = rnamodel.Substitution{Rate: 1, Freqs: []float64{.55, .3, .03, .12}, Exchange: rnamodel.HKY(30), Alpha: new(5.0)}
	return params
}

func fewGenes(t *testing.T) *rnamodel.Data {
	data, _ := simulated.Genes(t, 6, 0.15, 1,
		simulated.Gene{Name: "a", Structure: strings.Repeat(hairpin, 3), Rate: 0.5, Params: fixture.RichParams()},
		simulated.Gene{Name: "open", Structure: strings.Repeat(".", 150), Rate: 2, Params: thirdPositions()},
		simulated.Gene{Name: "b", Structure: strings.Repeat(hairpin, 2), Rate: 1.5, Params: fixture.RichParams()})
	data.Parts[0].Model = "rna"
	data.Parts[2].Model = "rna"
	return data
}

func TestRatesThatDifferTenfoldAreRecovered(t *testing.T) {
	slow(t)
	genes := []simulated.Gene{
		{Name: "slow", Structure: strings.Repeat(hairpin, 90), Rate: 0.25, Params: fixture.RichParams()},
		{Name: "fast", Structure: strings.Repeat(hairpin, 60), Rate: 2.5, Params: fixture.RichParams()},
		{Name: "open", Structure: strings.Repeat(".", 900), Rate: 1, Params: thirdPositions()},
	}
	data, _ := simulated.Genes(t, 30, 0.08, 1, genes...)
	truth, e := simulated.ParamsOf(genes...), engine.New(data, 0, 1)
	r := fixture.Must(RNA(t.Context(), data, rnamodel.DefaultParams(), Settings{Model: General}))(t)
	for k, part := range e.Parts {
		want := part.MeanRate(truth.Of(part.Name)) / e.MeanRate(truth)
		fixture.Near(t, part.Name+"'s rate over the true one", r.Params.Parts[k].Rate/want, 1, 0.1)
	}
	fixture.Near(t, "the mean rate", e.MeanRate(r.Params), 1, 1e-9)
	if !r.Converged || len(r.Groups) != 3 || !r.Groups[0].StackingMatters() || r.Groups[2].SInterval != nil || r.Params.Parts[2].Stem != nil {
		t.Errorf("the fit has converged %v, with the groups %+v", r.Converged, r.Groups)
	}
}

func TestAFitOfPartsIsAtTheirJointTop(t *testing.T) {
	data := fewGenes(t)
	r := fixture.Must(RNA(t.Context(), data, rnamodel.DefaultParams(), Settings{Model: YuThorne}))(t)
	data.Tree = r.Tree
	inferred := fixture.Must(rna.Infer(t.Context(), data, r.Params, rna.Settings{}))(t)
	fixture.Near(t, "the bound", inferred.LogLikelihood, r.LogLikelihood, 0.01)
	if r.Groups[0].Parts[0] != "a" || !reflect.DeepEqual(r.SInterval, r.Groups[0].SInterval) || r.SInterval == nil {
		t.Errorf("the interval %v of s is not that of the model with stacks", r.SInterval)
	}
	pairs, e := r.Nested[1], engine.New(data, 0, 1)
	check := func(what string, number *float64) {
		best := *number
		for _, factor := range []float64{0.9, 1, 1.1} {
			*number = best * factor
			request := engine.Request{Params: pairs.Params, Tree: pairs.Tree, Stems: engine.Unstacked}
			gain := fixture.Must(e.Evaluate(t.Context(), request))(t).LogLikelihood - pairs.LogLikelihood
			if gain > 0.02 || factor == 1 && math.Abs(gain) > 1e-6 {
				t.Errorf("%s gains %v at %v times its value", what, gain, factor)
			}
		}
		*number = best
	}
	for k := range pairs.Params.Parts {
		check("a rate", &pairs.Params.Parts[k].Rate)
		check("a rate of loops", &pairs.Params.Parts[k].Loop.Rate)
	}
	for node := 1; node < len(pairs.Tree.Nodes); node++ {
		check("a length", &pairs.Tree.Nodes[node].Length)
	}
	// Each kind of site has a rate, three frequencies and kappa. The pairs add a cost and s, and b a rate. One rate is the unit.
	if a, b := r.Params.Of("a"), r.Params.Of("b"); r.FreeParameters != 3*5+2+1-1 || !reflect.DeepEqual(a.Loop.Freqs, b.Loop.Freqs) {
		t.Errorf("there are %d parameters, and the frequencies %v and %v", r.FreeParameters, a.Loop.Freqs, b.Loop.Freqs)
	}
}

func TestRfamsPriorLeavesAPartWithoutPairsAlone(t *testing.T) {
	data := fewGenes(t)
	loopOf := func(prior Prior) rnamodel.Substitution {
		settings := Settings{Model: General, Prior: prior, Fix: []string{"lengths", "s"}}
		return fixture.Must(RNA(t.Context(), data, rnamodel.DefaultParams(), settings))(t).Params.Of("open").Loop
	}
	if with, without := loopOf(RfamPrior), loopOf(NoPrior); !reflect.DeepEqual(with, without) || with.Freqs[2] > 0.08 {
		t.Errorf("it has %+v with the prior, and %+v without", with, without)
	}
}

func TestAPartWithoutChangeIsPulledTowardsTheOthersOfItsModel(t *testing.T) {
	data := fewGenes(t)
	tips, first := data.Tree.Tips(), data.Parts[2].Sites[0]
	for _, tip := range tips {
		copy(data.Rows[tip][first:], data.Rows[tips[0]][first:])
	}
	r := fixture.Must(RNA(t.Context(), data, rnamodel.DefaultParams(), Settings{Model: General, Fix: []string{"s"}}))(t)
	if ratio := r.Params.Parts[2].Rate / r.Params.Parts[0].Rate; ratio < 0.02 || ratio > 0.5 {
		t.Errorf("its rate is %v of the other's", ratio)
	}
}

func TestASaturatedPartDoesNotRunOffWithTheLengths(t *testing.T) {
	data, rng := fewGenes(t), rand.New(rand.NewPCG(1, 1))
	for _, tip := range data.Tree.Tips() {
		copy(data.Rows[tip][data.Parts[1].Sites[0]:], simulated.Random(len(data.Parts[1].Sites), rng))
	}
	r := fixture.Must(RNA(t.Context(), data, rnamodel.DefaultParams(), Settings{Model: General, Fix: []string{"s"}}))(t)
	if slow := r.Params.Parts[0].Rate; !r.Converged || slow < 0.005 || slow > 0.2 {
		t.Errorf("it has converged %v, and a slow part has the rate %v", r.Converged, slow)
	}
}

func TestThePriorOfRatesHasItsValueAndGradient(t *testing.T) {
	p := fixture.Must(newProblem(fewGenes(t), fixture.RichParams(), Settings{Model: General}))(t).models[0]
	s := p.firstState()
	for node := range s.Tree.Nodes {
		s.Tree.Nodes[node].Length = 0.1
	}
	s.Params.Parts[1].Rate = math.Exp(2)
	s.Params.Loop.Rate = math.Exp(0.5)
	o := fixture.Must(p.objective(engine.Unstacked, s))(t)
	checkGradient(t, "a shared model", o)
	o.Prior = nil
	o.MostWork = 0
	at := fixture.Must(o.At(t.Context(), o.Encode(s.Params)))(t)
	fixture.Near(t, "the log-density", at.Value-at.LogLikelihood, -1.5, 1e-9) // each of three residuals is 1 in size
}

// stopping is a checkpoint that ends the run at some of its saves.
type stopping struct {
	saved []byte
	saves int
}

func (c *stopping) Load(string) []byte { return c.saved }
func (c *stopping) Due(string) bool    { return true }
func (c *stopping) Save(_ string, state []byte) error {
	const every = 11
	c.saved = state
	c.saves++
	if c.saves%every == 0 {
		return errStopped
	}
	return nil
}

var errStopped = errors.New("stopped")

func TestAFitOfPartsGoesOnFromItsCheckpoint(t *testing.T) {
	data, settings := fewGenes(t), Settings{Model: YuThorne, Threads: 1}
	want := fixture.Must(RNA(t.Context(), data, rnamodel.DefaultParams(), settings))(t)
	settings.Checkpoint = &stopping{}
	settings.Threads = 3
	for stops := 0; ; stops++ {
		got, err := RNA(t.Context(), data, rnamodel.DefaultParams(), settings)
		if errors.Is(err, errStopped) {
			continue
		}
		if err != nil || stops < 2 || !reflect.DeepEqual(got, want) {
			t.Errorf("after %d stops it gives %+v and %v, and in one go %+v", stops, got, err, want)
		}
		return
	}
}

func TestFixedRatesOfPartsStay(t *testing.T) {
	given := rnamodel.DefaultParams()
	given.Parts = []rnamodel.PartParams{{Name: "a", Rate: 0.5}, {Name: "open", Rate: 2}, {Name: "b", Rate: 3}}
	r := fixture.Must(RNA(t.Context(), fewGenes(t), given, Settings{Model: YuThorne, Fix: []string{"rate"}}))(t)
	for _, part := range given.Parts {
		fixture.Near(t, part.Name+"'s rate of loops", r.Params.Of(part.Name).Loop.Rate, part.Rate, 1e-12)
	}
}
