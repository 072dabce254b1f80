package rna_test

import (
	"encoding/json"
	"io"
	"math"
	"os"
	"path/filepath"
	"testing"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/fixture"
	"rnamf/internal/load"
	"rnamf/rna"
	"rnamf/rnamodel"
)

// reference is a case's answers, from an independent solver.
type reference struct {
	LogLikelihood   float64  `json:"log_likelihood"`
	BoundPair       *float64 `json:"bound_pair"`
	BoundNucleotide *float64 `json:"bound_nucleotide"`
	Root, Dwell     [][]float64
	Counts          [][][]float64
	Branches        map[string]struct {
		Middle, End   [][]float64
		Substitutions float64
	}
}

func readCase(t testing.TB, name string) (*rnamodel.Data, rnamodel.Params, reference) {
	at := func(file string) string { return filepath.Join("testdata", "cases", name, file) }
	want := fixture.Read(t, at("expected.json"), func(r io.Reader) (want reference, err error) { return want, json.NewDecoder(r).Decode(&want) })
	return fixture.Family(t, load.Options{Tree: at("tree.nwk"), Alignment: at("alignment.fasta"), Structure: at("structure.dbn")}),
		fixture.Read(t, at("params.json"), rnamodel.ReadParams), want
}

// errorsOf returns the worst error in a marginal, and the worst relative error in a kind of statistic.
func errorsOf(got *rna.Result, want reference) (marginal, summed float64) {
	differ := func(p rna.Bases, q []float64) {
		for b := range p {
			marginal = max(marginal, math.Abs(float64(p[b])-q[b]))
		}
	}
	var found, expected [3][]float64
	for name, branch := range want.Branches {
		b, total := got.Data.Tree.Find(name), 0.0
		for site := range want.Root {
			curve := got.Along(nil, b, site)
			differ(curve[len(curve)/2], branch.Middle[site])
			differ(curve[len(curve)-1], branch.End[site])
			total += got.Substitutions(b, site)
		}
		found[0], expected[0] = append(found[0], total), append(expected[0], branch.Substitutions)
	}
	for site, root := range want.Root {
		differ(*got.Base(0, site), root)
		found[1], expected[1] = append(found[1], got.Statistics(site).Dwell...), append(expected[1], want.Dwell[site]...)
		found[2] = append(found[2], got.Statistics(site).Counts...)
		for _, row := range want.Counts[site] {
			expected[2] = append(expected[2], row...)
		}
	}
	for i := range found {
		summed = max(summed, floats.Distance(found[i], expected[i], 1)/floats.Sum(expected[i]))
	}
	return marginal, summed
}

func TestReferenceCases(t *testing.T) {
	for _, entry := range fixture.Must(os.ReadDir(filepath.Join("testdata", "cases")))(t) {
		data, params, want := readCase(t, entry.Name())
		pairMarginal, pairSummed := 0.09, 0.04
		if want.BoundPair != nil && *want.BoundPair == want.LogLikelihood { // nothing couples the pairs
			pairMarginal, pairSummed = 1e-3, 1e-3
		}
		for name, mode := range map[string]struct {
			settings                 rna.Settings
			logLikelihood            *float64
			within, marginal, summed float64
		}{
			"pair":       {rna.Settings{}, want.BoundPair, 5e-3, pairMarginal, pairSummed},
			"nucleotide": {rna.Settings{Unit: rna.NucleotideUnit}, want.BoundNucleotide, 5e-3, 0.2, 0.06},
			"exact":      {rna.Settings{Method: rna.Exact}, &want.LogLikelihood, 1e-5, 1e-4, 1e-4},
			"gibbs":      {rna.Settings{Method: rna.Gibbs, Samples: 12000, StartFromMeanField: true}, new(0.0), 0, 0.04, 0.04},
		} {
			isSlow := name == "gibbs" || name == "exact" && len(data.Structure.Pairs()) > 2
			if mode.logLikelihood == nil || isSlow && testing.Short() {
				continue
			}
			t.Run(entry.Name()+"/"+name, func(t *testing.T) {
				t.Parallel()
				mode.settings.Full, mode.settings.Points, mode.settings.Seed = true, 3, 1
				got := fixture.Must(rna.Infer(t.Context(), data, params, mode.settings))(t)
				marginal, summed := errorsOf(got, want)
				if off := got.LogLikelihood - *mode.logLikelihood; !(math.Abs(off) <= mode.within && marginal <= mode.marginal && summed <= mode.summed && got.Converged) {
					t.Errorf("log-likelihood off by %g, marginals by %g and statistics by %g; converged %v", off, marginal, summed, got.Converged)
				}
			})
		}
	}
}

func TestBenchmarkBounds(t *testing.T) {
	for name, want := range map[string][2]float64{"srp37": {-5667.48, -3072.17}, "ssu93": {-30435.69, -10494.49}} {
		data, params := fixture.Bench(t, name)
		got := fixture.Must(rna.Infer(t.Context(), data, params, rna.Settings{}))(t)
		if math.Abs(got.LogLikelihood-want[0]) > 0.05 || math.Abs(got.LoopLogLikelihood-want[1]) > 0.006 || !got.Converged {
			t.Errorf("%s: the bound is %.3f with %.3f from loops, want %v", name, got.LogLikelihood, got.LoopLogLikelihood, want)
		}
	}
}

func BenchmarkInfer(b *testing.B) {
	for _, c := range []struct {
		name     string
		settings rna.Settings
	}{{"ssu93", rna.Settings{Method: rna.MeanField}}, {"srp37", rna.Settings{Method: rna.Gibbs, Samples: 100}}} {
		b.Run(c.name+"/"+string(c.settings.Method), func(b *testing.B) {
			data, params := fixture.Bench(b, c.name)
			b.ReportAllocs()
			for b.Loop() {
				fixture.Must(rna.Infer(b.Context(), data, params, c.settings))(b)
			}
		})
	}
}

// The reference gives no mean-field optimum under the logistic rule, but that must lie a little below the truth.
func TestLogisticRuleBoundsItsReference(t *testing.T) {
	data, params, want := readCase(t, "logistic")
	got := fixture.Must(rna.Infer(t.Context(), data, params, rna.Settings{Full: true, Points: 3}))(t)
	marginal, summed := errorsOf(got, want)
	if gap := want.LogLikelihood - got.LogLikelihood; gap < 0 || gap > 1 || marginal > 0.09 || summed > 0.04 {
		t.Errorf("the gap is %g, with marginals off by %g and statistics by %g", gap, marginal, summed)
	}
}
