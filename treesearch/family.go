package treesearch

import (
	"bytes"
	"errors"
	"slices"

	"rnamf/internal/engine"
	"rnamf/internal/format/names"
	"rnamf/internal/model/census"
	"rnamf/internal/rfam"
	"rnamf/internal/solver/partials"
	"rnamf/msa"
	"rnamf/rnamodel"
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

	pairs    []rnamodel.Pair // these and loops are the units that take part
	loops    []int
	patterns *partials.Patterns
	typical  rnamodel.Params // those of an Rfam family with this one's bases
}

// newFamily makes one taxon of all copies of a sequence, if asked to merge them.
func newFamily(a *msa.Alignment, structure rnamodel.Structure, merge bool) (*family, error) {
	if a == nil || len(a.Sequences) < 2 {
		return nil, errors.New("a tree needs at least two sequences")
	}
	rows := census.RowsOf(a)
	star := &rnamodel.Data{
		Tree: names.StarOf(a), Rows: append([][]byte{nil}, rows...), Structure: structure, StrandBreaks: a.StrandBreaks,
	}
	if err := star.Validate(); err != nil {
		return nil, err
	}
	f := &family{alignment: a, structure: structure, census: census.Of(rows), taxonOf: make([]int, len(rows))}
	if merge {
		f.mergeCopies(rows)
	} else {
		f.keepCopiesApart(rows)
	}
	layout := engine.New(star, rfam.JoinInserts, 1)
	if layout.Sites() == 0 {
		return nil, errors.New("the sequences hold nothing but gaps")
	}
	f.pairs, f.loops = slices.Concat(layout.Helices...), layout.Loops
	f.patterns = partials.NewPatterns(f.rows, f.pairs, f.loops)
	f.typical, _ = layout.PerSubstitution(rfam.Learned().Flat(star))
	return f, nil
}

func (f *family) mergeCopies(rows [][]byte) {
	f.rows = f.census.Rows()
	f.names = f.census.Names(f.alignment)
	for r, row := range rows {
		f.taxonOf[r] = f.census.SequenceOf(row)
	}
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
