package rnamodel

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"rnamf/internal/format/textio"
)

// Version 2 adds fields whose defaults leave the model of version 1 as it was.
const paramsFormatVersion = 2

type paramsFile struct {
	FormatVersion int `json:"format_version"`
	Params
}

// ReadParams reads a params.json. A field left out keeps its default, and an unknown one is an error.
func ReadParams(r io.Reader) (Params, error) {
	file := paramsFile{paramsFormatVersion, DefaultParams()}
	if err := textio.ReadJSON(r, &file, "alpha"); err != nil {
		return Params{}, err
	}
	if file.FormatVersion < 1 || file.FormatVersion > paramsFormatVersion {
		return Params{}, fmt.Errorf("format_version is %d, but this rnamf reads versions 1 to %d; use a newer rnamf",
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
