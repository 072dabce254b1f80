package msa

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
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
	symbols [256]byte
}

func parseMega(text string) (*Alignment, error) {
	r := &megaReader{}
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
		case len(r.Sequences) > 0:
			r.add(line)
		}
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", i+1, err)
		}
	}
	r.joinBlocks()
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
	r.Sequences = append(r.Sequences, Sequence{Name: match[1]})
	r.add(match[2])
	return nil
}

func (r *megaReader) add(piece string) {
	row := &r.Sequences[len(r.Sequences)-1]
	for _, c := range []byte(withoutSpaces(megaQuoted.ReplaceAllString(piece, ""))) {
		if r.symbols[c] != 0 {
			c = r.symbols[c]
		}
		row.Bases = append(row.Bases, c)
	}
}

// joinBlocks joins the pieces of an interleaved file, which has every name equally often. In any other file a name
// that comes again is that of another sequence.
func (r *megaReader) joinBlocks() {
	var joined []Sequence
	rowOf, pieces := map[string]int{}, map[string]int{}
	for _, piece := range r.Sequences {
		if pieces[piece.Name]++; pieces[piece.Name] == 1 {
			rowOf[piece.Name] = len(joined)
			joined = append(joined, Sequence{Name: piece.Name})
		}
		row := &joined[rowOf[piece.Name]]
		row.Bases = append(row.Bases, piece.Bases...)
	}
	isUneven := func(s Sequence) bool { return pieces[s.Name] != pieces[joined[0].Name] }
	if len(joined) > 1 && !slices.ContainsFunc(joined, isUneven) {
		r.Sequences = joined
	}
}
