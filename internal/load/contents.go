package load

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"rnamf/internal/format/columns"
	"rnamf/internal/format/textio"
	"rnamf/internal/model/census"
	"rnamf/internal/screen"
	"rnamf/msa"
	"rnamf/rnamodel"
)

// Contents says what was read. A field is nil where its input was not given.
type Contents struct {
	Tips        *int           `json:"tips,omitempty"`
	TotalLength *float64       `json:"total_length,omitempty"` // as written, with any root length
	Sequences   *int           `json:"sequences,omitempty"`
	Columns     *int           `json:"columns,omitempty"`
	Gaps        *float64       `json:"gap_share,omitempty"`
	Pairs       *int           `json:"pairs,omitempty"`
	Helices     *int           `json:"helices,omitempty"`
	Mismatches  *float64       `json:"mismatch_share,omitempty"`
	Parts       []PartContents `json:"parts,omitempty"`
}

// PartContents says what one part holds.
type PartContents struct {
	Name      string `json:"name"`
	Gene      string `json:"gene"`
	Model     string `json:"model,omitempty"` // if it shares one
	Ranges    string `json:"ranges"`
	Columns   int    `json:"columns"`
	Pairs     int    `json:"pairs"`
	Sequences int    `json:"sequences"` // that have a base in it
}

// ContentsOfParts takes a structure that may be nil.
func ContentsOfParts(parts rnamodel.Parts, a *msa.Alignment, s rnamodel.Structure) (all []PartContents) {
	genes := parts.Genes()
	for _, part := range parts {
		gene := slices.IndexFunc(genes, func(g rnamodel.Gene) bool { return slices.Contains(g.Parts.Names(), part.Name) })
		c := PartContents{
			Name: part.Name, Gene: genes[gene].Name, Model: part.Model,
			Ranges: strings.Join(columns.Ranges(part.Sites), ", "), Columns: len(part.Sites),
		}
		if s != nil {
			c.Pairs = len(s.Cut(part.Sites).Pairs())
		}
		for _, row := range a.Sequences {
			if slices.ContainsFunc(part.Sites, func(site int) bool { return census.IsRead(row.Bases[site]) }) {
				c.Sequences++
			}
		}
		all = append(all, c)
	}
	return all
}

// IsEmpty reports whether nothing was read.
func (c Contents) IsEmpty() bool { return c.Tips == nil && c.Columns == nil }

// Contents counts what was read.
func (p *Inputs) Contents() (c Contents) {
	if t := p.Tree; t != nil {
		const largest = 1e300 // since JSON has no infinity
		c.Tips = new(len(t.Tips()))
		c.TotalLength = new(min(largest, max(-largest, t.Length()+t.Nodes[0].Length)))
	}
	if s := p.Structure; s != nil {
		c.Columns = new(len(s))
		c.Pairs = new(len(s.Pairs()))
		d := &rnamodel.Data{Structure: s, Rows: census.RowsOf(p.Alignment), Parts: p.Parts}
		if p.Alignment != nil {
			d.StrandBreaks = p.Alignment.StrandBreaks
		}
		c.Helices = new(len(d.Helices(p.options.Params.Stem.JoinInserts)))
	}
	if a := p.Alignment; a != nil {
		gaps := 0
		for _, s := range a.Sequences {
			gaps += bytes.Count(s.Bases, []byte{msa.Gap})
		}
		c.Sequences = new(len(a.Sequences))
		c.Columns = new(a.Columns())
		c.Gaps = new(float64(gaps) / float64(len(a.Sequences)*a.Columns()))
		c.Parts = ContentsOfParts(p.Parts, a, p.Structure)
		if p.Structure != nil {
			c.Mismatches = new(p.mismatchShare(0))
		}
	}
	return c
}

// String gives a line for each input.
func (c Contents) String() string {
	var text strings.Builder
	line := func(format string, args ...any) { text.WriteString(fmt.Sprintf(format, args...) + "\n") }
	if c.Tips != nil {
		line("tree:       %s, total length %.6g", textio.Count(*c.Tips, "tip", "tips"), *c.TotalLength)
	}
	if c.Sequences != nil {
		line("alignment:  %s, %s, %.1f%% gaps",
			textio.Count(*c.Sequences, "sequence", "sequences"), textio.Count(*c.Columns, "column", "columns"), 100**c.Gaps)
	}
	if c.Pairs != nil {
		line("structure:  %s, %s in %s",
			textio.Count(*c.Columns, "column", "columns"),
			textio.Count(*c.Pairs, "pair", "pairs"), textio.Count(*c.Helices, "helix", "helices"))
	}
	if c.Mismatches != nil {
		line("mismatches: %.1f%% of the sequences' pairs", 100**c.Mismatches)
	}
	for _, part := range c.Parts {
		line("part:       %s of gene %s, %s, %s, %s", textio.Printable(part.Name), textio.Printable(part.Gene),
			textio.Count(part.Sequences, "sequence", "sequences"), textio.Count(part.Columns, "column", "columns"),
			textio.Count(part.Pairs, "pair", "pairs"))
	}
	return text.String()
}

// mismatchShare counts among the pairs of two plain bases, with the structure moved by some columns.
func (p *Inputs) mismatchShare(shift int) float64 {
	var pairs []rnamodel.Pair
	for _, pair := range p.Structure.Pairs() {
		if pair.Five+shift >= 0 && pair.Three+shift < len(p.Structure) {
			pairs = append(pairs, rnamodel.Pair{Five: pair.Five + shift, Three: pair.Three + shift})
		}
	}
	mismatched, seen := 0, 0
	for _, s := range p.Alignment.Sequences {
		inRow, seenInRow := screen.Mismatches(s.Bases, pairs)
		mismatched += inRow
		seen += seenInRow
	}
	return float64(mismatched) / float64(max(1, seen))
}

// judgeStructure warns of a structure that the sequences cannot form. Random bases give 62% mismatches,
// and real families under 15%.
func (p *Inputs) judgeStructure() {
	share := p.mismatchShare(0)
	if share < 0.3 {
		return
	}
	hint, best := "Check that the two belong together.", share/2
	for _, shift := range []int{-1, 1, -2, 2, -3, 3} {
		if shifted := p.mismatchShare(shift); shifted < best {
			best = shifted
			hint = fmt.Sprintf("Shifted by %+d in its columns it gives %.0f%%, so check where it starts.", shift, 100*shifted)
		}
	}
	p.log.warn("The structure does not fit the sequences: %.0f%% of their pairs are mismatches. %s", 100*share, hint)
}
