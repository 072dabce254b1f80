// Package preset turns a user's choice of parameters into their values.
package preset

import (
	"cmp"
	"errors"
	"os"

	"rnamf/internal/load"
	"rnamf/internal/rfam"
	"rnamf/rnamodel"
)

// Choice says where the parameters come from. The zero value is the default ones.
type Choice struct {
	// Name is a file, or else "rfam" or "cohn". A file wins.
	Name  string
	Value *rnamodel.Params
	// Those of these that are set replace what the parameters have.
	Stacking, Kappa, JoinInserts *float64
}

// Params are parameters as far as they are known before the family is.
type Params struct {
	rnamodel.Params
	choice Choice
	adapts bool // they are Rfam's, and follow the family's composition
}

// IsDefault reports whether no set of parameters was named.
func (p Params) IsDefault() bool { return p.choice.Name == "" && p.choice.Value == nil }

// Read returns the default parameters with an error.
func (c Choice) Read(l *load.Log) (Params, error) {
	p := Params{Params: rnamodel.DefaultParams(), choice: c}
	info, statErr := os.Stat(c.Name)
	isFile := statErr == nil && !info.IsDir()
	chosen, err := p.Params, error(nil)
	switch {
	case c.Value != nil && c.Name != "":
		err = errors.New("the parameters are given both as a value and by name; give one")
	case c.Value != nil:
		chosen = c.Value.Clone()
	case c.Name == "":
	case c.Name == "rfam" && !isFile:
		p.adapts = true
		chosen.Stem.JoinInserts = rfam.JoinInserts
	case c.Name == "cohn" && !isFile:
		chosen = rnamodel.CohnParams()
	default:
		chosen, err = load.Read(l, "params", c.Name, rnamodel.ReadParams)
	}
	if err == nil {
		chosen = c.override(chosen)
		err = chosen.Validate()
	}
	if err == nil {
		p.Params = chosen
	}
	return p, err
}

// For completes the parameters for a family, of which only the structure and the rows matter.
func (p Params) For(data *rnamodel.Data) rnamodel.Params {
	if !p.adapts {
		return p.Params
	}
	return p.choice.override(rfam.Learned().Typical(data))
}

func (c Choice) override(params rnamodel.Params) rnamodel.Params {
	c.overrideModel(&params.Stem, &params.Loop)
	for _, part := range params.Parts {
		c.overrideModel(cmp.Or(part.Stem, &params.Stem), cmp.Or(part.Loop, &params.Loop))
	}
	return params
}

func (c Choice) overrideModel(stem *rnamodel.Stem, loop *rnamodel.Substitution) {
	if c.Stacking != nil {
		stem.S = *c.Stacking
	}
	if c.Kappa != nil {
		stem.Exchange = rnamodel.HKY(*c.Kappa)
		loop.Exchange = rnamodel.HKY(*c.Kappa)
	}
	if c.JoinInserts != nil {
		stem.JoinInserts = *c.JoinInserts
	}
}
