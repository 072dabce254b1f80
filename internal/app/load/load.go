package load

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"rnamf/internal/format/textio"
	"rnamf/msa"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// Options names the inputs. An empty path is an input that was not given.
type Options struct {
	Tree, Alignment, Structure string
	Example                    string  // supplies those of the three that are not given
	Family                     string  // the ID or accession of a Stockholm record
	TreeIndex                  int     // from 1; 0 takes the first, with a warning if there are more
	Reference                  string  // the sequence whose ungapped structure is given
	Prune                      bool    // drop tips and sequences that do not match
	Scale                      float64 // multiplies the branch lengths, if positive
	Rate                       float64 // substitutions in a unit of length, to judge the tree's unit
	JoinInserts                float64 // as in rnamodel.Stem, to count the helices
	FreeLengths                bool    // the lengths will be fitted, so they may be missing or in any unit
}

// Inputs is whatever could be read. The tree is as its file has it.
type Inputs struct {
	Tree      *tree.Tree
	Alignment *msa.Alignment
	Structure rnamodel.Structure
	options   Options
	log       *Log
}

// Rows returns the sequences, if there are any.
func (p *Inputs) Rows() (rows [][]byte) {
	if p.Alignment != nil {
		for _, s := range p.Alignment.Sequences {
			rows = append(rows, s.Bases)
		}
	}
	return rows
}

// Parts reads each input that is given. On an error it still returns those that were sound.
func Parts(l *Log, o Options) (*Inputs, error) {
	if o.Example != "" {
		if !slices.Contains(Examples(), o.Example) {
			return &Inputs{}, fmt.Errorf("there is no example %q; choose from %s", o.Example, strings.Join(Examples(), ", "))
		}
		base := examplePrefix + o.Example
		o.Tree, o.Alignment, o.Structure = cmp.Or(o.Tree, base+".nwk"), cmp.Or(o.Alignment, base+".fasta"), cmp.Or(o.Structure, base+".dbn")
	}
	p := &Inputs{options: o, log: l}
	return p, errors.Join(p.readAlignment(), p.readTree(), p.readStructure())
}

func (p *Inputs) readAlignment() error {
	path := p.options.Alignment
	if path == "" {
		return nil
	}
	records, err := Read(p.log, "alignment", path, msa.Read)
	if err != nil {
		return err
	}
	var families textio.Offenders
	for i, a := range records {
		if want := p.options.Family; want == "" && len(records) == 1 || want != "" && slices.Contains([]string{a.ID, a.Accession, fmt.Sprint(i + 1)}, want) {
			p.Alignment = a
			return nil
		}
		families.Add("%d %q %q (%d sequences)", i+1, a.Accession, a.ID, len(a.Sequences))
	}
	return in(path, families.Err("no single family is chosen among those in the file", "Give --family a number, accession or ID from this list."))
}

func (p *Inputs) readTree() error {
	o := &p.options
	var all []*tree.Tree
	var err error
	switch {
	case o.Tree != "":
		all, err = Read(p.log, "tree", o.Tree, tree.Read)
	case p.Alignment != nil && p.Alignment.Tree != "":
		o.Tree = o.Alignment + " (#=GF NH)"
		all, err = tree.Read(strings.NewReader(p.Alignment.Tree))
		err = in(o.Tree, err)
	default:
		return nil
	}
	switch {
	case err != nil:
		return err
	case o.TreeIndex > len(all):
		return in(o.Tree, fmt.Errorf("there are only %d trees; lower --tree-index", len(all)))
	case o.TreeIndex == 0 && len(all) > 1:
		p.log.warn("%s holds %d trees, and the first is used. Choose another with --tree-index.", o.Tree, len(all))
	}
	p.Tree = all[max(0, o.TreeIndex-1)]
	return nil
}

func (p *Inputs) readStructure() error {
	o := &p.options
	var s rnamodel.Structure
	var err error
	switch {
	case o.Structure != "":
		s, err = Read(p.log, "structure", o.Structure, rnamodel.ReadStructure)
	case p.Alignment != nil && p.Alignment.Structure != "":
		o.Structure = o.Alignment + " (its structure)"
		s, err = rnamodel.ParseStructure(p.Alignment.Structure)
		err = in(o.Structure, err)
	}
	if p.Structure = s; s == nil || p.Alignment == nil {
		return err
	}
	if p.Structure, err = p.onAlignment(s); err != nil {
		return in(o.Structure, err)
	}
	p.judgeStructure()
	return nil
}

func (p *Inputs) onAlignment(s rnamodel.Structure) (rnamodel.Structure, error) {
	if name := p.options.Reference; name != "" {
		i := slices.IndexFunc(p.Alignment.Sequences, func(q msa.Sequence) bool { return q.Name == name || q.Name+" "+q.Description == name })
		if i < 0 {
			return nil, fmt.Errorf("the alignment has no sequence %q; correct --reference", name)
		}
		mapped, err := s.OnRow(p.Alignment.Sequences[i].Bases)
		if err != nil {
			return nil, fmt.Errorf("it does not fit %q: %w; name the sequence that it was made for", name, err)
		}
		return mapped, nil
	}
	if len(s) == p.Alignment.Columns() {
		return s, nil
	}
	mend := "give it one symbol for each column, or name with --reference the ungapped sequence that it describes"
	for _, q := range p.Alignment.Sequences {
		if len(q.Bases)-bytes.Count(q.Bases, []byte{msa.Gap}) == len(s) {
			mend += fmt.Sprintf(" (%q has that many bases)", q.Name)
			break
		}
	}
	return nil, fmt.Errorf("the structure has %d columns but the alignment has %d; %s", len(s), p.Alignment.Columns(), mend)
}

// Family reads all that an inference needs.
func Family(l *Log, o Options) (*rnamodel.Data, error) {
	p, err := Parts(l, o)
	o = p.options
	switch {
	case err == nil && p.Alignment == nil:
		return nil, errors.New("no alignment is given; name one with --alignment, or try --example stem18")
	case p.Alignment != nil && o.Structure == "":
		err = errors.Join(err, in(o.Alignment, errors.New("there is no structure; give one with --structure, such as the "+
			"output of `RNAalifold ALIGNMENT`, or use a Stockholm file with an SS_cons line")))
	case err == nil && p.Tree == nil:
		if p.Tree, err = joinNeighbors(p.Alignment); err == nil {
			l.warn("No tree was given, so a rough neighbour-joining tree is used, with an arbitrary root. " +
				"For results to publish, estimate one with IQ-TREE or RAxML and pass it with --tree.")
		}
	}
	data, joinErr := p.join()
	if err = errors.Join(err, joinErr); err != nil {
		return nil, err
	}
	return data, nil
}

// join puts the sequences on a tree whose lengths are made usable. It returns nil if either is missing.
func (p *Inputs) join() (*rnamodel.Data, error) {
	if p.Tree == nil || p.Alignment == nil {
		return nil, nil
	}
	t, lengthErr := p.UsableTree()
	data, err := rnamodel.NewData(t, p.Alignment, p.Structure, p.options.Prune)
	if err != nil {
		err = fmt.Errorf("%s and %s: %w", p.options.Tree, p.options.Alignment, err)
		if !p.options.Prune {
			err = fmt.Errorf("%w The flag for that is --prune", err)
		}
	}
	if err = errors.Join(lengthErr, err); err != nil {
		return nil, err
	}
	if kept := len(data.Tree.Tips()); kept < len(t.Tips()) || kept < len(p.Alignment.Sequences) {
		p.log.warn("Pruning left out %d tips and %d sequences that have no match.", len(t.Tips())-kept, len(p.Alignment.Sequences)-kept)
	}
	if !p.options.FreeLengths {
		p.separateConflicts(data)
	}
	return data, nil
}

// Review finds the problems that the inputs have together. Unusable lengths are only a warning, since a fit needs none.
func (p *Inputs) Review() error {
	if p.Tree == nil {
		return nil
	}
	earlier := len(p.log.Warnings)
	_, err := p.UsableTree()
	if p.Alignment != nil {
		p.log.Warnings = p.log.Warnings[:earlier] // join gives them again
	}
	if err != nil {
		p.options.FreeLengths = true
		p.log.warn("%s", strings.Join(strings.Fields(err.Error()), " "))
	}
	_, err = p.join()
	return err
}
