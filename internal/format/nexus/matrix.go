package nexus

import (
	"cmp"
	"slices"
	"strings"

	"rnamf/internal/format/textio"
)

// Matrix is the nucleotides of a DATA or CHARACTERS block, with - for a gap and ? for an unknown base.
type Matrix struct {
	Title string
	Names []string
	Rows  [][]byte
	// Sites lists which of the file's characters the columns are, if some were of another type and were left out.
	Sites []int
	// Excluded counts the columns that the file says to leave out. They are gaps in the rows.
	Excluded int

	format
	taxa, columns        int
	eliminated, excluded string // lists of the file's characters
}

// line is one stretch of a MATRIX: a label and its states.
type line struct {
	label  string
	states []byte
}

func (m *Matrix) read(s *Scanner, taxa *Taxa) {
	m.taxa = cmp.Or(m.taxa, len(taxa.Names))
	if (m.transposed || !m.labels) && len(taxa.Names) == 0 {
		s.Fail("a MATRIX that is transposed or has no labels needs TAXLABELS")
	}
	width := m.columns
	if m.transposed {
		width = m.taxa
	}
	var lines []line
	for s.Peek() != ';' && s.Peek() != 0 {
		lines = append(lines, m.readLine(s, width))
	}
	if s.Peek() == 0 {
		s.Fail("the MATRIX has no closing semicolon; check that the file is whole")
		return
	}
	switch {
	case m.transposed:
		m.Names = taxa.Names
		m.Rows = transpose(joinInTurn(lines, m.columns), len(taxa.Names))
	case !m.labels:
		m.Names = taxa.Names
		m.Rows = joinInTurn(lines, len(taxa.Names))
	default:
		m.joinByName(s, lines, taxa)
	}
	m.check(s)
	if s.Err == nil {
		m.finish()
	}
}

// readLine reads a label and then a whole row, over any line ends, or if interleaved the rest of the line.
func (m *Matrix) readLine(s *Scanner, width int) (l line) {
	if m.labels {
		l.label = s.Word(";")
	}
	toLineEnd := m.interleaved || width == 0
	for toLineEnd || len(l.states) < width {
		if toLineEnd && len(l.states) > 0 && s.atLineEnd() || s.Peek() == ';' || s.Peek() == 0 {
			return l
		}
		l.states = append(l.states, m.readState(s))
	}
	if s.Pos < len(s.Text) && !strings.ContainsRune(spaces+";[", rune(s.Text[s.Pos])) && m.labels {
		s.Fail("the row of %s does not end after %d characters; correct NCHAR or INTERLEAVE, or a row that is too short",
			textio.Excerpt(l.label), width)
	}
	return l
}

func (m *Matrix) readState(s *Scanner) byte {
	c := s.Text[s.Pos]
	if c != '{' && c != '(' {
		s.Pos++
		return m.resolve(c)
	}
	end := strings.IndexAny(s.Text[s.Pos:], ")};")
	if end < 0 || s.Text[s.Pos+end] == ';' {
		s.Fail("this set of states is never closed")
		return '?'
	}
	set := s.Text[s.Pos : s.Pos+end]
	s.Pos += end + 1
	return m.stateSet(set)
}

// joinInTurn deals lines out to some rows.
func joinInTurn(lines []line, count int) [][]byte {
	rows := make([][]byte, min(len(lines), cmp.Or(count, len(lines))))
	for i, l := range lines {
		rows[i%len(rows)] = append(rows[i%len(rows)], l.states...)
	}
	return rows
}

func transpose(columns [][]byte, taxa int) [][]byte {
	rows := make([][]byte, taxa)
	for _, column := range columns {
		for i, state := range column[:min(taxa, len(column))] {
			rows[i] = append(rows[i], state)
		}
	}
	return rows
}

func (m *Matrix) joinByName(s *Scanner, lines []line, taxa *Taxa) {
	declared := len(taxa.Names) > 0
	rowOf := map[int]int{}
	for i, l := range lines {
		taxon, known := taxa.Find(l.label)
		// Where the matrix names the taxa itself, each line of the first round is a new one.
		if !declared && (!m.interleaved || i < m.taxa || m.taxa == 0 && !known) {
			taxon, known = taxa.add(l.label), true
		}
		if !known {
			s.Fail("the MATRIX has a row %s, which is not among the taxa; correct the name, NTAX or NCHAR", textio.Excerpt(l.label))
			return
		}
		row, seen := rowOf[taxon]
		if !seen || !m.interleaved { // a name that comes twice is refused later
			row = len(m.Rows)
			rowOf[taxon] = row
			m.Names = append(m.Names, taxa.Names[taxon])
			m.Rows = append(m.Rows, nil)
		}
		m.Rows[row] = append(m.Rows[row], l.states...)
	}
	if declared && len(m.Rows) < m.taxa && m.taxa == len(taxa.Names) {
		m.taxa = len(m.Rows) // a CHARACTERS block may leave taxa out
	}
}

func (m *Matrix) check(s *Scanner) {
	short := slices.IndexFunc(m.Rows, func(row []byte) bool { return len(row) != cmp.Or(m.columns, len(m.Rows[0])) })
	switch {
	case len(m.Rows) == 0:
		s.Fail("the MATRIX is empty")
	case m.taxa > 0 && len(m.Rows) != m.taxa || len(m.Rows) != len(m.Names):
		s.Fail("the MATRIX has %d rows but NTAX is %d; correct NTAX, NCHAR or INTERLEAVE", len(m.Rows), m.taxa)
	case short >= 0:
		s.Fail("the row of %s has %d characters but NCHAR is %d; correct the row or NCHAR",
			textio.Excerpt(m.Names[short]), len(m.Rows[short]), cmp.Or(m.columns, len(m.Rows[0])))
	}
}

// finish copies matched states, and keeps only the nucleotides of a mixed matrix.
func (m *Matrix) finish() {
	columns := len(m.Rows[0])
	m.columns = columns // also where NCHAR was not given
	for _, row := range m.Rows {
		for site := 0; site < columns && m.match != 0; site++ {
			if row[site] == '.' {
				row[site] = m.Rows[0][site]
			}
		}
	}
	if !strings.HasPrefix(m.datatype, "mixed") {
		return
	}
	if sites := m.nucleotideSites(columns); len(sites) < columns {
		m.Sites = sites
		for i, row := range m.Rows {
			for k, site := range sites {
				row[k] = row[site]
			}
			m.Rows[i] = row[:len(sites)]
		}
	}
}
