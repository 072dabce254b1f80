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
	t := &Tree{}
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

// annotatedSupport is as FigTree, MrBayes, BEAST, NHX and rnamf write it in a comment.
var annotatedSupport = regexp.MustCompile(`[&,:](?:label|support|bootstrap|posterior|prob|B)="?([0-9.][-0-9./eE+]*)"?[],:]`)

// readInternal reads what follows a closing bracket.
func readInternal(s *nexus.Scanner, n *Node) {
	start := s.Pos
	n.Name = s.Phrase(newickStops + "\n")
	readLength(s, n)
	s.Peek()
	if read := s.Text[min(start, s.Pos):s.Pos]; n.Note == "" && strings.Contains(read, "[&") {
		if match := annotatedSupport.FindStringSubmatch(read); match != nil {
			n.Note = match[1]
		}
	}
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

// Newick returns the tree as one line of Newick, without a line end.
func (t *Tree) Newick() string {
	var b strings.Builder
	t.format(&b, func(node int) string { return nexus.Quote(t.Nodes[node].Name, "_.-/|+") })
	if root := t.Nodes[0]; !root.NoLength && root.Length != 0 {
		b.WriteString(":" + formatLength(root.Length))
	}
	return b.String() + ";"
}

// Nexus returns the tree as a NEXUS file. annotation gives the text of each node's [&...] comment.
func (t *Tree) Nexus(annotation func(node int) string) string {
	quoted := func(node int) string { return nexus.Quote(t.Nodes[node].Name, "_.") }
	tips := t.Tips()
	var b strings.Builder
	b.WriteString("#NEXUS\nBegin Taxa;\n\tDimensions NTax=" + strconv.Itoa(len(tips)) + ";\n\tTaxLabels\n")
	number := make([]string, len(t.Nodes))
	var translation []string
	for rank, tip := range tips {
		number[tip] = strconv.Itoa(rank + 1)
		b.WriteString("\t\t" + quoted(tip) + "\n")
		translation = append(translation, "\t\t"+number[tip]+" "+quoted(tip))
	}
	b.WriteString("\t;\nEnd;\nBegin Trees;\n\tTranslate\n" + strings.Join(translation, ",\n") + "\n\t;\n\tTree rnamf = [&R] ")
	t.format(&b, func(node int) string {
		label := number[node]
		if label == "" {
			label = quoted(node)
		}
		return label + "[&" + annotation(node) + "]"
	})
	// Some readers find an annotation only by the length that follows it, so the root has one too.
	b.WriteString(":" + formatLength(t.Nodes[0].Length) + ";\nEnd;\n")
	return b.String()
}

func formatLength(length float64) string { return strconv.FormatFloat(length, 'g', -1, 64) }

// format ends with the root's label.
func (t *Tree) format(b *strings.Builder, label func(node int) string) {
	written := make([]int, len(t.Nodes))
	for i := 0; i >= 0; {
		n := &t.Nodes[i]
		if k := written[i]; k < len(n.Children) {
			b.WriteByte("(,"[min(k, 1)])
			written[i]++
			i = n.Children[k]
			continue
		}
		if !n.IsTip() {
			b.WriteByte(')')
		}
		b.WriteString(label(i))
		if !n.NoLength && i > 0 {
			b.WriteString(":" + formatLength(n.Length))
		}
		i = n.Parent
	}
}
