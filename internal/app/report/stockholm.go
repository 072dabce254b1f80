package report

import (
	"fmt"
	"strings"
	"unicode"
)

// stockholm is a file of that format as it is being written.
type stockholm struct {
	words []string // the names, as the file can hold them
	width int
	text  strings.Builder
}

// newStockholm makes each name one word that starts no markup, keeps them distinct, and notes those that changed.
func newStockholm(description string, names []string, columns int) *stockholm {
	s, taken := &stockholm{}, map[string]bool{}
	for _, name := range names {
		taken[name] = true
	}
	s.text.Grow((2*len(names) + 2) * (columns + 80))
	s.text.WriteString("# STOCKHOLM 1.0\n#=GF DE " + description + "\n")
	for _, name := range names {
		word := strings.Join(strings.FieldsFunc(name, unicode.IsSpace), "_")
		if word == "" || word[0] == '#' || strings.HasPrefix(word, "//") {
			word = "_" + word
		}
		for word != name && taken[word] {
			word += "_"
		}
		if word != name {
			s.text.WriteString("#=GS " + word + " DE " + oneLine(name) + "\n")
		}
		taken[word] = true
		s.words = append(s.words, word)
		s.width = max(s.width, min(len(word), 60))
	}
	s.text.WriteString("\n")
	return s
}

func (s *stockholm) line(label, value string) {
	fmt.Fprintf(&s.text, "%-*s %s\n", s.width+len("#=GR  PP SS_"), label, value)
}

func (s *stockholm) end(structure string) string {
	s.line("#=GC SS_cons", structure)
	s.text.WriteString("//\n")
	return s.text.String()
}
