package rnamodel

import (
	"slices"

	"rnamf/internal/model/named"
)

// Range is the numbers from Low to High.
type Range struct{ Low, High float64 }

// Transform is the scale on which a parameter is fitted, and on which a prior for it is normal.
type Transform int

// The transforms.
const (
	Identity Transform = iota
	Log
	LogShare // the logarithm of a frequency over the last one; the four sum to 1
	LogRatio // the logarithm of an exchange rate over the last one, since only their ratios matter
)

// Parameter describes one number of Params.
type Parameter struct {
	Name      string // its path in params.json
	Meaning   string
	Valid     Range
	Transform Transform
	Search    Range  // where a fit looks for it, or for its share or ratio
	Start     Range  // a fit's starting value is brought into this
	Sites     int    // how many sites its term involves: 1, 2 for a pair, or 4 for a stack
	FreeIn    string // the smallest named model that fits it; empty if none does

	initial float64
	field   func(*Params) *float64  // nil while an optional number is null
	create  func(*Params, *float64) // nil unless the number is optional
}

// Get returns the parameter's value, and false if that is null.
func (p Parameter) Get(params *Params) (float64, bool) {
	if field := p.field(params); field != nil {
		return *field, true
	}
	return 0, false
}

// Set changes the parameter in place. Copies of params share their lists unless Clone made them.
func (p Parameter) Set(params *Params, value float64) {
	if p.create != nil {
		p.create(params, new(value))
		return
	}
	*p.field(params) = value
}

// Parameters lists every number of the model.
func Parameters() []Parameter { return slices.Clone(parameters) }

var exchangeNames = []string{"AC", "AG", "AU", "CG", "CU", "GU"}

var parameters = slices.Concat(
	substitutionParameters("loop", func(p *Params) *Substitution { return &p.Loop }),
	substitutionParameters("stem", func(p *Params) *Substitution { return &p.Stem.Substitution }),
	pairParameters(),
	stateCostParameters(),
	rateFactorParameters(),
)

func substitutionParameters(part string, of func(*Params) *Substitution) []Parameter {
	ratios, startingRatios := Range{1e-3, 1e3}, Range{0.1, 10}
	list := []Parameter{{
		Name: part + ".rate", Meaning: "multiplies all rates of the " + part + "s",
		Valid: Range{1e-12, 1e12}, Transform: Log, Search: ratios, Start: Range{0.3, 3}, Sites: 1, FreeIn: named.YuThorne,
		initial: 1, field: func(p *Params) *float64 { return &of(p).Rate },
	}}
	for i, base := range baseNames {
		list = append(list, Parameter{
			Name: part + ".freqs." + base, Meaning: "frequencies of A, C, G and U, which sum to 1",
			Valid: Range{1e-6, 1}, Transform: LogShare, Search: ratios, Start: startingRatios, Sites: 1, FreeIn: named.YuThorne,
			initial: 0.25, field: func(p *Params) *float64 { return &of(p).Freqs[i] },
		})
	}
	for i, bases := range exchangeNames {
		list = append(list, Parameter{
			Name: part + ".exchange." + bases, Meaning: "exchange rates of AC, AG, AU, CG, CU and GU",
			Valid: Range{1e-6, 1e6}, Transform: LogRatio, Search: ratios, Start: startingRatios, Sites: 1, FreeIn: named.Full,
			initial: HKY(3)[i], field: func(p *Params) *float64 { return &of(p).Exchange[i] },
		})
	}
	return append(list, Parameter{
		Name: part + ".alpha", Meaning: "shape of the gamma distribution of rates, or null for one class",
		Valid: Range{0.01, 1000}, Transform: Log, Search: Range{0.02, 100}, Start: Range{0.3, 3}, Sites: 1, FreeIn: named.Full,
		field:  func(p *Params) *float64 { return of(p).Alpha },
		create: func(p *Params, alpha *float64) { of(p).Alpha = alpha },
	})
}

func pairParameters() []Parameter {
	validCosts, costs := Range{-10, 10}, Range{-3, 4}
	validDoubles, doubles := Range{0, 1e6}, Range{1e-3, 1e4}
	return []Parameter{{
		Name: "stem.pair_cost.AU", Meaning: "cost of AU and UA",
		Valid: validCosts, Search: costs, Start: Range{0, 1}, Sites: 2, FreeIn: named.Full,
		field: func(p *Params) *float64 { return &p.Stem.PairCost.AU },
	}, {
		Name: "stem.pair_cost.GU", Meaning: "cost of GU and UG",
		Valid: validCosts, Search: costs, Start: Range{0.3, 1}, Sites: 2, FreeIn: named.Full,
		field: func(p *Params) *float64 { return &p.Stem.PairCost.GU },
	}, {
		Name: "stem.pair_cost.mismatch", Meaning: "cost of a mismatch",
		Valid: validCosts, Search: costs, Start: Range{1, 2}, Sites: 2, FreeIn: named.YuThorne,
		initial: 0.8, field: func(p *Params) *float64 { return &p.Stem.PairCost.Mismatch },
	}, {
		Name: "stem.double.transition", Meaning: "rate of double changes such as GC to AU",
		Valid: validDoubles, Transform: Log, Search: doubles, Start: Range{5, 30}, Sites: 2, FreeIn: named.Full,
		field: func(p *Params) *float64 { return &p.Stem.Double.Transition },
	}, {
		Name: "stem.double.transversion", Meaning: "rate of double changes such as GC to UA",
		Valid: validDoubles, Transform: Log, Search: doubles, Start: Range{1, 10}, Sites: 2, FreeIn: named.Full,
		field: func(p *Params) *float64 { return &p.Stem.Double.Transversion },
	}, {
		Name: "stem.s", Meaning: "weight of the stacking energy, in mol/kcal",
		Valid: Range{0, 5}, Search: Range{0, 1}, Sites: 4, FreeIn: named.YuThorne,
		initial: 0.2, field: func(p *Params) *float64 { return &p.Stem.S },
	}, {
		Name: "stem.join_inserts", Meaning: "share of the sequences that may fill an unpaired column within a helix",
		Valid: Range{0, 0.99}, Sites: 4,
		field: func(p *Params) *float64 { return &p.Stem.JoinInserts },
	}}
}

// stateCostParameters leaves one state of each kind unfitted, since pair_cost is that state's cost.
// A state that no sequence shows would take any cost, and the rates out of it with that, so the search stops at 2.
func stateCostParameters() []Parameter {
	var list []Parameter
	for x := range PairState(PairStates) {
		p := Parameter{
			Name: "stem.state_cost." + x.String(), Meaning: "a further cost of each of the 16 states, AA to UU",
			Valid: Range{-10, 10}, Search: Range{-4, 2}, Start: Range{-1, 1}, Sites: 2, FreeIn: named.General,
			field: func(p *Params) *float64 { return &p.Stem.StateCost[x] },
		}
		if slices.Contains([]string{"GC", "AU", "GU", "AC"}, x.String()) {
			p.FreeIn = ""
		}
		list = append(list, p)
	}
	return list
}

func rateFactorParameters() []Parameter {
	logFactor := func(name, changes string, field func(*LogFactor) *float64) Parameter {
		return Parameter{
			Name: "stem.log_factor." + name, Meaning: "logarithm of a factor on " + changes,
			Valid: Range{-10, 10}, Search: Range{-6, 6}, Start: Range{-1, 1}, Sites: 2, FreeIn: named.General,
			field: func(p *Params) *float64 { return field(&p.Stem.LogFactor) },
		}
	}
	mismatchDouble := func(name, ends string, field func(*MismatchDouble) *float64) Parameter {
		return Parameter{
			Name: "stem.mismatch_double." + name, Meaning: "rate of double changes with a mismatch at " + ends,
			Valid: Range{0, 1e6}, Transform: Log, Search: Range{1e-4, 1e3}, Start: Range{0.05, 1}, Sites: 2, FreeIn: named.General,
			field: func(p *Params) *float64 { return field(&p.Stem.MismatchDouble) },
		}
	}
	return []Parameter{
		logFactor("single_canonical", "single changes between canonical pairs",
			func(f *LogFactor) *float64 { return &f.SingleCanonical }),
		logFactor("single_mismatched", "single changes between mismatches",
			func(f *LogFactor) *float64 { return &f.SingleMismatched }),
		logFactor("double_one_GU", "double changes between GU or UG and another canonical pair",
			func(f *LogFactor) *float64 { return &f.DoubleOneGU }),
		logFactor("double_two_GU", "double changes between GU and UG",
			func(f *LogFactor) *float64 { return &f.DoubleTwoGU }),
		mismatchDouble("one_end", "one end", func(d *MismatchDouble) *float64 { return &d.OneEnd }),
		mismatchDouble("both_ends", "both ends", func(d *MismatchDouble) *float64 { return &d.BothEnds }),
	}
}
