package msa

import (
	"fmt"
	"slices"
	"strings"

	"github.com/biogo/biogo/alphabet"
	"github.com/biogo/biogo/io/seqio"
	"github.com/biogo/biogo/io/seqio/fasta"
	"github.com/biogo/biogo/seq/linear"

	"rnamf/internal/format/pairing"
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
			clean.WriteString(withoutEnergy(line) + "\n")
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
	a.takeOwnStructures()
	a.padInserts()
	return a, nil
}

func withoutEnergy(line string) string {
	if (strings.Contains(line, " ") || strings.Contains(line, "\t")) && strings.ContainsAny(line, "()") {
		return pairing.WithoutEnergy(line)
	}
	return line
}

// takeStructure moves a consensus structure out of the rows, where it is a record of its own.
func (a *Alignment) takeStructure() {
	i := slices.IndexFunc(a.Sequences, func(s Sequence) bool {
		isOpen := strings.EqualFold(s.Name, "structure") && strings.Trim(string(s.Bases), ".") == ""
		return isOpen || strings.EqualFold(s.Name, "SS_cons") || pairing.LooksLike(string(s.Bases)) && !hasOwnStructure(s)
	})
	if i >= 0 {
		a.Structure = string(a.Sequences[i].Bases)
		a.Sequences = slices.Delete(a.Sequences, i, i+1)
	}
}

// hasOwnStructure reports whether a row is a sequence and then a structure of the same length.
func hasOwnStructure(s Sequence) bool {
	half := len(s.Bases) / 2
	sequence, structure := string(s.Bases[:half]), string(s.Bases[half:])
	return len(sequence) == len(structure) && pairing.LooksLike(structure) && !strings.ContainsAny(sequence, "()<>[]{}") &&
		strings.ContainsAny(sequence, "ACGUTacgut")
}

// takeOwnStructures splits the rows that end in a structure, as in 4SALE's xfasta. One on the last row alone
// is the consensus.
func (a *Alignment) takeOwnStructures() {
	first := slices.IndexFunc(a.Sequences, hasOwnStructure)
	if first < 0 {
		return
	}
	length := len(a.Sequences[first].Bases)
	for i := range a.Sequences {
		s := &a.Sequences[i]
		if hasOwnStructure(*s) || len(s.Bases) == length && pairing.IsBare(string(s.Bases[length/2:])) {
			half := len(s.Bases) / 2
			a.Structures = extend(a.Structures, s.Name, string(s.Bases[half:]))
			s.Bases = s.Bases[:half]
		}
	}
	if last := a.Sequences[len(a.Sequences)-1]; len(a.Structures) == 1 && first == len(a.Sequences)-1 {
		a.Structure = a.Structures[last.Name]
		a.Structures = nil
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
