// Package nexus reads NEXUS's blocks of taxa and characters, and holds the lexical rules that Newick shares
// with it: comments, quotes and words.
package nexus

import (
	"fmt"
	"strings"

	"rnamf/internal/format/textio"
)

const spaces = " \t\n\v\f"

// Scanner walks a text. After its first error it stands at the end and keeps that error.
type Scanner struct {
	Text string
	Pos  int
	Err  error
}

// Is reports whether text is a NEXUS file.
func Is(text string) bool {
	text = strings.TrimSpace(text)
	return len(text) >= 6 && strings.EqualFold(text[:6], "#NEXUS")
}

// Fail records an error at the current place.
func (s *Scanner) Fail(format string, args ...any) {
	if s.Err == nil {
		s.Err = fmt.Errorf("%s: %s", textio.Place(s.Text, s.Pos), fmt.Sprintf(format, args...))
	}
	s.Pos = len(s.Text)
}

// Peek skips spaces and comments and returns the next byte, or 0 at the end.
func (s *Scanner) Peek() byte {
	for s.Pos < len(s.Text) {
		switch c := s.Text[s.Pos]; {
		case c == '[':
			s.skipComment()
		case strings.IndexByte(spaces, c) >= 0:
			s.Pos++
		default:
			return c
		}
	}
	return 0
}

func (s *Scanner) skipComment() {
	depth := 0
	for i := s.Pos; i < len(s.Text); i++ {
		switch s.Text[i] {
		case '[':
			depth++
		case ']':
			if depth--; depth == 0 {
				s.Pos = i + 1
				return
			}
		}
	}
	s.Fail("this comment is never closed; add a ]")
}

// atLineEnd skips spaces and comments, and reports whether it passed the end of a line outside those.
func (s *Scanner) atLineEnd() bool {
	for s.Pos < len(s.Text) {
		switch c := s.Text[s.Pos]; {
		case c == '\n':
			return true
		case c == '[':
			s.skipComment()
		case strings.IndexByte(spaces, c) >= 0:
			s.Pos++
		default:
			return false
		}
	}
	return true
}

// Take consumes c if it comes next.
func (s *Scanner) Take(c byte) bool {
	if s.Peek() != c {
		return false
	}
	s.Pos++
	return true
}

// Word reads a quoted text, or a run of bytes up to a space, a comment or one of stops.
func (s *Scanner) Word(stops string) string { return s.Phrase(stops + spaces) }

// Phrase is Word with inner spaces allowed.
func (s *Scanner) Phrase(stops string) string {
	if c := s.Peek(); c == '\'' || c == '"' {
		return s.quoted(c)
	}
	start := s.Pos
	for s.Pos < len(s.Text) && s.Text[s.Pos] != '[' && strings.IndexByte(stops, s.Text[s.Pos]) < 0 {
		s.Pos++
	}
	return strings.TrimRight(s.Text[start:s.Pos], spaces)
}

func (s *Scanner) quoted(quote byte) string {
	var word []byte
	for i := s.Pos + 1; i < len(s.Text); i++ {
		if s.Text[i] == quote {
			if i++; i == len(s.Text) || s.Text[i] != quote {
				s.Pos = i
				return string(word)
			}
		}
		word = append(word, s.Text[i])
	}
	s.Fail("this quote is never closed; add a %c", quote)
	return ""
}

// Commands calls visit with each command's name in lower case, and then skips what visit left of the command.
// visit must leave the closing semicolon unread.
func (s *Scanner) Commands(visit func(name string)) {
	s.Word(";") // #NEXUS
	for s.Peek() != 0 {
		visit(strings.ToLower(s.Word(";")))
		for s.Peek() != 0 && !s.Take(';') {
			s.Word(";")
		}
	}
}

// Quote returns name as one token: bare if it holds only letters, digits and bytes of plain, else in single quotes.
func Quote(name, plain string) string {
	special := func(r rune) bool {
		return (r < 'a' || r > 'z') && (r < 'A' || r > 'Z') && (r < '0' || r > '9') && !strings.ContainsRune(plain, r)
	}
	if !strings.ContainsFunc(name, special) {
		return name
	}
	return "'" + strings.ReplaceAll(name, "'", "''") + "'"
}
