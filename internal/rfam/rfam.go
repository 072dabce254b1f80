// Package rfam holds what Rfam's families say of the parameters: where each lies, and how much it varies
// between families.
package rfam

import (
	_ "embed"
	"encoding/json"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/engine"
	"rnamf/internal/format/pairing"
	"rnamf/internal/model/census"
	"rnamf/internal/optim"
	"rnamf/rnamodel"
)

// JoinInserts is the share of sequences that may fill a column within a helix, in the default fit.
// docs/validation.md has the measurements behind it.
const JoinInserts = 0.5

// Prior is all that was learned.
type Prior struct {
	Credit   string              `json:"credit"`
	Families int                 `json:"families"`
	S        SPrior              `json:"s"`
	Lengths  optim.LengthMixture `json:"lengths"`
	Pairs    optim.Normal        `json:"pairs"`             // of the general model
	Sites    optim.Normal        `json:"independent_sites"` // of the model in which no site is paired

	// The mean of Pairs given a family's composition is Pairs.Mean + Tilt·(composition - Composition).
	Composition []float64   `json:"composition"`
	Tilt        [][]float64 `json:"tilt"`
}

// SPrior is a normal distribution, cut off below 0.
type SPrior struct {
	Mode float64 `json:"mode"`
	SD   float64 `json:"sd"`
}

// LogDensity returns the density's logarithm, up to a constant.
func (l SPrior) LogDensity(s float64) float64 {
	z := (s - l.Mode) / l.SD
	return -z * z / 2
}

//go:embed prior.json
var priorJSON []byte

// Learned returns the prior that `rnamf-study learn` wrote.
var Learned = sync.OnceValue(func() *Prior {
	prior := &Prior{}
	if err := json.Unmarshal(priorJSON, prior); err != nil {
		panic(err) // the file is part of the program, and a test reads it
	}
	return prior
})

// Composition returns ln(A/U), ln(C/U) and ln(G/U) of the loops and then of the stems, with a few bases of the
// usual composition added for the sake of short sequences.
func Composition(d *rnamodel.Data, usual []float64) []float64 {
	const addedBases = 4
	var counts [2][4]float64
	sequences := census.Of(d.Rows).Sequences
	rows := float64(len(sequences))
	for _, s := range sequences {
		for site := range min(len(s.Row), len(d.Structure)) {
			part := 0
			if d.Structure[site] != rnamodel.Unpaired {
				part = 1
			}
			if base, isBase := rnamodel.StateOf(s.Row[site]); isBase {
				counts[part][base]++
			}
		}
	}
	var ratios []float64
	for part := range counts {
		added := []float64{math.Exp(usual[3*part]), math.Exp(usual[3*part+1]), math.Exp(usual[3*part+2]), 1}
		floats.AddScaled(counts[part][:], addedBases*max(1, rows)/floats.Sum(added), added)
		for _, count := range counts[part][:3] {
			ratios = append(ratios, math.Log(count/counts[part][3]))
		}
	}
	return ratios
}

// Flat returns the typical parameters at s = 0 and a loop rate of 1, for a family of the data's base composition.
func (p *Prior) Flat(d *rnamodel.Data) rnamodel.Params {
	shift := Composition(d, p.Composition)
	floats.Sub(shift, p.Composition)
	return p.shifted(shift)
}

// Unfolded is Flat without a look at the structure. Loops and stems are taken to differ from the usual alike.
func (p *Prior) Unfolded(d *rnamodel.Data) rnamodel.Params {
	usual := floats.AddTo(make([]float64, 3), p.Composition[:3], p.Composition[3:])
	floats.Scale(0.5, usual)
	allLoops := &rnamodel.Data{Rows: d.Rows, Structure: pairing.Open(len(d.Structure))}
	shift := Composition(allLoops, slices.Repeat(usual, 2))[:3]
	floats.Sub(shift, usual)
	return p.shifted(slices.Repeat(shift, 2))
}

func (p *Prior) shifted(shift []float64) rnamodel.Params {
	params := rnamodel.DefaultParams()
	params.Stem.S = 0
	params.Stem.JoinInserts = JoinInserts
	for _, feature := range optim.Features() {
		if i := slices.Index(p.Pairs.Names, feature.Name); i >= 0 {
			feature.SetFeature(&params, p.Pairs.Mean[i]+floats.Dot(p.Tilt[i], shift))
		}
	}
	return params
}

// Typical is Flat with the typical s, and with rates that make a unit of length one substitution per site.
func (p *Prior) Typical(d *rnamodel.Data) rnamodel.Params {
	return p.withS(d, engine.New(d, JoinInserts, 1), max(0, p.S.Mode))
}

// Unstacked is Typical at s = 0, given the data's engine.
func (p *Prior) Unstacked(d *rnamodel.Data, family *engine.Engine) rnamodel.Params {
	return p.withS(d, family, 0)
}

// withS gives all parts a rate of 1. One without pairs keeps its own base composition.
func (p *Prior) withS(d *rnamodel.Data, family *engine.Engine, s float64) rnamodel.Params {
	if d.Parts == nil {
		params := p.Flat(d)
		if s > 0 {
			params = optim.NewOffsets(d, family.Helices).WithS(params, s)
		}
		params, _ = family.PerSubstitution(params)
		return params
	}
	modelOf := map[string]rnamodel.Params{}
	for _, parts := range d.Parts.ByModel() {
		own := d.Cut(parts.Sites())
		model := p.withS(own, engine.New(own, JoinInserts, 1), s)
		if len(own.Structure.Pairs()) == 0 {
			model.Loop.Freqs = frequencies(own)
		}
		for _, part := range parts {
			modelOf[part.Name] = model
		}
	}
	params := family.Gather(func(part string) rnamodel.Params { return modelOf[part] })
	for k := range params.Parts {
		params.Parts[k].Rate = 1
	}
	return params
}

// frequencies are those of the bases, with one more of each.
func frequencies(d *rnamodel.Data) []float64 {
	counts := []float64{1, 1, 1, 1}
	for _, s := range census.Of(d.Rows).Sequences {
		for site := range len(s.Row) {
			if base, isBase := rnamodel.StateOf(s.Row[site]); isBase {
				counts[base]++
			}
		}
	}
	floats.Scale(1/floats.Sum(counts), counts)
	return counts
}
