package optim

import (
	"errors"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rnamf/internal/engine"
	"rnamf/internal/model/named"
	"rnamf/rnamodel"
)

// Normal is a normal distribution of some parameters, each on the scale of its transform. stem.rate stands for its ratio
// to loop.rate, and pair costs are as Offsets makes them at s = 0.
type Normal struct {
	Names      []string    `json:"names"`
	Mean       []float64   `json:"mean"`
	Covariance [][]float64 `json:"covariance"`
}

// Prior is a density of the transformed parameters. It says nothing of s.
type Prior struct {
	Features []Coordinate
	mean     []float64
	whiten   *mat.TriDense // the inverse of the covariance's lower Cholesky factor
	offsets  Offsets
}

const stemRateName = "stem.rate"

// Features lists the coordinates on which a Normal is defined.
func Features() []Coordinate {
	return slices.DeleteFunc(Coordinates(named.General, nil), func(c Coordinate) bool {
		return c.Name == "loop.rate" || c.Name == SName
	})
}

// Feature returns the coordinate on the scale of its transform.
func (c *Coordinate) Feature(params *rnamodel.Params) float64 {
	if c.Name == stemRateName {
		return math.Log(params.Stem.Rate / params.Loop.Rate)
	}
	return c.scale(max(c.Value(params), c.Low))
}

// SetFeature is the inverse of Feature.
func (c *Coordinate) SetFeature(params *rnamodel.Params, feature float64) {
	switch {
	case c.Name == stemRateName:
		params.Stem.Rate = params.Loop.Rate * math.Exp(feature)
	case c.Logarithmic:
		c.Move(params, math.Exp(feature))
	default:
		c.Move(params, feature)
	}
}

// moves reports whether a free coordinate changes a feature.
func (c *Coordinate) moves(feature Coordinate) bool {
	switch {
	case feature.Name == stemRateName:
		return c.IsRate()
	case feature.Transform == rnamodel.LogShare:
		return c.ofPart == nil && listOf(c.Name) == listOf(feature.Name)
	}
	return feature.Name == strings.Replace(c.Name, "kappa", "AG", 1)
}

// NewPrior returns the marginal distribution of what is free in an objective. A parameter that it does not name
// has no prior.
func NewPrior(o *Objective, normal Normal, offsets Offsets) (*Prior, error) {
	p := &Prior{offsets: offsets}
	hasBothParts := len(o.Engine.Loops) > 0 && len(o.Engine.Helices) > 0
	var rows []int
	for _, feature := range Features() {
		row := slices.Index(normal.Names, feature.Name)
		isFree := slices.ContainsFunc(o.Free, func(c Coordinate) bool { return c.moves(feature) })
		if row >= 0 && isFree && (feature.Name != stemRateName || hasBothParts) {
			rows = append(rows, row)
			p.Features = append(p.Features, feature)
			p.mean = append(p.mean, normal.Mean[row])
		}
	}
	if len(rows) == 0 {
		return p, nil
	}
	covariance := mat.NewSymDense(len(rows), nil)
	for i, row := range rows {
		for j, column := range rows[:i+1] {
			covariance.SetSym(i, j, normal.Covariance[row][column])
		}
	}
	var cholesky mat.Cholesky
	if !cholesky.Factorize(covariance) {
		return nil, errors.New("the covariance of the prior is not positive definite")
	}
	var lower mat.TriDense
	cholesky.LTo(&lower)
	p.whiten = &mat.TriDense{}
	return p, p.whiten.InverseTri(&lower)
}

// FeaturesOf returns the value of each feature.
func (p *Prior) FeaturesOf(params rnamodel.Params) []float64 {
	params = p.offsets.WithS(params, 0)
	features := make([]float64, len(p.Features))
	for i := range features {
		features[i] = p.Features[i].Feature(&params)
	}
	return features
}

// residuals returns L⁻¹·(features - mean), whose squares sum to minus twice the log-density.
func (p *Prior) residuals(params rnamodel.Params) []float64 {
	r := p.FeaturesOf(params)
	floats.Sub(r, p.mean)
	raw := p.whiten.RawTriangular()
	for i := len(r) - 1; i >= 0; i-- {
		r[i] = floats.Dot(raw.Data[i*raw.Stride:][:i+1], r[:i+1])
	}
	return r
}

func (p *Prior) addTo(point *Point, at place, g *engine.Gradient) {
	if len(p.Features) > 0 {
		addResiduals(p.residuals, point, at, g)
	}
}

// addResiduals adds the terms -r²/2 of some functions r of the parameters.
func addResiduals(residuals func(rnamodel.Params) []float64, point *Point, at place, g *engine.Gradient) {
	here := residuals(at.params)
	nearby := make([][]float64, len(at.nearby))
	for k, near := range at.nearby {
		nearby[k] = residuals(near)
	}
	r := residual{toward: make([]float64, len(nearby), len(nearby)+1)}
	for i, value := range here {
		r.value = value
		for k := range nearby {
			r.toward[k] = nearby[k][i] - value
		}
		r.addTo(point, g, at.tree)
	}
}

// Precision returns the curvature at an exact model's optimum, on the scale of the free parameters' transforms
// and with the tree's length left free.
func (o *Objective) Precision(p *Point) *mat.SymDense {
	n, information := len(o.Free), p.information
	params := mat.NewSymDense(n, nil)
	for i := range n {
		for j := range i + 1 {
			schur := information.At(i, j) - information.At(i, n)*information.At(j, n)/information.At(n, n)
			params.SetSym(i, j, schur/(o.Free[i].slope(p.X[i])*o.Free[j].slope(p.X[j])))
		}
	}
	return params
}
