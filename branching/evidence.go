package branching

import (
	"rnamf/internal/format/textio"
	"rnamf/tree"
)

// Observation is a possibly noisy look at one component at one time.
type Observation struct {
	Component  int
	Branch     int       // a node's index; 0 is the root, where Time must be 0
	Time       float64   // from the rootward end of the branch
	Likelihood []float64 // of what was seen, for each state
}

// AtNode returns an observation at a node of the tree.
func AtNode(t *tree.Tree, node, component int, likelihood []float64) Observation {
	return Observation{component, node, span(t, node), likelihood}
}

func span(t *tree.Tree, branch int) float64 {
	if branch == 0 {
		return 0
	}
	return t.Nodes[branch].Length
}

// Jump is a change into State, at a time from the rootward end of a branch.
type Jump struct {
	Time  float64
	State int
}

// Trajectory is a component watched without a break from Start to End on one branch.
// With jumps, the likelihood is a density in their times.
type Trajectory struct {
	Component  int
	Branch     int
	Start, End float64
	State      int // at Start
	Jumps      []Jump
}

// Evidence is all that was observed. Everything else, the root and the tips included, is unobserved.
type Evidence struct {
	Observations []Observation
	Trajectories []Trajectory
}

func (e Evidence) validate(n *Network, t *tree.Tree) error {
	var bad textio.Offenders
	placed := func(kind string, i, component, branch int, from, to float64) bool {
		switch {
		case component < 0 || component >= len(n.Components) || branch < 0 || branch >= len(t.Nodes):
			bad.Add("%s[%d] names no component or no branch", kind, i)
		case !(0 <= from && from <= to && to <= span(t, branch)):
			bad.Add("%s[%d] must lie between time 0 and %g, the length of branch %q", kind, i, span(t, branch), t.Nodes[branch].Name)
		default:
			return true
		}
		return false
	}
	for i, o := range e.Observations {
		if placed("observations", i, o.Component, o.Branch, o.Time, o.Time) {
			if states := len(n.Components[o.Component].States); len(o.Likelihood) != states || !allNonNegative(o.Likelihood) {
				bad.Add("observations[%d] needs %d likelihoods of 0 or more", i, states)
			}
		}
	}
	type instant struct {
		branch int
		time   float64
	}
	jumped := map[instant]bool{}
	watched := map[[2]int][]Trajectory{}
	for i, w := range e.Trajectories {
		if !placed("trajectories", i, w.Component, w.Branch, w.Start, w.End) {
			continue
		}
		if !w.wellFormed(len(n.Components[w.Component].States)) {
			bad.Add("trajectories[%d]: each jump must change the state, after the one before and no later than the end", i)
		}
		for _, j := range w.Jumps {
			if jumped[instant{w.Branch, j.Time}] {
				bad.Add("trajectories[%d]: two jumps fall at time %g, but a CTBN changes one component at a time", i, j.Time)
			}
			jumped[instant{w.Branch, j.Time}] = true
		}
		key := [2]int{w.Component, w.Branch}
		for _, other := range watched[key] {
			if w.Start < other.End && other.Start < w.End {
				bad.Add("trajectories[%d] overlaps another of component %q", i, n.Components[w.Component].Name)
			}
		}
		watched[key] = append(watched[key], w)
	}
	return bad.Err("the evidence is malformed", "Correct these entries.")
}

func (w Trajectory) wellFormed(states int) bool {
	last := Jump{w.Start, w.State}
	for _, j := range w.Jumps {
		if !(j.Time > last.Time && j.Time <= w.End) || j.State == last.State || j.State < 0 || j.State >= states {
			return false
		}
		last = j
	}
	return w.State >= 0 && w.State < states
}
