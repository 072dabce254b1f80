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
	if e.Parts == nil {
		return nil
	}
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

// rateSD is that of the logarithms of the rates of parts that share a model. It allows a factor of seven either way, and
// only keeps a small part without a change from a rate of 0.
const rateSD = 1.0

// rateResiduals returns (ln rate - the mean of those) / rateSD for each part.
func rateResiduals(params rnamodel.Params) (residuals []float64) {
	for _, part := range params.Parts {
		residuals = append(residuals, math.Log(part.Rate)/rateSD)
	}
	floats.AddConst(-stat.Mean(residuals, nil), residuals)
	return residuals
}
