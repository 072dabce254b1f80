package nexus

import (
	"slices"
	"strconv"
	"strings"

	"rnamf/internal/format/textio"
)

// readSet reads a CHARSET, or an EXSET. One of those that has a * is in force for its matrix, in place of any before it.
func (d *Document) readSet(s *Scanner, command string) {
	isDefault := s.Take('*')
	s.Peek()
	offset := s.Pos
	name := s.Word("(=;")
	isVector, matrices := false, d.Matrices
	if s.Take('(') {
		for s.Peek() != 0 && s.Peek() != ';' && !s.Take(')') {
			option := strings.ToLower(s.Word("=);"))
			isVector = isVector || option == "vector"
			if s.Take('=') {
				title := key(s.Word(");"))
				matrices = slices.DeleteFunc(slices.Clone(matrices), func(m *Matrix) bool { return key(m.Title) != title })
			}
		}
	}
	s.Take('=')
	list := d.readSites(s)
	if isVector {
		list = listOfVector(list)
	}
	switch {
	case command == "charset":
		d.charsets[key(name)] = list
		d.sets = append(d.sets, Set{Name: name, Sites: list, Offset: offset})
	case isDefault && len(matrices) > 0:
		if unknown := strings.TrimSpace(siteRange.ReplaceAllString(list, "")); unknown != "" {
			s.Fail("the EXSET names %s, which is no CHARSET before it; give its sites by their numbers", textio.Excerpt(unknown))
		}
		matrices[len(matrices)-1].excluded = list
	}
}

// longestList bounds sets that name each other again and again.
const longestList = 1 << 22

// readSites reads a list up to the semicolon, and spells out the sets that it names.
func (d *Document) readSites(s *Scanner) string {
	var list strings.Builder
	for s.Peek() != 0 && s.Peek() != ';' {
		list.WriteString(d.spelled(s.Word(";")) + " ")
		if list.Len() > longestList {
			s.Fail("this set is too long; give its sites as ranges")
		}
	}
	return list.String()
}

// spelled returns the sites of a word that names a set, and any other word as it is.
func (d *Document) spelled(word string) string {
	if sites, isSet := d.charsets[key(word)]; isSet {
		return sites
	}
	if strings.EqualFold(word, "all") {
		return "1-."
	}
	return word
}

// listOfVector takes a 0 or a 1 for each site.
func listOfVector(vector string) string {
	var sites []string
	for site, flag := range strings.ReplaceAll(vector, " ", "") {
		if flag == '1' {
			sites = append(sites, strconv.Itoa(site+1))
		}
	}
	return strings.Join(sites, " ")
}

// exclude empties the columns that ELIMINATE and the EXSET name, so that the others keep their numbers.
func (m *Matrix) exclude() {
	isOut := make([]bool, m.columns)
	for _, site := range sitesIn(m.eliminated+" "+m.excluded, m.columns) {
		isOut[site] = true
	}
	for column := range m.Rows[0] {
		site := column
		if m.Sites != nil {
			site = m.Sites[column]
		}
		if !isOut[site] {
			continue
		}
		m.Excluded++
		for _, row := range m.Rows {
			row[column] = '-'
		}
	}
}
