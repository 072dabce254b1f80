package rnamodel

import (
	"errors"
	"fmt"

	"rnamf/internal/format/names"
	"rnamf/internal/format/pairing"
	"rnamf/msa"
	"rnamf/tree"
)

// Data is a family: a tree whose tips bear aligned sequences with one structure.
type Data struct {
	Tree      *tree.Tree
	Rows      [][]byte // by node, as msa gives them; nil where nothing was observed
	Structure Structure
	// StrandBreaks are columns of gaps that stand between two strands. Nothing stacks across one.
	StrandBreaks []int
	Parts        Parts // nil if one model holds for all columns
}

// NewData puts each sequence on the tip of its name, or of its whole FASTA header. Where that is unique, names also
// match that other tools have rewritten or cut short. With prune, tips and sequences without a match are dropped;
// otherwise they are an error. So is a structure of another length than the rows. A nil one has no pairs.
func NewData(t *tree.Tree, a *msa.Alignment, s Structure, prune bool) (*Data, error) {
	if s == nil && len(a.Sequences) > 0 {
		s = pairing.Open(a.Columns())
	}
	for _, sequence := range a.Sequences {
		if err := s.checkLength(sequence.Name, sequence.Bases); err != nil {
			return nil, err
		}
	}
	matching := names.OfFamily(t, a)
	rowOf := map[string][]byte{}
	for rank, tip := range t.Tips() {
		if sequence := matching.SequenceOf[rank]; sequence >= 0 {
			rowOf[t.Nodes[tip].Name] = a.Sequences[sequence].Bases
		}
	}
	switch {
	case prune && len(rowOf) < 2:
		return nil, errors.Join(errors.New("fewer than two names match, so pruning leaves no tree"), matching.Err())
	case prune:
		whole := t
		t = whole.Prune(func(tip int) bool { return rowOf[whole.Nodes[tip].Name] != nil })
	default:
		if err := matching.Err(); err != nil {
			return nil, err
		}
	}
	d := &Data{Tree: t, Rows: make([][]byte, len(t.Nodes)), Structure: s, StrandBreaks: a.StrandBreaks}
	for _, tip := range t.Tips() {
		d.Rows[tip] = rowOf[t.Nodes[tip].Name]
	}
	return d, nil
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
		if err := d.Structure.checkLength(d.Tree.Nodes[node].Name, row); err != nil {
			return err
		}
	}
	for i := range d.Structure {
		if !pairing.Mutual(d.Structure, i) {
			return fmt.Errorf("the pair of site %d is one-sided", i+1)
		}
	}
	return d.Parts.Validate(d.Structure)
}

func (s Structure) checkLength(name string, row []byte) error {
	if row == nil || len(row) == len(s) {
		return nil
	}
	return fmt.Errorf("the structure has %d columns but %q has %d; give it one symbol for each", len(s), name, len(row))
}

// Allowed returns the bases that the data allow at a node and site.
func (d *Data) Allowed(node, site int) BaseSet {
	if d.Rows[node] == nil {
		return AnyBase
	}
	return Allowed(d.Rows[node][site])
}
