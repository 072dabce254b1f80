package report

import (
	"bytes"
	"cmp"
	"embed"
	"encoding/json"
	"html"
	"io"
	"math"

	"rnamf/rnamodel"
	"rnamf/tree"
)

// PageName is the file of the page.
const PageName = "report.html"

//go:embed page
var pageFiles embed.FS

// headline is a finding that a page opens with. Following it shows a figure, and may choose a branch, a pair or a flagged lineage.
type headline struct {
	Text   string `json:"text"`
	Figure string `json:"figure"`
	Branch int    `json:"branch,omitempty"`
	Pair   *int   `json:"pair,omitempty"`
	Flag   *int   `json:"flag,omitempty"`
}

func textsOf(headlines []headline) (texts []string) {
	for _, h := range headlines {
		texts = append(texts, h.Text)
	}
	return texts
}

// pageFrame is the data of every page.
type pageFrame struct {
	Title     string     `json:"title"`
	Headlines []headline `json:"headlines"`
	Details   []string   `json:"details"`
	Record    Record     `json:"record"`
	Numbering Numbering  `json:"numbering"`
}

func newPageFrame(record Record, headlines []headline, details []string) pageFrame {
	return pageFrame{record.Title, headlines, details, record, record.Numbering}
}

// pageBase is that of a page which draws a structure.
type pageBase struct {
	pageFrame
	Structure string `json:"structure"`
	consensus
	Pairs [][2]int `json:"pairs"`
}

func newPageBase(frame pageFrame, data *rnamodel.Data, drawn rnamodel.Structure) pageBase {
	return pageBase{frame, drawn.WUSS(), newConsensus(data.Rows, drawn), [][2]int{}}
}

// structureScripts are those that such a page needs before its own.
func structureScripts() []string {
	return []string{"table.js", "sites.js", "loops.js", "layout.js", "labels.js", "drawing.js", "arcs.js", "structure.js"}
}

// pageBranch is what it takes to draw a node, and the branch above it.
type pageBranch struct {
	Name    string  `json:"name"`
	Note    string  `json:"note,omitempty"`
	Support string  `json:"support,omitempty"`
	Parent  int     `json:"parent"`
	Length  float64 `json:"length"`
}

func newPageBranch(n *tree.Node) pageBranch {
	return pageBranch{n.Name, n.Note, supportOf(n), n.Parent, n.Length}
}

func rounded(x float64) float64 { return math.Round(x*1e4) / 1e4 }

// asJSON writes data for a page. The encoder escapes <, > and &, so that no name can end the script.
func asJSON[T any](content T) func(io.Writer) error {
	return func(w io.Writer) error { return json.NewEncoder(w).Encode(content) }
}

// writePage puts data, the page's own body and its scripts into the frame that all pages share.
func writePage(w io.Writer, data func(io.Writer) error, title, body string, scripts ...string) error {
	frame, err := pageFiles.ReadFile("page/frame.html")
	write := func(text []byte) {
		if err == nil {
			_, err = w.Write(text)
		}
	}
	read := func(name string) []byte {
		text, readErr := pageFiles.ReadFile("page/" + name)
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
	if fill("/*DATA*/"); err == nil {
		err = data(w)
	}
	fill("/*SCRIPT*/", append([]string{"draw.js", "key.js", "frame.js"}, scripts...)...)
	write(frame)
	return err
}
