package perceptron

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	"rnamf/internal/numeric/kernel"
)

func TestForwardIsAsWorkedByHand(t *testing.T) {
	// The output is 10 + 2·max(0, x - 1) - 3·max(0, -x). The weights into unit 0 count for nothing.
	n := New(Shape{2, 3, 1}, []float64{7, 7, -1, 1, 0, -1, 10, 2, -3})
	n.Input[1] = kernel.Lanes{-2, 0, 1, 4}
	n.Forward()
	if want := (kernel.Lanes{4, 10, 10, 16}); n.Output[0] != want {
		t.Errorf("the outputs are %v, want %v", n.Output[0], want)
	}
}

func TestTheGradientMatchesFiniteDifferences(t *testing.T) {
	shape, rng := Shape{5, 9, 4, 2}, rand.New(rand.NewPCG(1, 1))
	weights, gradient := make([]float64, shape.Weights()), make([]float64, shape.Weights())
	shape.Randomize(weights, rng)
	l := NewLearner(New(shape, weights))
	for _, layer := range [][]kernel.Lanes{l.Input, l.ByOutput} {
		for k := range layer {
			layer[k] = kernel.Lanes{rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64()}
		}
	}
	loss := func() float64 {
		l.Forward()
		return kernel.Weigh(&l.ByOutput[0], &l.Output[0]) + kernel.Weigh(&l.ByOutput[1], &l.Output[1])
	}
	for range 2 { // Start forgets the first
		l.Start()
		l.Forward()
		l.Backward()
	}
	l.AddTo(gradient)
	for k, slope := range gradient {
		const step = 1e-7
		before := loss()
		weights[k] += step
		if want := (loss() - before) / step; !(math.Abs(slope-want) < 1e-6) {
			t.Errorf("weight %d has the slope %v, want %v", k, slope, want)
		}
		weights[k] -= step
	}
}

func TestRandomWeightsKeepTheVariance(t *testing.T) {
	shape := Shape{50, 200, 50}
	weights := make([]float64, shape.Weights())
	shape.Randomize(weights, rand.New(rand.NewPCG(1, 1)))
	if first, last := stat.StdDev(weights[:10000], nil), stat.StdDev(weights[10000:], nil); math.Abs(first-0.2) > 0.01 || math.Abs(last-0.01) > 0.001 {
		t.Errorf("the layers have deviations of %v and %v", first, last)
	}
}
