package fit

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// leastCurvature keeps steps modest along directions in which the data say little.
const leastCurvature = 30

// curvature is an estimate of minus the Hessian: whole columns for the parameters, and a diagonal for the
// lengths. It only shapes the search, which takes far fewer steps in coordinates that make it the identity.
type curvature struct {
	columns  [][]float64
	diagonal []float64
}

// slope returns minus the change of the gradient when some coordinates each move by step.
func (o *objective) slope(ctx context.Context, from *point, step float64, coordinates ...int) ([]float64, error) {
	x := slices.Clone(from.x)
	for _, i := range coordinates {
		x[i] += step
	}
	to, err := o.at(ctx, x)
	if err != nil {
		return nil, err
	}
	floats.Sub(to.gradient, from.gradient)
	floats.Scale(-1/step, to.gradient)
	return to.gradient, nil
}

func (o *objective) measureCurvature(ctx context.Context, at *point) (*curvature, error) {
	const step = 1e-3
	n := len(o.free)
	c := &curvature{diagonal: make([]float64, len(at.x)-n)}
	for i := range n {
		column, err := o.slope(ctx, at, step, i)
		if err != nil {
			return nil, err
		}
		c.columns = append(c.columns, column)
	}
	// Branches that do not meet barely interact, so six probes measure all of them.
	var colors [6][]int
	depth := make([]int, len(o.tree.Nodes))
	for i, node := range o.tree.Nodes {
		for k := 0; k < len(node.Children) && o.lengths != nil; k++ {
			depth[node.Children[k]] = depth[i] + 1
			colors[depth[i]%2*3+k%3] = append(colors[depth[i]%2*3+k%3], n+node.Children[k]-1)
		}
	}
	for _, coordinates := range colors {
		if len(coordinates) == 0 {
			continue
		}
		column, err := o.slope(ctx, at, step/10, coordinates...)
		if err != nil {
			return nil, err
		}
		for _, i := range coordinates {
			// Far from its optimum a length may show little curvature, and the gradient then limits the step.
			c.diagonal[i-n] = max(math.Abs(column[i]), leastCurvature, math.Abs(at.gradient[i])/(math.Abs(at.x[i])+0.01))
		}
	}
	return c, nil
}

// with returns the curvature with one more parameter, placed last among the parameters.
func (c *curvature) with(column []float64) *curvature {
	n := len(c.columns)
	more := &curvature{diagonal: c.diagonal}
	for i, old := range c.columns {
		more.columns = append(more.columns, slices.Insert(slices.Clone(old), n, column[i]))
	}
	more.columns = append(more.columns, column)
	return more
}

// whitening maps search coordinates z to a move in x, such that the curvature in z is the identity.
type whitening struct {
	*curvature
	basis [][]float64 // for each of the first coordinates, its move of the parameters
}

func (c *curvature) whiten() *whitening { return c.whitenFirst(len(c.columns)) }

// whitenFirst lets only the first n parameters move, and the lengths.
func (c *curvature) whitenFirst(n int) *whitening {
	all := len(c.columns)
	w := &whitening{curvature: c}
	for range all {
		w.basis = append(w.basis, make([]float64, all))
	}
	if n == 0 {
		return w
	}
	schur := mat.NewSymDense(n, nil)
	for i := range n {
		for j := i; j < n; j++ {
			v := (c.columns[i][j] + c.columns[j][i]) / 2
			for b, d := range c.diagonal {
				v -= c.columns[i][all+b] * c.columns[j][all+b] / (lengthSlack * d)
			}
			schur.SetSym(i, j, v)
		}
	}
	var eigen mat.EigenSym
	var vectors mat.Dense
	values := make([]float64, n)
	if eigen.Factorize(schur, true) {
		eigen.VectorsTo(&vectors)
		eigen.Values(values)
	} else {
		vectors.CloneFrom(mat.NewDiagDense(n, slices.Repeat([]float64{1}, n)))
	}
	for k, value := range values {
		floats.Scale(1/math.Sqrt(max(math.Abs(value), leastCurvature)), mat.Col(w.basis[k][:n], k, &vectors))
	}
	return w
}

// lengthSlack allows for neighbouring branches, which make lengths stiffer together than alone.
const lengthSlack = 1.3

func (w *whitening) move(from, z []float64) []float64 {
	n := len(w.basis)
	x := make([]float64, len(z))
	for k, move := range w.basis {
		floats.AddScaled(x[:n], z[k], move)
	}
	for b, d := range w.diagonal {
		x[n+b] = z[n+b] / math.Sqrt(d)
		for i, column := range w.columns {
			x[n+b] -= column[n+b] * x[i] / (lengthSlack * d)
		}
	}
	floats.Add(x, from)
	return x
}

// gradient is the transpose of move.
func (w *whitening) gradient(inX []float64) []float64 {
	n := len(w.basis)
	inZ, reduced := make([]float64, len(inX)), slices.Clone(inX[:n])
	for b, d := range w.diagonal {
		inZ[n+b] = inX[n+b] / math.Sqrt(d)
		for i, column := range w.columns {
			reduced[i] -= column[n+b] * inX[n+b] / (lengthSlack * d)
		}
	}
	for k, move := range w.basis {
		inZ[k] = floats.Dot(move, reduced)
	}
	return inZ
}
