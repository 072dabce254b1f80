package nexus

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// format is the FORMAT command of a block of characters.
type format struct {
	datatype                string
	missing, gap, match     byte
	equate                  [256]byte
	interleaved, transposed bool
	labels                  bool
}

func isNucleotide(datatype string) bool {
	return slices.Contains([]string{"dna", "rna", "nucleotide"}, strings.TrimSpace(datatype))
}

// holdsNucleotides gives a block with no DATATYPE the benefit of the doubt.
func (f *format) holdsNucleotides() bool {
	return f.datatype == "" || isNucleotide(f.datatype) || strings.HasPrefix(f.datatype, "mixed")
}

func (f *format) set(s *Scanner, name, value string) {
	symbol := byte(0)
	if value != "" {
		symbol = value[0]
	}
	isOn := !strings.EqualFold(value, "no")
	switch name {
	case "datatype":
		f.datatype = strings.ToLower(value)
	case "missing":
		f.missing = symbol
	case "gap":
		f.gap = symbol
	case "matchchar":
		f.match = symbol
	case "interleave":
		f.interleaved = isOn
	case "transpose":
		f.transposed = isOn
	case "labels":
		f.labels = isOn
	case "nolabels":
		f.labels = false
	case "equate":
		f.setEquates(s, value)
	}
}

var equation = regexp.MustCompile(`(\S)\s*=\s*([({][^)}]*[)}]|\S)`)

func (f *format) setEquates(s *Scanner, text string) {
	matches := equation.FindAllStringSubmatch(text, -1)
	if matches == nil {
		s.Fail(`EQUATE needs a list such as "X=N Z={AG}"`)
	}
	for _, match := range matches {
		meaning := match[2][0]
		if len(match[2]) > 1 {
			meaning = f.stateSet(match[2])
		}
		f.equate[strings.ToUpper(match[1])[0]] = meaning
		f.equate[strings.ToLower(match[1])[0]] = meaning
	}
}

// iupac lists the code of each set of bases, with bits for A, C, G and U.
const iupac = "?ACMGRSVUWYHKDBN"

// stateSet returns the IUPAC code of a set such as {AG} or (C,T). A set with a gap in it allows its bases.
func (f *format) stateSet(text string) byte {
	set := 0
	for _, c := range []byte(strings.ReplaceAll(strings.ToUpper(text), "T", "U")) {
		if f.equate[c] != 0 {
			c = f.equate[c]
		}
		set |= max(0, strings.IndexByte(iupac, c))
	}
	return iupac[set]
}

// resolve returns the usual symbol for one of the file's own, and . for its MATCHCHAR.
func (f *format) resolve(c byte) byte {
	if f.equate[c] != 0 {
		c = f.equate[c]
	}
	same := func(symbol byte) bool { return strings.EqualFold(string(rune(c)), string(rune(symbol))) }
	switch {
	case same(f.gap):
		return '-'
	case same(f.match):
		return '.'
	case same(f.missing):
		return '?'
	case c == '.' && f.match != 0:
		return '-'
	}
	return c
}

var siteRange = regexp.MustCompile(`(\d+|\.)(?:\s*-\s*(\d+|\.))?(?:\s*\\\s*(\d+))?`)

// sitesIn returns the sites of a list such as 1-40\3 45, counted from 0.
func sitesIn(list string, columns int) (sites []int) {
	number := func(text string, otherwise int) int {
		if text == "." {
			return columns
		}
		if n, err := strconv.Atoi(text); err == nil && n > 0 {
			return min(n, columns+1)
		}
		return otherwise
	}
	for _, match := range siteRange.FindAllStringSubmatch(list, -1) {
		first := number(match[1], columns+1)
		for site := first; site <= min(columns, number(match[2], first)); site += number(match[3], 1) {
			sites = append(sites, site-1)
		}
	}
	return sites
}

// nucleotideSites returns those of MrBayes's mixed(dna:1-40,standard:41-44), in order.
func (f *format) nucleotideSites(columns int) (sites []int) {
	datatype := ""
	for part := range strings.SplitSeq(strings.Trim(strings.TrimPrefix(f.datatype, "mixed"), "() "), ",") {
		if name, list, named := strings.Cut(part, ":"); named {
			datatype, part = name, list
		}
		if isNucleotide(datatype) {
			sites = append(sites, sitesIn(part, columns)...)
		}
	}
	slices.Sort(sites)
	return slices.Compact(sites)
}
