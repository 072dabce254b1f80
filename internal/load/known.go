package load

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"rnamf/internal/format/columns"
	"rnamf/internal/format/names"
	"rnamf/internal/format/pairing"
	"rnamf/internal/format/textio"
	"rnamf/internal/unrooted"
	"rnamf/msa"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// Kept is what a predicted structure must have.
type Kept struct {
	Pairs    rnamodel.Structure // nil if nothing is
	Unpaired []int
}

// readKept takes the columns of the alignment, or the bases of the reference.
func (p *Inputs) readKept() (err error) {
	path := p.options.Keep
	if path == "" {
		return nil
	}
	kept, err := Read(p.log, "keep", path, func(r io.Reader) (kept Kept, err error) {
		text, err := textio.Read(r)
		if err == nil {
			kept.Pairs, kept.Unpaired, err = pairing.ReadKept(text)
		}
		return kept, err
	})
	reference, referenceErr := p.reference()
	if err != nil || referenceErr != nil || p.Alignment == nil {
		return err
	}
	if p.genes != nil && p.isBare {
		return in(path, errors.New("some genes are not aligned, so there are no columns to keep; run `rnamf align --keep` on the gene"))
	}
	columnOf, err := p.columnsOfKept(len(kept.Pairs), reference)
	if err != nil {
		return in(path, err)
	}
	p.kept = Kept{pairing.Open(p.Alignment.Columns()), columns.Of(columnOf, kept.Unpaired)}
	for site, partner := range kept.Pairs {
		if partner != rnamodel.Unpaired {
			p.kept.Pairs[columnOf[site]] = columnOf[partner]
		}
	}
	return nil
}

func (p *Inputs) columnsOfKept(symbols int, reference *msa.Sequence) ([]int, error) {
	width := p.Alignment.Columns()
	switch {
	case reference != nil && symbols == bases(reference):
		p.owner = reference.Name
		return columns.Where(width, func(site int) bool { return reference.Bases[site] != msa.Gap }), nil
	case p.isBare && reference == nil:
		return nil, errors.New("the sequences are not aligned, so this must describe one of them; name it with --reference")
	case p.isBare:
		return nil, fmt.Errorf("it has %d symbols but %s has %d bases; give one for each",
			symbols, textio.Excerpt(reference.Name), bases(reference))
	case symbols != width:
		return nil, fmt.Errorf("it has %d symbols but the alignment has %d columns; "+
			"give one for each, or name with --reference the ungapped sequence that it describes", symbols, width)
	}
	return columns.Where(width, func(int) bool { return true }), nil
}

// movedKept lays what is to be kept on a new alignment of the rows, as movedStructure does.
func (p *Inputs) movedKept(to *msa.Alignment, keptColumns []int) (Kept, error) {
	if p.kept.Pairs == nil {
		return Kept{}, nil
	}
	moves := p.movesOr(keptColumns, to)
	pairs, lost := movePairs(p.kept.Pairs, moves, to.Columns())
	if lost > 0 {
		return Kept{}, in(p.options.Keep, fmt.Errorf("once aligned, most rows no longer have %d of its pairs in the same two columns; "+
			"give the pairs of one sequence, and name it with --reference", lost))
	}
	moved := Kept{Pairs: pairs}
	for _, site := range p.kept.Unpaired {
		place, isAgreed := agreedPlace(rnamodel.Pair{Five: site, Three: site}, moves)
		if isAgreed && pairs[place.Five] == rnamodel.Unpaired && !slices.Contains(moved.Unpaired, place.Five) {
			moved.Unpaired = append(moved.Unpaired, place.Five)
		}
	}
	return moved, nil
}

// toKeep adds the sites that no prediction is wanted for.
func (p *Inputs) toKeep() Kept {
	unpaired := slices.Concat(p.kept.Unpaired, p.settledSites())
	slices.Sort(unpaired)
	return Kept{p.kept.Pairs, slices.Compact(unpaired)}
}

func (p *Inputs) readConstraint() error {
	path := p.options.Constraint
	if path == "" {
		return nil
	}
	all, err := Read(p.log, "constraint", path, tree.Read)
	if err != nil {
		return err
	}
	if len(all) > 1 {
		return in(path, fmt.Errorf("it holds %d trees; put all clades in one, as in ((a,b),(c,d),e);", len(all)))
	}
	p.constraint = all[0]
	return nil
}

// constraintOn returns the constraint on the sequences that are analysed, or nil if there is none.
func (p *Inputs) constraintOn(a *msa.Alignment) (*tree.Tree, error) {
	if p.constraint == nil {
		return nil, nil
	}
	t := p.constraint.Clone()
	matching := names.OfFamily(t, a)
	names.Describe(t, matching)
	p.log.Warn(matching.Notes...)
	tips, sequences := matching.Spare()
	switch {
	case tips == nil:
	case !p.options.Prune || len(t.Tips())-len(tips) < 2:
		spare := names.WithNearest(tips, sequences)
		return nil, in(p.options.Constraint, spare.Err("tips have no sequence", "Make the names agree, or pass --prune."))
	default:
		p.log.warn("The constraint is taken without its tips that have no sequence.%s", textio.Listed("Tips", tips))
		whole := t
		t = whole.Prune(func(tip int) bool { return !slices.Contains(tips, whole.Nodes[tip].Name) })
	}
	if len(unrooted.Splits(t)) == 0 {
		p.log.warn("The constraint forces nothing, since a split needs two tips on each side. " +
			"To force a clade, list the other tips beside it, as in ((a,b,c),d,e);")
	}
	return t, nil
}
