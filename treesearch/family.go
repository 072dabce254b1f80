package treesearch

import (
	"bytes"
	"errors"
	"maps"
	"slices"

	"rnamf/internal/engine"
	"rnamf/internal/format/names"
	"rnamf/internal/model/census"
	"rnamf/internal/rfam"
	"rnamf/internal/solver/partials"
	"rnamf/msa"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// family is an alignment by taxon. Taxa come in the order of their rows' letters, so that the input's order does
// not matter.
type family struct {
	alignment *msa.Alignment
	structure rnamodel.Structure
	census    *census.Census
	rows      [][]byte   // by taxon
	names     [][]string // by taxon: those of its rows
	taxonOf   []int      // by row of the alignment

	parts    rnamodel.Parts
	units    []partials.Units // that take part: of each part, or of the whole
	patterns *partials.Patterns
	typical  rnamodel.Params // those of an Rfam family with this one's bases

	constraint      *constraint // nil for none
	constrainedTips []int       // by row: its tip in that, or -1
}

// newFamily makes one taxon of all copies of a sequence, if asked to merge them. It reads the settings' Parts and Constraint.
func newFamily(a *msa.Alignment, structure rnamodel.Structure, settings Settings, merge bool) (f *family, err error) {
	if a == nil || len(a.Sequences) < 2 {
		return nil, errors.New("a tree needs at least two sequences")
	}
	rows := census.RowsOf(a)
	star := &rnamodel.Data{
		Tree: names.StarOf(a), Rows: append([][]byte{nil}, rows...), Structure: structure, StrandBreaks: a.StrandBreaks,
		Parts: settings.Parts,
	}
	if err := star.Validate(); err != nil {
		return nil, err
	}
	f = &family{alignment: a, structure: structure, parts: settings.Parts, census: census.Of(rows), taxonOf: make([]int, len(rows))}
	if merge {
		f.mergeCopies(rows)
	} else {
		f.keepCopiesApart(rows)
	}
	if t := settings.Constraint; t != nil {
		f.constrainedTips, err = tipsByRow(t, a)
		if err != nil {
			return nil, err
		}
		f.partCopies(t)
		f.constraint = newConstraint(t, f.constrainedTips, f)
	}
	return f, f.layOut(star)
}

func (f *family) layOut(star *rnamodel.Data) error {
	layout := engine.New(star, rfam.JoinInserts, 1)
	if layout.Sites() == 0 {
		return errors.New("the sequences hold nothing but gaps")
	}
	parts := layout.Parts
	if parts == nil {
		parts = []*engine.Engine{layout}
	}
	for _, part := range parts {
		f.units = append(f.units, partials.Units{Pairs: slices.Concat(part.Helices...), Loops: part.Loops})
	}
	f.patterns = partials.NewPatterns(f.rows, f.units...)
	f.typical = rfam.Learned().Unstacked(star, layout)
	return nil
}

func (f *family) mergeCopies(rows [][]byte) {
	f.rows = f.census.Rows()
	f.names = f.census.Names(f.alignment)
	for r, row := range rows {
		f.taxonOf[r] = f.census.SequenceOf(row)
	}
}

// partCopies leaves copies in one taxon only if a constraint has them side by side. Free ones go with the first.
func (f *family) partCopies(constraint *tree.Tree) {
	rowsOf := make([][]int, len(f.rows))
	for row, taxon := range f.taxonOf {
		rowsOf[taxon] = append(rowsOf[taxon], row)
	}
	f.rows = nil
	f.names = nil
	for _, copies := range rowsOf {
		byParent := map[int][]int{}
		var free []int
		for _, row := range copies {
			if tip := f.constrainedTips[row]; tip >= 0 {
				parent := constraint.Nodes[tip].Parent
				byParent[parent] = append(byParent[parent], row)
			} else {
				free = append(free, row)
			}
		}
		for _, parent := range slices.Sorted(maps.Keys(byParent)) {
			f.addTaxon(slices.Concat(byParent[parent], free))
			free = nil
		}
		if free != nil {
			f.addTaxon(free)
		}
	}
}

func (f *family) addTaxon(rows []int) {
	var copies [][]byte
	var names []string
	for _, row := range slices.Sorted(slices.Values(rows)) {
		f.taxonOf[row] = len(f.rows)
		copies = append(copies, f.alignment.Sequences[row].Bases)
		names = append(names, f.alignment.Sequences[row].Name)
	}
	f.rows = append(f.rows, census.Merge(copies...))
	f.names = append(f.names, names)
}

func (f *family) keepCopiesApart(rows [][]byte) {
	order := make([]int, len(rows))
	for r := range order {
		order[r] = r
	}
	slices.SortStableFunc(order, func(a, b int) int { return bytes.Compare(rows[a], rows[b]) })
	for taxon, r := range order {
		f.rows = append(f.rows, rows[r])
		f.names = append(f.names, []string{f.alignment.Sequences[r].Name})
		f.taxonOf[r] = taxon
	}
}

// fragments reports for each taxon whether it is one.
func (f *family) fragments() (isFragment []bool) {
	for _, row := range f.rows {
		isFragment = append(isFragment, f.census.IsFragment(row))
	}
	return isFragment
}
