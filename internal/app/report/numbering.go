package report

import (
	"strconv"
	"strings"

	"rnamf/msa"
)

// Numbering gives the columns the positions of one sequence. The zero value adds nothing to any table.
type Numbering struct {
	Name      string   `json:"name"`
	Positions []string `json:"positions"` // by column; empty where the sequence has a gap

	row []byte
}

// NumberBy counts the bases of an aligned sequence from 1.
func NumberBy(name string, row []byte) Numbering {
	n, bases := Numbering{Name: name, Positions: make([]string, len(row)), row: row}, 0
	for site, code := range row {
		if code != msa.Gap {
			bases++
			n.Positions[site] = strconv.Itoa(bases)
		}
	}
	return n
}

// header adds to a table's header a last column for each of those that hold sites: number5 for site5.
func (n Numbering) header(header string) string {
	for name := range strings.FieldsSeq(header) {
		if side, isSite := strings.CutPrefix(name, "site"); isSite && n.Positions != nil {
			header += " number" + side
		}
	}
	return header
}

// end ends a row that holds those sites.
func (n Numbering) end(t *table, sites ...int) {
	for i := 0; i < len(sites) && n.Positions != nil; i++ {
		t.cell(n.Positions[sites[i]])
	}
	t.end()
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
