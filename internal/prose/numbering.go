package prose

import (
	"strconv"

	"rnamf/internal/format/columns"
	"rnamf/msa"
	"rnamf/rnamodel"
)

// Numbering gives the columns the positions of one sequence. The zero value adds nothing to any table.
type Numbering struct {
	Name      string   `json:"name"`
	Positions []string `json:"positions"` // by column; empty where the sequence has a gap

	Row []byte `json:"-"`
}

// NumberBy counts the bases of an aligned sequence from 1.
func NumberBy(name string, row []byte) Numbering {
	n := Numbering{Name: name, Positions: make([]string, len(row)), Row: row}
	bases := 0
	for site, code := range row {
		if code != msa.Gap {
			bases++
			n.Positions[site] = strconv.Itoa(bases)
		}
	}
	return n
}

// pairName is as on the page: "12–40", and then the positions in brackets.
func (n Numbering) pairName(five, three int) string {
	name := strconv.Itoa(five+1) + "–" + strconv.Itoa(three+1)
	if n.Positions == nil {
		return name
	}
	position := func(site int) string {
		if n.Positions[site] == "" {
			return "gap"
		}
		return n.Positions[site]
	}
	return name + " [" + position(five) + "–" + position(three) + "]"
}

// NumberingOf counts each gene from 1. It returns the zero value if there is no sequence.
func NumberingOf(s *msa.Sequence, parts rnamodel.Parts) Numbering {
	if s == nil {
		return Numbering{}
	}
	n := NumberBy(s.Name, s.Bases)
	for _, gene := range parts.Genes() {
		for k, position := range NumberBy(s.Name, columns.Of(s.Bases, gene.Sites)).Positions {
			n.Positions[gene.Sites[k]] = position
		}
	}
	return n
}
