package load

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"rnamf/internal/format/names"
	"rnamf/internal/format/pairing"
	"rnamf/internal/format/textio"
	"rnamf/internal/model/census"
	"rnamf/internal/solver/joining"
	"rnamf/msa"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// Draft is a family whose inputs are sound, but which may still lack a tree or a structure.
type Draft struct {
	// Data is nil after an error. Without a tree it has a star, and without a structure every site is
	// unpaired, but for the genes that have their own.
	*rnamodel.Data
	HasTree, HasStructure bool
	AwaitsAlignment       bool           // the rows only stand in for those that Aligned will be given
	Alignment             *msa.Alignment // the sequences that Data has, as their file names and orders them
	Census                *census.Census // of those
	Rivals                []*tree.Tree   // with AllTrees: every tree, on those sequences
	Constraint            *tree.Tree     // on some of them; nil for none
	Kept                  Kept           // of a structure that is to be predicted

	inputs *Inputs
}

// NewDraft reads and checks all that is given.
func NewDraft(l *Log, o Options) (Draft, error) {
	p, err := Parts(l, o)
	if p.awaitsAlignment() { // what the inputs give warning of together is told once they are aligned
		p.log = &Log{}
		defer func() { p.log = l }()
	}
	return p.draft(err)
}

// draft takes the faults that reading has found, and adds those that the inputs have together.
func (p *Inputs) draft(err error) (Draft, error) {
	o := p.options
	d := Draft{HasTree: p.Tree != nil, HasStructure: o.Structure != "", AwaitsAlignment: p.awaitsAlignment(), inputs: p}
	switch {
	case err == nil && p.Alignment == nil:
		return d, errors.New("no alignment is given; name one with --alignment, or try --example vault")
	case p.Alignment == nil || d.HasStructure:
	case o.NeedsNoStructure && p.genes != nil:
	case o.NeedsNoStructure:
		p.Structure = pairing.Open(p.Alignment.Columns())
	case p.genes != nil && err != nil:
	case p.genes != nil:
		err = in(o.Alignment, fmt.Errorf("some genes have no structure.%s Put a NAME.dbn from `rnamf fold` beside each, "+
			"or name it to --unpaired", textio.Listed("Genes", p.unfoldedParts())))
	default:
		err = errors.Join(err, in(o.Alignment, errors.New("there is no structure; predict one with `rnamf fold` and "+
			"give its structure.dbn to --structure, or use a Stockholm file with an SS_cons line")))
	}
	join := p.join
	if err == nil && !d.HasTree {
		join = p.onStar
	}
	data, joinErr := join()
	if err != nil || joinErr != nil {
		return d, errors.Join(err, joinErr)
	}
	d.Alignment = p.analysed
	d.Census = p.census
	d.Kept = p.toKeep()
	d.Constraint, err = p.constraintOn(d.Alignment)
	if err != nil {
		return d, err
	}
	if !d.HasTree || o.TreeIsStart {
		err = o.check(p.withSpecies(starOf(d.Alignment)))
	}
	if d.HasTree && o.TreeIsStart && !o.AllTrees && d.Constraint == nil {
		p.log.warn("The given tree is only where the search starts, and any of its clades may be lost. " +
			"`rnamf fit` keeps a topology, and --constraint keeps clades.")
	}
	if err == nil && o.AllTrees {
		d.Rivals, err = p.rivals(d.Alignment)
	}
	if err == nil {
		d.Data = data
	}
	return d, err
}

func (p *Inputs) onStar() (*rnamodel.Data, error) {
	d := &rnamodel.Data{
		Tree: starOf(p.Alignment), Rows: append([][]byte{nil}, census.RowsOf(p.Alignment)...),
		Structure: p.Structure, StrandBreaks: p.Alignment.StrandBreaks, Parts: p.Parts,
	}
	return d, p.checkBases(d)
}

func starOf(a *msa.Alignment) *tree.Tree {
	star := names.StarOf(a)
	names.Describe(star, names.OfFamily(star, a))
	return star
}

// Title returns what people call the family: as its Stockholm record does, or else by its file. It may be empty.
func (d Draft) Title() string {
	a, path := d.inputs.Alignment, d.inputs.options.Alignment
	switch {
	case a.ID != "" && a.Accession != "":
		return a.ID + " (" + a.Accession + ")"
	case a.ID+a.Accession != "" || path == "-" || d.inputs.options.Values.Alignment != nil:
		return a.ID + a.Accession
	}
	file := strings.TrimSuffix(filepath.Base(strings.TrimPrefix(path, examplePrefix)), ".gz")
	return strings.TrimSuffix(file, filepath.Ext(file))
}

// Joined returns the family on a neighbour-joining tree.
func (d Draft) Joined() (*rnamodel.Data, error) {
	t, err := joining.Tree(d.Alignment)
	if err != nil {
		return nil, AsFault(err)
	}
	d.inputs.log.Note("No tree was given, so a rough neighbour-joining tree is used. " +
		"For results to publish, estimate one with `rnamf tree` and pass it with --tree.")
	return d.On(t)
}

// On returns the family on a copy of a tree that was built for it, rooted as was asked.
func (d Draft) On(t *tree.Tree) (*rnamodel.Data, error) {
	p := *d.inputs
	p.Tree = p.withSpecies(t.Clone())
	p.Alignment = d.Alignment
	p.Structure = d.Structure
	p.options.isBuilt = true
	data, err := p.join()
	return data, AsFault(err)
}

// Family reads all that an inference needs, and joins neighbours if there is no tree.
func Family(l *Log, o Options) (*rnamodel.Data, error) {
	d, err := NewDraft(l, o)
	if err != nil || d.HasTree {
		return d.Data, err
	}
	return d.Joined()
}

// AlignmentOf returns the sequences of a family, under the names of their tips.
func AlignmentOf(d *rnamodel.Data) *msa.Alignment {
	a := &msa.Alignment{StrandBreaks: d.StrandBreaks}
	for _, tip := range d.Tree.Tips() {
		a.Sequences = append(a.Sequences, msa.Sequence{Name: d.Tree.Nodes[tip].Name, Bases: d.Rows[tip]})
	}
	return a
}
