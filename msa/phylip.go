package msa

import (
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"rnamf/internal/format/pairing"
	"rnamf/internal/format/textio"
)

var phylipHeader = regexp.MustCompile(`^(\d{1,9})\s+(\d{1,9})(\s+[A-Za-z]+)?$`)

// parsePhylip also reads PHASE's format, which adds comments, a structure after the header, and perhaps a class
// for each column at the end.
func parsePhylip(lines []string) (*Alignment, error) {
	lines = slices.DeleteFunc(lines[slices.Index(lines, firstUncommented(lines)):], func(line string) bool { return line == "" })
	header := phylipHeader.FindStringSubmatch(lines[0])
	rows, _ := strconv.Atoi(header[1]) // the pattern admits only numbers
	columns, _ := strconv.Atoi(header[2])
	lines = lines[1:]
	structure := ""
	if kind := strings.ToUpper(strings.TrimSpace(header[3])); slices.Contains([]string{"STRUCT", "MIXED", "RNA", "DNA"}, kind) {
		lines = slices.DeleteFunc(lines, func(line string) bool { return line[0] == '#' })
		for ; len(lines) > 0 && len(structure) < columns && pairing.IsBare(withoutSpaces(lines[0])); lines = lines[1:] {
			structure += withoutSpaces(lines[0])
		}
		for len(lines) > 0 && strings.Trim(lines[len(lines)-1], "0123456789 \t") == "" {
			lines = lines[:len(lines)-1]
		}
	}
	a, err := readPhylipRows(lines, rows, columns)
	if err != nil {
		a, err = readBeforeNotes(lines, rows, columns, err)
	}
	if err == nil {
		a.Structure = structure
	}
	return a, err
}

// readBeforeNotes reads a file that goes on after its rows, as PAML's may. If that fails too, it returns the fault.
func readBeforeNotes(lines []string, rows, columns int, fault error) (*Alignment, error) {
	ends := []int{slices.IndexFunc(lines, func(line string) bool { return strings.HasPrefix(line, "//") })}
	if ends[0] < 0 {
		end := len(lines)
		for end > 0 && !holdsBases(lines[end-1], columns) {
			end--
		}
		ends = []int{end, end + 1, end + rows} // a last short piece may follow, of one row or of each
	}
	for _, end := range ends {
		if end >= len(lines) {
			break
		}
		a, err := readPhylipRows(lines[:end], rows, columns)
		if err == nil && areSound(a.Sequences) {
			a.note("The text after the last row, from %s on, is taken for notes.", textio.Excerpt(lines[end]))
			return a, nil
		}
	}
	return nil, fault
}

// holdsBases reports whether a line has more letters of nucleotides in a row than prose would.
func holdsBases(line string, columns int) bool {
	const longestInProse = 10
	isOther := func(c rune) bool { return c >= 256 || code[c] == 0 }
	isLong := func(run string) bool { return len(run) > min(longestInProse, columns-1) }
	return slices.ContainsFunc(strings.FieldsFunc(withoutSpaces(line), isOther), isLong)
}

// readPhylipRows tries each dialect, since the file does not name its own, and keeps the one that fits the header.
func readPhylipRows(lines []string, rows, columns int) (*Alignment, error) {
	if rows == 0 || rows > len(lines) {
		return nil, fmt.Errorf("the header promises %d sequences, but %d lines follow; correct the header", rows, len(lines))
	}
	fits := func(sequences []Sequence) bool {
		return len(sequences) == rows && !slices.ContainsFunc(sequences, func(s Sequence) bool { return len(s.Bases) != columns })
	}
	var fitting []Sequence
	for _, split := range []func(string) Sequence{relaxedName, strictName} {
		var valid [][]Sequence
		readings := [][]Sequence{interleaved(lines, rows, split), sequential(lines, columns, split)}
		if named := namedBlocks(lines, rows, split); named != nil {
			readings = [][]Sequence{named}
		}
		for _, reading := range readings {
			if fits(reading) {
				fitting = reading
				if areSound(reading) {
					valid = append(valid, reading)
				}
			}
		}
		if len(valid) == 2 && !reflect.DeepEqual(valid[0], valid[1]) {
			return nil, fmt.Errorf("the file reads as both interleaved and sequential PHYLIP; convert it to FASTA")
		}
		if len(valid) > 0 {
			return &Alignment{Sequences: valid[0]}, nil
		}
	}
	if fitting != nil {
		return &Alignment{Sequences: fitting}, nil // normalize names what is wrong with it
	}
	closest := &Alignment{Sequences: interleaved(lines, rows, relaxedName)}
	if err := closest.normalize(false); err != nil {
		return nil, fmt.Errorf("no PHYLIP layout gives the header's %d rows of %d columns; read as interleaved, %w", rows, columns, err)
	}
	return nil, fmt.Errorf("the header promises %d columns, but the rows have %d; correct the header", columns, closest.Columns())
}

// areSound reports whether normalize would accept some rows, and leaves them as they are.
func areSound(rows []Sequence) bool {
	rows = slices.Clone(rows)
	for i := range rows {
		rows[i].Bases = slices.Clone(rows[i].Bases)
	}
	return (&Alignment{Sequences: rows}).normalize(false) == nil
}

func relaxedName(line string) Sequence {
	end := strings.IndexFunc(line+" ", unicode.IsSpace)
	return Sequence{Name: line[:end], Bases: []byte(withoutSpaces(line[end:]))}
}

func strictName(line string) Sequence {
	runes := []rune(line)
	end := min(10, len(runes))
	return Sequence{Name: strings.TrimSpace(string(runes[:end])), Bases: []byte(withoutSpaces(string(runes[end:])))}
}

func interleaved(lines []string, rows int, split func(string) Sequence) []Sequence {
	var sequences []Sequence
	for i, line := range lines {
		if i < rows {
			sequences = append(sequences, split(line))
		} else {
			sequences[i%rows].Bases = append(sequences[i%rows].Bases, withoutSpaces(line)...)
		}
	}
	return sequences
}

// namedBlocks reads blocks that each repeat the names, as PHASE allows. It returns nil if the lines are not such.
func namedBlocks(lines []string, rows int, split func(string) Sequence) (sequences []Sequence) {
	if len(lines) == rows || len(lines)%rows != 0 {
		return nil
	}
	for i, line := range lines {
		switch piece := split(line); {
		case i < rows:
			sequences = append(sequences, piece)
		case piece.Name != sequences[i%rows].Name:
			return nil
		default:
			sequences[i%rows].Bases = append(sequences[i%rows].Bases, piece.Bases...)
		}
	}
	return sequences
}

func sequential(lines []string, columns int, split func(string) Sequence) []Sequence {
	var sequences []Sequence
	for _, line := range lines {
		if last := len(sequences) - 1; last < 0 || len(sequences[last].Bases) >= columns {
			sequences = append(sequences, split(line))
		} else {
			sequences[last].Bases = append(sequences[last].Bases, withoutSpaces(line)...)
		}
	}
	return sequences
}
