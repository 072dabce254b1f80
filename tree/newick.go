package tree

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"rnamf/internal/format/nexus"
	"rnamf/internal/format/textio"
)

// maxNodes bounds both size and nesting; reading and writing do not recurse.
const maxNodes = 1_000_000

const newickStops = "(),:;"

// readNewick reads one tree, up to its semicolon.
func readNewick(s *nexus.Scanner) *Tree {
	t, start := &Tree{}, s.Pos
	if s.Peek() != '(' {
		s.Fail("a Newick tree starts with (, but here is %s; check that this is the tree file", textio.Excerpt(s.Word("")))
	}
	open := -1
	for s.Err == nil {
		if len(t.Nodes) == maxNodes {
			s.Fail("the tree is over the limit of %d nodes; prune it", maxNodes)
		}
		node := t.Add(open, Node{})
		if s.Take('(') {
			open = node
			continue
		}
		if !readRfamLabel(s, &t.Nodes[node]) {
			t.Nodes[node].Name = s.Phrase(newickStops + "\n")
		}
		readLength(s, &t.Nodes[node])
		for open >= 0 && s.Take(')') {
			readInternal(s, &t.Nodes[open])
			open = t.Nodes[open].Parent
		}
		switch c := s.Peek(); {
		case open < 0 && (c == ';' || c == 0):
			t.readSupportList(s.Text[start:s.Pos])
			return t
		case open < 0:
			s.Fail("the tree goes on after its outermost ); balance the brackets, or end it with ;")
		case c == ';' || c == 0:
			s.Fail("the tree ends with a ( still open; add the missing ), or check that the file is whole")
		case !s.Take(','):
			s.Fail("expected , or ) but found %s; put names with punctuation in single quotes", textio.Excerpt(s.Word("")))
		}
	}
	return t
}

// readInternal reads what follows a closing bracket.
func readInternal(s *nexus.Scanner, n *Node) {
	start := s.Pos
	n.Name = s.Phrase(newickStops + "\n")
	readLength(s, n)
	s.Peek()
	n.readSupport(s.Text[min(start, s.Pos):s.Pos])
}

var decimalComma = regexp.MustCompile(`^,\d+([eE][-+]?\d+)?\s*[,);]`)

func readLength(s *nexus.Scanner, n *Node) {
	n.NoLength = !s.Take(':')
	if n.NoLength {
		return
	}
	start := s.Pos
	word := s.Word(newickStops)
	length, err := strconv.ParseFloat(word, 64)
	if err != nil || math.IsNaN(length) || math.IsInf(length, 0) {
		s.Pos = start
		s.Fail("the branch length %s is not a finite number; put names that hold a colon in single quotes", textio.Excerpt(word))
		return
	}
	n.Length = length
	switch rest := s.Text[s.Pos:]; {
	case strings.HasPrefix(rest, ":"):
		s.Fail("this branch has two colons, so its length cannot be told from its support; write the support before the first colon, as )95:0.1")
	case !strings.ContainsAny(word, ".eE") && decimalComma.MatchString(rest[:min(len(rest), 40)]):
		s.Fail("this length seems to have a decimal comma, but commas part the branches; write decimal points")
	}
	// RAxML writes support as a comment after the length.
	if rest, ok := strings.CutPrefix(s.Text[s.Pos:], "["); ok {
		if label, _, _ := strings.Cut(rest, "]"); supportLabel.MatchString(label) {
			n.Note = label
		}
	}
}
