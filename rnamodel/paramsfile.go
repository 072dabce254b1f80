package rnamodel

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"reflect"
	"slices"
	"strings"

	"rnamf/internal/format/textio"
)

// Version 2 adds fields whose defaults leave the model of version 1 as it was, and version 3 adds parts. Parameters
// without parts are written as version 2, so that earlier releases can read them.
const (
	plainFormatVersion  = 2
	paramsFormatVersion = 3
)

type paramsFile struct {
	FormatVersion int `json:"format_version"`
	Params
}

// ReadParams reads a params.json. A field left out keeps its default, and an unknown one is an error. The defaults of a
// part are a rate of 1, and the file's own stem and loop.
func ReadParams(r io.Reader) (Params, error) {
	text, err := textio.Read(r)
	if err != nil {
		return Params{}, err
	}
	file := paramsFile{paramsFormatVersion, DefaultParams()}
	if err := textio.ReadJSON(strings.NewReader(text), &file, "alpha"); err != nil {
		return Params{}, err
	}
	if file.FormatVersion < 1 || file.FormatVersion > paramsFormatVersion {
		return Params{}, fmt.Errorf("format_version is %d, but this rnamf reads versions 1 to %d; use a newer rnamf",
			file.FormatVersion, paramsFormatVersion)
	}
	if err := file.rereadParts(text); err != nil {
		return Params{}, err
	}
	return file.Params, file.Validate()
}

// rereadParts reads each part again over its defaults, which were not known the first time.
func (p *Params) rereadParts(text string) error {
	if len(p.Parts) == 0 {
		p.Parts = nil
		return nil
	}
	var raw struct{ Parts []json.RawMessage }
	if err := json.Unmarshal([]byte(text), &raw); err != nil {
		return err
	}
	for k := range p.Parts {
		part := &p.Parts[k]
		part.Rate = 1
		if part.Stem != nil {
			part.Stem = new(p.Stem.clone())
		}
		if part.Loop != nil {
			part.Loop = new(p.Loop.clone())
		}
		if err := json.Unmarshal(raw.Parts[k], part); err != nil {
			return err
		}
	}
	return nil
}

// Write writes the parameters as a params.json.
func (p Params) Write(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	switch {
	case len(p.Parts) == 0:
		return encoder.Encode(paramsFile{plainFormatVersion, p})
	case !reflect.DeepEqual(Params{Stem: p.Stem, Loop: p.Loop}, DefaultParams()):
		return encoder.Encode(paramsFile{paramsFormatVersion, p})
	}
	return encoder.Encode(struct {
		FormatVersion int          `json:"format_version"`
		Parts         []PartParams `json:"parts"`
	}{paramsFormatVersion, p.Parts})
}

// MarshalJSON implements json.Marshaler.
func (c StateCost) MarshalJSON() ([]byte, error) {
	byName := map[string]float64{}
	for x, cost := range c {
		byName[PairState(x).String()] = cost
	}
	return json.Marshal(byName)
}

// UnmarshalJSON implements json.Unmarshaler. A state that is left out keeps its cost.
func (c *StateCost) UnmarshalJSON(data []byte) error {
	var byName map[string]float64
	if json.Unmarshal(data, &byName) != nil {
		return fmt.Errorf(`stem.state_cost holds %s; give an object such as {"GA": -0.3}`, textio.Excerpt(string(data)))
	}
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		if len(name) != 2 || strings.Trim(name, Bases) != "" {
			return fmt.Errorf("stem.state_cost has the unknown field %q; name a state by two of A, C, G and U", name)
		}
		state, _ := PairStateOf(name[0], name[1])
		c[state] = byName[name]
	}
	return nil
}

var ruleNames = map[RateRule]string{Exponential: "exponential", Logistic: "logistic"}

// MarshalText implements encoding.TextMarshaler.
func (r RateRule) MarshalText() ([]byte, error) { return []byte(ruleNames[r]), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (r *RateRule) UnmarshalText(text []byte) error {
	for rule, name := range ruleNames {
		if string(text) == name {
			*r = rule
			return nil
		}
	}
	return fmt.Errorf(`stem.rate_rule is %s, but must be "exponential" or "logistic"`, textio.Excerpt(string(text)))
}
