package report

import (
	"bytes"
	"cmp"
	"embed"
	"encoding/json"
	"io"
	"math"
	"slices"

	"rnamf/msa"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// PageName is the file of the page.
const PageName = "report.html"

//go:embed page
var pageFiles embed.FS

// headline is a finding that a page opens with. Following it shows a figure, and may choose a branch or a pair.
type headline struct {
	Text   string `json:"text"`
	Figure string `json:"figure"`
	Branch int    `json:"branch,omitempty"`
	Pair   *int   `json:"pair,omitempty"`
}

func textsOf(headlines []headline) (texts []string) {
	for _, h := range headlines {
		texts = append(texts, h.Text)
	}
	return texts
}

// pageFrame is the data of every page.
type pageFrame struct {
	Headlines []headline `json:"headlines"`
	Details   []string   `json:"details"`
	Record    Record     `json:"record"`
	Numbering Numbering  `json:"numbering"`
}

// pageBase is that of a page which draws a structure.
type pageBase struct {
	pageFrame
	Structure string   `json:"structure"`
	Consensus string   `json:"consensus"`
	Pairs     [][2]int `json:"pairs"`
}

func newPageBase(record Record, data *rnamodel.Data, headlines []headline, details []string) pageBase {
	return pageBase{
		pageFrame: pageFrame{headlines, details, record, record.Numbering},
		Structure: data.Structure.WUSS(), Consensus: consensus(data), Pairs: [][2]int{},
	}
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

// consensus returns the commonest base of each column, or a gap where most tips have one.
func consensus(data *rnamodel.Data) string {
	letters := make([]byte, len(data.Structure))
	tips := data.Tree.Tips()
	for site := range letters {
		var seen [256]int
		for _, tip := range tips {
			seen[data.Rows[tip][site]]++
		}
		letters[site] = slices.MaxFunc([]byte("N"+rnamodel.Bases), func(a, b byte) int { return seen[a] - seen[b] })
		if 2*seen[msa.Gap] > len(tips) {
			letters[site] = msa.Gap
		}
	}
	return string(letters)
}

func rounded(x float64) float64 { return math.Round(x*1e4) / 1e4 }

// writePage puts data, the page's own body and its scripts into the frame that all pages share.
func writePage[T any](w io.Writer, content T, body string, scripts ...string) error {
	frame, err := pageFiles.ReadFile("page/frame.html")
	write := func(text []byte) {
		if err == nil {
			_, err = w.Write(text)
		}
	}
	// fill writes the frame up to a mark, and then some files in its place.
	fill := func(mark string, names ...string) {
		var before []byte
		before, frame, _ = bytes.Cut(frame, []byte(mark))
		write(before)
		for _, name := range names {
			text, readErr := pageFiles.ReadFile("page/" + name)
			err = cmp.Or(err, readErr)
			write(text)
		}
	}
	fill("/*STYLE*/", "style.css")
	fill("<!--BODY-->", body)
	if fill("/*DATA*/"); err == nil {
		err = json.NewEncoder(w).Encode(content) // which escapes <, > and &, so that no name can end the script
	}
	fill("/*SCRIPT*/", append([]string{"draw.js", "frame.js"}, scripts...)...)
	write(frame)
	return err
}
