// Package perceptron is a small neural network of rectified units, on four inputs at a time.
package perceptron

import (
	"math"
	"math/rand/v2"

	"rnamf/internal/numeric/kernel"
)

// Shape is the width of each layer, from the input to the output. Unit 0 of each but the last is held at 1, and so gives
// the next its offsets.
type Shape []int

// Weights returns how many the network has.
func (s Shape) Weights() (count int) {
	for layer := 1; layer < len(s); layer++ {
		count += s[layer] * s[layer-1]
	}
	return count
}

// matrices returns views of the weights into each layer after the first, with a row for each of its units.
func (s Shape) matrices(weights []float64) (views [][]float64) {
	for layer := 1; layer < len(s); layer++ {
		size := s[layer] * s[layer-1]
		views = append(views, weights[:size])
		weights = weights[size:]
	}
	return views
}

// Randomize keeps the variance about even from layer to layer, but starts with outputs near 0.
func (s Shape) Randomize(weights []float64, rng *rand.Rand) {
	const lastShrink = 0.1
	for layer, matrix := range s.matrices(weights) {
		sd := math.Sqrt(2 / float64(s[layer]))
		if layer == len(s)-2 {
			sd *= lastShrink
		}
		for k := range matrix {
			matrix[k] = sd * rng.NormFloat64()
		}
	}
}

func (s Shape) layers() (layers [][]kernel.Lanes) {
	for _, width := range s {
		layers = append(layers, make([]kernel.Lanes, width))
	}
	return layers
}

// Network is weights with the memory to apply them, for one thread.
type Network struct {
	Input, Output []kernel.Lanes

	shape    Shape
	matrices [][]float64
	layers   [][]kernel.Lanes
	zeros    []kernel.Lanes
}

// New keeps the weights, and does not copy them.
func New(s Shape, weights []float64) *Network {
	n := &Network{shape: s, matrices: s.matrices(weights), layers: s.layers()}
	n.Input = n.layers[0]
	n.Output = n.layers[len(s)-1]
	for _, width := range s {
		n.zeros = append(n.zeros, make([]kernel.Lanes, width)...)
	}
	return n
}

// Forward sets Output from Input:
//
//	layer = max(0, matrix·the layer before),  and for the last without the max
func (n *Network) Forward() {
	for k, matrix := range n.matrices {
		n.layers[k][0] = kernel.Splat(1)
		kernel.MatVec(n.layers[k+1], matrix, n.layers[k])
		if k+1 < len(n.matrices) {
			kernel.AddPositive(n.layers[k+1], n.layers[k+1], n.zeros)
		}
	}
}

// Learner sums the gradient of a network's weights over many inputs.
type Learner struct {
	*Network
	ByOutput []kernel.Lanes // the derivatives of the loss, for the caller to set

	transposed [][]float64
	byLayers   [][]kernel.Lanes
	sums       [][]kernel.Lanes // by weight
}

// NewLearner is for a network whose weights may change, though only before a call of Start.
func NewLearner(n *Network) *Learner {
	l := &Learner{Network: n, byLayers: n.shape.layers()}
	l.ByOutput = l.byLayers[len(n.matrices)]
	for _, matrix := range n.matrices {
		l.transposed = append(l.transposed, make([]float64, len(matrix)))
		l.sums = append(l.sums, make([]kernel.Lanes, len(matrix)))
	}
	return l
}

// Start begins a new sum.
func (l *Learner) Start() {
	for k, matrix := range l.matrices {
		clear(l.sums[k])
		inputs, units := l.shape[k], l.shape[k+1]
		for unit := range units {
			for input, weight := range matrix[unit*inputs:][:inputs] {
				l.transposed[k][input*units+unit] = weight
			}
		}
	}
}

// Backward adds the gradient for the inputs of the last Forward.
func (l *Learner) Backward() {
	for k := len(l.matrices) - 1; k >= 0; k-- {
		kernel.AddOuter(l.sums[k], l.byLayers[k+1], l.layers[k])
		if k == 0 {
			break
		}
		kernel.MatVec(l.byLayers[k], l.transposed[k], l.byLayers[k+1])
		l.byLayers[k][0] = kernel.Lanes{}
		for unit, values := range l.layers[k] {
			for lane, value := range values {
				if value == 0 {
					l.byLayers[k][unit][lane] = 0
				}
			}
		}
	}
}

// AddTo adds the sum to a gradient, which is laid out as the weights are.
func (l *Learner) AddTo(gradient []float64) {
	for k, matrix := range l.shape.matrices(gradient) {
		for w := range matrix {
			matrix[w] += kernel.Sum(&l.sums[k][w])
		}
	}
}
