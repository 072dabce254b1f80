package rnamodel

import (
	"fmt"
	"io"
	"strings"

	"rnamf/internal/format/pairing"
	"rnamf/internal/format/textio"
	"rnamf/msa"
)

// ReadStructure returns the first structure in a file of dot-bracket, WUSS, CT, BPSEQ, or the output of ViennaRNA
// or tRNAscan-SE, told apart by content, or the SS_cons of a Stockholm file.
func ReadStructure(r io.Reader) (Structure, error) {
	text, err := textio.Read(r)
	if err != nil {
		return nil, err
	}
	if strings.Contains(text, "#=GC SS_cons") && strings.HasPrefix(strings.TrimSpace(text), "# STOCKHOLM") {
		records, err := msa.Read(strings.NewReader(text))
		if err != nil {
			return nil, err
		}
		return ParseStructure(records[0].Structure)
	}
	records, err := pairing.Records(text, 0)
	if err != nil {
		return nil, err
	}
	return records[0].Partners, records[0].Err
}

// OnRow maps a structure of an ungapped sequence onto the columns of its row in an alignment.
func (s Structure) OnRow(row []byte) (Structure, error) {
	var columns []int
	for i, c := range row {
		if c != msa.Gap {
			columns = append(columns, i)
		}
	}
	if len(columns) != len(s) {
		return nil, fmt.Errorf("the structure has %d sites but the sequence has %d bases", len(s), len(columns))
	}
	mapped := pairing.Open(len(row))
	for i, j := range s {
		if j != Unpaired {
			mapped[columns[i]] = columns[j]
		}
	}
	return mapped, nil
}

// OfRow is the reverse of OnRow. It returns the structure of a row without its gaps, and so without the pairs of
// which it lacks a base. The row must be as long as the structure.
func (s Structure) OfRow(row []byte) Structure {
	positions, bases := pairing.Open(len(row)), 0
	for i, c := range row {
		if c != msa.Gap {
			positions[i] = bases
			bases++
		}
	}
	own := pairing.Open(bases)
	for i, j := range s {
		if j != Unpaired && row[i] != msa.Gap {
			own[positions[i]] = positions[j]
		}
	}
	return own
}
