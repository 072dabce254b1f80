package report

import (
	"cmp"
	"embed"
	"encoding/json"
	"io"
	"io/fs"
	"math"
	"slices"
	"strings"

	"rnamf/msa"
	"rnamf/rna"
	"rnamf/rnamodel"
)

// PageName is the file of the page.
const PageName = "report.html"

//go:embed page
var pageFiles embed.FS

// These keep the page to a few megabytes, however large the family.
const (
	detailedCells = 2_000_000 // nodes times columns with sequences and pair states
	curveBytes    = 1_500_000
	changeRows    = 30_000
	leastCurved   = 0.1 // expected substitutions from which a site's curve is kept
)

type pageData struct {
	Findings  []string    `json:"findings"`
	Record    Record      `json:"record"`
	Structure string      `json:"structure"`
	Pairs     [][2]int    `json:"pairs"`
	Sites     pageSites   `json:"sites"`
	Nodes     []pageNode  `json:"nodes"`
	Busiest   int         `json:"busiest"`
	Points    int         `json:"points"`
	Bounds    []float64   `json:"bounds"`
	Models    [][]string  `json:"models"`
	ModelNote string      `json:"modelNote"`
	Scatter   [][]float64 `json:"scatter"` // counts, then dwell times: runs of mean field, Gibbs and its error
}

type pageSites struct {
	Consensus   string    `json:"consensus"` // a gap where most tips have one
	Change      []float64 `json:"change"`
	Uncertainty []float64 `json:"uncertainty"`
}

type pageNode struct {
	Name   string    `json:"name"`
	Note   string    `json:"note,omitempty"`
	Parent int       `json:"parent"`
	Length float64   `json:"length"`
	Values []float64 `json:"values"` // substitutions, then the kinds of change

	Sequence   string       `json:"sequence,omitempty"`
	PairStates []byte       `json:"pairStates,omitempty"` // for each pair its state (255 if absent) and percentage
	Changes    []pageChange `json:"changes,omitempty"`
	AllChanges int          `json:"allChanges"`
	CurveSites []int        `json:"curveSites,omitempty"`
	Curves     []byte       `json:"curves,omitempty"` // by site, position and base, in 250ths
}

type pageChange struct {
	Pair    int        `json:"k"`
	Ends    string     `json:"e"`
	Numbers [3]float64 `json:"n"` // the probabilities of the ends, and the expected changes
	Route   string     `json:"r"`
	Steps   string     `json:"s"`
}

func rounded(x float64) float64 { return math.Round(x*1e4) / 1e4 }

func (r *Run) writePage(w io.Writer) error {
	data, err := json.Marshal(r.pageData()) // which escapes <, > and &, so that no name can end the script
	if err != nil {
		return err
	}
	read := func(patterns ...string) string {
		var text strings.Builder
		for _, pattern := range patterns {
			content, readErr := fs.ReadFile(pageFiles, "page/"+pattern)
			err = cmp.Or(err, readErr)
			text.Write(content)
		}
		return text.String()
	}
	page := strings.NewReplacer("/*STYLE*/", read("style.css"), "/*DATA*/", string(data),
		"/*SCRIPT*/", read("draw.js", "tree.js", "layout.js", "structure.js", "branch.js", "charts.js", "main.js"))
	skeleton := read("index.html")
	if err == nil {
		_, err = page.WriteString(w, skeleton)
	}
	return err
}

func (r *Run) pageData() pageData {
	busiest := r.busiest()
	d := pageData{
		Findings: r.Findings(), Record: r.Record, Structure: r.Data.Structure.WUSS(), Pairs: [][2]int{}, Sites: r.pageSites(),
		Busiest: busiest[0], Points: len(r.Positions), Bounds: r.Bounds,
	}
	for _, p := range r.Pairs {
		d.Pairs = append(d.Pairs, [2]int{p.Five, p.Three})
	}
	for b, n := range r.Data.Tree.Nodes {
		row := &r.branches[b]
		node := pageNode{Name: n.Name, Note: n.Note, Parent: n.Parent, Length: n.Length, Values: []float64{rounded(row.present)}, AllChanges: len(row.pairsAffected)}
		for kind := range kindNames {
			node.Values = append(node.Values, rounded(row.kinds[kind]))
		}
		d.Nodes = append(d.Nodes, node)
	}
	if most := detailedCells / len(r.Data.Structure); len(busiest) > most {
		busiest = busiest[:max(1, most/2)] // each brings its parent along
	}
	for _, b := range busiest {
		for _, node := range []int{b, r.Data.Tree.Nodes[b].Parent} {
			if d.Nodes[node].Sequence == "" {
				d.Nodes[node].Sequence, d.Nodes[node].PairStates = string(r.branches[node].sequence), r.pairStates(node)
			}
		}
		d.Nodes[b].Changes = r.pageChanges(b, max(20, changeRows/len(busiest)))
		d.Nodes[b].CurveSites, d.Nodes[b].Curves = r.pageCurves(b, max(6, curveBytes/len(busiest)/(4*len(r.Positions))))
	}
	if r.Fit != nil {
		d.Models, d.ModelNote = r.models(), r.modelNote()
	}
	if r.Comparison != nil {
		d.Scatter = r.scatter()
	}
	return d
}

func (r *Run) pageSites() (s pageSites) {
	var consensus []byte
	for site := range r.Data.Structure {
		var tips [256]int
		var change, doubt, ancestors float64
		for b, row := range r.Data.Rows {
			if r.Spans(b, site) {
				change += r.Substitutions(b, site)
			}
			if p := r.Base(b, site); row != nil {
				tips[r.branches[b].sequence[site]]++
			} else if r.Present(b, site) {
				doubt, ancestors = doubt+1-float64(p[p.Best()]), ancestors+1
			}
		}
		best := slices.MaxFunc([]byte(rnamodel.Bases), func(a, b byte) int { return tips[a] - tips[b] })
		if tips[msa.Gap] > tips['A']+tips['C']+tips['G']+tips['U'] {
			best = msa.Gap
		}
		consensus, s.Change, s.Uncertainty = append(consensus, best), append(s.Change, rounded(change)), append(s.Uncertainty, rounded(doubt/max(1, ancestors)))
	}
	s.Consensus = string(consensus)
	return s
}

func (r *Run) pairStates(node int) (states []byte) {
	for k, pair := range r.Pairs {
		p := r.Pair(node, k)
		best := p.Best()
		if states = append(states, byte(best), byte(100*p[best]+0.5)); !r.Present(node, pair.Five) || !r.Present(node, pair.Three) {
			states[2*k] = 255
		}
	}
	return states
}

func (r *Run) pageChanges(b, most int) (changes []pageChange) {
	all := r.branches[b].pairsAffected
	for _, c := range all[:min(most, len(all))] {
		route, steps := c.routeText()
		changes = append(changes, pageChange{c.pair, pairNames[c.from] + pairNames[c.to], [3]float64{rounded(float64(c.pFrom)), rounded(float64(c.pTo)), rounded(c.expected)}, route, steps})
	}
	return changes
}

func (r *Run) pageCurves(b, most int) (sites []int, curves []byte) {
	var candidates []int
	for site := range r.Data.Structure {
		if r.Substitutions(b, site) >= leastCurved && r.Spans(b, site) {
			candidates = append(candidates, site)
		}
	}
	slices.SortFunc(candidates, func(i, j int) int { return cmp.Or(cmp.Compare(r.Substitutions(b, j), r.Substitutions(b, i)), i-j) })
	var curve []rna.Bases
	for _, site := range candidates[:min(most, len(candidates))] {
		if curve = r.Along(curve[:0], b, site); len(curve) > 0 {
			sites = append(sites, site)
		}
		for _, law := range curve {
			for _, p := range law {
				curves = append(curves, byte(250*p+0.5))
			}
		}
	}
	return sites, curves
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
