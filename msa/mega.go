package msa

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"rnamf/internal/format/textio"
)

var (
	megaOption = regexp.MustCompile(`(\w+)\s*=\s*(\S)(\w*)`)
	megaName   = regexp.MustCompile(`^#\s*([^\s{]+?)_?(?:\s*\{[^}]*\}|\s|$)(.*)$`) // a {group} may follow the name
	megaQuoted = regexp.MustCompile(`"[^"]*"`)
)

// megaReader reads the format of MEGA (Kumar, Tamura and Nei), sequential or interleaved.
type megaReader struct {
	Alignment
	rows    map[string]int
	current int // the row that lines of sequence go to, or -1
	symbols [256]byte
}

func parseMega(text string) (*Alignment, error) {
	r := &megaReader{rows: map[string]int{}, current: -1}
	r.symbols['.'] = identical
	lines := strings.Split(withoutComments(strings.TrimSpace(text)), "\n")
	for i := 1; i < len(lines); i++ {
		line := strings.TrimSpace(lines[i])
		var err error
		switch {
		case strings.HasPrefix(line, "!"):
			for ; !strings.Contains(line, ";") && i+1 < len(lines) && !strings.HasPrefix(lines[i+1], "#"); i++ {
				line += " " + lines[i+1]
			}
			err = r.command(line)
		case strings.HasPrefix(line, "#"):
			err = r.startRow(line)
		case r.current >= 0:
			r.add(line)
		}
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", i+1, err)
		}
	}
	r.copyIdentical()
	return &r.Alignment, nil
}

// withoutComments blanks what stands in square brackets, which may nest, and keeps the line ends.
func withoutComments(text string) string {
	depth := 0
	return strings.Map(func(c rune) rune {
		switch {
		case c == '[':
			depth++
		case c == ']' && depth > 0:
			depth--
		case c == '\n' || depth == 0:
			return c
		}
		return ' '
	}, text)
}

func (r *megaReader) command(text string) error {
	if !strings.HasPrefix(strings.ToLower(text), "!format") {
		return nil
	}
	for _, option := range megaOption.FindAllStringSubmatch(text, -1) {
		symbol := option[2][0]
		switch strings.ToLower(option[1]) {
		case "identical", "matchchar":
			r.symbols['.'] = 0
			r.symbols[symbol] = identical
		case "missing":
			r.symbols[symbol] = '?'
		case "indel":
			r.symbols[symbol] = Gap
		case "datatype":
			if kind := strings.ToLower(option[2] + option[3]); kind == "protein" || kind == "distance" {
				return fmt.Errorf("the file holds %s data; rnamf needs RNA or DNA", kind)
			}
		}
	}
	return nil
}

func (r *megaReader) startRow(line string) error {
	match := megaName.FindStringSubmatch(line)
	if match == nil {
		return errors.New(textio.Excerpt(line) + " has no name after its #")
	}
	row, known := r.rows[match[1]]
	if !known {
		row = len(r.Sequences)
		r.rows[match[1]] = row
		r.Sequences = append(r.Sequences, Sequence{Name: match[1]})
	}
	r.current = row
	r.add(match[2])
	return nil
}

func (r *megaReader) add(piece string) {
	row := &r.Sequences[r.current]
	for _, c := range []byte(withoutSpaces(megaQuoted.ReplaceAllString(piece, ""))) {
		if r.symbols[c] != 0 {
			c = r.symbols[c]
		}
		row.Bases = append(row.Bases, c)
	}
}
