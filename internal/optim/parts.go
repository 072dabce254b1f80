package optim

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"rnamf/internal/engine"
	"rnamf/internal/format/textio"
	"rnamf/rnamodel"
)

// Shared returns one model for all of an engine's parts, each at a rate of 1.
func Shared(params rnamodel.Params, e *engine.Engine) rnamodel.Params {
	params.Parts = nil
	for _, part := range e.Parts {
		params.Parts = append(params.Parts, rnamodel.PartParams{Name: part.Name, Rate: 1})
	}
	return params
}

// PartRates returns coordinates for the rates of such a model's parts. The largest has none, since the model has rates too.
func PartRates(e *engine.Engine) (rates []Coordinate) {
	largest := slices.MaxFunc(e.Parts, func(a, b *engine.Engine) int { return a.Sites() - b.Sites() })
	ratios := rnamodel.Range{Low: 1e-3, High: 1e3}
	for k, part := range e.Parts {
		if part != largest {
			name := "the rate of " + textio.Excerpt(part.Name)
			rates = append(rates, Coordinate{
				Parameter: rnamodel.Parameter{Name: name, Start: ratios, Sites: 1}, Bounded: Bounded{ratios, true}, ofPart: &k,
			})
		}
	}
	return rates
}

// RatePrior is a weak one on the rates of a model's parts. It only keeps a small part without a change from a rate of 0,
// and a saturated one from a rate without bounds.
type RatePrior struct {
	Usual float64 // rate of all parts on these lengths, or 0 if their unit is not known
}

// The standard deviations of the logarithm of a rate: among parts that share a model, and among models.
const (
	partRateSD  = 1.0
	modelRateSD = 1.5
)

// rateResiduals takes the model's rate from its loops, if it has any:
//
//	(ln part's rate - the mean of those) / partRateSD for each part,  and (that mean + ln(model's rate / Usual)) / modelRateSD
func (o *Objective) rateResiduals(params rnamodel.Params) (residuals []float64) {
	for _, part := range params.Parts {
		residuals = append(residuals, math.Log(part.Rate))
	}
	mean := stat.Mean(residuals, nil)
	floats.AddConst(-mean, residuals)
	floats.Scale(1/partRateSD, residuals)
	if o.RatePrior.Usual == 0 {
		return residuals
	}
	rate := params.Loop.Rate
	if len(o.Engine.Loops) == 0 {
		rate = params.Stem.Rate
	}
	return append(residuals, (mean+math.Log(rate/o.RatePrior.Usual))/modelRateSD)
}
