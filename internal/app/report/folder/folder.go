// Package folder reads a folder of results back, from this release or any before it.
package folder

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"rnamf/internal/app/outdir"
	"rnamf/internal/app/report"
	"rnamf/internal/findings"
)

// Folder is results as a command wrote them, perhaps with files left out. It collects what goes wrong in reading.
type Folder struct {
	fs.FS
	Summary
	Lacking []string // the files that were asked for in vain
	Notes   []string // what the names in a question were taken for
	err     error
}

// Summary is what a reader needs of summary.json.
type Summary struct {
	Command         report.Command            `json:"command"`
	Files           []string                  `json:"files"`
	Title           string                    `json:"title"`
	Structure       string                    `json:"structure"`
	StrandBreaks    []int                     `json:"strand_breaks"`    // columns, from 1
	DoubtfulColumns []int                     `json:"doubtful_columns"` // from 1
	Warnings        []string                  `json:"warnings"`
	Findings        []string                  `json:"findings"`
	Details         []string                  `json:"details"`
	Helices         []report.Helix            `json:"helices"`
	Alignment       findings.AlignmentSummary `json:"alignment"`
	Parts           findings.Parts            `json:"parts"`
	Splits          findings.SplitCounts      `json:"splits"`           // by tree
	Estimated       *findings.SplitCounts     `json:"estimated_splits"` // by fit, for a tree of its own
}

// Open reads the summary of a folder that has something to show.
func Open(dir fs.FS) (*Folder, error) {
	f := &Folder{FS: dir}
	data, err := fs.ReadFile(dir, outdir.Summary)
	if err == nil {
		err = json.Unmarshal(data, &f.Summary)
	}
	if err == nil && f.Command == "" {
		err = f.completeOldSummary(data)
	}
	others := []report.Command{
		report.CommandAlign, report.CommandSupport, report.CommandFold, report.CommandTree, report.CommandCompareTrees,
	}
	if err != nil || !f.Command.HasAncestors() && !slices.Contains(others, f.Command) {
		return nil, errors.New("this is not a folder of results that can be shown; give the -o folder of infer, fit or compare, " +
			"or for `rnamf report` and `rnamf draw` also that of align, support, fold or tree")
	}
	return f, nil
}

// Fail notes an error, which Fault will return.
func (f *Folder) Fail(err error) { f.err = errors.Join(f.err, err) }

// IsSound reports whether nothing has gone wrong so far.
func (f *Folder) IsSound() bool { return f.err == nil }

// Fault returns what went wrong in reading, or else an error if too much was lacking.
func (f *Folder) Fault(hasEnough bool) error {
	if f.err != nil || hasEnough {
		return f.err
	}
	return fmt.Errorf("the folder lacks %s, so there is nothing to show; run again without leaving those out", strings.Join(f.Lacking, ", "))
}

// note reports whether a file was read. One that is not there is no error.
func (f *Folder) note(name string, err error) bool {
	if !errors.Is(err, fs.ErrNotExist) {
		f.Fail(err)
	} else if !slices.Contains(f.Lacking, name) {
		f.Lacking = append(f.Lacking, name)
	}
	return err == nil
}

// damaged notes that a file does not agree with the others.
func (f *Folder) damaged(name, fault string) {
	f.Fail(fmt.Errorf("%s: %s; the file is damaged or from another run, so run the command again", name, fault))
}
