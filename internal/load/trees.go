package load

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"rnamf/internal/format/names"
	"rnamf/internal/format/textio"
	"rnamf/internal/model/census"
	"rnamf/msa"
	"rnamf/rnamodel"
	"rnamf/tree"
)

func (p *Inputs) readTree() error {
	o := &p.options
	var all []*tree.Tree
	var err error
	switch {
	case o.NeedsNoTree:
		return nil
	case o.Values.Tree != nil:
		all = []*tree.Tree{o.Values.Tree.Clone()}
	case o.Tree != "":
		all, err = Read(p.log, "tree", o.Tree, tree.Read)
	case p.Alignment != nil && p.Alignment.Tree != "" && o.Constraint != "":
		p.log.warn("The alignment's own tree is set aside, since --constraint has one estimated.")
		return nil
	case p.Alignment != nil && p.Alignment.Tree != "":
		o.Tree = o.Alignment + " (its tree)"
		p.isOwnTree = true
		all, err = tree.Read(strings.NewReader(p.Alignment.Tree))
		err = in(o.Tree, err)
	default:
		return nil
	}
	if err == nil && p.Alignment != nil {
		p.nameNumberedTips(all)
	}
	if p.isOwnTree && o.ReplacesTree && p.setsTreeAside(all, err) {
		o.Tree = ""
		return nil
	}
	switch {
	case err != nil:
		return err
	case o.TreeIndex > len(all):
		return in(o.Tree, fmt.Errorf("there are only %d trees; lower --tree-index", len(all)))
	case o.TreeIndex == 0 && len(all) > 1 && !o.AllTrees:
		p.log.warn("%s holds %d trees, and the first is used. Choose another with --tree-index.", o.Tree, len(all))
	}
	p.Tree, p.trees = all[max(0, o.TreeIndex-1)], all
	return nil
}

// setsTreeAside reports whether the alignment's own tree is of no use, and if so says why.
func (p *Inputs) setsTreeAside(all []*tree.Tree, fault error) bool {
	const aside = "The alignment's own tree is set aside, since "
	if fault != nil {
		p.log.warn(aside+"it cannot be read. %s", brief(fault))
		return true
	}
	if p.options.Prune || p.options.TreeIndex > len(all) {
		return false
	}
	tips, sequences := names.OfFamily(all[max(0, p.options.TreeIndex-1)], p.Alignment).Spare()
	if len(tips)+len(sequences) == 0 {
		return false
	}
	p.log.warn(aside+"some names have no match.%s%s", textio.Listed("Tips", tips), textio.Listed("Sequences", sequences))
	return true
}

// nameNumberedTips reads trees that give each tip as the number of its row, as PAML's do.
func (p *Inputs) nameNumberedTips(all []*tree.Tree) {
	for _, t := range all {
		if names.NameNumbered(t, p.Alignment) {
			p.log.warn("The tree's tips are numbers, and are taken for the rows in their order, as PAML has them. So tip 1 is %s.",
				textio.Excerpt(p.Alignment.Sequences[0].Name))
		}
	}
}

// mostChildren is the size of the largest polytomy that hides little.
const mostChildren = 5

// judgeResolution warns of large polytomies, where one change in an ancestor looks like many in its descendants.
func (p *Inputs) judgeResolution(d *rnamodel.Data) {
	if largest := slices.Max(distinctChildren(d)); largest > mostChildren {
		p.log.warn("The tree is unresolved: it has a polytomy of %d branches. Shared ancestry there looks like covariation, "+
			"so E-values can be far too small. Give a resolved tree, or none.", largest)
	}
}

// distinctChildren counts those of each node. Copies of one sequence count as one child.
func distinctChildren(d *rnamodel.Data) []int {
	rows, counts := census.Of(d.Rows), make([]int, len(d.Tree.Nodes))
	for node, n := range d.Tree.Nodes {
		sequences := map[int]bool{}
		for _, child := range n.Children {
			if d.Rows[child] == nil {
				counts[node]++
			} else {
				sequences[rows.SequenceOf(d.Rows[child])] = true
			}
		}
		counts[node] += len(sequences)
	}
	return counts
}

// hasPolytomy reports whether more than three branches meet anywhere in the unrooted tree.
func hasPolytomy(d *rnamodel.Data) bool {
	tips := d.Tree.TipCounts()
	for node, branches := range distinctChildren(d) {
		if tips[node] < tips[0] {
			branches++
		}
		if branches > 3 {
			return true
		}
	}
	return false
}

// rivals matches every tree of the file with the sequences that the first one has.
func (p *Inputs) rivals(a *msa.Alignment) (rivals []*tree.Tree, err error) {
	if len(p.trees) < 2 {
		return nil, errors.New("--compare needs two trees or more; put them in one file, and name it with --tree")
	}
	var unresolved []string
	for k, t := range p.trees {
		d, err := rnamodel.NewData(t, a, p.Structure, p.options.Prune)
		if err == nil && len(d.Tree.Tips()) < len(a.Sequences) {
			err = errors.New("it lacks tips that the first tree has; give all trees the same tips")
		}
		if err != nil {
			return nil, in(p.options.Tree, fmt.Errorf("tree %d: %w", k+1, err))
		}
		if hasPolytomy(d) {
			unresolved = append(unresolved, strconv.Itoa(k+1))
		}
		rivals = append(rivals, d.Tree)
	}
	if len(unresolved) > 0 {
		p.log.warn("Some trees have polytomies, which are tested as branches of no length. Such a tree may be rejected though "+
			"all its clades are true, so resolve it to test those. Trees: %s.", textio.FirstFew(unresolved))
	}
	return rivals, nil
}

// withSpecies gives a tree of the sequences the species that only the given tree has, as an Rfam seed_tree does.
func (p *Inputs) withSpecies(t *tree.Tree) *tree.Tree {
	if p.Tree == nil {
		return t
	}
	noteOf, given := map[string]string{}, p.Tree.Tips()
	for rank, sequence := range names.OfFamily(p.Tree, p.Alignment).SequenceOf {
		if sequence >= 0 {
			noteOf[p.Alignment.Sequences[sequence].Name] = p.Tree.Nodes[given[rank]].Note
		}
	}
	for _, tip := range t.Tips() {
		t.Nodes[tip].Note = cmp.Or(noteOf[t.Nodes[tip].Name], t.Nodes[tip].Note)
	}
	return t
}
