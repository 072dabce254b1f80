package report

import (
	"cmp"
	"io"
	"slices"

	"rnamf/indel"
	"rnamf/msa"
	"rnamf/rna"
)

// These keep the page to a few megabytes, however large the family.
const (
	detailedCells = 2_000_000 // nodes times columns with sequences and pair states
	curveBytes    = 1_500_000
	changeRows    = 30_000
	leastCurved   = 0.1 // expected substitutions from which a site's curve is kept
)

type pageData struct {
	pageBase
	Sites     pageSites   `json:"sites"`
	Nodes     []pageNode  `json:"nodes"`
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
	Helix    string  `json:"helix"`
	Pair     int     `json:"pair"` // the helix's first
	Breaking float32 `json:"breaking"`
	Expected float32 `json:"expected"`
	E        float32 `json:"e"`
}

type pageSites struct {
	Change      []float64 `json:"change"`
	Uncertainty []float64 `json:"uncertainty"`
}

type pageNode struct {
	pageBranch
	Values       []float64 `json:"values"` // substitutions, then the kinds of change
	Compensation [2]int    `json:"compensation"`

	Sequence   string       `json:"sequence,omitempty"`
	Unread     []byte       `json:"unread,omitempty"`     // a bit for each site at which the data show nothing of the branch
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

func (r *Run) writePage(w io.Writer) error {
	return writePage(w, r.pageData(), "family.html",
		"layout.js", "structure.js", "tree.js", "branch.js", "molecule.js", "charts.js", "family.js")
}

func (r *Run) pageData() pageData {
	busiest := r.busiest()
	d := pageData{
		pageBase: newPageBase(r.Record, r.Data, r.headlines(), r.details()), Sites: r.pageSites(),
		Busiest: busiest[0], Points: len(r.Positions), Bounds: r.Bounds,
	}
	for _, p := range r.Pairs {
		d.Pairs = append(d.Pairs, [2]int{p.Five, p.Three})
	}
	for b, n := range r.Data.Tree.Nodes {
		row := &r.branches[b]
		node := pageNode{
			pageBranch: newPageBranch(&n), Values: []float64{rounded(row.present)},
			Compensation: [2]int{row.full, row.half}, AllChanges: len(row.pairsAffected),
		}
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
		d.Nodes[b].Unread = r.unreadSites(b)
		d.Nodes[b].Changes = r.pageChanges(b, max(20, changeRows/len(busiest)))
		d.Nodes[b].CurveSites, d.Nodes[b].Curves = r.pageCurves(b, max(6, curveBytes/len(busiest)/(4*len(r.Positions))))
	}
	for _, f := range r.decay.Flags {
		h := r.Helices[f.Helix].Helix
		d.Decay = append(d.Decay, pageFlag{f.Branch, f.Scope.String(), h.String(), slices.Index(r.Pairs, h[0]), f.Breaking, f.Expected, f.E})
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

// unreadSites returns nil if there is none. A site that neither end has is not among them.
func (r *Run) unreadSites(b int) []byte {
	top, bottom := r.branches[r.Data.Tree.Nodes[b].Parent].sequence, r.branches[b].sequence
	bits := make([]byte, len(top)/8+1)
	for site := range top {
		if !r.Spans(b, site) && (top[site] != msa.Gap || bottom[site] != msa.Gap) {
			bits[site/8] |= 1 << (site % 8)
		}
	}
	events := r.Gaps.Events
	first, _ := slices.BinarySearchFunc(events, b, func(e indel.Event, b int) int { return e.Branch - b })
	for i := first; i < len(events) && events[i].Branch == b; i++ {
		for _, site := range events[i].Sites {
			bits[site/8] &^= 1 << (site % 8)
		}
	}
	if slices.Max(bits) == 0 {
		return nil
	}
	return bits
}

func (r *Run) pairStates(node int) (states []byte) {
	for k, pair := range r.Pairs {
		p, best := r.Pair(node, k), r.LikeliestPair(node, k)
		if states = append(states, byte(best), byte(100*p[best]+0.5)); !r.Present(node, pair.Five) || !r.Present(node, pair.Three) {
			states[2*k] = 255
		}
	}
	return states
}

func (r *Run) pageChanges(b, most int) (changes []pageChange) {
	all := r.branches[b].pairsAffected
	for _, c := range all[:min(most, len(all))] {
		route, steps := r.routeText(b, c)
		numbers := [3]float64{rounded(float64(c.pFrom)), rounded(float64(c.pTo)), rounded(float64(c.expected))}
		changes = append(changes, pageChange{int(c.pair), pairNames[c.from] + pairNames[c.to], numbers, route, steps})
	}
	return changes
}

func (r *Run) pageCurves(b, most int) (sites []int, curves []byte) {
	type candidate struct {
		site   int
		change float64
	}
	var candidates []candidate
	for site := range r.Data.Structure {
		if change := r.Substitutions(b, site); change >= leastCurved && r.Spans(b, site) {
			candidates = append(candidates, candidate{site, change})
		}
	}
	slices.SortFunc(candidates, func(p, q candidate) int { return cmp.Or(cmp.Compare(q.change, p.change), p.site-q.site) })
	candidates = candidates[:min(most, len(candidates))]
	curves = make([]byte, 0, 4*len(r.Positions)*len(candidates))
	var curve []rna.Bases
	for _, c := range candidates {
		if curve = r.Along(curve[:0], b, c.site); len(curve) > 0 {
			sites = append(sites, c.site)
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
