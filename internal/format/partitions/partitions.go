// Package partitions reads the parts of an alignment as RAxML and NEXUS give them.
package partitions

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"rnamf/internal/format/columns"
	"rnamf/internal/format/nexus"
	"rnamf/internal/format/textio"
)

// Set is a part as its file has it.
type Set struct {
	Name       string
	Sites      []int  // ascending
	IsPosition bool   // it takes every third column, as a codon position does
	Model      string // that the file names; it may be empty
}

var firstCharset = regexp.MustCompile(`(?im)^\s*(begin\s+\w+\s*;|charset\s+[^\s,]+\s*=)`)

// Read takes the number of columns that the alignment has.
func Read(text string, width int) (sets []Set, err error) {
	var lists []nexus.Set
	switch {
	case nexus.Is(text):
		lists, err = ofNexus(text)
	case firstCharset.MatchString(text):
		lists, err = ofNexus("#NEXUS " + text)
	default:
		lists, err = ofRAxML(text)
	}
	if err != nil {
		return nil, err
	}
	var faults []error
	for _, list := range lists {
		sites, isPosition, err := columns.Parse(list.Sites, width)
		if err != nil && strings.Contains(list.Sites, ":") {
			err = errors.New("it names a file of its own; put the genes' files in one folder, and give that as the partitions")
		}
		if err != nil {
			faults = append(faults, fmt.Errorf("%s, part %s: %w", textio.Place(text, list.Offset), textio.Excerpt(list.Name), err))
		}
		sets = append(sets, Set{list.Name, sites, isPosition, list.Model})
	}
	return sets, errors.Join(faults...)
}

func ofNexus(text string) ([]nexus.Set, error) {
	s := &nexus.Scanner{Text: text}
	sets := nexus.Read(s, func(string, *nexus.Taxa) {}).Parts()
	if s.Err == nil && len(sets) == 0 {
		return nil, errors.New("the NEXUS file has no CHARSET; add a SETS block with a line such as charset 16S = 1-1500;")
	}
	return sets, s.Err
}

const example = `DNA, 16S = 1-1500`

func ofRAxML(text string) (sets []nexus.Set, err error) {
	offset := 0
	for whole := range strings.Lines(text) {
		line, _, _ := strings.Cut(whole, "#")
		head, list, isPart := strings.Cut(line, "=")
		comma := strings.LastIndex(head, ",") // a model may hold some too
		set := nexus.Set{
			Name: strings.TrimSpace(head[comma+1:]), Model: strings.TrimSpace(head[:max(0, comma)]),
			Sites: strings.TrimSuffix(strings.TrimSpace(list), ";"), Offset: offset,
		}
		switch {
		case isPart && set.Name != "":
			sets = append(sets, set)
		case strings.TrimSpace(line) != "":
			return nil, fmt.Errorf("%s: %s is no part; write one as %s", textio.Place(text, offset),
				textio.Excerpt(strings.TrimSpace(line)), example)
		}
		offset += len(whole)
	}
	if sets == nil {
		return nil, errors.New("the file holds no parts; write each on a line, as " + example)
	}
	return sets, nil
}
