package page

import (
	"bytes"
	"encoding/json"
	"io"
	"slices"

	"rnamf/internal/app/outdir"
	"rnamf/internal/app/report"
	"rnamf/internal/prose"
	"rnamf/tree"
)

// family builds the page of an inference.
type family struct {
	*prose.Family
	record *report.Record
}

// Family returns the page of an inference.
func Family(record *report.Record, found *prose.Family) outdir.File {
	return file((&family{found, record}).writePage)
}

// These keep the page to a few megabytes, however large the family.
const (
	detailedCells = 2_000_000 // nodes times columns with sequences and pair states
	detailedFlags = 50
	curveBytes    = 1_500_000
	changeRows    = 30_000
	leastCurved   = 0.1 // expected substitutions from which a site's curve is kept
)

type pageData struct {
	pageBase
	Sites        pageSites   `json:"sites"`
	Nodes        []pageNode  `json:"-"` // which write adds
	Helices      []pageHelix `json:"helices"`
	Supports     *pageLimits `json:"supports"` // nil for another program's, which may have any scale
	StrandBreaks []int       `json:"strandBreaks,omitempty"`
	Gene         string      `json:"gene,omitempty"`
	Busiest      int         `json:"busiest"`
	Points       int         `json:"points"`
	Bounds       []float64   `json:"bounds"`
	Decay        []pageFlag  `json:"decay"`
	Models       [][]string  `json:"models"`
	ModelNote    string      `json:"modelNote"`
	Scatter      [][]float64 `json:"scatter"` // counts, then dwell times: runs of mean field, Gibbs and its error
}

type pageFlag struct {
	Branch   int     `json:"branch"`
	Scope    string  `json:"scope"`
	Helix    int     `json:"helix"`
	Breakers []int   `json:"breakers"` // branches
	Breaking float32 `json:"breaking"`
	Expected float32 `json:"expected"`
	E        float32 `json:"e"`
}

type pageSites struct {
	Change      []float64 `json:"change"`
	Uncertainty []float64 `json:"uncertainty"`
}

type pageHelix struct {
	Name  string `json:"name"`
	First int    `json:"first"` // pair
	Pairs int    `json:"pairs"`
}

func (r *family) writePage(w io.Writer) error {
	return writePage(w, r.pageData().write, r.record.Title, "family.html", append(structureScripts(),
		"nodes.js", "tree.js", "familytrees.js", "ancestor.js", "branch.js", "molecule.js", "charts.js", "family.js")...)
}

// write encodes the nodes one by one, since the encoder would hold all their text at once.
func (d pageData) write(w io.Writer) error {
	const chunk = 1 << 16
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	if err := encoder.Encode(d); err != nil {
		return err
	}
	text.Truncate(text.Len() - len("}\n"))
	before := `,"nodes":[`
	for i := range d.Nodes {
		text.WriteString(before)
		if err := encoder.Encode(&d.Nodes[i]); err != nil {
			return err
		}
		text.Truncate(text.Len() - len("\n"))
		before = ","
		if text.Len() > chunk {
			if _, err := text.WriteTo(w); err != nil {
				return err
			}
		}
	}
	text.WriteString("]}\n")
	_, err := text.WriteTo(w)
	return err
}

func (r *family) pageData() pageData {
	busiest := r.Busiest()
	frame := newPageFrame(r.record, r.Numbering, r.Headlines(), r.Details())
	d := pageData{
		pageBase: newPageBase(frame, r.Data.Rows, r.Data.Structure),
		Sites:    r.pageSites(), Nodes: r.pageNodes(busiest), Helices: []pageHelix{},
		Busiest: busiest[0], Points: len(r.Positions), Bounds: r.Bounds, StrandBreaks: r.Data.StrandBreaks, Gene: r.Gene,
	}
	for _, h := range r.HelixPairs {
		d.Helices = append(d.Helices, pageHelix{prose.HelixLabel(h), len(d.Pairs), len(h)})
		for _, p := range h {
			d.Pairs = append(d.Pairs, [2]int{p.Five, p.Three})
		}
	}
	for _, f := range r.Decay.Flags {
		d.Decay = append(d.Decay, pageFlag{f.Branch, f.Scope.String(), f.Helix, r.Decay.Breakers(f), f.Breaking, f.Expected, f.E})
	}
	if r.Fit != nil {
		d.Models, d.ModelNote = r.Models(), r.ModelNote()
	}
	if slices.ContainsFunc(r.Data.Tree.Nodes, func(n tree.Node) bool { return n.HasShare }) {
		d.Supports = ownSupports(r.record, r.Data.Tree)
	}
	if r.Comparison != nil {
		d.Scatter = r.scatter()
	}
	return d
}

func (r *family) scatter() [][]float64 {
	panels := [][]float64{{}, {}}
	for site := range r.Data.Structure {
		field, sampled, se := r.Statistics(site), r.Comparison.Gibbs.Statistics(site), r.Comparison.Gibbs.StandardErrors(site)
		for panel, values := range [][3][]float64{{field.Counts, sampled.Counts, se.Counts}, {field.Dwell, sampled.Dwell, se.Dwell}} {
			for i, x := range values[0] {
				if y := values[1][i]; x > 0 || y > 0 {
					panels[panel] = append(panels[panel], rounded(x), rounded(y), rounded(values[2][i]))
				}
			}
		}
	}
	return panels
}

func (r *family) pageSites() (s pageSites) {
	for site := range r.Data.Structure {
		change, uncertainty := r.SiteTotals(site)
		s.Change = append(s.Change, rounded(change))
		s.Uncertainty = append(s.Uncertainty, rounded(uncertainty))
	}
	return s
}
