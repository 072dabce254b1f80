package partials

import (
	"rnamf/internal/model/compiled"
	"rnamf/internal/numeric/kernel"
	"rnamf/internal/numeric/reuse"
	"rnamf/rnamodel"
)

// matrices has one for each part, as kernel.Transform takes it.
type matrices [partCount][]lanes

// Model is pairs without stacking, and loop sites. Threads may share one.
type Model struct {
	toEigen, fromEigen, identity matrices           // V⁻¹, V and I
	decay                        [partCount][]lanes // λ·r, by eigenvalue and class
	atRoot                       [partCount][]lanes // for kernel.Moments: the chance of each state and class
}

// NewModel ignores s.
func NewModel(params rnamodel.Params) (*Model, error) {
	var compiler compiled.Compiler
	m := &Model{}
	chains := [partCount]*compiled.Chain{stems: &compiler.Stem(params.Stem).Chain, loops: compiler.Site(params.Loop)}
	for k, chain := range chains {
		spectrum, err := chain.Diagonalize()
		if err != nil {
			return nil, err
		}
		n := chain.States()
		m.identity[k], m.decay[k], m.atRoot[k] = make([]lanes, n*n), make([]lanes, n), make([]lanes, 3*n)
		for y, chance := range chain.Stationary() {
			for x := range n {
				m.toEigen[k] = append(m.toEigen[k], kernel.Splat(spectrum.Inverse[x*n+y]))
				m.fromEigen[k] = append(m.fromEigen[k], kernel.Splat(spectrum.Vectors[x*n+y]))
			}
			m.identity[k][y*n+y] = kernel.Splat(1)
			kernel.AddScaled(&m.decay[k][y], spectrum.Values[y], &chain.Classes)
			m.atRoot[k][3*y] = kernel.Splat(chance * classChance)
		}
	}
	return m, nil
}

const classChance = 1.0 / float64(len(lanes{}))

// step is the transition probabilities over some length.
type step struct {
	matrices
	length  float64
	isKnown bool
}

// over brings a step up to date, in the form that keeps short branches accurate:
//
//	P = I + V·(exp(Λrt) - 1)·V⁻¹
func (m *Model) over(s *step, length float64) *matrices {
	if s.isKnown && s.length == length {
		return &s.matrices
	}
	s.length, s.isKnown = length, true
	var growth kernel.State
	var scaled [rnamodel.PairStates * rnamodel.PairStates]lanes
	for k, n := range statesOf {
		kernel.Growth(growth[:n], m.decay[k], length)
		for y := range n {
			kernel.Mul(scaled[y*n:][:n], m.toEigen[k][y*n:], growth[:])
		}
		p := reuse.Sized(s.matrices[k], n*n)
		kernel.Transform(p, m.fromEigen[k], scaled[:], nil, n)
		kernel.AddPositive(p, p, m.identity[k])
		s.matrices[k] = p
	}
	return &s.matrices
}
