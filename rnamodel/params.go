package rnamodel

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"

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
	var params Params
	for _, m := range []*Substitution{&params.Stem.Substitution, &params.Loop} {
		m.Freqs = make([]float64, len(Bases))
		m.Exchange = make([]float64, len(exchangeNames))
	}
	for _, p := range parameters {
		if field := p.field(&params); field != nil {
			*field = p.initial
		}
	}
	return params
}

// Clone returns a copy that shares nothing with p.
func (p Params) Clone() Params {
	for _, m := range []*Substitution{&p.Stem.Substitution, &p.Loop} {
		m.Freqs = slices.Clone(m.Freqs)
		m.Exchange = slices.Clone(m.Exchange)
		if m.Alpha != nil {
			m.Alpha = new(*m.Alpha)
		}
	}
	return p
}

// ReadParams reads a params.json. A field left out keeps its default, and an unknown one is an error.
func ReadParams(r io.Reader) (Params, error) {
	file := paramsFile{paramsFormatVersion, DefaultParams()}
	if err := textio.ReadJSON(r, &file); err != nil {
		return Params{}, err
	}
	if file.FormatVersion != paramsFormatVersion {
		return Params{}, fmt.Errorf("format_version is %d, but this rnamf reads version %d; use a newer rnamf",
			file.FormatVersion, paramsFormatVersion)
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
	const fault = "parameters are out of range"
	const mend = "Correct them, or leave them out to keep their defaults."
	var bad textio.Offenders
	p.Stem.checkLengths("stem", &bad)
	p.Loop.checkLengths("loop", &bad)
	if err := bad.Err(fault, mend); err != nil {
		return err
	}
	for _, parameter := range parameters {
		value, isSet := parameter.Get(&p)
		if valid := parameter.Valid; isSet && !(value >= valid.Low && value <= valid.High) {
			bad.Add("%s is %g, but must be from %g to %g", parameter.Name, value, valid.Low, valid.High)
		}
	}
	p.Stem.checkSum("stem", &bad)
	p.Loop.checkSum("loop", &bad)
	return bad.Err(fault, mend)
}

func (m Substitution) checkLengths(part string, bad *textio.Offenders) {
	if len(m.Freqs) != len(Bases) {
		bad.Add("%s.freqs has %d numbers, but needs %d", part, len(m.Freqs), len(Bases))
	}
	if len(m.Exchange) != len(exchangeNames) {
		bad.Add("%s.exchange has %d numbers, but needs %d", part, len(m.Exchange), len(exchangeNames))
	}
}

func (m Substitution) checkSum(part string, bad *textio.Offenders) {
	const rounding = 0.011 // of four frequencies written with two decimals
	if sum := floats.Sum(m.Freqs); math.Abs(sum-1) > rounding {
		bad.Add("%s.freqs sum to %g, but must sum to 1", part, sum)
	}
}
