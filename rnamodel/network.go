package rnamodel

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"rnamf/branching"
)

// PairNetwork returns the network of a helix of the given length. Its first components are the pairs,
// outermost first. With rate classes, each pair's class follows as a component that never changes,
// in one block with its pair.
func (m Stem) PairNetwork(pairs int) *branching.Network {
	classes := m.Classes()
	var shared [PairKinds][PairKinds][]branching.RateMatrix
	for outer := range PairKind(PairKinds) {
		for inner := range PairKind(PairKinds) {
			rates := m.PairRates(outer, inner)
			for _, r := range classes {
				shared[outer][inner] = append(shared[outer][inner], scaled(PairStates, r, func(x int) []float64 { return rates[x][:] }))
			}
		}
	}
	states := make([]string, PairStates)
	for x := range states {
		states[x] = PairState(x).String()
	}
	n := &branching.Network{}
	for k := range pairs {
		c := branching.Component{Name: fmt.Sprintf("pair%d", k+1), States: states}
		n.Initial = append(n.Initial, branching.Factor{Components: []int{k}, Values: m.PairWeights()})
		if k > 0 {
			c.Parents = append(c.Parents, k-1)
			n.Initial = append(n.Initial, branching.Factor{Components: []int{k - 1, k}, Values: m.stackWeights()})
		}
		if k < pairs-1 {
			c.Parents = append(c.Parents, k+1)
		}
		for _, outer := range neighborKinds(k > 0) {
			for _, inner := range neighborKinds(k < pairs-1) {
				c.Rates = append(c.Rates, shared[outer][inner]...)
			}
		}
		n.Components = append(n.Components, c)
	}
	addClasses(n, len(classes))
	return n
}

// neighborKinds lists the kind of each state of a neighbouring pair, or the one kind of a missing neighbour.
func neighborKinds(exists bool) []PairKind {
	if exists {
		return kinds[:]
	}
	return []PairKind{Mismatch}
}

func scaled(states int, factor float64, row func(x int) []float64) branching.RateMatrix {
	q := make(branching.RateMatrix, states)
	for x := range q {
		q[x] = floats.ScaleTo(make([]float64, states), factor, row(x))
	}
	return q
}

// addClasses gives each component a rate class as its last parent.
func addClasses(n *branching.Network, classes int) {
	if classes == 1 {
		return
	}
	frozen := scaled(classes, 0, func(int) []float64 { return make([]float64, classes) })
	for k := range len(n.Components) {
		class := len(n.Components)
		n.Components[k].Parents = append(n.Components[k].Parents, class)
		n.Blocks = append(n.Blocks, []int{k, class})
		n.Components = append(n.Components, branching.Component{
			Name: n.Components[k].Name + "-class", States: []string{"1", "2", "3", "4"}, Rates: []branching.RateMatrix{frozen},
		})
	}
}

var baseNames = []string{"A", "C", "G", "U"}

// NucleotideNetwork returns the network of a helix with one component a site, as in Cohn et al. (2009).
// Components 2k and 2k+1 are the 5' and 3' sites of pair k, and a site's first parent is its partner.
func (m Stem) NucleotideNetwork(pairs int) (*branching.Network, error) {
	if m.Alpha != nil || m.Double != (Double{}) || m.MismatchDouble != (MismatchDouble{}) {
		return nil, errors.New("single nucleotides cannot carry double substitutions or stem rate classes; " +
			"use pairs as the unit, or set stem.double and stem.mismatch_double to 0 and stem.alpha to null")
	}
	var shared [2][4][PairKinds][PairKinds]branching.RateMatrix // by side, partner and neighbours
	for outer := range PairKind(PairKinds) {
		for inner := range PairKind(PairKinds) {
			rates := m.PairRates(outer, inner)
			for p := range 4 {
				shared[0][p][outer][inner] = scaled(4, 1, func(a int) []float64 {
					row := rates[4*a+p]
					return []float64{row[p], row[4+p], row[8+p], row[12+p]}
				})
				shared[1][p][outer][inner] = scaled(4, 1, func(a int) []float64 { return rates[4*p+a][4*p : 4*p+4] })
			}
		}
	}
	n := &branching.Network{}
	for site := range 2 * pairs {
		k, side := site/2, site%2
		c := branching.Component{Name: fmt.Sprintf("pair%d-%c", k+1, "53"[side]), States: baseNames, Parents: []int{site ^ 1}}
		if k > 0 {
			c.Parents = append(c.Parents, 2*k-2, 2*k-1)
		}
		if k < pairs-1 {
			c.Parents = append(c.Parents, 2*k+2, 2*k+3)
		}
		for partner := range 4 {
			for _, outer := range neighborKinds(k > 0) {
				for _, inner := range neighborKinds(k < pairs-1) {
					c.Rates = append(c.Rates, shared[side][partner][outer][inner])
				}
			}
		}
		n.Components = append(n.Components, c)
	}
	for k := range pairs {
		n.Initial = append(n.Initial, branching.Factor{Components: []int{2 * k, 2*k + 1}, Values: m.PairWeights()})
		if k > 0 {
			n.Initial = append(n.Initial, branching.Factor{Components: []int{2*k - 2, 2*k - 1, 2 * k, 2*k + 1}, Values: m.stackWeights()})
		}
	}
	return n, nil
}

// SiteNetwork returns the network of one unpaired site: the site, and then its rate class if it has one.
func (m Substitution) SiteNetwork() *branching.Network {
	rates, classes := m.SiteRates(), m.Classes()
	site := branching.Component{Name: "site", States: baseNames}
	for _, r := range classes {
		site.Rates = append(site.Rates, scaled(4, r, func(a int) []float64 { return rates[a][:] }))
	}
	n := &branching.Network{
		Components: []branching.Component{site},
		Initial:    []branching.Factor{{Components: []int{0}, Values: m.Stationary()}},
	}
	addClasses(n, len(classes))
	return n
}

// PairEvidence returns what the data say of a helix, for its PairNetwork.
func (d *Data) PairEvidence(h Helix) branching.Evidence {
	return d.evidence(len(h), PairStates, func(node, k, x int) bool {
		return d.Allowed(node, h[k].Five).Has(x>>2) && d.Allowed(node, h[k].Three).Has(x&3)
	})
}

// SiteEvidence returns what the data say of the given sites, as components 0, 1 and so on.
func (d *Data) SiteEvidence(sites ...int) branching.Evidence {
	return d.evidence(len(sites), 4, func(node, k, base int) bool { return d.Allowed(node, sites[k]).Has(base) })
}

func (d *Data) evidence(components, states int, allows func(node, component, state int) bool) branching.Evidence {
	var e branching.Evidence
	for node, row := range d.Rows {
		for k := 0; k < components && row != nil; k++ {
			likelihood := make([]float64, states)
			for x := range likelihood {
				if allows(node, k, x) {
					likelihood[x] = 1
				}
			}
			if floats.Min(likelihood) == 0 {
				e.Observations = append(e.Observations, branching.AtNode(d.Tree, node, k, likelihood))
			}
		}
	}
	return e
}
