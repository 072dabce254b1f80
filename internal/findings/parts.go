package findings

import (
	"context"
	"slices"

	"rnamf/fit"
	"rnamf/internal/format/columns"
	"rnamf/internal/load"
	"rnamf/msa"
	"rnamf/rna"
	"rnamf/rnamodel"
)

// Part is what a job read and found of one. A field is nil if the job did not find it.
type Part struct {
	load.PartContents
	Rate            float64     `json:"rate"`
	LogLikelihood   *float64    `json:"log_likelihood,omitempty"`
	S               *float64    `json:"s,omitempty"`
	SInterval       *[2]float64 `json:"s_interval,omitempty"`
	StackingMatters *bool       `json:"stacking_matters,omitempty"`

	Sites []int `json:"-"`
}

// Parts are those of an alignment, in their order.
type Parts []Part

// NewParts returns none if the alignment is not divided.
func NewParts(parts rnamodel.Parts, a *msa.Alignment, s rnamodel.Structure, params rnamodel.Params) (all Parts) {
	for k, contents := range load.ContentsOfParts(parts, a, s) {
		part := Part{PartContents: contents, Rate: 1, Sites: parts[k].Sites}
		own := slices.IndexFunc(params.Parts, func(p rnamodel.PartParams) bool { return p.Name == part.Name })
		if own >= 0 {
			part.Rate = params.Parts[own].Rate
		}
		if part.Pairs > 0 {
			part.S = new(params.Of(part.Name).Stem.S)
		}
		all = append(all, part)
	}
	return all
}

// AddFit adds the tests of stacking, if there was a fit.
func (p Parts) AddFit(f *fit.Result) {
	if f == nil {
		return
	}
	for _, group := range f.Groups {
		for k := range p {
			if group.SInterval != nil && p[k].Pairs > 0 && slices.Contains(group.Parts, p[k].Name) {
				p[k].SInterval = group.SInterval
				p[k].StackingMatters = new(group.StackingMatters())
			}
		}
	}
}

// AddPosterior adds the log-likelihoods, if there was an inference.
func (p Parts) AddPosterior(r *rna.Result) {
	for k := 0; r != nil && k < len(p); k++ {
		p[k].LogLikelihood = Known(r.Kind, r.ByPart[k])
	}
}

// FittedS returns the s of the fitted parameters: with parts, that of the model with most stacks.
func (r *Family) FittedS() float64 {
	if groups := r.Fit.Groups; groups != nil {
		return r.Fit.Params.Of(groups[0].Parts[0]).Stem.S
	}
	return r.Fit.Params.Stem.S
}

// Of returns the tallied findings in one gene, in its own columns.
func (r *Family) Of(ctx context.Context, gene rnamodel.Gene) (*Family, error) {
	own := &Family{Result: r.Result.Of(gene), DoubtfulColumns: columns.Ranks(r.DoubtfulColumns, gene.Sites)}
	return own, own.Tally(ctx, 1)
}
