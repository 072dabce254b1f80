package rnamodel

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/format/textio"
)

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

// StateCost is a further cost for each state of a pair. In JSON it is an object with keys such as "GA".
type StateCost [PairStates]float64

// LogFactor holds the logarithms of factors on the rates of some changes, the same in both directions.
type LogFactor struct {
	SingleCanonical  float64 `json:"single_canonical"`  // one site, between two canonical pairs
	SingleMismatched float64 `json:"single_mismatched"` // one site, between two mismatches
	DoubleOneGU      float64 `json:"double_one_GU"`     // both sites, between canonical pairs of which one is GU or UG
	DoubleTwoGU      float64 `json:"double_two_GU"`     // GU to UG
}

// MismatchDouble is Double for changes with a mismatch at one end, or at both.
type MismatchDouble struct {
	OneEnd   float64 `json:"one_end"`
	BothEnds float64 `json:"both_ends"`
}

// RateRule says how a change in the cost Φ of a sequence scales the rate of a substitution.
// Both rules give the same stationary law.
type RateRule int

// The rules.
const (
	Exponential RateRule = iota // exp(Φ(x) - Φ(y)), after Yu and Thorne
	Logistic                    // 2 / (1 + exp(2(Φ(y) - Φ(x)))), after Cohn et al.
)

// Stem is the model of paired sites.
type Stem struct {
	Substitution
	S        float64  `json:"s"` // weight of the stacking energy, in mol/kcal
	PairCost PairCost `json:"pair_cost"`
	Double   Double   `json:"double"`

	StateCost      StateCost      `json:"state_cost"`
	LogFactor      LogFactor      `json:"log_factor"`
	MismatchDouble MismatchDouble `json:"mismatch_double"`
	RateRule       RateRule       `json:"rate_rule"`
	// JoinInserts is the share of the sequences that may have a base in an unpaired column within a helix.
	JoinInserts float64 `json:"join_inserts"`
}

// Params is the whole model.
type Params struct {
	Stem Stem         `json:"stem"`
	Loop Substitution `json:"loop"`
	// Parts, if set, has the model of each part of the data. Of gives it whole.
	Parts []PartParams `json:"parts,omitempty"`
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

// CohnParams returns the RNA model of Cohn et al. (2010, JMLR 11:2745), in which a site changes to each other base at
// the rate 1.6 / (1 + exp(ΔE)). The paper gives no energies, so E is this package's.
func CohnParams() Params {
	const rate = 2.4 // three changes of 1.6/2 each where the energy stays as it is
	params := DefaultParams()
	for _, m := range []*Substitution{&params.Stem.Substitution, &params.Loop} {
		m.Rate = rate
		m.Exchange = HKY(1)
	}
	params.Stem.RateRule = Logistic
	params.Stem.S = 0.5
	params.Stem.PairCost = PairCost{}
	return params
}

// Clone returns a copy that shares nothing with p.
func (p Params) Clone() Params {
	p.Stem = p.Stem.clone()
	p.Loop = p.Loop.clone()
	p.Parts = slices.Clone(p.Parts)
	for k, part := range p.Parts {
		if part.Stem != nil {
			p.Parts[k].Stem = new(part.Stem.clone())
		}
		if part.Loop != nil {
			p.Parts[k].Loop = new(part.Loop.clone())
		}
	}
	return p
}

func (s Stem) clone() Stem {
	s.Substitution = s.Substitution.clone()
	return s
}

func (m Substitution) clone() Substitution {
	m.Freqs = slices.Clone(m.Freqs)
	m.Exchange = slices.Clone(m.Exchange)
	if m.Alpha != nil {
		m.Alpha = new(*m.Alpha)
	}
	return m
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
	if rule := p.Stem.RateRule; rule != Exponential && rule != Logistic {
		bad.Add("stem.rate_rule is %d, which is no rule", rule)
	}
	p.Stem.checkSum("stem", &bad)
	p.Loop.checkSum("loop", &bad)
	if err := bad.Err(fault, mend); err != nil {
		return err
	}
	return p.validateParts()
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
