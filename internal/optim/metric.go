package optim

import (
	"math"
	"slices"

	"rnamf/internal/engine"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// leastCurvature keeps steps modest along directions in which the data say little.
const leastCurvature = 30

// Metric is a linear map W from search coordinates z to moves in x, such that minus the Hessian in z is about the
// identity. It only shapes a search, which then takes far fewer steps.
//
// Parameters and lengths interact mostly through the tree's whole length, so that joins the parameters in one
// dense block. Beyond it each length stands alone. z holds the block, and then the lengths.
type Metric struct {
	Basis   [][]float64 // for each coordinate of the block, its move of the parameters and of ln(tree length)
	Stretch []float64   // the move of the lengths' coordinates that adds 1 to the logarithm of each
	Spread  []float64   // 1/√curvature of each length's coordinate
	Updates []Update    // learned from steps that were taken

	ridge *ridge
}

// Update is a factor I + S·Vᵀ of W.
type Update struct{ S, V []float64 }

// MetricAt estimates the curvature at a point that an exact model gave.
func (o *Objective) MetricAt(p *Point) *Metric {
	n, m := len(o.Free), &Metric{}
	for i := n; i < len(p.X); i++ {
		x, branch := p.X[i], i-n+1
		stretch := o.Lengths.value(x) / o.Lengths.slope(x)
		curvature := p.lengthInformation[branch]/(stretch*stretch) + bending(x, p.Gradient[i])
		m.Stretch = append(m.Stretch, min(1, max(-1, math.Tan(x)/2)))
		m.Spread = append(m.Spread, 1/math.Sqrt(max(curvature, leastCurvature)))
	}
	block := mat.NewSymDense(n+1, nil)
	block.CopySym(p.information)
	for i := range n {
		block.SetSym(i, i, block.At(i, i)+bending(p.X[i], p.Gradient[i]))
	}
	if o.Lengths == nil {
		for i := range n {
			block.SetSym(i, n, 0)
		}
	}
	m.Basis = inverseRoot(block)
	if o.Stems == engine.Unstacked {
		m.ridge = newRidge(o, p.X)
	}
	return m
}

// bending returns the curvature that the map sin²x adds by itself, which takes over near a limit.
func bending(x, gradient float64) float64 {
	return 2 * math.Abs(gradient) / (math.Abs(math.Tan(2*x)) + 1e-9)
}

// inverseRoot returns each eigenvector over the root of its eigenvalue.
func inverseRoot(block *mat.SymDense) [][]float64 {
	n := block.SymmetricDim()
	var eigen mat.EigenSym
	var vectors mat.Dense
	values := make([]float64, n)
	if eigen.Factorize(block, true) {
		eigen.VectorsTo(&vectors)
		eigen.Values(values)
	} else {
		vectors.CloneFrom(mat.NewDiagDense(n, slices.Repeat([]float64{1}, n)))
	}
	basis := make([][]float64, n)
	for k, value := range values {
		basis[k] = mat.Col(nil, k, &vectors)
		floats.Scale(1/math.Sqrt(max(value, leastCurvature)), basis[k])
	}
	return basis
}

// withoutStretch removes from the lengths' search coordinates the part that only scales the tree.
func (m *Metric) withoutStretch(z []float64) {
	along := floats.DivTo(make([]float64, len(z)), m.Stretch, m.Spread)
	if size := floats.Dot(along, along); size > 0 {
		floats.AddScaled(z, -floats.Dot(along, z)/size, along)
	}
}

// move returns W·z.
func (m *Metric) move(z []float64) []float64 {
	z = slices.Clone(z)
	for _, u := range slices.Backward(m.Updates) {
		floats.AddScaled(z, floats.Dot(u.V, z), u.S)
	}
	n := len(m.Basis) - 1
	block := make([]float64, n+1)
	for k, direction := range m.Basis {
		floats.AddScaled(block, z[k], direction)
	}
	lengths := z[n+1:]
	m.withoutStretch(lengths)
	floats.Mul(lengths, m.Spread)
	floats.AddScaled(lengths, block[n], m.Stretch)
	return append(block[:n], lengths...)
}

// whiten returns Wᵀ·gradient, the gradient in z.
func (m *Metric) whiten(gradient []float64) []float64 {
	n := len(m.Basis) - 1
	block := append(slices.Clone(gradient[:n]), floats.Dot(gradient[n:], m.Stretch))
	z := make([]float64, len(gradient)+1)
	for k, direction := range m.Basis {
		z[k] = floats.Dot(direction, block)
	}
	m.withoutStretch(floats.MulTo(z[n+1:], gradient[n:], m.Spread))
	for _, u := range m.Updates {
		floats.AddScaled(z, floats.Dot(u.S, z), u.V)
	}
	return z
}

// variance returns that of a linear function of the parameters and ln(tree length), by the measured curvature.
func (m *Metric) variance(slopes []float64) (variance float64) {
	for _, direction := range m.Basis {
		along := floats.Dot(direction, slopes)
		variance += along * along
	}
	return variance
}

// cheapestMove returns the move in x that adds 1 to such a function at the least cost: Σ·slopes / slopesᵀ·Σ·slopes.
func (m *Metric) cheapestMove(slopes []float64) []float64 {
	z := make([]float64, len(m.Basis)+len(m.Spread))
	variance := m.variance(slopes)
	for k, direction := range m.Basis {
		z[k] = floats.Dot(direction, slopes) / variance
	}
	measured := Metric{Basis: m.Basis, Stretch: m.Stretch, Spread: m.Spread}
	return measured.move(z)
}

// Polish returns where a Newton step from a point leads, and what it is expected to gain.
func (m *Metric) Polish(p *Point) (x []float64, gain float64) {
	z := m.whiten(m.ridge.pull(p.X, p.Gradient))
	x = m.move(z)
	floats.Add(x, p.X)
	return m.ridge.bend(p.X, x), floats.Dot(z, z) / 2
}

// secant is a step in z, and the fall of the gradient in z along it.
type secant struct{ step, fall []float64 }

// learn takes in some steps by the BFGS update in product form (Brodlie, Gourlay and Greenstadt 1973):
//
//	W ← W·(I + s·vᵀ),  v = s/√(sᵀy·sᵀs) - y/sᵀy
func (m *Metric) learn(secants []secant) {
	const mostUpdates = 80
	for i, c := range secants {
		s, y := c.step, c.fall
		sy, ss := floats.Dot(s, y), floats.Dot(s, s)
		if len(m.Updates) >= mostUpdates || !(sy > 0.01*ss && ss > 0) {
			continue
		}
		v := floats.ScaleTo(make([]float64, len(s)), 1/math.Sqrt(sy*ss), s)
		floats.AddScaled(v, -1/sy, y)
		m.Updates = append(m.Updates, Update{s, v})
		for _, later := range secants[i+1:] { // into the new coordinates
			floats.AddScaled(later.step, -floats.Dot(v, later.step)/(1+floats.Dot(v, s)), s)
			floats.AddScaled(later.fall, floats.Dot(s, later.fall), v)
		}
	}
}
