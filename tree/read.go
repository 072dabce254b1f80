package tree

import (
	"errors"
	"fmt"
	"io"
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
		for s.Peek() != 0 {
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
		if err := t.nameNodes(); err != nil {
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
	s.Commands(func(command string) {
		switch command {
		case "begin":
			clear(translation)
		case "translate":
			for more := true; more && s.Peek() != ';'; more = s.Take(',') {
				key := s.Word(",;")
				translation[key] = s.Phrase(",;\n")
			}
		case "tree", "utree":
			for s.Peek() != 0 && s.Peek() != ';' && !s.Take('=') {
				s.Word("=;")
			}
			t := readNewick(s)
			for _, i := range t.Tips() {
				if name, ok := translation[t.Nodes[i].Name]; ok {
					t.Nodes[i].Name = name
				}
			}
			trees = append(trees, t)
		}
	})
	return trees
}
