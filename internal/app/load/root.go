package load

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"rnamf/internal/format/names"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// Rooting says where the root goes. The zero value leaves it where the file has it.
type Rooting struct {
	Outgroup string // names of tips, with commas between
	Midpoint bool   // with FreeLengths this is left to the caller, who will know the lengths
	Rootless bool   // the results do not depend on the root
}

// Root returns the tree with its root where it was asked for.
func (r Rooting) Root(t *tree.Tree) (*tree.Tree, error) {
	switch {
	case r.Outgroup != "" && r.Midpoint:
		return nil, errors.New("--outgroup and --midpoint contradict each other; give one")
	case r.Midpoint:
		return t.RootAtMidpoint(), nil
	case r.Outgroup == "":
		return t, nil
	}
	wanted := []string{r.Outgroup} // a name may itself hold commas
	tips, err := FindTips(t, wanted)
	if err != nil {
		wanted = strings.Split(r.Outgroup, ",")
		tips, err = FindTips(t, wanted)
	}
	if err == nil {
		t, err = t.RootOnOutgroup(tips)
	}
	if err != nil {
		return nil, fmt.Errorf("--outgroup: %w", err)
	}
	return t, nil
}

// FindTips returns the tips of some names, which may be spelled as in the tree or as in the alignment.
func FindTips(t *tree.Tree, wanted []string) ([]int, error) {
	all := t.Tips()
	var tipNames, missing []string
	for _, tip := range all {
		tipNames = append(tipNames, t.Nodes[tip].Name)
	}
	var found []int
	for _, name := range wanted {
		matching := names.Match(tipNames, []names.Header{{Name: strings.TrimSpace(name)}})
		if rank := slices.Index(matching.SequenceOf, 0); rank >= 0 {
			found = append(found, all[rank])
		} else {
			missing = append(missing, name)
		}
	}
	return found, names.WithNearest(missing, tipNames).Err("the tree has no such tips", "Correct the names.")
}

// OnTree returns the family on another tree with the same tips.
func OnTree(d *rnamodel.Data, t *tree.Tree) *rnamodel.Data {
	rowOf := map[string][]byte{}
	for node, row := range d.Rows {
		rowOf[d.Tree.Nodes[node].Name] = row
	}
	moved := &rnamodel.Data{Tree: t, Rows: make([][]byte, len(t.Nodes)), Structure: d.Structure}
	for _, tip := range t.Tips() {
		moved.Rows[tip] = rowOf[t.Nodes[tip].Name]
	}
	return moved
}

func (p *Inputs) root(d *rnamodel.Data) (*rnamodel.Data, error) {
	r := p.options.Rooting
	if r == (Rooting{}) && len(d.Tree.Nodes[0].Children) > 2 {
		p.log.warn("The tree looks unrooted, so its root is arbitrary, and so is the direction of changes near it. " +
			"Place the root with --outgroup or --midpoint.")
	}
	if r.Outgroup == "" && (!r.Midpoint || p.options.FreeLengths) {
		return d, nil
	}
	t, err := r.Root(d.Tree)
	if err != nil {
		return nil, err
	}
	return OnTree(d, t), nil
}
