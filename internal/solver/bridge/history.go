package bridge

import (
	"cmp"
	"slices"

	"rnamf/branching"
)

// Path is the course of one variable over a tree.
type Path struct {
	Class  int   // of its rate
	States []int // by node
	Events []branching.Event
}

// NewHistory returns a history in which every component stays in state 0.
func NewHistory(nodes, components int) *branching.History {
	h := &branching.History{States: make([][]int, nodes)}
	for node := range h.States {
		h.States[node] = make([]int, components)
	}
	return h
}

// Join makes one history of the paths of some variables. With classes, their rate classes follow them as components.
func Join(paths []Path, classes bool) *branching.History {
	components := len(paths)
	if classes {
		components *= 2
	}
	h := NewHistory(len(paths[0].States), components)
	for k, path := range paths {
		for node, state := range path.States {
			h.States[node][k] = state
			if classes {
				h.States[node][len(paths)+k] = path.Class
			}
		}
		for _, event := range path.Events {
			event.Component = k
			h.Events = append(h.Events, event)
		}
	}
	Sort(h)
	return h
}

// Sort puts the events in the order of branch and time.
func Sort(h *branching.History) {
	slices.SortStableFunc(h.Events, func(a, b branching.Event) int {
		return cmp.Or(a.Branch-b.Branch, cmp.Compare(a.Time, b.Time))
	})
}
