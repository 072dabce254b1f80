package fit

import (
	"context"
	"slices"

	"rnamf/rnamodel"
	"rnamf/tree"
)

// objective is one nested model as a function of free coordinates: its parameters, then any branch lengths.
type objective struct {
	*likelihood
	stage   stage
	free    []parameter
	params  rnamodel.Params // gives what is not free
	tree    *tree.Tree
	lengths *bounded // nil if they are fixed
	report  func(stage, float64)
}

// point is a place with its value and gradient.
type point struct {
	x, gradient []float64
	value       float64
}

func (o *objective) encode() []float64 {
	var x []float64
	for _, p := range o.free {
		x = append(x, p.coordinate(p.get(&o.params)))
	}
	for b := 1; b < len(o.tree.Nodes) && o.lengths != nil; b++ {
		// A length on its lower limit has no gradient in x, so it could never leave.
		x = append(x, o.lengths.coordinate(min(max(o.tree.Nodes[b].Length, 100*o.lengths.low), 0.9*o.lengths.high)))
	}
	return x
}

func (o *objective) decodeParams(x []float64) rnamodel.Params {
	params := cloneParams(o.params)
	for i, p := range o.free {
		p.set(&params, p.value(x[i]))
	}
	normalizeFreqs(&params)
	return params
}

func (o *objective) decodeTree(x []float64) *tree.Tree {
	t := &tree.Tree{Nodes: slices.Clone(o.tree.Nodes)}
	for i, v := range x[len(o.free):] {
		t.Nodes[i+1].Length = o.lengths.value(v)
	}
	return t
}

func (o *objective) at(ctx context.Context, x []float64) (*point, error) {
	const step = 1e-6
	t := o.decodeTree(x)
	e, err := o.evaluate(ctx, o.stage, o.decodeParams(x), t)
	if err != nil {
		return nil, err
	}
	p := &point{slices.Clone(x), make([]float64, len(x)), e.value}
	for i, free := range o.free {
		for _, side := range []float64{-1, 1} {
			p.x[i] = x[i] + side*step
			params := o.decodeParams(p.x)
			p.gradient[i] += side * e.surrogates[free.part](&params) / (2 * step)
		}
		p.x[i] = x[i]
	}
	for i := len(o.free); i < len(x); i++ {
		b := i - len(o.free) + 1
		p.gradient[i] = e.byLogLength[b] / t.Nodes[b].Length * o.lengths.slope(x[i])
	}
	o.report(o.stage, e.value)
	return p, nil
}
