package rnamodel

import (
	"errors"
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"

	"rnamf/internal/format/textio"
	"rnamf/msa"
	"rnamf/tree"
)

// Data is a family: a tree whose tips bear aligned sequences with one structure.
type Data struct {
	Tree      *tree.Tree
	Rows      [][]byte // by node, as msa gives them; nil where nothing was observed
	Structure Structure
}

// NewData puts each sequence on the tip of its name. Names also match across space and underscore,
// and a whole FASTA header matches too, where that is unique. With prune, tips and sequences without
// a match are dropped; otherwise they are an error.
func NewData(t *tree.Tree, a *msa.Alignment, s Structure, prune bool) (*Data, error) {
	rows, err := matchNames(t, a)
	if prune {
		if t = t.Prune(func(tip int) bool { return rows[tip] != nil }); len(t.Tips()) < 2 {
			return nil, errors.Join(errors.New("fewer than two names match, so pruning leaves no tree"), err)
		}
		rows, _ = matchNames(t, a)
	} else if err != nil {
		return nil, err
	}
	return &Data{t, rows, s}, nil
}

// Validate reports whether the parts of the data agree.
func (d *Data) Validate() error {
	if err := d.Tree.Validate(); err != nil {
		return err
	}
	if len(d.Rows) != len(d.Tree.Nodes) {
		return fmt.Errorf("there are %d rows for %d nodes", len(d.Rows), len(d.Tree.Nodes))
	}
	for node, row := range d.Rows {
		if row != nil && len(row) != len(d.Structure) {
			return fmt.Errorf("the structure has %d columns but %q has %d", len(d.Structure), d.Tree.Nodes[node].Name, len(row))
		}
	}
	for i := range d.Structure {
		if !d.Structure.mutual(i) {
			return fmt.Errorf("the pair of site %d is one-sided", i+1)
		}
	}
	return nil
}

// Allowed returns the bases that the data allow at a node and site.
func (d *Data) Allowed(node, site int) BaseSet {
	if d.Rows[node] == nil {
		return AnyBase
	}
	return Allowed(d.Rows[node][site])
}

func matchNames(t *tree.Tree, a *msa.Alignment) ([][]byte, error) {
	loose := strings.NewReplacer(" ", "_", "\t", "_").Replace
	keys := []func(name, description string) string{
		func(name, description string) string { return strings.TrimSpace(name + " " + description) },
		func(name, _ string) string { return name },
		func(name, description string) string { return loose(strings.TrimSpace(name + " " + description)) },
		func(name, _ string) string { return loose(name) },
	}
	rows := make([][]byte, len(t.Nodes))
	used := make([]bool, len(a.Sequences))
	for _, key := range keys {
		sequences, tips := map[string][]int{}, map[string][]int{}
		for i, s := range a.Sequences {
			if k := key(s.Name, s.Description); !used[i] {
				sequences[k] = append(sequences[k], i)
			}
		}
		for _, tip := range t.Tips() {
			if k := key(t.Nodes[tip].Name, ""); rows[tip] == nil {
				tips[k] = append(tips[k], tip)
			}
		}
		for k, tip := range tips {
			if found := sequences[k]; len(tip) == 1 && len(found) == 1 {
				rows[tip[0]], used[found[0]] = a.Sequences[found[0]].Bases, true
			}
		}
	}
	var spareTips, spareSequences []string
	for _, tip := range t.Tips() {
		if rows[tip] == nil {
			spareTips = append(spareTips, t.Nodes[tip].Name)
		}
	}
	for i, s := range a.Sequences {
		if !used[i] {
			spareSequences = append(spareSequences, s.Name)
		}
	}
	const mend = "Make the names agree, or prune those that have no match."
	return rows, errors.Join(
		withNearest(spareTips, spareSequences).Err("tips of the tree have no sequence", mend),
		withNearest(spareSequences, spareTips).Err("sequences have no tip in the tree", mend))
}

func withNearest(names, candidates []string) *textio.Offenders {
	const compared = 100 // enough to tell names apart, and keeps absurd ones cheap
	list := &textio.Offenders{}
	for _, name := range names {
		hint, best := "", 2*compared
		for i := 0; i < len(candidates) && !list.Full(); i++ {
			c := candidates[i]
			if d := levenshtein.ComputeDistance(name[:min(compared, len(name))], c[:min(compared, len(c))]); d < best {
				hint, best = " (nearest: "+textio.Excerpt(c)+")", d
			}
		}
		list.Add("%s%s", textio.Excerpt(name), hint)
	}
	return list
}
