package pairing

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"rnamf/internal/format/textio"
)

// Record is one structure of a file.
type Record struct {
	Title    string // the header of its record, if it has one
	Partners []int
	Err      error // why it cannot be read
}

// Names reports whether the record's title is a sequence's name, or has that as a word.
func (r Record) Names(name string) bool {
	return r.Title == name || slices.Contains(strings.Fields(r.Title), name)
}

// Records returns the structures in a file of dot-bracket, WUSS, CT, BPSEQ, or the output of ViennaRNA or tRNAscan-SE.
// sites, if positive, is the length expected, which tells a wrapped structure from several short ones.
func Records(text string, sites int) ([]Record, error) {
	lines := strings.Split(text, "\n")
	for i := range lines {
		lines[i] = strings.TrimSpace(lines[i])
	}
	var records []Record
	switch {
	case slices.ContainsFunc(lines, firstTableRow.MatchString):
		records = tableRecords(lines)
	case slices.ContainsFunc(lines, func(line string) bool { return strings.HasPrefix(line, "Str:") }):
		records = tRNAscanRecords(lines)
	default:
		records = bracketRecords(lines, sites)
	}
	if len(records) == 0 {
		return nil, errors.New("the file holds no structure; give dot-bracket, WUSS, RNAalifold output, CT or BPSEQ")
	}
	return records, nil
}

func newRecord(title, text string, line int) Record {
	partners, err := Parse(text)
	if err != nil {
		err = fmt.Errorf("line %d: %w", line, err)
	}
	return Record{title, partners, err}
}

func tRNAscanRecords(lines []string) (records []Record) {
	title := ""
	for i, line := range lines {
		if text, isStructure := strings.CutPrefix(line, "Str:"); isStructure {
			records = append(records, newRecord(title, strings.TrimSpace(text), i+1))
		} else if strings.Contains(line, "Length:") {
			title = strings.Fields(line)[0]
		}
	}
	return records
}

var (
	firstTableRow = regexp.MustCompile(`^1\s+[^\s\d]\s+\d+(\s+\d+\s+\d+\s+-?\d+(\s.*)?)?$`)
	energySuffix  = regexp.MustCompile(`\s+([(\[{]\s*[-+]?\d|[-+]?\d+\.\d).*$`)
	sequenceLine  = regexp.MustCompile(`^[A-Za-z_.~?&Ψψ-]+$`)
)

// WithoutEnergy removes what ViennaRNA prints after a structure.
func WithoutEnergy(line string) string { return energySuffix.ReplaceAllString(line, "") }

// bracketReader gathers runs of structure lines.
type bracketReader struct {
	records  []Record
	title    string
	sequence int // the length of the record's own sequence, if it has one
	expected int
	run      []string
	numbers  []int // of the lines of run
}

func bracketRecords(lines []string, sites int) []Record {
	r := &bracketReader{expected: sites}
	for i, line := range lines {
		line = strings.TrimSpace(strings.TrimPrefix(line, "#=GC SS_cons"))
		body := WithoutEnergy(line)
		switch {
		case line == "":
		case isStructureLine(body, len(r.run) > 0):
			r.run = append(r.run, strings.Join(strings.Fields(body), ""))
			r.numbers = append(r.numbers, i+1)
			if body != line {
				r.endRun()
			}
		case line[0] == '>':
			r.endRun()
			r.title = strings.TrimSpace(line[1:])
			r.sequence = 0
		default:
			r.readOther(body)
		}
	}
	r.endRun()
	return r.records
}

func (r *bracketReader) readOther(line string) {
	if len(r.run) > 0 {
		r.endRun()
		r.sequence = 0
	}
	if sequenceLine.MatchString(line) {
		r.sequence += utf8.RuneCountInString(line)
	}
}

// endRun cuts a run of lines into structures: where each reaches a known length, or else line by line unless
// the lines look like one that is wrapped.
func (r *bracketReader) endRun() {
	for len(r.run) > 0 {
		count := linesOfLength(r.run, r.sequence)
		if count == 0 {
			count = linesOfLength(r.run, r.expected)
		}
		if count == 0 {
			count = linesOfOne(r.run)
		}
		r.records = append(r.records, newRecord(r.title, strings.Join(r.run[:count], ""), r.numbers[0]))
		r.run = r.run[count:]
		r.numbers = r.numbers[count:]
	}
}

// linesOfLength returns how many lines make up a length exactly, or 0.
func linesOfLength(lines []string, length int) int {
	for i, line := range lines {
		if length -= len(line); length <= 0 {
			if length < 0 {
				break
			}
			return i + 1
		}
	}
	return 0
}

func linesOfOne(lines []string) int {
	last := len(lines) - 1
	wrapped := len(lines[last]) < len(lines[0]) &&
		!slices.ContainsFunc(lines[:last], func(line string) bool { return len(line) != len(lines[0]) })
	if _, err := Parse(lines[0]); err == nil && !wrapped && strings.ContainsAny(lines[0], brackets) {
		return 1
	}
	return len(lines)
}

func isStructureLine(line string, continuing bool) bool {
	if line == "" || line[0] == '#' {
		return false
	}
	// A wrapped WUSS line may start with >, and so may tRNAscan-SE's, but they hold no name.
	if line[0] == '>' {
		return continuing && strings.Trim(line, brackets+"AaBbCcDd"+unpaired) == "" && !isName(line[1:]) ||
			IsBare(line) && strings.Contains(line, "<")
	}
	if strings.Trim(line, unpaired) == "" {
		return true
	}
	marks, letters := 0, 0
	for _, c := range line {
		if strings.ContainsRune(brackets, c) {
			marks++
		} else if !strings.ContainsRune(unpaired, c) {
			letters++
		}
	}
	hasWords := strings.ContainsAny(line, " \t") && letters > marks
	return !hasWords && (marks > 0 || continuing && !strings.ContainsAny(line, "GUTgut"))
}

// isName tells a short header such as >b from the end of a wrapped structure.
func isName(text string) bool { return text != "" && !strings.ContainsAny(text, brackets+unpaired) }

// tableRecords reads CT (six columns or more) or BPSEQ (three).
func tableRecords(lines []string) (records []Record) {
	for i, line := range lines {
		if !firstTableRow.MatchString(line) {
			continue
		}
		header := ""
		for above := i - 1; above >= 0 && header == ""; above-- {
			header = lines[above]
		}
		partners, err := parseTable(lines, i, header)
		records = append(records, Record{strings.TrimLeft(header, ">#"), partners, err})
	}
	return records
}

func parseTable(lines []string, first int, header string) ([]int, error) {
	const bpseqColumns, ctColumns = 3, 6
	width, partnerField := bpseqColumns, 2
	promised := -1 // a CT header gives the length, and another record may follow
	if len(strings.Fields(lines[first])) >= ctColumns {
		width, partnerField = ctColumns, 4
		if _, err := fmt.Sscan(header, &promised); err != nil {
			promised = -1
		}
	}
	var partners, lineOf []int
	for i := first; i < len(lines) && len(partners) != promised; i++ {
		fields := strings.Fields(lines[i])
		if len(fields) == 0 || fields[0][0] == '#' {
			continue
		}
		if i > first && startsRecord(lines[i:]) {
			break
		}
		if len(fields) < width || fields[0] != strconv.Itoa(len(partners)+1) {
			return nil, fmt.Errorf("line %d: expected site %d in %d columns; number the sites from 1 without a break",
				i+1, len(partners)+1, width)
		}
		partner, err := strconv.Atoi(fields[partnerField])
		if err != nil || partner < 0 {
			return nil, fmt.Errorf("line %d: the partner is %s; give a site, or 0 for none", i+1, textio.Excerpt(fields[partnerField]))
		}
		partners = append(partners, partner-1)
		lineOf = append(lineOf, i+1)
	}
	if promised >= 0 && (len(partners) != promised || promised == 0) {
		return nil, fmt.Errorf("line %d: the header promises %d sites, but %d follow; check that the file is whole",
			first, promised, len(partners))
	}
	var bad textio.Offenders
	for i := range partners {
		if !Mutual(partners, i) {
			bad.Add("line %d: site %d names site %d, which does not name it back", lineOf[i], i+1, partners[i]+1)
		}
	}
	if err := bad.Err("pairs are one-sided", "Give both sites of a pair each other's number."); err != nil {
		return nil, err
	}
	return partners, nil
}

// startsRecord reports whether a first row comes next, after any lines of words.
func startsRecord(lines []string) bool {
	for _, line := range lines {
		if line != "" && line[0] >= '0' && line[0] <= '9' {
			return line[0] == '1' && firstTableRow.MatchString(line)
		}
	}
	return false
}
