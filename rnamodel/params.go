package rnamodel

import (
	"encoding/json"
	"fmt"
	"io"
	"math"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/format/textio"
)

const paramsFormatVersion = 1

// Substitution is a general time-reversible model of one site, with optional gamma rate classes.
type Substitution struct {
	Rate     float64   `json:"rate"`
	Freqs    []float64 `json:"freqs"`    // A, C, G, U
	Exchange []float64 `json:"exchange"` // AC, AG, AU, CG, CU, GU
	Alpha    *float64  `json:"alpha"`    // nil for one rate class
}

// PairCost is the cost of each kind of pair, GC and CG costing 0.
type PairCost struct {
	AU       float64 `json:"AU"`
	GU       float64 `json:"GU"`
	Mismatch float64 `json:"mismatch"`
}

// Double scales the rates at which both sites of a canonical pair change at once.
type Double struct {
	Transition   float64 `json:"transition"`
	Transversion float64 `json:"transversion"`
}

// Stem is the model of paired sites.
type Stem struct {
	Substitution
	S        float64  `json:"s"` // weight of the stacking energy, in mol/kcal
	PairCost PairCost `json:"pair_cost"`
	Double   Double   `json:"double"`
}

// Params is the whole model.
type Params struct {
	Stem Stem         `json:"stem"`
	Loop Substitution `json:"loop"`
}

type paramsFile struct {
	FormatVersion int `json:"format_version"`
	Params
}

// HKY returns the exchange rates for a transition-transversion ratio kappa.
func HKY(kappa float64) []float64 { return []float64{1, kappa, 1, 1, kappa, 1} }

// DefaultParams returns the yu-thorne model with round values that are typical, and fitted to nothing.
func DefaultParams() Params {
	hky := func() Substitution {
		return Substitution{Rate: 1, Freqs: []float64{.25, .25, .25, .25}, Exchange: HKY(3)}
	}
	return Params{Stem: Stem{Substitution: hky(), S: 0.2, PairCost: PairCost{Mismatch: 0.8}}, Loop: hky()}
}

// ReadParams reads a params.json. A field left out keeps its default, and an unknown one is an error.
func ReadParams(r io.Reader) (Params, error) {
	file := paramsFile{paramsFormatVersion, DefaultParams()}
	if err := textio.ReadJSON(r, &file); err != nil {
		return Params{}, err
	}
	if file.FormatVersion != paramsFormatVersion {
		return Params{}, fmt.Errorf("format_version is %d, but this rnamf reads version %d; use a newer rnamf", file.FormatVersion, paramsFormatVersion)
	}
	return file.Params, file.Validate()
}

// Write writes the parameters as a params.json.
func (p Params) Write(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(paramsFile{paramsFormatVersion, p})
}

// Validate names every parameter that is out of range.
func (p Params) Validate() error {
	var bad textio.Offenders
	within := func(name string, value, low, high float64) {
		if !(value >= low && value <= high) {
			bad.Add("%s is %g, but must be from %g to %g", name, value, low, high)
		}
	}
	list := func(name string, values []float64, length int, low, high float64) {
		if len(values) != length {
			bad.Add("%s has %d numbers, but needs %d", name, len(values), length)
		}
		for i, v := range values {
			within(fmt.Sprintf("%s[%d]", name, i), v, low, high)
		}
	}
	for i, m := range []Substitution{p.Stem.Substitution, p.Loop} {
		part := []string{"stem", "loop"}[i]
		within(part+".rate", m.Rate, 1e-12, 1e12)
		list(part+".freqs", m.Freqs, 4, 1e-6, 1)
		if sum := floats.Sum(m.Freqs); math.Abs(sum-1) > 0.011 {
			bad.Add("%s.freqs sum to %g, but must sum to 1", part, sum)
		}
		list(part+".exchange", m.Exchange, 6, 1e-6, 1e6)
		if m.Alpha != nil {
			within(part+".alpha", *m.Alpha, 0.01, 1000)
		}
	}
	within("stem.s", p.Stem.S, 0, 5)
	within("stem.pair_cost.AU", p.Stem.PairCost.AU, -10, 10)
	within("stem.pair_cost.GU", p.Stem.PairCost.GU, -10, 10)
	within("stem.pair_cost.mismatch", p.Stem.PairCost.Mismatch, -10, 10)
	within("stem.double.transition", p.Stem.Double.Transition, 0, 1e6)
	within("stem.double.transversion", p.Stem.Double.Transversion, 0, 1e6)
	return bad.Err("parameters are out of range", "Correct them, or leave them out to keep their defaults.")
}
