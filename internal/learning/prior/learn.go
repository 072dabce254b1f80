// Package prior learns the prior of package rfam from many families.
package prior

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"rnamf/internal/engine"
	"rnamf/internal/model/census"
	"rnamf/internal/numeric/parallel"
	"rnamf/internal/optim"
	"rnamf/internal/rfam"
	"rnamf/internal/unrooted"
	"rnamf/meanfield"
	"rnamf/rnamodel"
)

const credit = "Estimated from the seed alignments and trees of Rfam 14 (Kalvari et al., the Rfam team and its contributors; CC0)."

// rounds is how often every family is fitted again under the prior that the last round gave.
const rounds = 6

// Suits reports whether a family can teach about both stems and loops, at a modest cost.
func Suits(d *rnamodel.Data) bool {
	const leastTips, mostTips, leastPairs, leastLoops = 3, 150, 5, 10
	tips, family := len(census.Of(d.Rows).Sequences), engine.New(d, rfam.JoinInserts, 1)
	return tips >= leastTips && tips <= mostTips && len(family.Loops) >= leastLoops &&
		len(slices.Concat(family.Helices...)) >= leastPairs
}

// Learn finds the prior under which the families are likeliest (empirical Bayes), by EM with a normal
// approximation to each family's posterior. Their trees need no lengths.
func Learn(ctx context.Context, families []*rnamodel.Data, report func(status string)) (*rfam.Prior, error) {
	prior := &rfam.Prior{Credit: credit, Families: len(families)}
	report("the branch lengths")
	families = slices.Clone(families)
	evidence := make([][]optim.BranchEvidence, len(families))
	for i, d := range families {
		families[i] = unrooted.Reduce(d).Data
		family := engine.New(families[i], rfam.JoinInserts, 1)
		pilot, err := optim.NewPilot(ctx, family.Evaluate, families[i].Tree, family.Sites())
		if err != nil {
			return nil, err
		}
		families[i].Tree, evidence[i] = pilot.Tree, pilot.Evidence
	}
	prior.Lengths = learnLengths(evidence)
	var fits []*familyFit
	for _, stems := range []engine.Stems{engine.Unstacked, engine.Unpaired} {
		normal := &prior.Sites
		if stems == engine.Unstacked {
			normal = &prior.Pairs
		}
		fits = fits[:0]
		for i, d := range families {
			fits = append(fits, newFamilyFit(d, stems, prior.Lengths.PriorFor(evidence[i], 1)))
		}
		*normal = vagueNormal(fits[0].Free)
		for round := range rounds {
			report(fmt.Sprintf("%d parameters, round %d of %d", len(normal.Names), round+1, rounds))
			if err := each(ctx, fits, func(f *familyFit) error { return f.refit(ctx, *normal) }); err != nil {
				return nil, err
			}
			if err := improveNormal(normal, fits); err != nil {
				return nil, err
			}
		}
		if stems == engine.Unstacked {
			report("the profiles of s")
			if err := errors.Join(learnTilt(prior, families, fits), learnS(ctx, prior, fits)); err != nil {
				return nil, err
			}
		}
	}
	return prior, nil
}

func each(ctx context.Context, fits []*familyFit, work func(*familyFit) error) error {
	return parallel.Each(ctx, 0, len(fits), func(_ context.Context, _, i int) error {
		// An engine keeps its working memory, so each has one only while it is needed.
		fits[i].Engine = engine.New(fits[i].data, rfam.JoinInserts, 1)
		defer func() { fits[i].Engine = nil }()
		return work(fits[i])
	})
}

// familyFit is one family's posterior.
type familyFit struct {
	optim.Objective
	data    *rnamodel.Data
	offsets optim.Offsets
	best    *optim.Point
	metric  *optim.Metric

	mode      []float64 // of the features
	precision *mat.SymDense
	profile   []float64 // of s, on sGrid
}

func newFamilyFit(d *rnamodel.Data, stems engine.Stems, lengths *optim.LengthPrior) *familyFit {
	f := &familyFit{data: d, offsets: optim.NewOffsets(d, d.Helices(rfam.JoinInserts))}
	f.Stems = stems
	f.Tolerance = meanfield.DefaultTolerance
	f.Lengths = &optim.Bounded{Range: optim.LengthRange}
	f.LengthPrior = lengths
	f.Tree = d.Tree
	f.Free = slices.DeleteFunc(optim.Features(), func(c optim.Coordinate) bool { return stems == engine.Unpaired && c.Sites > 1 })
	f.Params = startingParams(f.Free)
	return f
}

func startingParams(free []optim.Coordinate) rnamodel.Params {
	params := rnamodel.DefaultParams()
	params.Stem.S = 0
	for _, c := range free {
		c.MoveToStart(&params)
	}
	return params
}

// vagueNormal is centred on the usual start of a fit, with a variance of 1 in each feature.
func vagueNormal(free []optim.Coordinate) (normal optim.Normal) {
	params := startingParams(free)
	for i, c := range free {
		normal.Names = append(normal.Names, c.Name)
		normal.Mean = append(normal.Mean, c.Feature(&params))
		normal.Covariance = append(normal.Covariance, make([]float64, len(free)))
		normal.Covariance[i][i] = 1
	}
	return normal
}

func (f *familyFit) refit(ctx context.Context, normal optim.Normal) (err error) {
	f.Prior, err = optim.NewPrior(&f.Objective, normal, f.offsets)
	if err != nil {
		return err
	}
	x := f.Encode(f.Params)
	if f.best != nil {
		x = f.best.X
	}
	start, err := f.At(ctx, x)
	if err != nil {
		return err
	}
	f.best, f.metric, _, err = f.Maximize(ctx, start)
	if err != nil {
		return err
	}
	f.mode = f.Prior.FeaturesOf(f.ParamsAt(f.best.X))
	f.precision = f.Precision(f.best)
	return nil
}

// learnTilt regresses each feature on the composition, by least squares.
func learnTilt(p *rfam.Prior, families []*rnamodel.Data, fits []*familyFit) error {
	const ratios = 6
	compositions := mat.NewDense(len(fits), ratios, nil)
	features := mat.NewDense(len(fits), len(p.Pairs.Names), nil)
	p.Composition = make([]float64, ratios)
	for range 2 { // the second pass adds bases of the composition that the first one found
		for i, d := range families {
			compositions.SetRow(i, rfam.Composition(d, p.Composition))
		}
		for k := range p.Composition {
			p.Composition[k] = stat.Mean(mat.Col(nil, k, compositions), nil)
		}
	}
	for i, f := range fits {
		floats.Sub(compositions.RawRowView(i), p.Composition)
		floats.SubTo(features.RawRowView(i), f.mode, p.Pairs.Mean)
	}
	var slopes mat.Dense
	if err := slopes.Solve(compositions, features); err != nil {
		return fmt.Errorf("the families are too few or too alike: %w", err)
	}
	for k := range p.Pairs.Names {
		p.Tilt = append(p.Tilt, mat.Col(nil, k, &slopes))
	}
	return nil
}

var sGrid = floats.Span(make([]float64, 101), 0, optim.MaxS)

func learnS(ctx context.Context, p *rfam.Prior, fits []*familyFit) error {
	if err := each(ctx, fits, func(f *familyFit) error { return f.traceS(ctx) }); err != nil {
		return err
	}
	var profiles [][]float64
	for _, f := range fits {
		profiles = append(profiles, f.profile)
	}
	p.S = likeliestSPrior(profiles)
	return nil
}

// likeliestSPrior maximises the product over families of ∫ likelihood·density ds, each given on sGrid.
func likeliestSPrior(profiles [][]float64) (best rfam.SPrior) {
	most := math.Inf(-1)
	density := make([]float64, len(sGrid))
	for _, mode := range floats.Span(make([]float64, 61), 0, 0.3) {
		for _, sd := range floats.Span(make([]float64, 57), 0.02, 0.3) {
			candidate := rfam.SPrior{Mode: mode, SD: sd}
			for i, s := range sGrid {
				density[i] = math.Exp(candidate.LogDensity(s))
			}
			density[0] /= 2 // the trapezoidal rule
			evidence := -float64(len(profiles)) * math.Log(floats.Sum(density))
			for _, profile := range profiles {
				evidence += math.Log(floats.Dot(density, profile))
			}
			if evidence > most {
				best, most = candidate, evidence
			}
		}
	}
	return best
}

func (f *familyFit) traceS(ctx context.Context) error {
	stacked := f.Objective
	stacked.Stems = engine.Stacked
	stacked.MostWork = optim.UsualWork(f.Tree)
	f.profile = slices.Repeat([]float64{1}, len(sGrid))
	profile := optim.NewProfile(&stacked, f.best, f.metric, f.offsets)
	if err := profile.Trace(ctx); errors.Is(err, optim.ErrRefused) {
		return nil // such a family says nothing of s
	} else if err != nil {
		return err
	}
	top := profile.Peak(profile.Refined).Value
	for i, s := range sGrid {
		traced := min(s, profile.Limit()) // past that the gap is taken to grow no more
		gap := profile.Refined(traced) - profile.Bound(traced)
		f.profile[i] = math.Exp(min(0, profile.Bound(s)+gap-top))
	}
	return nil
}
