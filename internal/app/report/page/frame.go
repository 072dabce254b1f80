// Package page builds report.html, one file with its data and scripts inside.
package page

import (
	"bytes"
	"cmp"
	"embed"
	"encoding/json"
	"html"
	"io"
	"slices"

	"rnamf/internal/app/outdir"
	"rnamf/internal/app/report"
	"rnamf/internal/app/report/figure"
	"rnamf/internal/model/census"
	"rnamf/internal/prose"
	"rnamf/msa"
	"rnamf/rnamodel"
)

//go:embed assets
var pageFiles embed.FS

// pageFrame is the data of every page.
type pageFrame struct {
	figure.Heading
	Headlines []prose.Headline   `json:"headlines"`
	Details   []string           `json:"details"`
	Guide     []prose.GuidedFile `json:"guide,omitempty"`
	Record    *report.Record     `json:"record"`
	Pages     []report.Link      `json:"pages,omitempty"`
}

func newPageFrame(record *report.Record, numbering prose.Numbering, headlines []prose.Headline, details []string) pageFrame {
	heading := figure.Heading{Version: figure.Version, Title: record.Title, Numbering: numbering}
	return pageFrame{heading, headlines, details, prose.Guide(record.FileNames), record, record.Pages}
}

// structureOf is for a page without an inference. It has the stems of a structure, and leaves the pairs to the page.
func structureOf(a *msa.Alignment, s rnamodel.Structure) figure.Structure {
	drawn := figure.StructureOfRows(s, census.RowsOf(a), a.StrandBreaks)
	drawn.Pairs = [][2]int{}
	return drawn
}

// scripts are those of a page, beyond what every page has: first of the figures, and then its own.
type scripts struct{ figures, own []string }

// pairScripts are those of a page with a table of pairs beside its structure.
func pairScripts(last string) scripts {
	return scripts{figure.StructureScripts, []string{"table.js", "structure.js", last}}
}

var rounded = figure.Rounded

// asJSON writes data for a page. The encoder escapes <, > and &, so that no name can end the script.
func asJSON[T any](content T) func(io.Writer) error {
	return func(w io.Writer) error { return json.NewEncoder(w).Encode(content) }
}

// writePage puts data, the page's own body and its scripts into the frame that all pages share.
func writePage(w io.Writer, data func(io.Writer) error, title, body string, needed scripts) error {
	frame, err := pageFiles.ReadFile("assets/frame.html")
	write := func(text []byte) {
		if err == nil {
			_, err = w.Write(text)
		}
	}
	readFrom := func(files embed.FS, path string) []byte {
		text, readErr := files.ReadFile(path)
		err = cmp.Or(err, readErr)
		return text
	}
	read := func(name string) []byte { return readFrom(pageFiles, "assets/"+name) }
	// upTo writes the frame up to a mark.
	upTo := func(mark string) {
		var before []byte
		before, frame, _ = bytes.Cut(frame, []byte(mark))
		write(before)
	}
	upTo("<!--TITLE-->")
	if title != "" {
		write([]byte(html.EscapeString(title) + ": "))
	}
	upTo("/*STYLE*/")
	write(read("style.css"))
	upTo("<!--BODY-->")
	withStructure := bytes.Replace(read(body), []byte("<!--STRUCTURE-->\n"), read("structure.html"), 1)
	write(bytes.Replace(withStructure, []byte("<!--TREE-->\n"), read("tree.html"), 1))
	upTo("<!--DATA-->")
	write([]byte(report.PageDataTag))
	if err == nil {
		err = data(w)
	}
	write([]byte("</script>"))
	upTo("/*SCRIPT*/")
	for _, name := range slices.Concat(figure.CommonScripts, needed.figures) {
		write(readFrom(figure.Scripts, "scripts/"+name))
	}
	for _, name := range append([]string{"elements.js", "figures.js", "frame.js"}, needed.own...) {
		write(read(name))
	}
	write(frame)
	return err
}

// file is the page. It is built only when it is written, and the record is then complete.
func file(write func(io.Writer) error) outdir.File {
	return outdir.File{Name: report.PageName, Write: write}
}
