package files

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
	"strings"

	"rnamf/internal/format/names"
	"rnamf/internal/format/textio"
	"rnamf/internal/prose"
	"rnamf/msa"
	"rnamf/rnamodel"
)

// stockholm is a file of that format as it is being written.
type stockholm struct {
	words []string // the names, as the file can hold them
	width int
	text  *bufio.Writer // which keeps its first error
}

// newStockholm writes the head of a file. A name that it cannot hold goes on a NAME line, from which package msa
// reads it back, and for people also into the description.
func newStockholm(w io.Writer, description string, sequences []msa.Sequence) *stockholm {
	s := &stockholm{words: stockholmNames(sequences), text: bufio.NewWriterSize(w, 1<<16)}
	s.write("# STOCKHOLM 1.0\n#=GF DE " + description + "\n")
	for i, sequence := range sequences {
		word, remark := s.words[i], sequence.Description
		if word != sequence.Name {
			s.write("#=GS " + word + " NAME " + strconv.Quote(sequence.Name) + "\n")
			remark = strings.TrimSuffix(sequence.Name+" "+remark, " ")
		}
		if remark != "" {
			s.write("#=GS " + word + " DE " + prose.OneLine(remark) + "\n")
		}
		s.width = max(s.width, min(len(word), 60))
	}
	s.write("\n")
	return s
}

// stockholmNames makes each name one word that starts no markup, and keeps them distinct.
func stockholmNames(sequences []msa.Sequence) (words []string) {
	isTaken := map[string]bool{}
	for _, sequence := range sequences {
		isTaken[sequence.Name] = true
	}
	for _, sequence := range sequences {
		word := names.AsWord(sequence.Name)
		if word == "" || word[0] == '#' || strings.HasPrefix(word, "//") {
			word = "_" + word
		}
		for word != sequence.Name && isTaken[word] {
			word += "_"
		}
		isTaken[word] = true
		words = append(words, word)
	}
	return words
}

func (r writer) warnOfRenaming(file string, sequences []msa.Sequence) {
	var changes []string
	for i, word := range stockholmNames(sequences) {
		if word != sequences[i].Name {
			changes = append(changes, textio.Excerpt(sequences[i].Name)+" as "+textio.Excerpt(word))
		}
	}
	if len(changes) > 0 && r.Writes(file) {
		r.Warnings = append(r.Warnings, fmt.Sprintf("Stockholm cannot hold every name, so %s has %s. "+
			"rnamf reads the true names back.", file, textio.FirstFew(changes)))
	}
}

func (s *stockholm) write(text string) { _, _ = s.text.WriteString(text) }

func (s *stockholm) line(label string, value []byte) {
	_, _ = fmt.Fprintf(s.text, "%-*s %s\n", s.width+len("#=GR  PP SS_"), label, value)
}

// asInRfam has < > for nested pairs.
func asInRfam(s rnamodel.Structure) string {
	return strings.NewReplacer("(", "<", ")", ">").Replace(s.WUSS())
}

// end takes an empty structure for none.
func (s *stockholm) end(structure string) error {
	if structure != "" {
		s.line("#=GC SS_cons", []byte(structure))
	}
	s.write("//\n")
	return s.text.Flush()
}
