package indel

import (
	"cmp"
	"context"
	"slices"

	"rnamf/internal/format/columns"
	"rnamf/rnamodel"
)

// inferGenes takes each gene for a molecule of its own. So it has its own ends, and a row that lacks it has not lost it.
func inferGenes(ctx context.Context, data *rnamodel.Data, settings Settings) (*Result, error) {
	r := &Result{data: data, patterns: slices.Repeat([]*pattern{{}}, len(data.Structure))}
	for _, gene := range data.Parts.Genes() {
		own, err := Infer(ctx, data.Cut(gene.Sites), settings)
		if err != nil {
			return nil, err
		}
		for k, site := range gene.Sites {
			r.patterns[site] = own.patterns[k]
		}
		for _, e := range own.Events {
			e.Sites = columns.Of(gene.Sites, e.Sites)
			r.Events = append(r.Events, e)
		}
	}
	slices.SortFunc(r.Events, func(a, b Event) int { return cmp.Or(a.Branch-b.Branch, a.Sites[0]-b.Sites[0]) })
	return r, nil
}

// Of returns the result in one gene, with its sites numbered from 0.
func (r *Result) Of(gene rnamodel.Gene) *Result {
	own := &Result{data: r.data.Cut(gene.Sites), patterns: columns.Of(r.patterns, gene.Sites)}
	own.Events = own.findEvents()
	return own
}
