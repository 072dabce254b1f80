package msa

import (
	"errors"
	"strconv"
	"strings"

	"rnamf/internal/format/nexus"
	"rnamf/internal/format/textio"
)

// nexusMatrix is a DATA or CHARACTERS block.
type nexusMatrix struct {
	blocks
	taxa, columns       int
	interleaved         bool
	gap, missing, match string
}

func parseNexus(text string) (*Alignment, error) {
	s := &nexus.Scanner{Text: text}
	var m nexusMatrix
	s.Commands(func(command string) {
		switch {
		case len(m.Sequences) > 0:
		case command == "dimensions" || command == "format":
			m.readOptions(s)
		case command == "matrix":
			m.readRows(s)
		}
	})
	if s.Err != nil {
		return nil, s.Err
	}
	if len(m.Sequences) == 0 {
		return nil, errors.New("the NEXUS file has no MATRIX; check that this is the alignment")
	}
	m.resolveSymbols()
	return &m.Alignment, nil
}

func (m *nexusMatrix) readOptions(s *nexus.Scanner) {
	for s.Peek() != ';' && s.Peek() != 0 {
		key, value := strings.ToLower(s.Word("=;")), ""
		if s.Take('=') {
			value = s.Word(";")
		}
		var err error
		switch key {
		case "ntax":
			m.taxa, err = strconv.Atoi(value)
		case "nchar":
			m.columns, err = strconv.Atoi(value)
		case "interleave":
			m.interleaved = !strings.EqualFold(value, "no")
		case "gap":
			m.gap = value
		case "missing":
			m.missing = value
		case "matchchar":
			m.match = value
		case "transpose", "nolabels":
			s.Fail("the format %s is not supported; convert the file to FASTA", key)
		}
		if err != nil {
			s.Fail("%s is %s; give a whole number", key, textio.Excerpt(value))
		}
	}
}

func (m *nexusMatrix) readRows(s *nexus.Scanner) {
	for s.Peek() != ';' && s.Peek() != 0 {
		name := s.Word(";")
		var row []byte
		for end := s.Pos; s.Peek() != ';' && s.Peek() != 0; end = s.Pos {
			if strings.Contains(s.Text[end:s.Pos], "\n") && len(row) > 0 && (m.interleaved || len(row) >= m.columns) {
				break
			}
			row = append(row, s.Word(";")...)
		}
		m.add(name, string(row))
	}
	switch {
	case s.Peek() == 0:
		s.Fail("the MATRIX has no closing semicolon; check that the file is whole")
	case m.taxa > 0 && len(m.Sequences) != m.taxa:
		s.Fail("the MATRIX has %d rows but NTAX is %d; correct NTAX, NCHAR or INTERLEAVE", len(m.Sequences), m.taxa)
	case m.columns > 0 && len(m.Sequences) > 0 && len(m.Sequences[0].Bases) != m.columns:
		s.Fail("the first row has %d columns but NCHAR is %d; correct NCHAR", len(m.Sequences[0].Bases), m.columns)
	}
}

func (m *nexusMatrix) resolveSymbols() {
	first := m.Sequences[0].Bases
	for _, s := range m.Sequences {
		for i, c := range s.Bases {
			switch symbol := string(rune(c)); {
			case symbol == m.match && i < len(first):
				s.Bases[i] = first[i]
			case symbol == m.gap || symbol == m.missing && code[c] == 0:
				s.Bases[i] = Gap
			}
		}
	}
}
