package msa

import (
	"fmt"
	"strings"

	"rnamf/internal/format/textio"
)

func parseStockholm(lines []string) ([]*Alignment, error) {
	var records []*Alignment
	record := &blocks{}
	for i, line := range lines {
		fields := strings.Fields(line)
		switch {
		case line == "":
			record.endBlock()
		case line == "//":
			records = append(records, record.alignment())
			record = &blocks{}
		case line[0] == '#':
			if len(fields) > 2 {
				record.annotate(fields[0]+" "+fields[1], strings.Join(fields[2:], " "))
			}
		case len(fields) == 1:
			return nil, fmt.Errorf("line %d: %s is not a name followed by a sequence; mend or remove the line", i+1, textio.Excerpt(line))
		default:
			record.add(fields[0], strings.Join(fields[1:], ""))
		}
	}
	if len(record.Sequences) > 0 {
		return nil, fmt.Errorf("line %d: the record has no closing //, so the file may be cut short; if it is whole, add a line //", len(lines))
	}
	if len(records) == 0 {
		return nil, errNoSequences
	}
	return records, nil
}

func (a *Alignment) annotate(tag, value string) {
	switch tag {
	case "#=GC SS_cons":
		a.Structure += value
	case "#=GF NH":
		a.Tree += value
	case "#=GF ID":
		a.ID = value
	case "#=GF AC":
		a.Accession = value
	}
}
