// Package plan lays a problem out for the solvers: the tree is cut at every time of evidence, and the
// components are grouped into blocks. It does no numerical work.
package plan

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"rnamf/branching"
)

// Point is a node or a time of evidence, with the piece of branch that leads to it.
// On arrival the observed jump happens, if there is one, and then the factors apply.
type Point struct {
	Parent     int // -1 at the root
	Branch     int
	Start, End float64 // of the piece, from the rootward end of the branch
	Held       []int   // components watched on the piece, which cannot jump there
	Jump       *branching.Event
	Factors    []branching.Factor
}

// Length returns the length of the piece.
func (p *Point) Length() float64 { return p.End - p.Start }

// Plan is a valid problem as a tree of points, parents first.
type Plan struct {
	branching.Problem
	Points []Point
	last   []int // the point of each node
}

// New validates and lays out a problem.
func New(problem branching.Problem) (*Plan, error) {
	if err := problem.Validate(); err != nil {
		return nil, err
	}
	p := &Plan{Problem: problem}
	p.cut()
	for _, o := range problem.Evidence.Observations {
		p.observe(o)
	}
	for _, w := range problem.Evidence.Trajectories {
		p.watch(w)
	}
	return p, nil
}

func (p *Plan) cut() {
	nodes := p.Tree.Nodes
	times := make([][]float64, len(nodes))
	for _, o := range p.Evidence.Observations {
		times[o.Branch] = append(times[o.Branch], o.Time)
	}
	for _, w := range p.Evidence.Trajectories {
		times[w.Branch] = append(times[w.Branch], w.Start, w.End)
		for _, j := range w.Jumps {
			times[w.Branch] = append(times[w.Branch], j.Time)
		}
	}
	p.Points = []Point{{Parent: -1, Factors: slices.Clone(p.Network.Initial)}}
	p.last = make([]int, len(nodes))
	for b := 1; b < len(nodes); b++ {
		inner := slices.DeleteFunc(times[b], func(t float64) bool { return t == 0 || t == nodes[b].Length })
		slices.Sort(inner)
		parent, start := p.last[nodes[b].Parent], 0.0
		for _, end := range append(slices.Compact(inner), nodes[b].Length) {
			p.Points = append(p.Points, Point{Parent: parent, Branch: b, Start: start, End: end})
			parent, start = len(p.Points)-1, end
		}
		p.last[b] = parent
	}
}

// Range returns the points of a branch as first <= point < end. The last of them is its node.
func (p *Plan) Range(branch int) (first, end int) {
	if branch == 0 {
		return 0, 1
	}
	return p.last[branch-1] + 1, p.last[branch] + 1
}

// Locate finds a position on a branch: at a point itself, or else at a time inside that point's piece.
func (p *Plan) Locate(branch int, position float64) (point int, time float64, atPoint bool) {
	time = min(1, max(0, position)) * p.Points[p.last[branch]].End
	point = p.at(branch, time)
	return point, time, time == 0 || time == p.Points[point].End
}

// at returns the first point at or after a time.
func (p *Plan) at(branch int, time float64) int {
	first, end := p.Range(branch)
	if time == 0 && branch > 0 {
		return p.Points[first].Parent
	}
	k, _ := slices.BinarySearchFunc(p.Points[first:end], time, func(q Point, t float64) int { return cmp.Compare(q.End, t) })
	return first + k
}

func (p *Plan) observe(o branching.Observation) {
	point := &p.Points[p.at(o.Branch, o.Time)]
	point.Factors = append(point.Factors, branching.Factor{Components: []int{o.Component}, Values: o.Likelihood})
}

func (p *Plan) watch(w branching.Trajectory) {
	c := p.Network.Components[w.Component]
	p.observe(branching.Observation{Component: w.Component, Branch: w.Branch, Time: w.Start, Likelihood: branching.Certain(len(c.States), w.State)})
	first, end := p.Range(w.Branch)
	for i := first; i < end; i++ {
		if point := &p.Points[i]; point.Start >= w.Start && point.End <= w.End {
			point.Held = append(point.Held, w.Component)
		}
	}
	from := w.State
	for _, j := range w.Jumps {
		// The density of the jump is a factor on the parents. The component is in its scope so that it always has one.
		density := branching.Factor{Components: append(slices.Clip(c.Parents), w.Component)}
		for _, q := range c.Rates {
			density.Values = append(density.Values, slices.Repeat([]float64{q[from][j.State]}, len(c.States))...)
		}
		point := &p.Points[p.at(w.Branch, j.Time)]
		point.Jump = &branching.Event{Branch: w.Branch, Time: j.Time, Component: w.Component, From: from, To: j.State}
		point.Factors = append(point.Factors, density)
		from = j.State
	}
}

// Impossible returns the error for evidence that no path of some components explains, at or below a point.
func (p *Plan) Impossible(components []int, point int) error {
	return fmt.Errorf("%w: no path of %s fits what is observed from time %g of branch %q onward; check the observations and the rates of zero",
		branching.ErrImpossible, p.Names(components), p.Points[point].End, p.Tree.Nodes[p.Points[point].Branch].Name)
}

// Names lists components for a message.
func (p *Plan) Names(components []int) string {
	const shown = 6
	var names []string
	for _, c := range components[:min(shown, len(components))] {
		names = append(names, fmt.Sprintf("%q", p.Network.Components[c].Name))
	}
	if len(components) > shown {
		names = append(names, fmt.Sprintf("and %d more", len(components)-shown))
	}
	return strings.Join(names, ", ")
}
