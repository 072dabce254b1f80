package files

import (
	"bufio"
	"fmt"
	"io"
	"strings"
	"unicode"

	"rnamf/internal/prose"
	"rnamf/msa"
)

// stockholm is a file of that format as it is being written.
type stockholm struct {
	words []string // the names, as the file can hold them
	width int
	text  *bufio.Writer // which keeps its first error
}

// newStockholm writes the head of a file. It makes each name one word that starts no markup, and keeps them distinct.
// A name that changed joins its description.
func newStockholm(w io.Writer, description string, sequences []msa.Sequence) *stockholm {
	s, taken := &stockholm{text: bufio.NewWriterSize(w, 1<<16)}, map[string]bool{}
	for _, sequence := range sequences {
		taken[sequence.Name] = true
	}
	s.write("# STOCKHOLM 1.0\n#=GF DE " + description + "\n")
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
			s.write("#=GS " + word + " DE " + prose.OneLine(remark) + "\n")
		}
		taken[word] = true
		s.words = append(s.words, word)
		s.width = max(s.width, min(len(word), 60))
	}
	s.write("\n")
	return s
}

func (s *stockholm) write(text string) { _, _ = s.text.WriteString(text) }

func (s *stockholm) line(label string, value []byte) {
	_, _ = fmt.Fprintf(s.text, "%-*s %s\n", s.width+len("#=GR  PP SS_"), label, value)
}

func (s *stockholm) end(structure string) error {
	s.line("#=GC SS_cons", []byte(structure))
	s.write("//\n")
	return s.text.Flush()
}
