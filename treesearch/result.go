package treesearch

import (
	"context"
	"math/rand/v2"
	"slices"

	"rnamf/internal/engine"
	"rnamf/internal/rfam"
	"rnamf/internal/solver/partials"
	"rnamf/rnamodel"
)

func (s *search) result(ctx context.Context) (*Result, error) {
	r := &Result{
		Params: s.Params, Converged: !s.IsUnsettled, Distinct: len(s.rows), family: s.family, replicates: s.state.Replicates,
	}
	for _, sequence := range s.alignment.Sequences {
		if s.census.IsFragment(sequence.Bases) {
			r.Fragments = append(r.Fragments, sequence.Name)
		}
	}
	if len(s.rows) == 1 {
		return r, s.addOnlyTaxon(ctx, r)
	}
	trees := [][]partials.Edge{s.Best}
	if s.Supported != nil {
		trees = append(trees, s.Supported)
	}
	err := s.each(ctx, len(trees), func(t team, k int, _ *rand.Rand) error {
		s.take(&t[0], s.model, s.narrowed, trees[k])
		t[0].polish()
		trees[k] = t[0].Edges
		return nil
	})
	if err != nil {
		return nil, err
	}
	tally := newTally(s.state.Replicates, s.fragments())
	for k, edges := range trees {
		r.Tree = s.treeOf(edges, tally.sharesOf(edges))
		r.LogLikelihood, err = s.logLikelihood(ctx, s.on(edges))
		if err != nil {
			return nil, err
		}
		if k == 0 {
			r.Likeliest = r.Estimate
		}
	}
	return r, s.addConstraint(ctx, r, trees[len(trees)-1])
}

// logLikelihood is in double precision, and with every rate class.
func (s *search) logLikelihood(ctx context.Context, d *rnamodel.Data) (float64, error) {
	request := engine.Request{Params: s.Params, Tree: d.Tree, Stems: engine.Unstacked}
	exact, err := engine.New(d, rfam.JoinInserts, s.Threads).Evaluate(ctx, request)
	if err != nil {
		return 0, err
	}
	return exact.LogLikelihood, nil
}

// addConstraint takes the edges of the estimate.
func (s *search) addConstraint(ctx context.Context, r *Result, edges []partials.Edge) (err error) {
	if s.constraint == nil {
		return nil
	}
	r.Cost = s.cost()
	r.MostlyPlaced = s.mostlyPlaces()
	if s.hasPlacements() {
		r.Placements, err = s.placements(ctx, edges)
	}
	return err
}

// addOnlyTaxon takes the likelihood of the taxon beside one of which nothing is known.
func (s *search) addOnlyTaxon(ctx context.Context, r *Result) (err error) {
	two := *s.family
	two.rows = [][]byte{s.rows[0], slices.Repeat([]byte{'-'}, len(s.structure))}
	r.Tree = s.treeOf(nil, nil)
	r.LogLikelihood, err = s.logLikelihood(ctx, two.on([]partials.Edge{{Ends: [2]int{0, 1}, Length: startingLength}}))
	if err != nil {
		return err
	}
	r.Likeliest = r.Estimate
	return s.addConstraint(ctx, r, nil)
}
