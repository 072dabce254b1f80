package msa

import (
	"fmt"
	"strings"

	"github.com/biogo/biogo/alphabet"
	"github.com/biogo/biogo/io/seqio"
	"github.com/biogo/biogo/io/seqio/fasta"
	"github.com/biogo/biogo/seq/linear"

	"rnamf/internal/format/textio"
)

func parseFasta(lines []string) (*Alignment, error) {
	// biogo takes "> name" as nameless and can drop a last line that has no line end, so it gets clean text.
	var clean strings.Builder
	for i, line := range lines {
		switch {
		case line == "" || line[0] == ';' || line[0] == '#':
		case line[0] == '>':
			clean.WriteString(">" + strings.TrimSpace(line[1:]) + "\n")
		case clean.Len() == 0:
			return nil, fmt.Errorf("line %d: %s comes before the first header; start each record with >name", i+1, textio.Excerpt(line))
		default:
			clean.WriteString(line + "\n")
		}
	}
	a := &Alignment{}
	scanner := seqio.NewScanner(fasta.NewReader(strings.NewReader(clean.String()), linear.NewSeq("", nil, alphabet.RNAredundant)))
	for scanner.Next() {
		s := scanner.Seq().(*linear.Seq)
		a.Sequences = append(a.Sequences, Sequence{s.ID, strings.TrimSpace(s.Desc), alphabet.LettersToBytes(s.Seq)})
	}
	if err := scanner.Error(); err != nil {
		return nil, err
	}
	if len(a.Sequences) == 0 {
		return nil, errNoSequences
	}
	a.takeStructure()
	a.lengthenSharedNames()
	return a, nil
}

// takeStructure moves a structure out of the rows, where it is a record of its own or the file's last line.
func (a *Alignment) takeStructure() {
	isStructure := func(text string) bool {
		return strings.ContainsAny(text, "(<[{") && !strings.ContainsAny(text, "GUTgut")
	}
	for i, s := range a.Sequences {
		if isStructure(string(s.Bases)) || strings.EqualFold(s.Name, "SS_cons") || strings.EqualFold(s.Name, "structure") && strings.Trim(string(s.Bases), ".") == "" {
			a.Structure = string(s.Bases)
			a.Sequences = append(a.Sequences[:i], a.Sequences[i+1:]...)
			return
		}
	}
	last := &a.Sequences[len(a.Sequences)-1]
	if half := len(last.Bases) / 2; len(last.Bases)%2 == 0 && isStructure(string(last.Bases[half:])) {
		a.Structure, last.Bases = string(last.Bases[half:]), last.Bases[:half]
	}
}

// lengthenSharedNames uses whole headers as names where first words collide, as "Bacillus subtilis" and "Bacillus cereus" do.
func (a *Alignment) lengthenSharedNames() {
	uses := map[string]int{}
	for _, s := range a.Sequences {
		uses[s.Name]++
	}
	for i := range a.Sequences {
		if s := &a.Sequences[i]; uses[s.Name] > 1 && s.Description != "" {
			s.Name, s.Description = s.Name+" "+s.Description, ""
		}
	}
}
