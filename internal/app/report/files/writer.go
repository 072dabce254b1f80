// Package files writes the tables, sequences, trees and summary of each command.
package files

import (
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"rnamf/branching"
	"rnamf/internal/app/outdir"
	"rnamf/internal/app/report"
	"rnamf/internal/format/textio"
	"rnamf/internal/prose"
	"rnamf/tree"
)

// writer is what the files of every command share.
type writer struct {
	*report.Record
	numbering prose.Numbering
	places    map[int]place // by site; nil unless there are parts
}

// place is where a site lies in its part.
type place struct{ part, position string }

func newWriter(record *report.Record, numbering prose.Numbering) writer {
	w := writer{Record: record, numbering: numbering}
	for _, part := range record.Parts {
		if w.places == nil {
			w.places = map[int]place{}
		}
		name := w.Quote(part.Name)
		for k, site := range part.Sites {
			w.places[site] = place{name, strconv.Itoa(k + 1)}
		}
	}
	return w
}

// withSummary adds any alignment that the job made, any parts, and summary.json. content is called once the record is complete.
func withSummary[T any](files []outdir.File, record *report.Record, content func() T) outdir.Results {
	w := writer{Record: record}
	files = chosen(record.Output, slices.Concat(files, w.alignmentFiles(), w.partsFiles()))
	record.FormatVersion = report.FormatVersion
	record.Warnings = append([]string{}, record.Warnings...)
	record.Notes = append([]string{}, record.Notes...)
	record.FileNames = []string{}
	for _, f := range files {
		record.FileNames = append(record.FileNames, f.Name)
	}
	slices.Sort(record.FileNames)
	return outdir.Results{Files: files, Summary: func(w io.Writer, checksums map[string]string) error {
		record.Checksums = checksums
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(content())
	}}
}

// chosen returns the files that are wanted, compressed if that was asked.
func chosen(o report.Output, files []outdir.File) []outdir.File {
	files = slices.DeleteFunc(files, func(f outdir.File) bool { return !o.Writes(f.Name) })
	for i, f := range files {
		if o.Gzip && (strings.HasSuffix(f.Name, ".tsv") || strings.HasSuffix(f.Name, ".state")) {
			files[i] = gzipped(f)
		}
	}
	return files
}

func gzipped(f outdir.File) outdir.File {
	return outdir.File{Name: f.Name + ".gz", Write: func(w io.Writer) error {
		packer, err := gzip.NewWriterLevel(w, gzip.BestSpeed)
		if err != nil {
			return err
		}
		return errors.Join(f.Write(packer), packer.Close())
	}}
}

func (r writer) quotedNames(t *tree.Tree) []string {
	quoted := make([]string, len(t.Nodes))
	for i, n := range t.Nodes {
		quoted[i] = r.Quote(n.Name)
	}
	return quoted
}

func (r writer) quoted(texts []string) (cells []string) {
	for _, text := range texts {
		cells = append(cells, r.Quote(text))
	}
	return cells
}

// warnOfFormulas looks at the names of a tree, and of a network if there is one.
func (r writer) warnOfFormulas(t *tree.Tree, n *branching.Network) {
	var texts []string
	for _, node := range t.Nodes {
		texts = append(texts, node.Name, node.Note)
	}
	for i := 0; n != nil && i < len(n.Components); i++ {
		texts = append(append(texts, n.Components[i].Name), n.Components[i].States...)
	}
	for _, part := range r.Parts {
		texts = append(texts, part.Name, part.Gene, part.Model)
	}
	if i := slices.IndexFunc(texts, report.IsFormula); i >= 0 && !r.GuardNames {
		r.Warnings = append(r.Warnings, fmt.Sprintf("A spreadsheet would take the name %s for a formula. "+
			"Import the tables as text, or pass --guard-names to put an apostrophe before such names.", textio.Excerpt(texts[i])))
	}
}

// header adds to a table's header last columns for each of those that hold sites: number5 and part_site5 for site5.
func (r writer) header(header string) string {
	numbers, places := "", " part"
	for name := range strings.FieldsSeq(header) {
		if side, isSite := strings.CutPrefix(name, "site"); isSite {
			numbers += " number" + side
			places += " part_site" + side
		}
	}
	if r.numbering.Positions != nil {
		header += numbers
	}
	if r.places != nil {
		header += places
	}
	return header
}

// end ends a row that holds those sites.
func (r *writer) end(t *table, sites ...int) {
	if r.numbering.Positions != nil || r.places != nil { // which spares most tables millions of calls
		r.locate(t, sites...)
	}
	t.end()
}

// locate adds the cells for which header adds columns.
func (r *writer) locate(t *table, sites ...int) *table {
	for i := 0; i < len(sites) && r.numbering.Positions != nil; i++ {
		t.cell(r.numbering.Positions[sites[i]])
	}
	if r.places != nil {
		t.cell(r.places[sites[0]].part)
		for _, site := range sites {
			t.cell(r.places[site].position)
		}
	}
	return t
}
