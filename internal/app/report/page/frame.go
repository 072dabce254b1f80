// Package page builds report.html, one file with its data and scripts inside.
package page

import (
	"bytes"
	"cmp"
	"embed"
	"encoding/json"
	"html"
	"io"
	"math"

	"rnamf/internal/app/outdir"
	"rnamf/internal/app/report"
	"rnamf/internal/findings"
	"rnamf/internal/model/census"
	"rnamf/internal/prose"
	"rnamf/rnamodel"
	"rnamf/tree"
)

//go:embed assets
var pageFiles embed.FS

// pageFrame is the data of every page.
type pageFrame struct {
	Title     string           `json:"title"`
	Headlines []prose.Headline `json:"headlines"`
	Details   []string         `json:"details"`
	Record    *report.Record   `json:"record"`
	Numbering prose.Numbering  `json:"numbering"`
	Pages     []report.Link    `json:"pages,omitempty"`
}

func newPageFrame(record *report.Record, numbering prose.Numbering, headlines []prose.Headline, details []string) pageFrame {
	return pageFrame{record.Title, headlines, details, record, numbering, record.Pages}
}

// pageBase is that of a page which draws a structure.
type pageBase struct {
	pageFrame
	Structure string `json:"structure"`
	findings.Consensus
	Pairs [][2]int `json:"pairs"`
}

func newPageBase(frame pageFrame, rows [][]byte, drawn rnamodel.Structure) pageBase {
	return pageBase{frame, drawn.WUSS(), findings.NewConsensus(census.Of(rows), drawn), [][2]int{}}
}

// structureScripts are those that such a page needs before its own.
func structureScripts() []string {
	return []string{"table.js", "sites.js", "loops.js", "layout.js", "labels.js", "drawing.js", "arcs.js", "structure.js"}
}

// pageBranch is what it takes to draw a node, and the branch above it.
type pageBranch struct {
	Name     string   `json:"name"`
	Note     string   `json:"note,omitempty"`
	Support  string   `json:"support,omitempty"`
	IsForced bool     `json:"forced,omitempty"`
	Share    *float64 `json:"share,omitempty"` // of the replicates
	Parent   int      `json:"parent"`
	Length   float64  `json:"length"`
}

func newPageBranch(n *tree.Node) pageBranch {
	branch := pageBranch{Name: n.Name, Note: n.Note, Support: n.Support(), IsForced: n.IsForced(), Parent: n.Parent, Length: n.Length}
	if n.HasShare {
		branch.Share = new(rounded(n.Share))
	}
	return branch
}

// pageLimits tells a page that the supports are rnamf's own, and how to read them.
type pageLimits struct {
	Sure        int `json:"sure"`
	Doubtful    int `json:"doubtful"`
	SurePercent int `json:"surePercent"` // of the replicates
}

func rounded(x float64) float64 { return math.Round(x*1e4) / 1e4 }

// asJSON writes data for a page. The encoder escapes <, > and &, so that no name can end the script.
func asJSON[T any](content T) func(io.Writer) error {
	return func(w io.Writer) error { return json.NewEncoder(w).Encode(content) }
}

// writePage puts data, the page's own body and its scripts into the frame that all pages share.
func writePage(w io.Writer, data func(io.Writer) error, title, body string, scripts ...string) error {
	frame, err := pageFiles.ReadFile("assets/frame.html")
	write := func(text []byte) {
		if err == nil {
			_, err = w.Write(text)
		}
	}
	read := func(name string) []byte {
		text, readErr := pageFiles.ReadFile("assets/" + name)
		err = cmp.Or(err, readErr)
		return text
	}
	// fill writes the frame up to a mark, and then some files in its place.
	fill := func(mark string, names ...string) {
		var before []byte
		before, frame, _ = bytes.Cut(frame, []byte(mark))
		write(before)
		for _, name := range names {
			write(read(name))
		}
	}
	fill("<!--TITLE-->")
	if title != "" {
		write([]byte(html.EscapeString(title) + ": "))
	}
	fill("/*STYLE*/", "style.css")
	fill("<!--BODY-->")
	// structure.html goes on from a body's own list of views: it ends the controls, and holds the figure.
	write(bytes.Replace(read(body), []byte("<!--STRUCTURE-->\n"), read("structure.html"), 1))
	fill("/*DATA*/")
	if err == nil {
		err = data(w)
	}
	fill("/*SCRIPT*/", append([]string{"draw.js", "key.js", "frame.js"}, scripts...)...)
	write(frame)
	return err
}

// file is the page. It is built only when it is written, and the record is then complete.
func file(write func(io.Writer) error) outdir.File {
	return outdir.File{Name: report.PageName, Write: write}
}

// ownSupports returns the limits for supports that rnamf estimated.
func ownSupports(record *report.Record, t *tree.Tree) *pageLimits {
	return &pageLimits{findings.SureSupport, findings.DoubtfulSupport, findings.SurePercent(t, record.Parts != nil)}
}
