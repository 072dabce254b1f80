// Package msa reads multiple alignments of nucleotides: Stockholm, FASTA, PHYLIP, Clustal, NEXUS, MEGA, PHASE and MAF.
package msa

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"rnamf/internal/format/nexus"
	"rnamf/internal/format/textio"
)

// Gap stands for every gap character of the input.
const Gap = '-'

// Sequence is one row of an alignment.
type Sequence struct {
	Name        string
	Description string // the rest of a FASTA header, or Stockholm's OS or DE line
	Bases       []byte // upper-case IUPAC codes with U for T, and Gap
}

// Alignment holds rows of equal length, and what else their file gave.
type Alignment struct {
	Sequences     []Sequence
	Structure     string // consensus structure in WUSS or dot-bracket, if any
	Tree          string // any tree, as text that package tree reads
	ID, Accession string // of a Stockholm record; ID is also the title of a NEXUS block

	Structures map[string]string // of single sequences, by name
	// StrandBreaks are the columns that held & between two strands. They are gaps in the rows.
	StrandBreaks []int
	// CoreColumns, if set, are those that a structure may describe alone: A2M's matches, or all but StrandBreaks.
	CoreColumns []int
	// Confidence, if known, is for each column the probability that a base is rightly there, as in Stockholm's PP_cons.
	Confidence []float64
	Notes      []string // on choices that were made in reading the file
}

func (a *Alignment) note(format string, args ...any) {
	a.Notes = append(a.Notes, fmt.Sprintf(format, args...))
}

// Columns returns the length of the rows.
func (a *Alignment) Columns() int { return len(a.Sequences[0].Bases) }

// IsAligned reports whether the rows are of equal length. Only those of ReadSequences may not be.
func (a *Alignment) IsAligned() bool {
	return !slices.ContainsFunc(a.Sequences, func(s Sequence) bool { return len(s.Bases) != a.Columns() })
}

// Read returns the alignments in a file, whose format is told by content. Stockholm and NEXUS may hold several.
func Read(r io.Reader) ([]*Alignment, error) {
	records, err := ReadSequences(r)
	if err == nil && !records[0].IsAligned() {
		return nil, records[0].unalignedError()
	}
	return records, err
}

// unalignedError gives the sizes, which workflow/Snakefile reads.
func (a *Alignment) unalignedError() error {
	var lengths []int
	for _, s := range a.Sequences {
		lengths = append(lengths, len(s.Bases))
	}
	return fmt.Errorf("the %d sequences are not aligned: they have no gaps, and from %d to %d bases. Align them with `rnamf align`, "+
		"as fit, fold, tree and support do by themselves. If this should be an alignment, check that the file is whole",
		len(lengths), slices.Min(lengths), slices.Max(lengths))
}

// ReadSequences is Read, but also takes FASTA whose sequences differ in length, if none has a gap.
func ReadSequences(r io.Reader) ([]*Alignment, error) {
	text, err := textio.Read(r)
	if err != nil {
		return nil, err
	}
	hasPsi := strings.Contains(text, "Ψ") || strings.Contains(text, "ψ") // far quicker than ContainsAny
	if hasPsi {
		text = toOneByte(text)
	}
	records, isFasta, err := parse(text)
	if err != nil {
		return nil, err
	}
	for i, a := range records {
		if hasPsi {
			a.resolvePseudouridine()
		}
		a.takeStrandBreaks()
		a.resolveDots()
		if err := a.normalize(isFasta); err != nil {
			if len(records) > 1 {
				err = fmt.Errorf("record %d: %w", i+1, err)
			}
			return nil, err
		}
	}
	return records, nil
}

func parse(text string) (records []*Alignment, isFasta bool, err error) {
	lines := strings.Split(text, "\n")
	first := ""
	for i := range lines {
		lines[i] = strings.TrimSpace(lines[i])
		if first == "" {
			first = lines[i]
		}
	}
	var a *Alignment
	switch upper := strings.ToUpper(first); {
	case nexus.Is(text):
		records, err = parseNexus(text)
	case strings.HasPrefix(upper, "#MEGA"):
		a, err = parseMega(text)
	case strings.HasPrefix(upper, "#") && strings.Contains(upper, "STOCKHOLM"):
		records, err = parseStockholm(lines)
	case strings.HasPrefix(first, ">") || strings.ContainsAny(first[:1], ";#") && strings.Contains(text, "\n>"):
		a, err = parseFasta(lines)
		isFasta = true
	case isMAF(lines):
		a, err = parseMAF(lines)
	case phylipHeader.MatchString(firstUncommented(lines)):
		a, err = parsePhylip(lines)
	case strings.Contains(upper, "CLUSTAL") || strings.Contains(upper, "MULTIPLE SEQUENCE ALIGNMENT"):
		a, err = parseClustal(lines)
	default:
		err = fmt.Errorf("the file starts with %s, which is not Stockholm, FASTA, PHYLIP, Clustal, NEXUS, MEGA, PHASE or MAF; "+
			"check that this is the alignment", textio.Excerpt(first))
	}
	if a != nil {
		records = []*Alignment{a}
	}
	return records, isFasta, err
}

func firstUncommented(lines []string) string {
	for _, line := range lines {
		if line != "" && line[0] != '#' {
			return line
		}
	}
	return ""
}

// blocks joins the pieces of an interleaved alignment by name.
type blocks struct {
	Alignment
	rows      map[string]int
	inBlock   map[string]bool
	restarted bool // the last piece began a block that no blank line announced, and no known name has followed
}

// add appends a piece. A name that comes twice in one block starts a row of its own, which normalize refuses.
func (b *blocks) add(name, piece string) {
	if b.rows == nil {
		b.rows, b.inBlock = map[string]int{}, map[string]bool{}
	}
	row, known := b.rows[name]
	if known {
		if b.restarted = row == 0 && len(b.inBlock) > 1; b.restarted {
			b.endBlock()
		}
	}
	if !known || b.inBlock[name] {
		row = len(b.Sequences)
		b.rows[name] = row
		b.Sequences = append(b.Sequences, Sequence{Name: name})
	}
	b.inBlock[name] = true
	b.Sequences[row].Bases = append(b.Sequences[row].Bases, piece...)
}

// alignment returns the rows. A block that no other row took part in was the first name coming twice.
func (b *blocks) alignment() *Alignment {
	if len(b.Sequences) > 1 && b.restarted {
		b.Sequences = append(b.Sequences, Sequence{Name: b.Sequences[0].Name, Bases: b.Sequences[1].Bases})
	}
	return &b.Alignment
}

func (b *blocks) endBlock() {
	if len(b.inBlock) > 0 {
		b.inBlock = map[string]bool{}
	}
}

func withoutSpaces(text string) string { return strings.Join(strings.Fields(text), "") }

var errNoSequences = errors.New("the file holds no sequences")
