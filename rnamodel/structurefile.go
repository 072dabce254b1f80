package rnamodel

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"rnamf/internal/format/textio"
	"rnamf/msa"
)

// ReadStructure returns the first structure in a file of dot-bracket, WUSS, RNAalifold output, CT or BPSEQ,
// told apart by content, or the SS_cons of a Stockholm file.
func ReadStructure(r io.Reader) (Structure, error) {
	text, err := textio.Read(r)
	if err != nil {
		return nil, err
	}
	if strings.Contains(text, "#=GC SS_cons") && strings.HasPrefix(strings.TrimSpace(text), "# STOCKHOLM") {
		records, err := msa.Read(strings.NewReader(text))
		if err != nil {
			return nil, err
		}
		return ParseStructure(records[0].Structure)
	}
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		if firstTableRow.MatchString(line) {
			return parseTable(lines, i)
		}
	}
	return parseBrackets(lines)
}

var (
	firstTableRow = regexp.MustCompile(`^\s*1\s+[^\s\d]\s+\d+(\s+\d+\s+\d+\s+-?\d+)?\s*$`)
	energySuffix  = regexp.MustCompile(`\s+[(\[{]\s*[-+]?\d.*$`)
)

// parseBrackets takes the first run of lines that are neither headers nor sequences.
func parseBrackets(lines []string) (Structure, error) {
	var text strings.Builder
	first := 0
	for i, line := range lines {
		line = strings.TrimSpace(strings.TrimPrefix(line, "#=GC SS_cons"))
		body := energySuffix.ReplaceAllString(line, "")
		if isStructureLine(body, text.Len() > 0) {
			if text.Len() == 0 {
				first = i + 1
			}
			text.WriteString(strings.Join(strings.Fields(body), ""))
			if body != line {
				break
			}
		} else if text.Len() > 0 && line != "" {
			break
		}
	}
	if first == 0 {
		return nil, errors.New("the file holds no structure; give dot-bracket, WUSS, RNAalifold output, CT or BPSEQ")
	}
	s, err := ParseStructure(text.String())
	if err != nil {
		return nil, fmt.Errorf("line %d: %w", first, err)
	}
	return s, nil
}

func isStructureLine(line string, continuing bool) bool {
	if line == "" || line[0] == '#' {
		return false
	}
	// A wrapped WUSS line may start with >, but it holds no name.
	if line[0] == '>' && (!continuing || strings.Trim(line, "()<>[]{}AaBbCcDd"+unpaired) != "") {
		return false
	}
	if strings.Trim(line, unpaired) == "" {
		return true
	}
	brackets, letters := 0, 0
	for _, c := range line {
		if strings.ContainsRune("()<>[]{}", c) {
			brackets++
		} else if !strings.ContainsRune(unpaired, c) {
			letters++
		}
	}
	hasWords := strings.ContainsAny(line, " \t") && letters > brackets
	return !hasWords && (brackets > 0 || continuing && !strings.ContainsAny(line, "GUTgut"))
}

// parseTable reads CT (six columns) or BPSEQ (three), from its first row.
func parseTable(lines []string, first int) (Structure, error) {
	width := len(strings.Fields(lines[first]))
	partnerField := 2
	if width == 6 {
		partnerField = 4
	}
	promised := -1 // a CT header gives the length, and another record may follow
	if width == 6 && first > 0 {
		if _, err := fmt.Sscan(lines[first-1], &promised); err != nil {
			promised = -1
		}
	}
	var s Structure
	var lineOf []int
	for i := first; i < len(lines) && len(s) != promised; i++ {
		fields := strings.Fields(lines[i])
		if len(fields) == 0 || fields[0][0] == '#' {
			continue
		}
		if len(fields) != width || fields[0] != strconv.Itoa(len(s)+1) {
			return nil, fmt.Errorf("line %d: expected site %d in %d columns; number the sites from 1 without a break", i+1, len(s)+1, width)
		}
		partner, err := strconv.Atoi(fields[partnerField])
		if err != nil || partner < 0 {
			return nil, fmt.Errorf("line %d: the partner is %s; give a site, or 0 for none", i+1, textio.Excerpt(fields[partnerField]))
		}
		s, lineOf = append(s, partner-1), append(lineOf, i+1)
	}
	if promised >= 0 && (len(s) != promised || promised == 0) {
		return nil, fmt.Errorf("line %d: the header promises %d sites, but %d follow; check that the file is whole", first, promised, len(s))
	}
	var bad textio.Offenders
	for i := range s {
		if !s.mutual(i) {
			bad.Add("line %d: site %d names site %d, which does not name it back", lineOf[i], i+1, s[i]+1)
		}
	}
	if err := bad.Err("pairs are one-sided", "Give both sites of a pair each other's number."); err != nil {
		return nil, err
	}
	return s, nil
}

func (s Structure) mutual(i int) bool {
	j := s[i]
	return j == Unpaired || j >= 0 && j < len(s) && j != i && s[j] == i
}

// OnRow maps a structure of an ungapped sequence onto the columns of its row in an alignment.
func (s Structure) OnRow(row []byte) (Structure, error) {
	var columns []int
	for i, c := range row {
		if c != msa.Gap {
			columns = append(columns, i)
		}
	}
	if len(columns) != len(s) {
		return nil, fmt.Errorf("the structure has %d sites but the sequence has %d bases", len(s), len(columns))
	}
	mapped := allUnpaired(len(row))
	for i, j := range s {
		if j != Unpaired {
			mapped[columns[i]] = columns[j]
		}
	}
	return mapped, nil
}
