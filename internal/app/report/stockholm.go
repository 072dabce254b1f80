package report

import (
	"fmt"
	"strings"
	"unicode"

	"rnamf/msa"
)

// stockholm is a file of that format as it is being written.
type stockholm struct {
	words []string // the names, as the file can hold them
	width int
	text  strings.Builder
}

// newStockholm writes the head of a file. It makes each name one word that starts no markup, and keeps them distinct.
// A name that changed joins its description.
func newStockholm(description string, sequences []msa.Sequence, columns int) *stockholm {
	s, taken := &stockholm{}, map[string]bool{}
	for _, sequence := range sequences {
		taken[sequence.Name] = true
	}
	s.text.Grow((2*len(sequences) + 2) * (columns + 80))
	s.text.WriteString("# STOCKHOLM 1.0\n#=GF DE " + description + "\n")
	for _, sequence := range sequences {
		name, remark := sequence.Name, sequence.Description
		word := strings.Join(strings.FieldsFunc(name, unicode.IsSpace), "_")
		if word == "" || word[0] == '#' || strings.HasPrefix(word, "//") {
			word = "_" + word
		}
		for word != name && taken[word] {
			word += "_"
		}
		if word != name {
			remark = strings.TrimSuffix(name+" "+remark, " ")
		}
		if remark != "" {
			s.text.WriteString("#=GS " + word + " DE " + oneLine(remark) + "\n")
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
