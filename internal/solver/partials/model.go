package partials

import (
	"errors"
	"math"
	"sync/atomic"

	"rnamf/internal/model/compiled"
	"rnamf/internal/numeric/kernel"
	"rnamf/internal/numeric/reuse"
	"rnamf/rnamodel"
)

// Model is pairs without stacking, and loop sites. Threads may share one.
type Model struct {
	chains []chain                // of each part in turn: its pairs, and then its loop sites
	grid   []atomic.Pointer[step] // by length, each made when it is first needed; nil if lengths are free
}

// chain is a rate matrix Q = V Λ V⁻¹, with the rates r of its classes.
type chain struct {
	toEigen, fromEigen, identity []kernel.Lanes // V⁻¹, V and I, for kernel.Transform
	decay                        []kernel.Lanes // λ·r, by eigenvalue

	// For the kernels of tiles:
	chances []float32 // of each state and class
	basis   []float32 // V⁻¹ times the root of a class's chance
	rates   []float32 // r·Q
}

const classChance = 1.0 / float64(classes)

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

func (m *Model) add(given *compiled.Chain) error {
	spectrum, err := given.Diagonalize()
	if err != nil {
		return err
	}
	n := given.States()
	c := chain{identity: make([]kernel.Lanes, n*n), decay: make([]kernel.Lanes, n), rates: make([]float32, classes*n*n)}
	for y, chance := range given.Stationary() {
		for x := range n {
			c.toEigen = append(c.toEigen, kernel.Splat(spectrum.Inverse[x*n+y]))
			c.fromEigen = append(c.fromEigen, kernel.Splat(spectrum.Vectors[x*n+y]))
			c.basis = append(c.basis, float32(spectrum.Inverse[x*n+y]*math.Sqrt(classChance)))
			rate := given.Rate(x, y)
			if x == y {
				rate = -given.Leaving(x)
			}
			for class, r := range given.Classes {
				c.rates[class*n*n+y*n+x] = float32(r * rate)
			}
		}
		c.identity[y*n+y] = kernel.Splat(1)
		kernel.AddScaled(&c.decay[y], spectrum.Values[y], &given.Classes)
		c.chances = append(c.chances, float32(chance*classChance))
	}
	m.chains = append(m.chains, c)
	return nil
}

// The limits of a length, in substitutions per site.
const (
	shortest = 1e-6
	longest  = 10
)

// droppedBits is how many of a float64's last bits are 0 in a length of the grid. That leaves 16 lengths to a doubling.
const droppedBits = 48

func rankOnGrid(length float64) uint64 {
	return (math.Float64bits(length) + 1<<(droppedBits-1)) >> droppedBits
}

// OnGrid returns the model with every length rounded, by 3% at most, so that what depends on one can be looked up.
// That costs a branch with k changes about k/10,000 in log-likelihood. No edge may then be Fixed.
func (m *Model) OnGrid() *Model {
	return &Model{chains: m.chains, grid: make([]atomic.Pointer[step], rankOnGrid(longest)-rankOnGrid(shortest)+1)}
}

// allowed returns the nearest length that the model allows.
func (m *Model) allowed(length float64) float64 {
	length = min(longest, max(shortest, length))
	if m.grid == nil {
		return length
	}
	return math.Float64frombits(rankOnGrid(length) << droppedBits)
}

// step is what depends on a length t, by chain.
type step struct {
	transitions [][]float32
	weights     [][]float32 // for kernel.Weigh, of a spectrum
}

// onGrid returns the step of the nearest length of the grid. Threads that make one at once make the same.
func (m *Model) onGrid(length float64) *step {
	length = m.allowed(length)
	place := &m.grid[rankOnGrid(length)-rankOnGrid(shortest)]
	s := place.Load()
	if s == nil {
		s = &step{m.transitions(nil, length), m.weights(nil, length)}
		place.Store(s)
	}
	return s
}

// leastTransition keeps the products of the kernels clear of denormal numbers, which are slow.
const leastTransition = 1e-20

// transitions fills in the probabilities over some length, in the form that keeps short branches accurate:
//
//	P = I + V·(exp(Λrt) - 1)·V⁻¹
func (m *Model) transitions(dst [][]float32, length float64) [][]float32 {
	var growth kernel.State
	var scaled, change [rnamodel.PairStates * rnamodel.PairStates]kernel.Lanes
	dst = reuse.Sized(dst, len(m.chains))
	for k := range m.chains {
		c := &m.chains[k]
		n := len(c.decay)
		kernel.Growth(growth[:n], c.decay, length)
		for y := range n {
			kernel.Mul(scaled[y*n:][:n], c.toEigen[y*n:], growth[:])
		}
		p := change[:n*n]
		kernel.Transform(p, c.fromEigen, scaled[:], nil, n)
		kernel.AddPositive(p, p, c.identity)
		dst[k] = reuse.Sized(dst[k], classes*n*n)
		for class := range classes {
			own := dst[k][class*n*n:][:n*n]
			for cell := range own {
				own[cell] = float32(p[cell][class] + leastTransition)
			}
		}
	}
	return dst
}

// weights fills in those that make a spectrum s into a likelihood, and into the terms of its derivatives in ln t:
//
//	L = s(last) + Σ s·(exp(λrt) - 1),  L₁ = Σ s·λrt·exp(λrt),  L₂ = Σ s·(λrt)²·exp(λrt)
//
// s(last) is L at no length. Leaving the rest as a change keeps short branches accurate.
func (m *Model) weights(dst [][]float32, length float64) [][]float32 {
	var growth kernel.State
	dst = reuse.Sized(dst, len(m.chains))
	for k := range m.chains {
		decay := m.chains[k].decay
		n := len(decay)
		kernel.Growth(growth[:n], decay, length)
		dst[k] = reuse.Zeroed(dst[k], classes*n*kernel.SumRows)
		for class := range classes {
			own := dst[k][class*n*kernel.SumRows:]
			for i := range n - 1 {
				exponent := decay[i][class] * length
				term := exponent * (1 + growth[i][class])
				own[i*kernel.SumRows] = float32(growth[i][class])
				own[i*kernel.SumRows+1] = float32(term)
				own[i*kernel.SumRows+2] = float32(term * exponent)
			}
			own[(n-1)*kernel.SumRows] = 1
		}
	}
	return dst
}
