// Package optim raises a family's log-likelihood, or its bound, over parameters and branch lengths.
// Package fit decides what to search for, and in what order.
package optim

import (
	"slices"

	"rnamf/rnamodel"
	"rnamf/tree"
)

// LengthRange holds the limits of a fitted length, in substitutions per site at rate 1.
var LengthRange = rnamodel.Range{Low: 1e-6, High: 10}

// TypicalMeanLength is about that of a branch in real families, in substitutions per site.
const TypicalMeanLength = 0.1

// Space gives meaning to a vector x: first the free parameters, and then the length of each branch if those are free.
type Space struct {
	Free    []Coordinate
	Params  rnamodel.Params // gives what is not free
	Tree    *tree.Tree
	Lengths *Bounded // nil if they are fixed
}

// Encode returns the place of some parameters and of the space's own lengths.
func (s *Space) Encode(params rnamodel.Params) []float64 {
	var x []float64
	for _, c := range s.Free {
		x = append(x, c.coordinate(c.Value(&params)))
	}
	if s.Lengths == nil {
		return x
	}
	// A length on a limit has no gradient in x, so it could never leave.
	inside := rnamodel.Range{Low: 100 * s.Lengths.Low, High: 0.9 * s.Lengths.High}
	for _, node := range s.Tree.Nodes[1:] {
		x = append(x, s.Lengths.coordinate(clamp(node.Length, inside)))
	}
	return x
}

// ParamsAt returns the parameters at x.
func (s *Space) ParamsAt(x []float64) rnamodel.Params {
	params := s.Params.Clone()
	for i := range s.Free {
		s.Free[i].Move(&params, s.Free[i].value(x[i]))
	}
	return params
}

// TreeAt returns the tree at x.
func (s *Space) TreeAt(x []float64) *tree.Tree {
	t := &tree.Tree{Nodes: slices.Clone(s.Tree.Nodes)}
	for i, coordinate := range x[len(s.Free):] {
		t.Nodes[i+1].Length = s.Lengths.value(coordinate)
	}
	return t
}
