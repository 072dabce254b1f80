package treesearch

import (
	"bytes"
	"errors"
	"slices"

	"rnamf/internal/engine"
	"rnamf/internal/format/names"
	"rnamf/internal/model/coverage"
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
	rows      [][]byte // by taxon
	members   [][]int  // by taxon: its sequences
	taxonOf   []int    // by sequence

	pairs    []rnamodel.Pair // these and loops are the units that take part
	loops    []int
	patterns *partials.Patterns
	typical  rnamodel.Params // those of an Rfam family with this one's bases
}

// newFamily makes one taxon of identical rows, if asked to merge them.
func newFamily(a *msa.Alignment, structure rnamodel.Structure, merge bool) (*family, error) {
	if a == nil || len(a.Sequences) < 2 {
		return nil, errors.New("a tree needs at least two sequences")
	}
	f := &family{alignment: a, structure: structure, taxonOf: make([]int, len(a.Sequences))}
	order := make([]int, len(a.Sequences))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return bytes.Compare(a.Sequences[i].Bases, a.Sequences[j].Bases) })
	for k, sequence := range order {
		if row := a.Sequences[sequence].Bases; k == 0 || !merge || !bytes.Equal(row, f.rows[len(f.rows)-1]) {
			f.rows, f.members = append(f.rows, row), append(f.members, nil)
		}
		taxon := len(f.rows) - 1
		f.taxonOf[sequence], f.members[taxon] = taxon, append(f.members[taxon], sequence)
	}
	star := &rnamodel.Data{
		Tree: names.Star(f.names()), Rows: append([][]byte{nil}, f.rows...), Structure: structure, StrandBreaks: a.StrandBreaks,
	}
	if err := star.Validate(); err != nil {
		return nil, err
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

// names returns that of each taxon's first sequence.
func (f *family) names() (all []string) {
	for _, members := range f.members {
		all = append(all, f.alignment.Sequences[members[0]].Name)
	}
	return all
}

// fragments reports for each taxon whether it has under half as many bases as the median one.
func (f *family) fragments() (isFragment []bool) {
	read := make([]int, len(f.rows))
	for taxon, row := range f.rows {
		for _, letter := range row {
			if coverage.IsRead(letter) {
				read[taxon]++
			}
		}
	}
	median := slices.Sorted(slices.Values(read))[len(read)/2]
	for _, bases := range read {
		isFragment = append(isFragment, 2*bases < median)
	}
	return isFragment
}
