package optim

import (
	"fmt"
	"slices"
	"strings"

	"rnamf/internal/model/named"
	"rnamf/rnamodel"
)

// Names with a meaning of their own among those to fix.
const (
	LengthsName = "lengths"
	SName       = "stem.s"
	JoinName    = "stem.join_inserts"
)

// Coordinate is one number that a search moves: a parameter, or its ratio to another in the same list.
type Coordinate struct {
	rnamodel.Parameter
	Bounded
	twin      *rnamodel.Parameter  // set to the same value, as HKY's two transitions are
	reference *rnamodel.Parameter  // what it is a ratio to
	shares    []rnamodel.Parameter // frequencies that are free with it, and that keep their sum
	ofPart    *int                 // if it is the rate of that part, and no parameter of the table
}

// Value returns the coordinate's parameter or ratio. A null alpha counts as 1.
func (c *Coordinate) Value(params *rnamodel.Params) float64 {
	if c.ofPart != nil {
		return params.Parts[*c.ofPart].Rate
	}
	value, isSet := c.Get(params)
	switch {
	case !isSet:
		return 1
	case c.reference != nil:
		base, _ := c.reference.Get(params)
		return value / base
	}
	return value
}

// Move sets the coordinate's parameter or ratio, and leaves every other coordinate as it is.
func (c *Coordinate) Move(params *rnamodel.Params, value float64) {
	if c.ofPart != nil {
		params.Parts[*c.ofPart].Rate = value
		return
	}
	before := sum(c.shares, params)
	if c.reference != nil {
		base, _ := c.reference.Get(params)
		value *= base
	}
	c.Set(params, value)
	if c.twin != nil {
		c.twin.Set(params, value)
	}
	factor := before / sum(c.shares, params)
	for _, p := range c.shares {
		share, _ := p.Get(params)
		p.Set(params, share*factor)
	}
}

func sum(list []rnamodel.Parameter, params *rnamodel.Params) float64 {
	total := 0.0
	for _, p := range list {
		value, _ := p.Get(params)
		total += value
	}
	return total
}

// Part returns "stem" or "loop".
func (c *Coordinate) Part() string {
	part, _, _ := strings.Cut(c.Name, ".")
	return part
}

// IsRate reports whether the coordinate multiplies all rates of its part.
func (c *Coordinate) IsRate() bool { return strings.HasSuffix(c.Name, ".rate") }

// OnLimit reports whether the coordinate is all but at an end of its range.
func (c *Coordinate) OnLimit(params *rnamodel.Params) bool {
	share := c.share(c.Value(params))
	return share < 0.02 || share > 0.98
}

// MoveInside takes the coordinate away from the ends of its range, which a search could not leave.
func (c *Coordinate) MoveInside(params *rnamodel.Params) {
	inside := rnamodel.Range{Low: c.value(insideAngle), High: c.value(halfPi - insideAngle)}
	c.Move(params, clamp(c.Value(params), inside))
}

// MoveToStart brings the coordinate into the range of plausible starts.
func (c *Coordinate) MoveToStart(params *rnamodel.Params) {
	c.Move(params, clamp(c.Value(params), c.Start))
}

const (
	halfPi      = 1.5707963267948966
	insideAngle = 0.32 // a tenth of the range
)

// parametersOf lists what a model fits. yu-thorne has one exchange rate, kappa, for both transitions.
func parametersOf(model string) []Coordinate {
	all := rnamodel.Parameters()
	var list []Coordinate
	for i, p := range all {
		c := Coordinate{Parameter: p, Bounded: Bounded{p.Search, p.Transform != rnamodel.Identity}}
		if p.Transform == rnamodel.LogRatio {
			c.reference = &all[i+len(restOfList(all[i:]))-1]
		}
		group, isTransition := strings.CutSuffix(p.Name, ".exchange.AG")
		switch {
		case p.FreeIn != "" && named.Holds(model, p.FreeIn):
			list = append(list, c)
		case isTransition:
			c.twin = &all[slices.IndexFunc(all, func(p rnamodel.Parameter) bool { return p.Name == group+".exchange.CU" })]
			c.Name = group + ".exchange.kappa"
			list = append(list, c)
		}
	}
	return list
}

func listOf(name string) string { return name[:strings.LastIndex(name, ".")] }

// restOfList returns the first parameter, and those after it that are in the same list.
func restOfList(all []rnamodel.Parameter) []rnamodel.Parameter {
	end := slices.IndexFunc(all, func(p rnamodel.Parameter) bool { return listOf(p.Name) != listOf(all[0].Name) })
	return all[:end]
}

// Matches reports whether a name to fix picks out a parameter: it must be a run of the words in its path.
func Matches(parameter string, names []string) bool {
	return slices.ContainsFunc(names, func(name string) bool { return strings.Contains("."+parameter+".", "."+name+".") })
}

// CheckFix reports whether each name is LengthsName, or picks out parameters of the model.
func CheckFix(model string, names []string) error {
	known := []string{LengthsName, JoinName}
	for _, c := range parametersOf(model) {
		known = append(known, c.Name)
	}
	for _, name := range names {
		if !slices.ContainsFunc(known, func(parameter string) bool { return Matches(parameter, []string{name}) }) {
			return fmt.Errorf("the model %s has no parameter %q to fix; choose from, or from parts of, %s",
				model, name, strings.Join(known, ", "))
		}
	}
	return nil
}

// Coordinates lists those of a model that are not fixed. Frequencies are ratios to the last that is free.
func Coordinates(model string, fix []string) []Coordinate {
	free := slices.DeleteFunc(parametersOf(model), func(c Coordinate) bool { return Matches(c.Name, fix) })
	for i := range free {
		c := &free[i]
		for _, other := range free {
			if c.Transform == rnamodel.LogShare && listOf(other.Name) == listOf(c.Name) {
				c.shares = append(c.shares, other.Parameter)
				c.reference = &other.Parameter
			}
		}
	}
	return slices.DeleteFunc(free, func(c Coordinate) bool { return c.reference != nil && c.reference.Name == c.Name })
}
