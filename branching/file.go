package branching

import (
	"encoding/json"
	"io"

	"rnamf/tree"
)

const fileFormatVersion = 1

// File is the content of a network file, whose format docs/networks.md gives.
type File struct {
	Network *Network
	Tree    *tree.Tree
	Cases   []Evidence // independent runs of the network; at least one
}

// Problem returns one case as a problem.
func (f *File) Problem(index int) Problem { return Problem{f.Network, f.Tree, f.Cases[index]} }

type fileJSON struct {
	FormatVersion int             `json:"format_version"`
	Time          *float64        `json:"time,omitempty"`
	Tree          string          `json:"tree,omitempty"`
	Components    []componentJSON `json:"components"`
	Initial       []factorJSON    `json:"initial,omitempty"`
	Blocks        [][]string      `json:"blocks,omitempty"`
	Evidence      *evidenceJSON   `json:"evidence,omitempty"`
	Cases         []evidenceJSON  `json:"cases,omitempty"`
}

type componentJSON struct {
	Name    string      `json:"name"`
	States  []string    `json:"states"`
	Parents []string    `json:"parents,omitempty"`
	Rates   []ratesJSON `json:"rates"`
}

type ratesJSON struct {
	Given  []string   `json:"given,omitempty"`
	Matrix RateMatrix `json:"matrix"`
}

type factorJSON struct {
	Components []string  `json:"components"`
	Values     []float64 `json:"values"`
}

type evidenceJSON struct {
	Observations []observationJSON `json:"observations,omitempty"`
	Trajectories []trajectoryJSON  `json:"trajectories,omitempty"`
}

type observationJSON struct {
	Component  string    `json:"component"`
	Branch     string    `json:"branch,omitempty"`
	Time       *float64  `json:"time,omitempty"`
	State      string    `json:"state,omitempty"`
	Likelihood []float64 `json:"likelihood,omitempty"`
}

type trajectoryJSON struct {
	Component string     `json:"component"`
	Branch    string     `json:"branch,omitempty"`
	Start     float64    `json:"start"`
	End       *float64   `json:"end,omitempty"`
	State     string     `json:"state"`
	Jumps     []jumpJSON `json:"jumps,omitempty"`
}

type jumpJSON struct {
	Time  float64 `json:"time"`
	State string  `json:"state"`
}

// Write writes a valid file as JSON.
func (f *File) Write(w io.Writer) error {
	n := f.Network
	names := func(components []int) (list []string) {
		for _, c := range components {
			list = append(list, n.Components[c].Name)
		}
		return list
	}
	out := fileJSON{FormatVersion: fileFormatVersion}
	if nodes := f.Tree.Nodes; len(nodes) == 2 && nodes[0].Name == "start" && nodes[1].Name == "end" {
		out.Time = &nodes[1].Length
	} else {
		out.Tree = f.Tree.Newick()
	}
	for _, c := range n.Components {
		component := componentJSON{Name: c.Name, States: c.States, Parents: names(c.Parents)}
		for u, q := range c.Rates {
			component.Rates = append(component.Rates, ratesJSON{n.ParentStates(c, u), q})
		}
		out.Components = append(out.Components, component)
	}
	for _, factor := range n.Initial {
		out.Initial = append(out.Initial, factorJSON{names(factor.Components), factor.Values})
	}
	for _, block := range n.Blocks {
		out.Blocks = append(out.Blocks, names(block))
	}
	for _, e := range f.Cases {
		out.Cases = append(out.Cases, f.encodeEvidence(e))
	}
	if len(out.Cases) == 1 {
		out.Evidence, out.Cases = &out.Cases[0], nil
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", " ")
	return encoder.Encode(out)
}

func (f *File) encodeEvidence(e Evidence) (out evidenceJSON) {
	for _, o := range e.Observations {
		c := f.Network.Components[o.Component]
		entry := observationJSON{Component: c.Name, Branch: f.Tree.Nodes[o.Branch].Name, Likelihood: o.Likelihood}
		if o.Time != span(f.Tree, o.Branch) {
			entry.Time = &o.Time
		}
		if x, ok := certainState(o.Likelihood); ok {
			entry.State, entry.Likelihood = c.States[x], nil
		}
		out.Observations = append(out.Observations, entry)
	}
	for _, w := range e.Trajectories {
		c := f.Network.Components[w.Component]
		entry := trajectoryJSON{Component: c.Name, Branch: f.Tree.Nodes[w.Branch].Name, Start: w.Start, End: &w.End, State: c.States[w.State]}
		for _, j := range w.Jumps {
			entry.Jumps = append(entry.Jumps, jumpJSON{j.Time, c.States[j.State]})
		}
		out.Trajectories = append(out.Trajectories, entry)
	}
	return out
}

// Certain returns the likelihood of seeing one state without noise.
func Certain(states, state int) []float64 {
	likelihood := make([]float64, states)
	likelihood[state] = 1
	return likelihood
}

func certainState(likelihood []float64) (state int, ok bool) {
	nonzero := 0
	for x, p := range likelihood {
		if p != 0 {
			state = x
			nonzero++
		}
	}
	return state, nonzero == 1 && likelihood[state] == 1
}
