package branching

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"rnamf/internal/format/textio"
	"rnamf/tree"
)

// optionalFields may be null, which is the same as leaving them out.
var optionalFields = []string{
	"time", "tree", "initial", "blocks", "evidence", "cases", "parents", "given",
	"observations", "trajectories", "branch", "state", "likelihood", "end", "jumps",
}

// ReadFile reads and validates a network file.
func ReadFile(r io.Reader) (*File, error) {
	var in fileJSON
	if err := textio.ReadJSON(r, &in, optionalFields...); err != nil {
		return nil, err
	}
	if in.FormatVersion != fileFormatVersion {
		return nil, fmt.Errorf(`format_version is %d or missing, but this rnamf reads "format_version": %d`, in.FormatVersion, fileFormatVersion)
	}
	d := decoder{File: File{Network: &Network{}}, components: map[string]int{}, nodes: map[string]int{}}
	if err := d.decodeTree(in); err != nil {
		return nil, err
	}
	d.decodeNetwork(in)
	switch {
	case in.Evidence != nil && len(in.Cases) > 0:
		d.bad.Add(`give "evidence" or "cases", not both`)
	case in.Evidence != nil:
		d.decodeEvidence("evidence", *in.Evidence)
	case len(in.Cases) == 0:
		d.Cases = []Evidence{{}}
	}
	for i, e := range in.Cases {
		d.decodeEvidence(fmt.Sprintf("cases[%d]", i), e)
	}
	if err := d.bad.Err("the network file is malformed", "Correct these entries."); err != nil {
		return nil, err
	}
	if err := d.Network.Validate(); err != nil {
		return nil, err
	}
	for i, e := range d.Cases {
		if err := e.validate(d.Network, d.Tree); err != nil {
			return nil, fmt.Errorf("case %d: %w", i+1, err)
		}
	}
	return &d.File, nil
}

// decoder turns the names of a file into indices.
type decoder struct {
	File
	components, nodes map[string]int
	bad               textio.Offenders
}

func (d *decoder) decodeTree(in fileJSON) (err error) {
	switch {
	case (in.Time == nil) == (in.Tree == ""):
		return errors.New(`give either "time", for an interval, or "tree", as Newick`)
	case in.Time != nil:
		d.Tree = tree.Interval(*in.Time)
	default:
		if d.Tree, err = tree.Parse(in.Tree); err != nil {
			return fmt.Errorf(`in "tree": %w`, err)
		}
	}
	for i, n := range d.Tree.Nodes {
		d.nodes[n.Name] = i
	}
	if len(d.Tree.Nodes) == 2 {
		d.nodes[""] = 1
	}
	return d.Tree.Validate()
}

func (d *decoder) decodeNetwork(in fileJSON) {
	n := d.Network
	for i, c := range in.Components {
		if _, taken := d.components[c.Name]; taken || c.Name == "" {
			d.bad.Add("components[%d] needs a name of its own, not %q", i, c.Name)
		}
		if sorted := slices.Sorted(slices.Values(c.States)); len(sorted) == 0 || sorted[0] == "" || len(slices.Compact(sorted)) != len(c.States) {
			d.bad.Add("components[%d] (%q) needs states with distinct names", i, c.Name)
		}
		d.components[c.Name] = i
		n.Components = append(n.Components, Component{Name: c.Name, States: c.States})
	}
	for i, c := range in.Components {
		place := fmt.Sprintf("components[%d] (%q)", i, c.Name)
		if n.Components[i].Parents = d.lookUp(place+" parents", c.Parents...); len(n.Components[i].Parents) == len(c.Parents) {
			d.decodeRates(place, &n.Components[i], c.Rates)
		}
	}
	for i, f := range in.Initial {
		n.Initial = append(n.Initial, Factor{d.lookUp(fmt.Sprintf("initial[%d]", i), f.Components...), f.Values})
	}
	for i, block := range in.Blocks {
		n.Blocks = append(n.Blocks, d.lookUp(fmt.Sprintf("blocks[%d]", i), block...))
	}
}

func (d *decoder) decodeRates(place string, c *Component, entries []ratesJSON) {
	size := d.Network.JointStates(c.Parents)
	if cells := float64(size) * float64(len(c.States)) * float64(len(c.States)); cells > maxTable {
		d.bad.Add("%s: its table of rates is too large, over the limit of %d numbers; give it fewer parents or states", place, maxTable)
		return
	}
	matrices := map[int]RateMatrix{}
	for k, entry := range entries {
		if len(entry.Given) != len(c.Parents) {
			d.bad.Add(`%s rates[%d]: "given" needs %d states, one for each parent`, place, k, len(c.Parents))
			continue
		}
		u := 0
		for j, p := range c.Parents {
			u = u*len(d.Network.Components[p].States) + d.state(fmt.Sprintf("%s rates[%d]", place, k), p, entry.Given[j])
		}
		if _, taken := matrices[u]; taken {
			d.bad.Add("%s rates[%d]: the parent state %q comes twice", place, k, entry.Given)
		}
		matrices[u] = entry.Matrix
	}
	for u := 0; u < size && !d.bad.Full(); u++ {
		if matrices[u] == nil {
			d.bad.Add("%s has no rate matrix%s", place, d.Network.given(*c, u))
		}
		c.Rates = append(c.Rates, matrices[u])
	}
}

func (d *decoder) decodeEvidence(place string, in evidenceJSON) {
	var e Evidence
	for i, o := range in.Observations {
		place := fmt.Sprintf("%s.observations[%d]", place, i)
		c, b, ok := d.locate(place, o.Component, o.Branch)
		if !ok {
			continue
		}
		out := AtNode(d.Tree, b, c, o.Likelihood)
		if o.Time != nil {
			out.Time = *o.Time
		}
		if (o.State == "") == (o.Likelihood == nil) {
			d.bad.Add(`%s needs either "state" or "likelihood"`, place)
		} else if o.State != "" {
			out.Likelihood = Certain(max(1, len(d.Network.Components[c].States)), d.state(place, c, o.State))
		}
		e.Observations = append(e.Observations, out)
	}
	for i, w := range in.Trajectories {
		place := fmt.Sprintf("%s.trajectories[%d]", place, i)
		c, b, ok := d.locate(place, w.Component, w.Branch)
		if !ok {
			continue
		}
		out := Trajectory{Component: c, Branch: b, Start: w.Start, End: span(d.Tree, b), State: d.state(place, c, w.State)}
		if w.End != nil {
			out.End = *w.End
		}
		for _, j := range w.Jumps {
			out.Jumps = append(out.Jumps, Jump{j.Time, d.state(place, c, j.State)})
		}
		e.Trajectories = append(e.Trajectories, out)
	}
	d.Cases = append(d.Cases, e)
}

func (d *decoder) locate(place, component, branch string) (c, b int, ok bool) {
	found := d.lookUp(place, component)
	if b, ok = d.nodes[branch]; !ok {
		d.bad.Add(`%s: the tree has no node %q; name one in "branch"`, place, branch)
	}
	if !ok || len(found) == 0 {
		return 0, 0, false
	}
	return found[0], b, true
}

func (d *decoder) lookUp(place string, names ...string) (indices []int) {
	for _, name := range names {
		if i, ok := d.components[name]; ok {
			indices = append(indices, i)
		} else {
			d.bad.Add("%s: there is no component %q", place, name)
		}
	}
	return indices
}

func (d *decoder) state(place string, component int, name string) int {
	c := d.Network.Components[component]
	x := slices.Index(c.States, name)
	if x < 0 {
		d.bad.Add("%s: component %q has no state %q", place, c.Name, name)
	}
	return max(x, 0)
}
