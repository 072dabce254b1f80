// Package report holds what its parts share: the record of a run, and the names of its files. The parts write
// tables (files) and pages (page), read a folder back (folder), and lay out text (terminal). None analyses anything.
package report

import (
	"rnamf/internal/findings"
	"rnamf/rnamodel"
)

// FormatVersion is that of a folder of results.
const FormatVersion = 1

// Record is how a result came about. Every summary.json has it.
type Record struct {
	FormatVersion int                        `json:"format_version"`
	Version       string                     `json:"version"`
	Command       Command                    `json:"command"`
	CommandLine   []string                   `json:"command_line"`
	Title         string                     `json:"title,omitempty"` // of the family
	Seed          uint64                     `json:"seed"`
	Inputs        []Source                   `json:"inputs"`
	Alignment     *findings.AlignmentSummary `json:"alignment,omitempty"` // if the run made it
	Parts         findings.Parts             `json:"parts,omitempty"`
	Warnings      []string                   `json:"warnings"`
	Notes         []string                   `json:"notes"`
	Findings      []string                   `json:"findings,omitempty"` // sentences, for `rnamf report`
	Details       []string                   `json:"details,omitempty"`  // likewise
	FileNames     []string                   `json:"files"`
	Checksums     map[string]string          `json:"crc32,omitempty"` // of those files

	Aligned *findings.Alignment `json:"-"`
	Pages   []Link              `json:"-"` // if there are several
	Output  `json:"-"`
}

// Link leads to one of a folder's pages.
type Link struct {
	Name string `json:"name"`
	File string `json:"file"`
}

// SetAligned notes that the run made its own alignment.
func (r *Record) SetAligned(a *findings.Alignment) {
	r.Aligned = a
	r.Alignment = new(findings.SummarizeAlignment(a.Result))
}

// Command is what wrote a folder. It tells a reader which files to expect.
type Command string

// The commands.
const (
	CommandFit          Command = "fit"
	CommandInfer        Command = "infer"
	CommandCompare      Command = "compare"
	CommandAlign        Command = "align"
	CommandFold         Command = "fold"
	CommandTree         Command = "tree"
	CommandCompareTrees Command = "tree --compare"
	CommandSupport      Command = "support"
	CommandSimulate     Command = "simulate"
	CommandNetworkInfer Command = "ctbn infer"
	CommandNetworkFit   Command = "ctbn fit"
)

// HasAncestors reports whether its folder holds an inference on a family.
func (c Command) HasAncestors() bool {
	return c == CommandFit || c == CommandInfer || c == CommandCompare
}

// Source is an input file and its checksum.
type Source struct {
	Role   string `json:"role"`
	Path   string `json:"path"`
	SHA256 string `json:"sha256"`
}

// Helix is one as summary.json has it.
type Helix struct {
	Name      string   `json:"name"`
	ShortName string   `json:"short_name"`
	Pairs     [][2]int `json:"pairs"` // sites count from 1
}

// NewHelices names all of a structure's helices, and lists their pairs.
func NewHelices(helices []rnamodel.Helix) []Helix {
	listed := make([]Helix, len(helices))
	for k, name := range findings.HelixNames(helices) {
		listed[k] = Helix{Name: helices[k].String(), ShortName: name}
		for _, pair := range helices[k] {
			listed[k].Pairs = append(listed[k].Pairs, [2]int{pair.Five + 1, pair.Three + 1})
		}
	}
	return listed
}
