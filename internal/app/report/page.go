package report

import (
	"bytes"
	"encoding/json"
	"io"
)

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
	Sites     pageSites   `json:"sites"`
	Nodes     []pageNode  `json:"-"` // which write adds
	Helices   []pageHelix `json:"helices"`
	Supports  *pageLimits `json:"supports"` // nil for a given tree, whose supports may have any scale
	Busiest   int         `json:"busiest"`
	Points    int         `json:"points"`
	Bounds    []float64   `json:"bounds"`
	Decay     []pageFlag  `json:"decay"`
	Models    [][]string  `json:"models"`
	ModelNote string      `json:"modelNote"`
	Scatter   [][]float64 `json:"scatter"` // counts, then dwell times: runs of mean field, Gibbs and its error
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

func (r *Run) writePage(w io.Writer) error {
	return writePage(w, r.pageData().write, r.Title, "family.html", append(structureScripts(),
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
		if before = ","; text.Len() > chunk {
			if _, err := text.WriteTo(w); err != nil {
				return err
			}
		}
	}
	text.WriteString("]}\n")
	_, err := text.WriteTo(w)
	return err
}

func (r *Run) pageData() pageData {
	busiest := r.busiest()
	d := pageData{
		pageBase: newPageBase(newPageFrame(r.Record, r.headlines(), r.details()), r.Data, r.Data.Structure),
		Sites:    r.pageSites(), Nodes: r.pageNodes(busiest), Helices: []pageHelix{},
		Busiest: busiest[0], Points: len(r.Positions), Bounds: r.Bounds,
	}
	for _, h := range r.helices {
		d.Helices = append(d.Helices, pageHelix{helixLabel(h), len(d.Pairs), len(h)})
		for _, p := range h {
			d.Pairs = append(d.Pairs, [2]int{p.Five, p.Three})
		}
	}
	for _, f := range r.decay.Flags {
		d.Decay = append(d.Decay, pageFlag{f.Branch, f.Scope.String(), f.Helix, r.decay.Breakers(f), f.Breaking, f.Expected, f.E})
	}
	if r.Fit != nil {
		d.Models, d.ModelNote = r.models(), r.modelNote()
	}
	if r.Search != nil {
		d.Supports = &pageLimits{sureSupport, doubtfulSupport}
	}
	if r.Comparison != nil {
		d.Scatter = r.scatter()
	}
	return d
}

func (r *Run) pageSites() (s pageSites) {
	for site := range r.Data.Structure {
		var change, doubt, ancestors float64
		for b, row := range r.Data.Rows {
			if r.Spans(b, site) {
				change += r.Substitutions(b, site)
			}
			if row == nil && r.Present(b, site) {
				p := r.Base(b, site)
				doubt += 1 - float64(p[p.Best()])
				ancestors++
			}
		}
		s.Change = append(s.Change, rounded(change))
		s.Uncertainty = append(s.Uncertainty, rounded(doubt/max(1, ancestors)))
	}
	return s
}

func (r *Run) scatter() [][]float64 {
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
