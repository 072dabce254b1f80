package rnamodel

import (
	"errors"
	"fmt"
	"slices"

	"rnamf/internal/format/textio"
)

// PartParams is the model of one part.
type PartParams struct {
	Name string  `json:"name"`
	Rate float64 `json:"rate"` // multiplies the lengths of the tree
	// Where one of these is nil, the part takes that of the Params that it is in.
	Stem *Stem         `json:"stem,omitempty"`
	Loop *Substitution `json:"loop,omitempty"`
}

// Of returns the model of a part, with its Rate taken into those of the stems and loops. It shares their lists.
func (p Params) Of(part string) Params {
	own := Params{Stem: p.Stem, Loop: p.Loop}
	k := slices.IndexFunc(p.Parts, func(q PartParams) bool { return q.Name == part })
	if k < 0 {
		return own
	}
	if stem := p.Parts[k].Stem; stem != nil {
		own.Stem = *stem
	}
	if loop := p.Parts[k].Loop; loop != nil {
		own.Loop = *loop
	}
	own.Stem.Rate *= p.Parts[k].Rate
	own.Loop.Rate *= p.Parts[k].Rate
	return own
}

// ByPart returns the model of each of some parts, or the only one if there are none.
func (p Params) ByPart(parts Parts) (models []Params) {
	if len(parts) == 0 {
		return []Params{p}
	}
	for _, part := range parts {
		models = append(models, p.Of(part.Name))
	}
	return models
}

// Cover reports whether the parameters suit some parts. Those without parts of their own suit any.
func (p Params) Cover(parts Parts) error {
	var known []string
	for _, part := range p.Parts {
		known = append(known, part.Name)
	}
	if len(known) == 0 {
		return nil
	}
	if len(parts) == 0 {
		return fmt.Errorf("the parameters are those of parts (%s), but the alignment is not divided; "+
			"give the same partitions as when they were fitted", textio.Printable(textio.FirstFew(known)))
	}
	var lacking textio.Offenders
	for _, part := range parts {
		if !slices.Contains(known, part.Name) {
			lacking.Add("%s", textio.Excerpt(part.Name))
		}
	}
	return lacking.Err("parts have no parameters", "Name them as the parameters do: "+textio.Printable(textio.FirstFew(known))+".")
}

func (p Params) validateParts() error {
	var faults []error
	isTaken := map[string]bool{"": true}
	for _, part := range p.Parts {
		var err error
		switch {
		case isTaken[part.Name]:
			err = errors.New("it has no name of its own; give each part a different one")
		case !(part.Rate > 0):
			err = fmt.Errorf("its rate is %g, but must be above 0", part.Rate)
		default:
			err = p.Of(part.Name).Validate()
		}
		if err != nil {
			faults = append(faults, fmt.Errorf("part %s: %w", textio.Excerpt(part.Name), err))
		}
		isTaken[part.Name] = true
	}
	return errors.Join(faults...)
}
