package treesearch

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/model/compiled"
	"rnamf/internal/solver/partials"
	"rnamf/internal/solver/sites"
	"rnamf/msa"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// Rival is one of the trees that Compare was given. The tests resample whole pairs and loop sites.
type Rival struct {
	LogLikelihood float64 // at its best lengths, with no prior on them
	Bootstrap     float64 // the share of resamplings in which it is the best
	// The p-values of the hypothesis that it is no worse than the others: by the cautious test of Shimodaira and
	// Hasegawa (1999), and by Shimodaira's approximately unbiased one (2002).
	SH, AU float64
}

// Comparison is what Compare found.
type Comparison struct {
	Rivals    []Rival // in the order of the trees
	Params    rnamodel.Params
	Converged bool // whether the fit of those did
}

// Compare weighs trees that were chosen without a look at these data. They need no lengths, and may have polytomies.
// All get the same parameters, which are fitted on a neighbour-joining tree. Of the settings, only Parts, Seed, Threads and
// Progress apply.
func Compare(
	ctx context.Context, a *msa.Alignment, structure rnamodel.Structure, trees []*tree.Tree, settings Settings,
) (*Comparison, error) {
	if len(trees) < 2 {
		return nil, errors.New("a comparison needs at least two trees")
	}
	s, err := newComparison(ctx, a, structure, settings)
	if err != nil {
		return nil, err
	}
	byUnit := make([][]float64, len(trees))
	for k, t := range trees {
		byUnit[k], err = s.unitLogLikelihoods(t)
		if err != nil {
			return nil, fmt.Errorf("tree %d: %w", k+1, err)
		}
		isTwin := func(other []float64) bool { return floats.Distance(other, byUnit[k], 2) < sameTree }
		if twin := slices.IndexFunc(byUnit[:k], isTwin); twin >= 0 {
			byUnit[k] = byUnit[twin]
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if settings.Progress != nil {
			settings.Progress(float64(k+1) / float64(len(trees)+1))
		}
	}
	rivals, err := testRivals(ctx, byUnit, s.strata(), settings)
	if err != nil {
		return nil, err
	}
	return &Comparison{Rivals: rivals, Params: s.Params, Converged: !s.IsUnsettled}, nil
}

// sameTree is the standard error of a difference in log-likelihood below which two trees are taken for one, as when
// they differ only in branches of no length. What is left of the fits' errors would otherwise make them rivals.
const sameTree = 0.1

// newComparison keeps copies apart, since the trees may differ in just those. They do not count twice
// towards the parameters.
func newComparison(ctx context.Context, a *msa.Alignment, structure rnamodel.Structure, settings Settings) (*search, error) {
	settings.Constraint = nil
	distinct, err := newFamily(a, structure, settings, true)
	if err != nil {
		return nil, err
	}
	fitted, err := fitOnJoined(ctx, distinct, settings)
	if err != nil {
		return nil, err
	}
	all, err := newFamily(a, structure, settings, false)
	if err != nil {
		return nil, err
	}
	s, err := newSearch(all, settings)
	if err != nil {
		return nil, err
	}
	s.IsUnsettled = fitted.IsUnsettled
	return s, s.use(fitted.Params)
}

// fitOnJoined returns a search that has fitted its parameters on a neighbour-joining tree.
func fitOnJoined(ctx context.Context, f *family, settings Settings) (*search, error) {
	s, err := newSearch(f, settings)
	if err == nil {
		err = s.use(f.typical)
	}
	if err != nil || len(f.rows) == 1 {
		return s, err
	}
	edges, err := f.startingEdges(nil)
	if err != nil {
		return nil, err
	}
	return s, s.fitOn(ctx, edges)
}

// unitLogLikelihoods fits a tree's lengths, and returns the log-likelihood of each pair and then of each loop site,
// part by part.
func (s *search) unitLogLikelihoods(t *tree.Tree) (values []float64, err error) {
	edges, err := s.edgesOf(t)
	if err != nil {
		return nil, err
	}
	for e := range edges {
		if !edges[e].Fixed {
			edges[e].Length = startingLength
		}
	}
	c := &s.climbers[0]
	c.start(s.model, s.patterns, partials.Prior{}, edges)
	c.polish()
	data := s.on(c.Edges)
	var compiler compiled.Compiler
	var solver sites.Solver
	add := func(unit ...int) {
		value, unitErr := solver.LogLikelihood(unit)
		values, err = append(values, value), errors.Join(err, unitErr)
	}
	for k, params := range s.Params.ByPart(s.parts) {
		stems, stemErr := sites.NewModel(&compiler.Stem(params.Stem).Chain, data.Tree)
		loops, loopErr := sites.NewModel(compiler.Site(params.Loop), data.Tree)
		if err := errors.Join(stemErr, loopErr); err != nil {
			return nil, err
		}
		solver.Reset(stems, data)
		for _, pair := range s.units[k].Pairs {
			add(pair.Five, pair.Three)
		}
		solver.Reset(loops, data)
		for _, site := range s.units[k].Loops {
			add(site)
		}
	}
	return values, err
}

// strata returns the sizes of the runs of those units that are resampled apart.
func (f *family) strata() (sizes strata) {
	for _, part := range f.units {
		sizes = append(sizes, len(part.Pairs), len(part.Loops))
	}
	return sizes
}
