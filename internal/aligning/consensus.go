package aligning

import (
	"context"
	"slices"

	"rnamf/internal/folding"
	"rnamf/internal/model/census"
)

// consensus folds some aligned sequences together, and returns the likely pairs of their columns.
func (t Team) consensus(ctx context.Context, letters [][]byte, aligned []Row) ([]folding.Pair, error) {
	const longestFoldedWhole, shortSpan = 700, 200
	var rows [][]byte
	for x, row := range aligned {
		rows = append(rows, Spell(letters[x], row.Columns, Width(aligned)))
	}
	profile, span := folding.NewProfile(census.Of(rows), nil, nil), 0
	if len(profile.Sites) > longestFoldedWhole {
		span = shortSpan
	}
	job, err := folding.NewJob(ctx, profile, span, len(t.workers))
	if err != nil {
		return nil, err
	}
	pairs, err := folding.Learned().Fold(ctx, job)
	for k, p := range pairs {
		pairs[k].Five = profile.Sites[p.Five]
		pairs[k].Three = profile.Sites[p.Three]
	}
	return pairs, err
}

// ownPart returns those pairs of columns in which a row has both bases, by its sites.
func ownPart(pairs []folding.Pair, columns []int32) sparse {
	var own []folding.Pair
	for _, p := range pairs {
		five, hasFive := slices.BinarySearch(columns, int32(p.Five))
		three, hasThree := slices.BinarySearch(columns, int32(p.Three))
		if hasFive && hasThree {
			own = append(own, folding.Pair{Five: five, Three: three, Probability: p.Probability})
		}
	}
	return bySite(own, len(columns))
}

// consult has each member tell the others of the consensus structure. A group that has none is merged and folded.
func (t Team) consult(ctx context.Context, g *Group) (err error) {
	rows, pairs := g.fixed, g.consensus
	if rows == nil {
		var letters [][]byte
		for _, s := range g.members {
			letters = append(letters, s.letters)
		}
		rows, err = g.merge(ctx, 0)
		if err == nil {
			pairs, err = t.consensus(ctx, letters, rows)
		}
	}
	for x, row := range rows {
		g.told[x] = ownPart(pairs, row.Columns)
	}
	return err
}
