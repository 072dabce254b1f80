package load

import (
	"fmt"
	"slices"
	"strings"

	"rnamf/internal/format/columns"
	"rnamf/internal/format/names"
	"rnamf/internal/format/textio"
	"rnamf/internal/model/census"
	"rnamf/internal/screen"
	"rnamf/msa"
	"rnamf/rnamodel"
)

// withoutPruned returns the alignment without the sequences that pruning will leave out.
func (p *Inputs) withoutPruned() *msa.Alignment {
	if !p.options.Prune || p.Tree == nil {
		return p.Alignment
	}
	kept := &msa.Alignment{StrandBreaks: p.Alignment.StrandBreaks, Confidence: p.Alignment.Confidence}
	for _, sequence := range slices.Sorted(slices.Values(names.OfFamily(p.Tree, p.Alignment).SequenceOf)) {
		if sequence >= 0 {
			kept.Sequences = append(kept.Sequences, p.Alignment.Sequences[sequence])
		}
	}
	return kept
}

// reviewRows takes the census, and gives all warnings about rows. Every command comes by here.
func (p *Inputs) reviewRows() {
	if p.Alignment == nil {
		return
	}
	a := p.withoutPruned()
	p.analysed = a
	rows := census.RowsOf(a)
	p.census = census.Of(rows)
	if p.awaitsAlignment() {
		return
	}
	structure := p.Structure
	if len(structure) != p.Alignment.Columns() {
		structure = nil
	}
	whole := review{a, p.census, func(warning string) { p.log.Warn(warning) }}
	if p.Parts == nil {
		whole.ofFaults(structure, p.aligned)
	}
	whole.ofRows(fragmentWarning, func(row int) bool { return p.census.IsFragment(rows[row]) })
	whole.ofRows(apartWarning, func(row int) bool { return p.census.Sequences[p.census.SequenceOf(rows[row])].IsApart })
	if p.Parts == nil {
		whole.ofFlanks(columns.Where(p.Alignment.Columns(), func(int) bool { return true }))
	}
	for _, gene := range p.Parts.Genes() {
		p.reviewGene(gene, structure)
	}
}

// reviewGene looks at the rows that have it.
func (p *Inputs) reviewGene(gene rnamodel.Gene, structure rnamodel.Structure) {
	a := &msa.Alignment{}
	for _, s := range p.analysed.Sequences {
		s.Bases = columns.Of(s.Bases, gene.Sites)
		if census.CountBases(s.Bases) > 0 {
			a.Sequences = append(a.Sequences, s)
		}
	}
	if a.Sequences == nil {
		return
	}
	if structure != nil {
		structure = structure.Cut(gene.Sites)
	}
	r := review{a, census.OfAlignment(a), func(warning string) { p.log.Warn(InGene(gene.Name, warning)) }}
	aligned := 0
	if slices.Contains(p.alignedGenes, gene.Name) {
		aligned = len(a.Sequences)
	}
	r.ofFaults(structure, aligned)
	r.ofFlanks(gene.Sites)
}

// review gives warnings about the rows of one molecule.
type review struct {
	*msa.Alignment
	census *census.Census
	note   func(warning string)
}

func (r review) ofRows(text string, applies func(row int) bool) {
	var named []string
	for row, s := range r.Sequences {
		if applies(row) {
			named = append(named, s.Name)
		}
	}
	if len(named) > 0 {
		r.note(text + textio.Listed("Rows", named))
	}
}

// ofFaults takes how many of the last rows the job has aligned. Of those, the aligner has told all that it is sure of.
func (r review) ofFaults(structure rnamodel.Structure, aligned int) {
	faults := screen.Rows(census.RowsOf(r.Alignment), structure)
	given := len(faults) - aligned
	for _, w := range faultWarnings {
		r.ofRows(w.text, func(row int) bool { return row < given && faults[row] == w.fault })
	}
	r.ofRows(unturnedWarning, func(row int) bool { return row >= given && faults[row] == screen.Reversed })
}

var faultWarnings = []struct {
	fault screen.Fault
	text  string
}{
	{screen.Reversed, "Some rows seem to be on the other strand: their reverse complement fits the rest far better. " +
		"They distort the fit and the root. Remove them, or have them turned by `rnamf align` or --realign."},
	{screen.Misaligned, "Some rows seem to be misaligned: they fit the rest far better in other columns. " +
		"Remove them, or align again with `rnamf align` or --realign."},
	{screen.Unrelated, "Some rows fit neither the rest nor the structure. Check that they belong to this family."},
}

const (
	unturnedWarning = "Some rows may be on the other strand, though not clearly enough to be turned. Check them."
	fragmentWarning = "Some rows are fragments, with under half the usual bases. Their places in a tree are less sure, " +
		"and a clade's support does not vouch for the fragments in it."
	apartWarning = "Some rows have no site in common with another, so a tree can only guess how those two are related."
)

// longFlank is the number of bases from which a flank is more than a ragged end, and its row worth a look. Of the
// flanks in Rfam's seeds, about one in ten is so long.
const longFlank = 10

// ofFlanks takes the column that each site has in the whole alignment.
func (r review) ofFlanks(sites []int) {
	flanks := r.census.Flanks()
	if len(flanks) == 0 {
		return
	}
	var untrimmed []string
	for _, f := range flanks {
		for _, s := range r.Sequences {
			if f.Bases < longFlank || r.census.SequenceOf(s.Bases) != f.Sequence {
				continue
			}
			if census.CountBases(s.Bases[f.First:f.End]) > 0 && !slices.Contains(untrimmed, s.Name) {
				untrimmed = append(untrimmed, s.Name)
			}
		}
	}
	r.note(fmt.Sprintf("No two distinct sequences share %s. That counts as a flank: it is not folded, and ancestors lack it "+
		"unless a given structure spans it.%s", flankColumns(flanks, r.census.Core, sites), textio.Listed("Rows", untrimmed)))
}

// flankColumns names the columns of the flanks before the core and after it, as in "columns 1–60 and 181".
func flankColumns(flanks []census.Flank, core census.Span, sites []int) string {
	var sides []census.Span
	for _, f := range flanks {
		last := len(sides) - 1
		if last >= 0 && (f.End <= core.First || sides[last].First >= core.End) {
			sides[last].End = max(sides[last].End, f.End)
		} else {
			sides = append(sides, f.Span)
		}
	}
	var ranges []string
	for _, side := range sides {
		if side.End-side.First == 1 {
			ranges = append(ranges, fmt.Sprint(sites[side.First]+1))
		} else {
			ranges = append(ranges, fmt.Sprintf("%d–%d", sites[side.First]+1, sites[side.End-1]+1))
		}
	}
	if len(sides) == 1 && sides[0].End-sides[0].First == 1 {
		return "column " + ranges[0]
	}
	return "columns " + strings.Join(ranges, " and ")
}
