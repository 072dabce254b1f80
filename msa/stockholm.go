package msa

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"rnamf/internal/format/pairing"
	"rnamf/internal/format/textio"
)

// stockholmRecord is a record as it is read.
type stockholmRecord struct {
	blocks
	layers map[string]string // SS_cons_1 and its like

	species, descriptions map[string]string // by name
	trueNames             map[string]string // of the rows that rnamf had to rename
}

func parseStockholm(lines []string) ([]*Alignment, error) {
	var records []*Alignment
	record := &stockholmRecord{}
	for i, line := range lines {
		fields := strings.Fields(line)
		switch {
		case line == "":
			record.endBlock()
		case line == "//" || strings.HasPrefix(line, "//#"): // cat leaves the next header there if a file lacks its last line end
			records = append(records, record.finish())
			record = &stockholmRecord{}
		case line[0] == '#':
			if len(fields) > 2 {
				record.annotate(line, fields)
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

func (r *stockholmRecord) annotate(line string, fields []string) {
	tag, value := fields[0]+" "+fields[1], strings.Join(fields[2:], " ")
	switch {
	case tag == "#=GC SS_cons":
		r.Structure += value
	case tag == "#=GC PP_cons":
		r.Confidence = append(r.Confidence, parseConfidence(value)...)
	case strings.HasPrefix(tag, "#=GC SS_cons"):
		r.layers = extend(r.layers, fields[1], value)
	case fields[0] == "#=GR" && fields[2] == "SS" && len(fields) == 4:
		r.Structures = extend(r.Structures, fields[1], fields[3])
	case fields[0] == "#=GS" && fields[2] == "OS":
		r.species = extend(r.species, fields[1], " "+strings.Join(fields[3:], " "))
	case fields[0] == "#=GS" && fields[2] == "DE":
		r.descriptions = extend(r.descriptions, fields[1], " "+strings.Join(fields[3:], " "))
	case fields[0] == "#=GS" && fields[2] == "NAME":
		_, quoted, _ := strings.Cut(line, ` NAME "`)
		if name, err := strconv.Unquote(`"` + quoted); err == nil {
			r.trueNames = extend(r.trueNames, fields[1], name)
		}
	case tag == "#=GF NH":
		r.Tree += value
	case tag == "#=GF ID":
		r.ID = value
	case tag == "#=GF AC":
		r.Accession = value
	}
}

func extend(texts map[string]string, key, piece string) map[string]string {
	if texts == nil {
		texts = map[string]string{}
	}
	texts[key] += piece
	return texts
}

func (r *stockholmRecord) finish() *Alignment {
	for i, s := range r.Sequences {
		r.Sequences[i].Description = strings.TrimSpace(cmp.Or(r.species[s.Name], r.descriptions[s.Name]))
		if name, isRenamed := r.trueNames[s.Name]; isRenamed {
			restoreName(&r.Sequences[i], name)
		}
		for site, c := range s.Bases {
			switch c {
			case '~': // the missing ends of a fragment
				s.Bases[site] = 'N'
			case '.':
				s.Bases[site] = Gap
			}
		}
	}
	if r.Confidence != nil && (len(r.Sequences) == 0 || len(r.Confidence) != r.Columns()) {
		r.Confidence = nil
		r.note("The line PP_cons is left out, since it is not as long as the rows.")
	}
	r.addLayers()
	return r.alignment()
}

// restoreName also takes the name out of the description, which starts with it.
func restoreName(s *Sequence, name string) {
	s.Name = name
	s.Description = strings.TrimSpace(strings.TrimPrefix(s.Description, strings.Join(strings.Fields(name), " ")))
}

// furtherPairs matches the lines on which R-scape and R2R write pseudoknots. Their other lines hold competing folds,
// or contacts that are no canonical pairs.
var furtherPairs = regexp.MustCompile(`(?i)^SS_cons_(\d+$|pk)`)

// addLayers adds the pairs of those lines to the structure.
func (r *stockholmRecord) addLayers() {
	partners, err := pairing.Parse(r.Structure)
	if err != nil || len(r.layers) == 0 {
		return // whoever uses the structure will meet that error
	}
	var used []string
	byNumber := func(a, b string) int { return cmp.Or(len(a)-len(b), cmp.Compare(a, b)) }
	for _, name := range slices.SortedFunc(maps.Keys(r.layers), byNumber) {
		layer, err := pairing.Parse(r.layers[name])
		if len(partners) == 0 && furtherPairs.MatchString(name) {
			partners = pairing.Open(len(layer))
		}
		switch {
		case !furtherPairs.MatchString(name):
			r.note("The line %s is left out, since it may hold a competing fold. "+
				"Name it SS_cons_1 to add its pairs.", textio.Excerpt(name))
		case err != nil || len(layer) != len(partners):
			r.note("The line %s is left out, since it is not a balanced structure as long as SS_cons.", textio.Excerpt(name))
		case !pairing.AddLayer(partners, layer):
			r.note("The line %s is left out, since it gives a site a second partner.", textio.Excerpt(name))
		default:
			used = append(used, textio.Excerpt(name))
		}
	}
	if len(used) > 0 {
		r.note("The structure is SS_cons with the pairs of %s.", strings.Join(used, ", "))
		r.Structure = pairing.Format(partners)
	}
}
