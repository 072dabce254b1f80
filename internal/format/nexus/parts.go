package nexus

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// Set is a named list of sites, in which other sets are spelled out.
type Set struct {
	Name, Sites string
	Model       string // as IQ-TREE's CHARPARTITION gives one
	Offset      int    // in the text
}

// Parts returns the sets of the partition that is in force, or else of the last one, or else every CHARSET.
func (d *Document) Parts() []Set {
	if chosen := d.partitions[cmp.Or(d.chosenPartition, d.lastPartition)]; chosen != nil {
		return chosen
	}
	return d.sets
}

// readPartition reads NEXUS's CHARPARTITION name = label: sites, label: sites; or MrBayes's PARTITION name = 2: sites, sites;
func (d *Document) readPartition(s *Scanner, isMrBayes bool) {
	isDefault := s.Take('*')
	name := key(s.Word("(=;"))
	for s.Peek() != 0 && s.Peek() != ';' && !s.Take('=') {
		s.Word("=;")
	}
	var parts []Set
	for s.Peek() != 0 && s.Peek() != ';' {
		offset := s.Pos
		label, words := readSubset(s)
		hasModel := !isMrBayes && label != ""
		if !hasModel {
			label = "part" + strconv.Itoa(len(parts)+1)
		}
		part := Set{Name: label, Offset: offset}
		for _, word := range words {
			part.Sites += d.spelled(word) + " "
		}
		if k := slices.IndexFunc(d.sets, func(set Set) bool { return len(words) == 1 && key(set.Name) == key(words[0]) }); k >= 0 {
			part.Name = d.sets[k].Name
			part.Offset = d.sets[k].Offset
		}
		if hasModel && part.Name != label {
			part.Model = label
		}
		parts = append(parts, part)
	}
	d.partitions[name] = parts
	d.lastPartition = name
	if isDefault {
		d.chosenPartition = name
	}
}

// readSubset reads up to the next comma. It drops the values that IQ-TREE puts in braces after a model or a set.
func readSubset(s *Scanner) (label string, words []string) {
	for s.Peek() != 0 && s.Peek() != ';' && !s.Take(',') {
		switch {
		case s.Take(':'):
			label = strings.Join(words, "")
			words = nil
		case s.Take('{'):
			s.Phrase("};")
			s.Take('}')
		default:
			words = append(words, s.Word(":,;{"))
		}
	}
	return label, words
}

// choosePartition takes an option of MrBayes's SET.
func (d *Document) choosePartition(option, value string) {
	if option == "partition" {
		d.chosenPartition = key(value)
	}
}
