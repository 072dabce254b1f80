package engine

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/model/compiled"
	"rnamf/rnamodel"
)

// Gradient holds derivatives of the log-likelihood or its bound.
type Gradient struct {
	Toward      []float64 // the change, to first order, on the way to each of Request.Nearby
	ByLogLength []float64 // by branch

	// Information estimates minus the Hessian, as the sum of each independent part's gradient times itself
	// (Berndt, Hall, Hall and Hausman 1974). It covers Toward, and last the logarithm of the tree's whole length.
	// It needs many parts to be any good, so helices do not add to it.
	Information Symmetric
	// LengthInformation is its diagonal in the logarithm of each branch length.
	LengthInformation []float64
}

// Symmetric is the lower triangle of a matrix, by row.
type Symmetric []float64

// At returns an entry.
func (m Symmetric) At(i, j int) float64 { return m[max(i, j)*(max(i, j)+1)/2+min(i, j)] }

// AddOuter adds weight·v·vᵀ.
func (m Symmetric) AddOuter(weight float64, v []float64) {
	for i, value := range v {
		if value != 0 {
			floats.AddScaled(m[i*(i+1)/2:][:i+1], weight*value, v[:i+1])
		}
	}
}

// Clone returns a copy of an evaluation's totals, which shares no memory with it.
func (e *Evaluation) Clone() *Evaluation {
	clone := *e
	clone.Helices = nil
	if g := e.Gradient; g != nil {
		clone.Gradient = &Gradient{slices.Clone(g.Toward), slices.Clone(g.ByLogLength), slices.Clone(g.Information), slices.Clone(g.LengthInformation)}
	}
	return &clone
}

// IsFinite reports whether all its totals are.
func (e *Evaluation) IsFinite() bool {
	sum := e.LogLikelihood + e.BoundGap
	if g := e.Gradient; g != nil {
		sum += floats.Sum(g.Toward) + floats.Sum(g.ByLogLength) + floats.Sum(g.Information) + floats.Sum(g.LengthInformation)
	}
	return !math.IsNaN(sum) && !math.IsInf(sum, 0)
}

func newGradient(directions, nodes int) *Gradient {
	return &Gradient{
		Toward: make([]float64, directions), ByLogLength: make([]float64, nodes),
		Information: make(Symmetric, (directions+1)*(directions+2)/2), LengthInformation: make([]float64, nodes),
	}
}

func (g *Gradient) addSlopes(copies float64, toward, byLogLength []float64) {
	floats.AddScaled(g.Toward, copies, toward)
	floats.AddScaled(g.ByLogLength, copies, byLogLength)
}

// addPattern adds some copies of one variable.
func (g *Gradient) addPattern(copies float64, toward, byLogLength []float64) {
	g.addSlopes(copies, toward, byLogLength)
	score := slices.Concat(toward, []float64{floats.Sum(byLogLength)})
	g.Information.AddOuter(copies, score)
	for b, slope := range byLogLength {
		g.LengthInformation[b] += copies * slope * slope
	}
}

// center turns the summed squares of some variables' scores into their spread about the mean. Far from the optimum
// the mean is most of each score, and would keep a search's steps short.
func (g *Gradient) center(variables float64) {
	const share = 0.9 // all of it would leave no information in a lone pattern
	g.Information.AddOuter(-share/variables, slices.Concat(g.Toward, []float64{floats.Sum(g.ByLogLength)}))
}

func (g *Gradient) add(other *Gradient) {
	g.addSlopes(1, other.Toward, other.ByLogLength)
	floats.Add(g.Information, other.Information)
	floats.Add(g.LengthInformation, other.LengthInformation)
}

// part is the compiled model of the loops or the stems, with its change towards each of Request.Nearby.
type part struct {
	chain   *compiled.Chain
	changes []*compiled.Gradient // nil where there is none
}

func (v *evaluation) sitePart(of func(*rnamodel.Params) rnamodel.Substitution) part {
	p := part{chain: v.compiler.Site(of(&v.Params))}
	for i := range v.Nearby {
		p.addChange(p.chain.Toward(v.compiler.Site(of(&v.Nearby[i]))))
	}
	return p
}

func (v *evaluation) stemPart() (*compiled.Stem, part) {
	stem := v.compiler.Stem(v.Params.Stem)
	p := part{chain: &stem.Chain}
	for _, near := range v.Nearby {
		p.addChange(stem.Toward(v.compiler.Stem(near.Stem)))
	}
	return stem, p
}

func (p *part) addChange(change *compiled.Gradient) {
	if floats.Norm(change.Values, 1) == 0 {
		change = nil
	}
	p.changes = append(p.changes, change)
}

// slopes is the chain rule, from the compiled model to the parameters.
func (p *part) slopes(g *compiled.Gradient) []float64 {
	slopes := make([]float64, len(p.changes))
	for i, change := range p.changes {
		if change != nil {
			slopes[i] = floats.Dot(change.Values, g.Values)
		}
	}
	return slopes
}
