package compiled

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"
)

// Spectrum is a chain's rate matrix as Q = V Λ V⁻¹.
type Spectrum struct {
	Values           []float64 // Λ, ascending
	Vectors, Inverse []float64 // V and V⁻¹, by row
}

// Diagonalize uses that G·Q·G⁻¹ is symmetric. With its eigenvectors U, V = G⁻¹·U.
func (c *Chain) Diagonalize() (*Spectrum, error) {
	n := c.States()
	symmetric := mat.NewSymDense(n, nil)
	for x := range n {
		symmetric.SetSym(x, x, -c.Leaving(x))
		for y := range x {
			symmetric.SetSym(x, y, c.Coupling[x*n+y])
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(symmetric, true) {
		return nil, errors.New("the rate matrix cannot be diagonalised; make the parameters less extreme")
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	s := &Spectrum{Values: eigen.Values(nil), Vectors: make([]float64, n*n), Inverse: make([]float64, n*n)}
	s.Values[n-1] = 0 // it is, but for rounding
	for x, p := range c.Stationary() {
		for i := range n {
			s.Vectors[x*n+i] = vectors.At(x, i) / math.Sqrt(p)
			s.Inverse[i*n+x] = vectors.At(x, i) * math.Sqrt(p)
		}
	}
	return s, nil
}
