package helix

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/model/compiled"
)

// Model is a stem model laid out for the solver. Solvers may share one.
type Model struct {
	*compiled.Stem
	leaving       *compiled.Surroundings
	stackWeights  compiled.ByKinds
	fastest       float64 // leaving rate, in any class and surroundings
	largestRowSum float64 // the largest row sum of r·S
	// feedback is a cautious guess at the share of one pair's gain that its neighbours can then gain in turn.
	feedback float64

	// Minus the leaving rate, as matrices that multiply a product of two pairs' laws.
	// An index is 1 if that neighbour exists; a missing one is a mismatch for certain.
	own                  [2][2][]float64 // rows: own state; columns: outer kind, padded inner kind
	fromOuter, fromInner [2][]float64    // rows: own kind; columns: the kind beyond the neighbour, its state
	// The same with one neighbour's kind given. Rows: own state, that kind; columns: the other neighbour's kind.
	givenInner, givenOuter [2][]float64
}

// neighborKinds lists the kinds that a missing and an existing neighbour can have.
var neighborKinds = [2][]int{{mismatch}, {0, 1, 2, 3, 4, 5, 6}}

// paddedKinds is the number of kinds, rounded up for the kernels.
const paddedKinds = 8

// NewModel prepares a compiled model.
func NewModel(stem *compiled.Stem) *Model {
	m := &Model{Stem: stem, leaving: stem.LeavingRates(), stackWeights: stem.StackWeights(1)}
	for i, outer := range neighborKinds {
		for j, inner := range neighborKinds {
			m.own[i][j] = m.ownTable(outer, inner)
		}
	}
	for i, beyond := range neighborKinds {
		m.fromOuter[i] = neighborTable(beyond, func(x, own, far int) float64 { return m.leaving[x][far][own] })
		m.fromInner[i] = neighborTable(beyond, func(x, own, far int) float64 { return m.leaving[x][own][far] })
	}
	for i, beyond := range neighborKinds {
		m.givenInner[i] = givenTable(beyond, func(x, given, far int) float64 { return m.leaving[x][far][given] })
		m.givenOuter[i] = givenTable(beyond, func(x, given, far int) float64 { return m.leaving[x][given][far] })
	}
	topRate := floats.Max(stem.Classes[:])
	m.fastest = -floats.Min(m.own[1][1]) * topRate
	for x := range states {
		m.largestRowSum = max(m.largestRowSum, floats.Sum(stem.Coupling[x*states:][:states])*topRate)
	}
	// It grows with the square of the coupling. On rRNA it is under a twentieth of this.
	for _, costs := range stem.Stack {
		strongest := floats.Norm(costs[:], math.Inf(1))
		m.feedback = max(m.feedback, min(1, strongest*strongest/5))
	}
	return m
}

func (m *Model) ownTable(outer, inner []int) []float64 {
	table := make([]float64, 0, states*len(outer)*len(inner))
	for x := range states {
		for _, u := range outer {
			for _, v := range inner {
				table = append(table, -m.leaving[x][u][v])
			}
			if len(inner) == kinds {
				table = append(table, 0)
			}
		}
	}
	return table
}

func neighborTable(beyond []int, leaving func(x, own, far int) float64) []float64 {
	table := make([]float64, 0, paddedKinds*states*len(beyond))
	for own := range kinds {
		for _, far := range beyond {
			for x := range states {
				table = append(table, -leaving(x, own, far))
			}
		}
	}
	return table[:cap(table)]
}

func givenTable(beyond []int, leaving func(x, given, far int) float64) []float64 {
	table := make([]float64, 0, states*kinds*len(beyond))
	for x := range states {
		for given := range kinds {
			for _, far := range beyond {
				table = append(table, -leaving(x, given, far))
			}
		}
	}
	return table
}

// Fastest returns the highest leaving rate, to which the work on long branches is proportional.
func (m *Model) Fastest() float64 { return m.fastest }
