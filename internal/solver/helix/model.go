// Package helix is mean field for an RNA helix, with one component for each base pair and its rate class.
//
// The model is reversible, so every rate is a symmetric coupling S(x,y) times G(y)/G(x), where G² is the
// stationary weight of the whole helix. The ratios telescope along a branch. Each pair then jumps by the
// constant S, and its neighbours act only through a diagonal field in time and a factor at each node.
// docs/method.md has the details.
package helix

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/numeric/kernel"
	"rnamf/internal/solver/pruning"
	"rnamf/rnamodel"
)

const (
	states   = rnamodel.PairStates
	kinds    = rnamodel.PairKinds
	mismatch = int(rnamodel.Mismatch)
)

type lanes = kernel.Lanes

var kindOf = func() (table [states]uint8) {
	for x := range table {
		table[x] = uint8(rnamodel.PairState(x).Kind())
	}
	return table
}()

// terms are the parts of the model in which the log-density of a path is linear, rate classes aside.
type terms struct {
	coupling [len(kernel.Couplings)]float64
	root     [states]float64               // of a pair's own stationary weight
	stack    [kinds][kinds]float64         // s times the energy, by outer and inner kind
	leaving  [states][kinds][kinds]float64 // by own state, and outer and inner kind
}

func newTerms(stem rnamodel.Stem) *terms {
	t := &terms{}
	rates := stem.PairRates(rnamodel.Mismatch, rnamodel.Mismatch)
	for x, w := range stem.PairWeights() {
		t.root[x] = math.Sqrt(w)
	}
	var toKind [states][kinds]float64
	for _, m := range &kernel.Moves {
		t.coupling[m.Coupling] = rates[m.From][m.To] * t.root[m.From] / t.root[m.To]
		toKind[m.From][kindOf[m.To]] += rates[m.From][m.To]
	}
	var weight [kinds][kinds]float64
	for u := range kinds {
		for v := range kinds {
			t.stack[u][v] = stem.S * rnamodel.StackEnergy(rnamodel.PairKind(u), rnamodel.PairKind(v))
			weight[u][v] = math.Exp(-t.stack[u][v])
		}
	}
	for u := range kinds {
		for v := range kinds {
			var both [kinds]float64
			for k := range both {
				both[k] = weight[u][k] * weight[k][v]
			}
			for x := range states {
				t.leaving[x][u][v] = floats.Dot(toKind[x][:], both[:]) / both[kindOf[x]]
			}
		}
	}
	return t
}

// logNormalizers returns the logarithm of the stationary law's constant for each length up to longest.
func (t *terms) logNormalizers(longest int) []float64 {
	var own, chain [kinds]float64
	var weight [kinds][kinds]float64 // by inner and then outer kind
	for x, g := range t.root {
		own[kindOf[x]] += g * g
	}
	for u := range kinds {
		for v := range kinds {
			weight[v][u] = math.Exp(-2 * t.stack[u][v])
		}
	}
	chain[mismatch] = 1
	logs := make([]float64, longest+1)
	for n := 1; n <= longest; n++ {
		var next [kinds]float64
		for v := range next {
			next[v] = own[v] * floats.Dot(chain[:], weight[v][:])
		}
		sum := floats.Sum(next[:])
		floats.ScaleTo(chain[:], 1/sum, next[:])
		logs[n] = logs[n-1] + math.Log(sum)
	}
	return logs
}

// Model is a stem model laid out for the solver. Solvers may share one.
type Model struct {
	*terms
	classes lanes
	fastest float64 // leaving rate, in any class and surroundings
	reach   float64 // the largest row sum of S in the fastest class
	// Minus the leaving rate, as matrices that a product of two neighbours' laws multiplies.
	// An index is 1 if that neighbour exists; a missing one is a mismatch for certain.
	own                  [2][2][]float64 // rows: own state; columns: outer kind, inner kind
	fromOuter, fromInner [2][]float64    // rows: own kind; columns: neighbour's state, the kind beyond it
}

// neighborKinds lists the kinds that a missing and an existing neighbour can have.
var neighborKinds = [2][]int{{mismatch}, {0, 1, 2, 3, 4, 5, 6}}

// NewModel prepares valid parameters.
func NewModel(stem rnamodel.Stem) *Model {
	m := &Model{terms: newTerms(stem), classes: pruning.Classes(stem.Classes())}
	for x := range states {
		for i, outer := range neighborKinds {
			for j, inner := range neighborKinds {
				for _, u := range outer {
					for _, v := range inner {
						m.own[i][j] = append(m.own[i][j], -m.leaving[x][u][v])
					}
				}
			}
		}
	}
	for i, beyond := range neighborKinds {
		columns := states * len(beyond)
		m.fromOuter[i], m.fromInner[i] = make([]float64, 8*columns), make([]float64, 8*columns)
		for cell := range kinds * columns {
			own, x, far := cell/columns, cell%columns/len(beyond), beyond[cell%len(beyond)]
			m.fromOuter[i][cell], m.fromInner[i][cell] = -m.leaving[x][far][own], -m.leaving[x][own][far]
		}
	}
	var rowSums [states]float64
	for _, move := range &kernel.Moves {
		rowSums[move.From] += m.coupling[move.Coupling]
	}
	m.fastest, m.reach = -floats.Min(m.own[1][1])*m.classes[3], floats.Max(rowSums[:])*m.classes[3]
	return m
}

// Fastest returns the highest leaving rate, to which the work on long branches is proportional.
func (m *Model) Fastest() float64 { return m.fastest }
