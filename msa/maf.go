package msa

import (
	"fmt"
	"slices"
	"strings"

	"rnamf/internal/format/textio"
)

// isMAF knows UCSC's multiple alignment format by its rows, after a first block or a track line.
func isMAF(lines []string) bool {
	first := strings.Fields(firstUncommented(lines))
	if len(first) == 0 || first[0] != "a" && first[0] != "track" {
		return false
	}
	return slices.ContainsFunc(lines, func(line string) bool {
		fields := strings.Fields(line)
		return len(fields) == mafFields && fields[0] == "s"
	})
}

// mafFields are those of a row: s, the source, its start, size, strand and whole size, and the text.
const mafFields = 7

// parseMAF reads a single block. Several are pieces of a genome, which only the user can say how to join.
func parseMAF(lines []string) (*Alignment, error) {
	a, blocks := &Alignment{}, 0
	for i, line := range lines {
		fields := strings.Fields(line)
		switch {
		case line == "":
		case fields[0] == "a" && blocks > 0:
			return nil, fmt.Errorf("line %d: a second block of MAF starts, and rnamf reads only one; "+
				"convert the file to FASTA, as PHAST's msa_view does, or keep one block", i+1)
		case fields[0] == "a":
			blocks++
		case fields[0] == "s" && len(fields) != mafFields:
			return nil, fmt.Errorf("line %d: %s lacks the %d fields of a row of MAF; mend or remove the line",
				i+1, textio.Excerpt(line), mafFields)
		case fields[0] == "s":
			a.Sequences = append(a.Sequences, Sequence{Name: fields[1], Bases: []byte(fields[mafFields-1])})
		}
	}
	return a, nil
}
