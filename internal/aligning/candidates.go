package aligning

import (
	"rnamf/internal/numeric/kernel"
	"rnamf/internal/numeric/perceptron"
	"rnamf/internal/solver/lattice"
)

// Cell is a site of each of two sequences.
type Cell struct{ X, Y int }

// Candidates are the matches that a later round allows, in the order of their sites, and a band that holds them.
type Candidates struct {
	lattice.Band
	Cells    []Cell
	Features []Features
}

// Load gives a network the features of a few candidates, from first on.
func (c *Candidates) Load(n *perceptron.Network, first int) {
	input := (*[FeatureCount]kernel.Lanes)(n.Input)
	for lane := range min(Lanes, len(c.Cells)-first) {
		for k, value := range &c.Features[first+lane] {
			input[k][lane] = float64(value)
		}
	}
}

// Weigh gives a lattice the weights of a later round, and returns them. Each is the exponential of a network's output.
func (c *Candidates) Weigh(l *lattice.Lattice, n *perceptron.Network) []lattice.Roles {
	const lanesEach = 32 // the exponentials of many are quicker than those of a few
	var grown [Roles * lanesEach]kernel.Lanes
	weights := l.Weights(&c.Band)
	for first := 0; first < len(c.Cells); first += Lanes * lanesEach {
		cells := c.Cells[first:min(len(c.Cells), first+Lanes*lanesEach)]
		scores := grown[:0]
		for next := 0; next < len(cells); next += Lanes {
			c.Load(n, first+next)
			n.Forward()
			scores = append(scores, n.Output...)
		}
		kernel.Growth(scores, scores, 1)
		for k, cell := range cells {
			of, lane := scores[k/Lanes*Roles:], k%Lanes
			weights[c.Index(cell.X, cell.Y)] = lattice.Roles{
				Match: 1 + of[Match][lane], Enter: 1 + of[Enter][lane], Leave: 1 + of[Leave][lane],
			}
		}
	}
	return weights
}

// cover sets the band. It holds the whole rectangle between each two likely matches, so that no gap is barred there.
func (c *Candidates) cover(rows, columns int, likely *sparse) {
	const margin, leastLikely = 2, 0.3
	c.Reset(rows, columns)
	for _, cell := range c.Cells {
		c.Cover(cell.X, cell.Y-margin, cell.X, cell.Y+margin)
	}
	last := Cell{-1, -1}
	for i := range rows {
		for _, e := range likely.of(i) {
			if e.p < leastLikely {
				continue
			}
			if last.X >= 0 {
				c.Cover(last.X, last.Y, i, int(e.at))
			}
			last = Cell{i, int(e.at)}
		}
	}
	c.Close()
}
