package fit

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"rnamf/rnamodel"
)

// bounded maps the whole line smoothly onto a closed range, as low + (high-low)·sin²x. An optimum on a limit
// is then an ordinary one in x. Near 0 it is also the square root, which evens out a length's curvature.
type bounded struct {
	low, high   float64
	logarithmic bool
}

func (b bounded) scale(v float64) float64 {
	if b.logarithmic {
		return math.Log(v)
	}
	return v
}

func (b bounded) value(x float64) float64 {
	sin := math.Sin(x)
	v := b.scale(b.low) + (b.scale(b.high)-b.scale(b.low))*sin*sin
	if b.logarithmic {
		return math.Exp(v)
	}
	return v
}

// slope returns the derivative of value, for a range that is not logarithmic.
func (b bounded) slope(x float64) float64 { return (b.high - b.low) * math.Sin(2*x) }

// share returns how far along the range a value lies.
func (b bounded) share(v float64) float64 {
	return (b.scale(min(b.high, max(b.low, v))) - b.scale(b.low)) / (b.scale(b.high) - b.scale(b.low))
}

func (b bounded) coordinate(v float64) float64 { return math.Asin(math.Sqrt(b.share(v))) }

type part int

const (
	loops part = iota
	stems
)

func (p part) of(params *rnamodel.Params) *rnamodel.Substitution {
	if p == loops {
		return &params.Loop
	}
	return &params.Stem.Substitution
}

// parameter is one number that a fit may move.
type parameter struct {
	name string
	part part
	from stage // the first stage that has it
	bounded
	plausible [2]float64 // a start is brought into this range
	get       func(*rnamodel.Params) float64
	set       func(*rnamodel.Params, float64)
}

func field(name string, p part, from stage, limits bounded, plausible [2]float64, at func(*rnamodel.Params) *float64) parameter {
	return parameter{name, p, from, limits, plausible,
		func(params *rnamodel.Params) float64 { return *at(params) },
		func(params *rnamodel.Params, v float64) { *at(params) = v }}
}

// ratio is a parameter that sets some entries of a list relative to the last one that stays.
func ratio(name string, p part, list func(*rnamodel.Substitution) []float64, entries ...int) parameter {
	return parameter{name, p, independentSites, bounded{1e-3, 1e3, true}, [2]float64{0.1, 10},
		func(params *rnamodel.Params) float64 {
			v := list(p.of(params))
			return v[entries[0]] / v[len(v)-1]
		},
		func(params *rnamodel.Params, value float64) {
			v := list(p.of(params))
			for _, i := range entries {
				v[i] = value * v[len(v)-1]
			}
		}}
}

// maxS is the upper limit of s. The lower one is below 0 only so that 0 is an ordinary point of the search.
const maxS = 1.0

func allParameters(model Model) []parameter {
	var all []parameter
	for p, prefix := range []string{loops: "loop.", stems: "stem."} {
		p := part(p)
		freqs := func(m *rnamodel.Substitution) []float64 { return m.Freqs }
		exchange := func(m *rnamodel.Substitution) []float64 { return m.Exchange }
		all = append(all, field(prefix+"rate", p, independentSites, bounded{1e-3, 1e3, true}, [2]float64{0.3, 3},
			func(params *rnamodel.Params) *float64 { return &p.of(params).Rate }))
		for i, base := range "ACG" {
			all = append(all, ratio(prefix+"freqs."+string(base), p, freqs, i))
		}
		if model == YuThorne {
			all = append(all, ratio(prefix+"exchange.kappa", p, exchange, 1, 4))
			continue
		}
		for i, bases := range []string{"AC", "AG", "AU", "CG", "CU"} {
			all = append(all, ratio(prefix+"exchange."+bases, p, exchange, i))
		}
		all = append(all, parameter{prefix + "alpha", p, independentSites, bounded{0.02, 100, true}, [2]float64{0.3, 3},
			func(params *rnamodel.Params) float64 {
				if alpha := p.of(params).Alpha; alpha != nil {
					return *alpha
				}
				return 1
			},
			func(params *rnamodel.Params, v float64) { p.of(params).Alpha = &v }})
	}
	cost, double := bounded{-3, 4, false}, bounded{1e-3, 1e4, true}
	if model == Full {
		all = append(all,
			field("stem.pair_cost.AU", stems, pairs, cost, [2]float64{0, 1}, func(p *rnamodel.Params) *float64 { return &p.Stem.PairCost.AU }),
			field("stem.pair_cost.GU", stems, pairs, cost, [2]float64{0.3, 1}, func(p *rnamodel.Params) *float64 { return &p.Stem.PairCost.GU }),
			field("stem.double.transition", stems, pairs, double, [2]float64{5, 30}, func(p *rnamodel.Params) *float64 { return &p.Stem.Double.Transition }),
			field("stem.double.transversion", stems, pairs, double, [2]float64{1, 10}, func(p *rnamodel.Params) *float64 { return &p.Stem.Double.Transversion }))
	}
	return append(all,
		field("stem.pair_cost.mismatch", stems, pairs, cost, [2]float64{1, 2}, func(p *rnamodel.Params) *float64 { return &p.Stem.PairCost.Mismatch }),
		field(sName, stems, stacking, bounded{-0.5, maxS, false}, [2]float64{0, 0}, func(p *rnamodel.Params) *float64 { return &p.Stem.S }))
}

const (
	sName       = "stem.s"
	lengthsName = "lengths"
)

func (p parameter) matches(name string) bool { return strings.Contains("."+p.name+".", "."+name+".") }

// CheckFix reports whether each name picks out parameters of the model. A name is "lengths", or any run of
// the words in a path of params.json, such as "s", "alpha", "loop" or "stem.pair_cost.GU".
func CheckFix(model Model, names []string) error {
	all := allParameters(model)
	for _, name := range names {
		if name != lengthsName && !slices.ContainsFunc(all, func(p parameter) bool { return p.matches(name) }) {
			known := []string{lengthsName}
			for _, p := range all {
				known = append(known, p.name)
			}
			return fmt.Errorf("the model %s has no parameter %q to fix; choose from, or from parts of, %s", model, name, strings.Join(known, ", "))
		}
	}
	return nil
}

func cloneParams(p rnamodel.Params) rnamodel.Params {
	for _, m := range []*rnamodel.Substitution{&p.Stem.Substitution, &p.Loop} {
		m.Freqs, m.Exchange = slices.Clone(m.Freqs), slices.Clone(m.Exchange)
	}
	return p
}

func normalizeFreqs(p *rnamodel.Params) {
	for _, m := range []*rnamodel.Substitution{&p.Stem.Substitution, &p.Loop} {
		floats.Scale(1/floats.Sum(m.Freqs), m.Freqs)
	}
}

// restrictToYuThorne removes what that model lacks.
func restrictToYuThorne(p *rnamodel.Params) {
	for _, m := range []*rnamodel.Substitution{&p.Stem.Substitution, &p.Loop} {
		e := m.Exchange
		m.Alpha, m.Exchange = nil, rnamodel.HKY(2*(e[1]+e[4])/(e[0]+e[2]+e[3]+e[5]))
	}
	p.Stem.Double, p.Stem.PairCost = rnamodel.Double{}, rnamodel.PairCost{Mismatch: p.Stem.PairCost.Mismatch}
}
