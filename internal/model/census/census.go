// Package census is the one reading of an alignment's rows that all steps share: which rows are copies, what each
// covers, which are fragments, which columns are flanks or empty, and how much each sequence weighs.
//
// It depends on neither the order of the rows nor how often one is repeated. docs/inputs.md has the rules.
package census

import (
	"slices"
	"strings"

	"rnamf/msa"
)

// Census is what the rows of one alignment hold. It never changes, and is safe for concurrent use.
type Census struct {
	Sequences []Sequence // the distinct ones, in the order of their letters
	Columns   []Column
	// Core runs from the first column in which two sequences have a base to the last. What lies beyond is the flank of
	// one sequence. If no two share a column, all columns are the core.
	Core Span

	rows       map[string]rowEntry
	usualBases int // in the core of a whole sequence
}

type rowEntry struct {
	rank     int // among the rows that are not letter for letter the same
	sequence int
}

// Sequence stands for rows that agree wherever they were read.
type Sequence struct {
	Row        string // all that any of them read
	Read       Span   // the extent of Row without its flanks
	IsFragment bool   // it has under half the usual bases
	IsApart    bool   // it has no site in common with some other sequence
}

// Column counts sequences.
type Column struct {
	Read    int  // those that were read there
	Filled  int  // those of them that have no gap
	IsEmpty bool // every row has a gap
}

// Occupancy returns the share of the sequences read there that have no gap. It is 0 only for an empty column.
func (c Column) Occupancy() float64 {
	switch {
	case c.IsEmpty:
		return 0
	case c.Filled == 0: // it has only an N beyond the end of its sequence
		return 1 / float64(c.Read+1)
	}
	return float64(c.Filled) / float64(c.Read)
}

// IsUsual reports whether at least half of the sequences that were read there have no gap.
func (c Column) IsUsual() bool { return c.Filled > 0 && 2*c.Filled >= c.Read }

func take(rows [][]byte) *Census {
	c := &Census{rows: map[string]rowEntry{}}
	var unique []string
	for _, row := range rows {
		if _, isKnown := c.rows[string(row)]; row != nil && !isKnown {
			key := string(row)
			c.rows[key] = rowEntry{rank: len(unique)}
			unique = append(unique, key)
		}
	}
	if len(unique) == 0 {
		return c
	}
	groups := groupCopies(unique)
	slices.SortFunc(groups, func(a, b group) int { return strings.Compare(a.merged, b.merged) })
	for k, g := range groups {
		c.Sequences = append(c.Sequences, Sequence{Row: g.merged, IsApart: g.isApart})
		for _, row := range g.rows {
			c.rows[row] = rowEntry{rank: c.rows[row].rank, sequence: k}
		}
	}
	c.findCore()
	c.countColumns(unique)
	c.findFragments()
	return c
}

func (c *Census) findCore() {
	isShared := func(site int) bool {
		bases := 0
		return slices.ContainsFunc(c.Sequences, func(s Sequence) bool {
			if IsRead(s.Row[site]) {
				bases++
			}
			return bases == 2
		})
	}
	all := Span{0, len(c.Sequences[0].Row)}
	c.Core = all
	for !c.Core.IsEmpty() && !isShared(c.Core.First) {
		c.Core.First++
	}
	for !c.Core.IsEmpty() && !isShared(c.Core.End-1) {
		c.Core.End--
	}
	if c.Core.IsEmpty() {
		c.Core = all
	}
	for k, s := range c.Sequences {
		c.Sequences[k].Read = extentWithin(s.Row, c.Core)
	}
}

func (c *Census) countColumns(rows []string) {
	c.Columns = make([]Column, len(rows[0]))
	for _, s := range c.Sequences {
		extent := Extent(s.Row)
		for site := extent.First; site < extent.End; site++ {
			if s.Row[site] != msa.Gap {
				c.Columns[site].Filled++
				c.Columns[site].Read++
			} else if s.Read.Has(site) {
				c.Columns[site].Read++
			}
		}
	}
	for site := range c.Columns {
		hasLetter := func(row string) bool { return row[site] != msa.Gap }
		c.Columns[site].IsEmpty = c.Columns[site].Filled == 0 && !slices.ContainsFunc(rows, hasLetter)
	}
}

// findFragments takes the usual bases from the columns, so that it does not matter how many rows are short. Where no
// sequence has that many, as with tiles of a long molecule, the longest sets the measure.
func (c *Census) findFragments() {
	usual := 0
	for _, column := range c.Columns[c.Core.First:c.Core.End] {
		if column.IsUsual() {
			usual++
		}
	}
	bases := make([]int, len(c.Sequences))
	for k, s := range c.Sequences {
		bases[k] = CountBases(s.Row[c.Core.First:c.Core.End])
	}
	c.usualBases = min(usual, slices.Max(bases))
	for k := range c.Sequences {
		c.Sequences[k].IsFragment = c.areFew(bases[k])
	}
}

func (c *Census) areFew(bases int) bool { return 2*bases < c.usualBases }

// IsFragment reports whether one of the rows is a fragment, even if it is a copy of a whole sequence.
func (c *Census) IsFragment(row []byte) bool {
	return c.areFew(CountBases(row[c.Core.First:c.Core.End]))
}

// SequenceOf returns the index of the sequence that one of the rows is a copy of, or -1 for a nil row.
func (c *Census) SequenceOf(row []byte) int {
	if row == nil {
		return -1
	}
	return c.rows[string(row)].sequence
}

// Copies returns for each sequence the indices of its rows.
func (c *Census) Copies(rows [][]byte) [][]int {
	copies := make([][]int, len(c.Sequences))
	for r, row := range rows {
		if k := c.SequenceOf(row); k >= 0 {
			copies[k] = append(copies[k], r)
		}
	}
	return copies
}

// Names returns for each sequence the names of its rows, in the order of the alignment.
func (c *Census) Names(a *msa.Alignment) [][]string {
	names := make([][]string, len(c.Sequences))
	for _, s := range a.Sequences {
		k := c.SequenceOf(s.Bases)
		names[k] = append(names[k], s.Name)
	}
	return names
}

// Rows returns a row of its own for each sequence.
func (c *Census) Rows() [][]byte {
	rows := make([][]byte, len(c.Sequences))
	for k, s := range c.Sequences {
		rows[k] = []byte(s.Row)
	}
	return rows
}

// Cells returns the sequence's cell in each column. Its flanks are Unknown, as is all that was not read.
func (s Sequence) Cells() []uint8 {
	encoded := slices.Repeat([]uint8{Unknown}, len(s.Row))
	for site := s.Read.First; site < s.Read.End; site++ {
		encoded[site] = CellOf(s.Row[site])
	}
	return encoded
}

// Flank is what one sequence has beyond one end of the core.
type Flank struct {
	Span
	Sequence int
	Bases    int
}

// Flanks returns those of all sequences, in the order of their columns.
func (c *Census) Flanks() (flanks []Flank) {
	for k, s := range c.Sequences {
		for _, side := range []Span{{0, c.Core.First}, {c.Core.End, len(s.Row)}} {
			if span := extentWithin(s.Row, side); !span.IsEmpty() {
				flanks = append(flanks, Flank{span, k, CountBases(s.Row[span.First:span.End])})
			}
		}
	}
	slices.SortFunc(flanks, func(a, b Flank) int { return a.First - b.First })
	return flanks
}
