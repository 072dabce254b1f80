package load

import (
	"bytes"
	"fmt"
	"strings"

	"rnamf/internal/format/textio"
	"rnamf/internal/model/census"
	"rnamf/internal/screen"
	"rnamf/msa"
	"rnamf/rnamodel"
)

// Contents says what was read. A field is nil where its input was not given.
type Contents struct {
	Tips        *int     `json:"tips,omitempty"`
	TotalLength *float64 `json:"total_length,omitempty"` // as written, with any root length
	Sequences   *int     `json:"sequences,omitempty"`
	Columns     *int     `json:"columns,omitempty"`
	Gaps        *float64 `json:"gap_share,omitempty"`
	Pairs       *int     `json:"pairs,omitempty"`
	Helices     *int     `json:"helices,omitempty"`
	Mismatches  *float64 `json:"mismatch_share,omitempty"`
}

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
		d := &rnamodel.Data{Structure: s, Rows: census.RowsOf(p.Alignment)}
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
