package tree

import (
	"regexp"
	"strings"

	"rnamf/internal/format/nexus"
)

// A tip of an Rfam seed_tree is score_accession/range_species[taxon].copy, unquoted, and the species may hold any
// punctuation. Rfam cuts what comes before .copy to about 80 characters, which often leaves the [ unclosed.
var (
	rfamStart   = regexp.MustCompile(`^[-0-9.]*_([\w.]+/\d+-\d+)_`)
	rfamNextTip = regexp.MustCompile(`,\(*[-0-9.]*_[\w.]+/\d+-\d+_|\n`)
	rfamWhole   = regexp.MustCompile(`^(.*?)\[\d+\]\.\d+`)
	rfamCut     = regexp.MustCompile(`^((.*?)(\[\d*\]?)?\.\d+)(?::[-+0-9.eE]+[,)]|:[-+0-9.eE]+$)`)
)

const (
	longestRfamLabel = 200
	// shortestCutLabel tells a label that lost all of its [taxon] from a user's name of the same shape.
	shortestCutLabel = 70
)

// readRfamLabel reads a tip of an Rfam seed_tree, and names it as Rfam's alignments do.
func readRfamLabel(s *nexus.Scanner, n *Node) bool {
	if c := s.Peek(); c != '_' && c != '-' && (c < '0' || c > '9') {
		return false
	}
	text := s.Text[s.Pos:min(s.Pos+longestRfamLabel, len(s.Text))]
	start := rfamStart.FindStringSubmatch(text)
	if start == nil {
		return false
	}
	rest := text[len(start[0]):]
	if next := rfamNextTip.FindStringIndex(rest); next != nil {
		rest = rest[:next[0]]
	}
	var species, label string
	if whole := rfamWhole.FindStringSubmatch(rest); whole != nil {
		label, species = whole[0], whole[1]
	} else if cut := rfamCut.FindStringSubmatch(rest); cut != nil && (cut[3] != "" || len(start[0]+cut[1]) >= shortestCutLabel) {
		label, species = cut[1], cut[2]
	} else {
		return false
	}
	s.Pos += len(start[0]) + len(label)
	n.Name = start[1]
	n.Note = strings.ReplaceAll(species, "_", " ")
	return true
}
