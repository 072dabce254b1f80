package engine

import (
	"cmp"
	"slices"

	"rnamf/internal/model/compiled"
	"rnamf/internal/solver/helix"
	"rnamf/rnamodel"
)

// MeanRate returns the expected substitutions per site and unit of time, at stationarity.
func (e *Engine) MeanRate(params rnamodel.Params) float64 {
	if e.Parts != nil {
		total := 0.0
		for _, part := range e.Parts {
			total += float64(part.Sites()) * part.MeanRate(params.Of(part.Name))
		}
		return total / float64(max(1, e.Sites()))
	}
	stem := new(compiled.Compiler).Stem(params.Stem)
	rates := stem.SubstitutionRates()
	total := params.Loop.Rate * float64(len(e.Loops))
	sites := len(e.Loops)
	for _, h := range e.Helices {
		total += stem.Helix(len(h)).Mean(rates)
		sites += 2 * len(h)
	}
	return total / float64(max(1, sites))
}

// FastestRate returns the highest rate at which any pair changes. The work on a helix grows with that times the
// tree's length.
func FastestRate(stem rnamodel.Stem) float64 {
	return helix.NewModel(new(compiled.Compiler).Stem(stem)).Fastest()
}

// PerSubstitution returns the parameters with rates that make a unit of length one substitution per site, and the
// MeanRate that they had. Lengths must be multiplied by that to mean the same.
func (e *Engine) PerSubstitution(params rnamodel.Params) (_ rnamodel.Params, rate float64) {
	rate = e.MeanRate(params)
	switch {
	case rate == 0:
	case params.Parts == nil:
		params.Stem.Rate /= rate
		params.Loop.Rate /= rate
	default:
		params.Parts = slices.Clone(params.Parts)
		for k := range params.Parts {
			params.Parts[k].Rate /= rate
		}
	}
	return params, rate
}

// Gather returns the models of all parts as one set of parameters. The Rate of each is its substitutions per site and
// unit of length. A part without pairs gets no stem.
func (e *Engine) Gather(modelOf func(part string) rnamodel.Params) rnamodel.Params {
	all := rnamodel.DefaultParams()
	for _, part := range e.Parts {
		model, rate := part.PerSubstitution(modelOf(part.Name).Clone())
		own := rnamodel.PartParams{Name: part.Name, Rate: cmp.Or(rate, 1), Loop: &model.Loop}
		if len(part.Helices) > 0 {
			own.Stem = &model.Stem
		}
		all.Parts = append(all.Parts, own)
	}
	return all
}
