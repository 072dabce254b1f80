package partials

import (
	"errors"

	"rnamf/internal/model/compiled"
	"rnamf/internal/numeric/kernel"
	"rnamf/internal/numeric/reuse"
	"rnamf/rnamodel"
)

// matrices has one for each block, as kernel.Transform takes it.
type matrices [][]lanes

// Model is pairs without stacking, and loop sites, by the blocks of Patterns. Threads may share one.
type Model struct {
	toEigen, fromEigen, identity matrices  // V⁻¹, V and I
	decay                        [][]lanes // λ·r, by eigenvalue and class
	atRoot                       [][]lanes // for kernel.Moments: the chance of each state and class
}

// NewModel takes the parameters of each part, and ignores s.
func NewModel(parts ...rnamodel.Params) (*Model, error) {
	var compiler compiled.Compiler
	m := &Model{}
	for _, params := range parts {
		if err := errors.Join(m.add(&compiler.Stem(params.Stem).Chain), m.add(compiler.Site(params.Loop))); err != nil {
			return nil, err
		}
	}
	return m, nil
}

func (m *Model) add(chain *compiled.Chain) error {
	spectrum, err := chain.Diagonalize()
	if err != nil {
		return err
	}
	n := chain.States()
	var toEigen, fromEigen []lanes
	identity, decay, atRoot := make([]lanes, n*n), make([]lanes, n), make([]lanes, 3*n)
	for y, chance := range chain.Stationary() {
		for x := range n {
			toEigen = append(toEigen, kernel.Splat(spectrum.Inverse[x*n+y]))
			fromEigen = append(fromEigen, kernel.Splat(spectrum.Vectors[x*n+y]))
		}
		identity[y*n+y] = kernel.Splat(1)
		kernel.AddScaled(&decay[y], spectrum.Values[y], &chain.Classes)
		atRoot[3*y] = kernel.Splat(chance * classChance)
	}
	m.toEigen = append(m.toEigen, toEigen)
	m.fromEigen = append(m.fromEigen, fromEigen)
	m.identity = append(m.identity, identity)
	m.decay = append(m.decay, decay)
	m.atRoot = append(m.atRoot, atRoot)
	return nil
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
func (l *Likelihood) over(s *step, length float64) matrices {
	if s.isKnown && s.length == length {
		return s.matrices
	}
	s.length, s.isKnown = length, true
	var growth kernel.State
	var scaled [rnamodel.PairStates * rnamodel.PairStates]lanes
	m := l.model
	s.matrices = reuse.Sized(s.matrices, len(m.decay))
	for k := range l.patterns.blocks {
		n := l.patterns.blocks[k].states
		if len(l.patterns.blocks[k].counts) == 0 {
			continue
		}
		kernel.Growth(growth[:n], m.decay[k], length)
		for y := range n {
			kernel.Mul(scaled[y*n:][:n], m.toEigen[k][y*n:], growth[:])
		}
		p := reuse.Sized(s.matrices[k], n*n)
		kernel.Transform(p, m.fromEigen[k], scaled[:], nil, n)
		kernel.AddPositive(p, p, m.identity[k])
		s.matrices[k] = p
	}
	return s.matrices
}
