package tree

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"rnamf/internal/format/nexus"
	"rnamf/internal/format/textio"
)

// Read returns the trees in a Newick, NEXUS or Rfam seed_tree file, told apart by content.
// Every node of a returned tree has its own name. Lengths are as written, negative ones too.
func Read(r io.Reader) ([]*Tree, error) {
	text, err := textio.Read(r)
	if err != nil {
		return nil, err
	}
	var trees []*Tree
	s := &nexus.Scanner{Text: text}
	if nexus.Is(text) {
		trees = readNexus(s)
	} else {
		s.Pos = max(0, len(countLine.FindString(text))-1)
		for s.Peek() != 0 && (len(trees) == 0 || !isNotes(text[s.Pos:])) {
			trees = append(trees, readNewick(s))
			for s.Take(';') {
				continue
			}
		}
	}
	if s.Err != nil {
		return nil, s.Err
	}
	if len(trees) == 0 {
		return nil, errors.New("the file holds no tree; give a Newick file, or NEXUS with a TREES block")
	}
	for i, t := range trees {
		trees[i] = t.tidyRoot()
		if err := trees[i].nameNodes(); err != nil {
			if len(trees) > 1 {
				err = fmt.Errorf("tree %d: %w", i+1, err)
			}
			return nil, err
		}
	}
	return trees, nil
}

// Parse returns the first tree in text.
func Parse(text string) (*Tree, error) {
	trees, err := Read(strings.NewReader(text))
	if err != nil {
		return nil, err
	}
	return trees[0], nil
}

func readNexus(s *nexus.Scanner) []*Tree {
	var trees []*Tree
	translation := map[string]string{}
	nexus.Read(s, func(command string, taxa *nexus.Taxa) {
		switch command {
		case "begin":
			clear(translation)
		case "translate":
			for more := true; more && s.Peek() != ';'; more = s.Take(',') {
				key := s.Word(",;")
				translation[strings.ToLower(key)] = s.Phrase(",;\n")
			}
		case "tree", "utree":
			for s.Peek() != 0 && s.Peek() != ';' && !s.Take('=') {
				s.Word("=;")
			}
			t := readNewick(s)
			for _, tip := range t.Tips() {
				t.Nodes[tip].Name = taxonName(t.Nodes[tip].Name, translation, taxa)
			}
			trees = append(trees, t)
		}
	})
	return trees
}

// taxonName resolves a tip's label, which may be a key of the TRANSLATE table, a name in any case, or a taxon's number.
func taxonName(label string, translation map[string]string, taxa *nexus.Taxa) string {
	if translated, found := translation[strings.ToLower(label)]; found {
		label = translated
	}
	if taxon, found := taxa.Find(label); found {
		return taxa.Names[taxon]
	}
	return label
}

// countLine is the numbers of tips and of trees, which PAML and PHYLIP put before the trees.
var countLine = regexp.MustCompile(`^\s*\d+([ \t]+\d+)?\s*\(`)

// isNotes reports whether what follows a tree is for people, as PAML's files have it: after //, or without a tree's end.
func isNotes(rest string) bool {
	return strings.HasPrefix(rest, "//") || rest[0] != '(' && !treeEnd.MatchString(rest)
}

var treeEnd = regexp.MustCompile(`(?m)\)[^\s()]*\s*;\s*$`)

// tidyRoot takes away brackets that enclose nothing but the whole tree. A lone branch at the root that lacks
// a length gets 0, as programs write an unrooted tree that way.
func (t *Tree) tidyRoot() *Tree {
	top := 0
	for ; len(t.Nodes[top].Children) == 1 && t.Nodes[top].Name == ""; top++ {
		if child := t.Nodes[top+1]; !child.NoLength || child.IsTip() {
			break
		}
	}
	if top > 0 {
		t = t.subtree(top)
	}
	var missing []int
	for i := 1; i < len(t.Nodes); i++ {
		if t.Nodes[i].NoLength {
			missing = append(missing, i)
		}
	}
	if len(missing) == 1 && t.Nodes[missing[0]].Parent == 0 && len(t.Nodes) > 2 {
		t.Nodes[missing[0]].NoLength = false
	}
	return t
}
