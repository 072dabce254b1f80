package engine

import (
	"rnamf/internal/model/compiled"
	"rnamf/internal/solver/helix"
	"rnamf/rnamodel"
)

// MeanRate returns the expected substitutions per site and unit of time, at stationarity.
func (e *Engine) MeanRate(params rnamodel.Params) float64 {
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
	if rate = e.MeanRate(params); rate > 0 {
		params.Stem.Rate /= rate
		params.Loop.Rate /= rate
	}
	return params, rate
}
