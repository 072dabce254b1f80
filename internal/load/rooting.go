package load

import (
	"errors"
	"fmt"
	"hash/maphash"
	"slices"

	"rnamf/internal/format/names"
	"rnamf/internal/format/textio"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// Rooting says where the root goes. The zero value leaves it where the file has it.
type Rooting struct {
	Outgroup string // names of tips or their species, with commas between
	Midpoint bool   // with FreeLengths this is left to the caller, who will know the lengths
	Rootless bool   // the lack of a root is worth no warning

	isBuilt bool // by rnamf, so that an outgroup which is no clade is not the user's fault
}

// Root returns the tree with its root where it was asked for, and warns of the named clades that this changes.
// The outgroup may also name tips of whole, from which the tree was pruned.
func (r Rooting) Root(l *Log, t, whole *tree.Tree) (rooted *tree.Tree, err error) {
	switch {
	case r.Outgroup != "" && r.Midpoint:
		return nil, errTwoRoots
	case r.Midpoint:
		rooted = t.RootAtMidpoint()
	case r.Outgroup == "":
		return t, nil
	default:
		rooted, err = r.onOutgroup(l, t, whole)
		if err != nil {
			return nil, fmt.Errorf("--outgroup: %w", err)
		}
	}
	if changed := changedClades(t, rooted); len(changed) > 0 {
		l.warn("With the new root, some named nodes are the ancestors of other tips than before, or are gone.%s", textio.Listed("Nodes", changed))
	}
	return rooted, nil
}

var errTwoRoots = errors.New("--outgroup and --midpoint contradict each other; give one")

// check finds the faults that do not depend on a tree's shape, before one is built.
func (r Rooting) check(t *tree.Tree) error {
	if r.Outgroup == "" {
		return nil
	}
	if r.Midpoint {
		return errTwoRoots
	}
	named, err := names.Tips(t).All(r.Outgroup)
	if err != nil {
		return fmt.Errorf("--outgroup: %w", err)
	}
	if len(named) == len(t.Tips()) {
		return errors.New("--outgroup: an outgroup must hold some of the tips, but not all")
	}
	return nil
}

func (r Rooting) onOutgroup(l *Log, t, whole *tree.Tree) (*tree.Tree, error) {
	finder := names.Tips(whole)
	named, err := finder.All(r.Outgroup)
	if err != nil {
		return nil, err
	}
	l.Note(finder.Notes...)
	var kept []int
	var pruned []string
	for _, tip := range named {
		if node := t.Find(whole.Nodes[tip].Name); node >= 0 {
			kept = append(kept, node)
		} else {
			pruned = append(pruned, whole.Nodes[tip].Name)
		}
	}
	if len(kept) == 0 {
		return nil, errors.New("--prune left out all of its tips; name tips that have sequences")
	}
	if len(pruned) > 0 {
		l.warn("The outgroup is taken without the tips that were pruned.%s", textio.Listed("Tips", pruned))
	}
	rooted, err := t.RootOnOutgroup(kept)
	if err != nil && r.isBuilt && len(kept) < len(t.Tips()) {
		l.warn("The outgroup is no clade of the estimated tree, so the root is put on the branch to %s alone.",
			textio.Excerpt(t.Nodes[kept[0]].Name))
		return t.RootOnOutgroup(kept[:1])
	}
	return rooted, err
}

// changedClades lists the user's names of nodes whose tips differ between two rootings of a tree.
func changedClades(before, after *tree.Tree) (changed []string) {
	seed := maphash.MakeSeed()
	// A set of tips is known by the sum of their names' hashes.
	cladesOf := func(t *tree.Tree) map[string]uint64 {
		clades := map[string]uint64{}
		for _, n := range slices.Backward(t.Nodes) {
			if n.IsTip() {
				clades[n.Name] = maphash.String(seed, n.Name)
			}
			if n.Parent >= 0 {
				clades[t.Nodes[n.Parent].Name] += clades[n.Name]
			}
		}
		return clades
	}
	was, is := cladesOf(before), cladesOf(after)
	for _, n := range before.Nodes {
		if was[n.Name] != is[n.Name] && !names.IsOurs(n.Name) {
			changed = append(changed, n.Name)
		}
	}
	return changed
}

// OnTree returns the family on another tree with the same tips.
func OnTree(d *rnamodel.Data, t *tree.Tree) *rnamodel.Data {
	rowOf := map[string][]byte{}
	for node, row := range d.Rows {
		rowOf[d.Tree.Nodes[node].Name] = row
	}
	moved := *d
	moved.Tree = t
	moved.Rows = make([][]byte, len(t.Nodes))
	for _, tip := range t.Tips() {
		moved.Rows[tip] = rowOf[t.Nodes[tip].Name]
	}
	return &moved
}

func (p *Inputs) root(d *rnamodel.Data) (*rnamodel.Data, error) {
	r := p.options.Rooting
	if p.options.TreeIsStart && !r.isBuilt {
		return d, nil
	}
	looksUnrooted := len(d.Tree.Nodes[0].Children) > 2
	switch {
	case !looksUnrooted || r.Outgroup != "" || r.Midpoint || r.Rootless:
	case r.isBuilt:
		p.log.Note("No root was asked for, so it is arbitrary. Place one with --outgroup or --midpoint.")
	default:
		p.log.warn("The tree looks unrooted, so its root is arbitrary, and so is the direction of changes near it. " +
			"Place the root with --outgroup or --midpoint.")
	}
	if p.options.NeedsResolution {
		p.judgeResolution(d)
	}
	if r.Outgroup == "" && (!r.Midpoint || p.options.FreeLengths) {
		return d, nil
	}
	t, err := r.Root(p.log, d.Tree, p.Tree)
	if err != nil {
		return nil, err
	}
	return OnTree(d, t), nil
}
