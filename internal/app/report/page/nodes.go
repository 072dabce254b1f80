package page

import (
	"cmp"
	"context"
	"encoding/binary"
	"math"
	"slices"
	"strings"

	"rnamf/internal/ancestor"
	"rnamf/internal/app/report/figure"
	"rnamf/internal/findings"
	"rnamf/internal/numeric/parallel"
	"rnamf/internal/prose"
	"rnamf/msa"
	"rnamf/rna"
)

type pageNode struct {
	figure.Node
	Compensation [2]int `json:"compensation"`

	// Only in a large family may a node lack these.
	PairStates []byte        `json:"pairStates,omitempty"` // for each pair its state (255 if absent) and percentage
	Ancestor   *pageAncestor `json:"ancestor,omitempty"`
	Clade      []byte        `json:"clade,omitempty"` // for each helix, the fields of helixTotals as little-endian float32

	// Only a detailed branch has these.
	Indels     []pageIndel  `json:"indels,omitempty"`
	Changes    []pageChange `json:"changes,omitempty"`
	AllChanges int          `json:"allChanges"`
	CurveSites []int        `json:"curveSites,omitempty"`
	Curves     []byte       `json:"curves,omitempty"` // by site, position and base, in 250ths
}

type pageAncestor struct {
	Headers [2]string `json:"headers"` // of its two FASTA records
	Reading []string  `json:"reading"`
	// Doubts has for each a first site (4 bytes, little-endian), the runner-up's letters (2, the second 0 for a single
	// site), and the percentages of the likeliest and of the runner-up.
	Doubts []byte `json:"doubts"`
}

type pageIndel struct {
	IsInsertion bool    `json:"in,omitempty"`
	Sites       [2]int  `json:"sites"` // the first and the last
	Bases       int     `json:"n"`
	Probability float64 `json:"p"`
	Lost        string  `json:"lost,omitempty"`
}

type pageChange struct {
	Pair    int        `json:"k"`
	Ends    string     `json:"e"`
	Numbers [3]float64 `json:"n"` // the probabilities of the ends, and the expected changes
	Route   string     `json:"r"`
	Steps   string     `json:"s"`
}

// pageNodes details the branches with most change first, for as long as there is room.
func (r *family) pageNodes(drawn []figure.Node) []pageNode {
	t, busiest := r.Data.Tree, r.Busiest()
	nodes := make([]pageNode, len(t.Nodes))
	for b := range nodes {
		nodes[b] = r.pageNode(b, drawn[b])
	}
	if most := detailedCells / len(r.Data.Structure); len(busiest) > most {
		busiest = busiest[:max(1, most/2)] // each brings its parent along
	}
	withSequence := []int{0}
	for _, f := range r.Decay.Flags[:min(detailedFlags, len(r.Decay.Flags))] {
		withSequence = append(withSequence, f.Branch)
	}
	for _, b := range busiest {
		withSequence = append(withSequence, b, t.Nodes[b].Parent)
		nodes[b].IsDetailed = true
	}
	slices.Sort(withSequence)
	withSequence = slices.Compact(withSequence)
	clades := make([]string, len(nodes)) // here, as the finder is for one thread
	for _, node := range withSequence {
		if !t.Nodes[node].IsTip() {
			clades[node] = r.Finder().CladeWord(node)
		}
	}
	// The page is the slowest file, so threads that are done with the others help. No job can fail.
	spare := make([]ancestor.Posterior, parallel.Threads(0))
	_ = parallel.Each(context.Background(), len(spare), len(withSequence), func(_ context.Context, thread, i int) error {
		node := withSequence[i]
		r.addSequence(&nodes[node], node, clades[node], &spare[thread])
		if nodes[node].IsDetailed {
			r.addDetails(&nodes[node], node, len(busiest))
		}
		return nil
	})
	totals := make([]findings.HelixTotals, len(nodes))
	for helix := range r.HelixPairs {
		r.CladeTotals(totals, helix)
		for _, node := range withSequence {
			nodes[node].Clade = appendTotals(nodes[node].Clade, totals[node])
		}
	}
	return nodes
}

func (r *family) addSequence(n *pageNode, node int, clade string, spare *ancestor.Posterior) {
	n.Clade = make([]byte, 0, packedTotals*len(r.HelixPairs))
	n.Sequence = string(r.Branches[node].Sequence)
	n.PairStates = r.pairStates(node)
	if !r.Data.Tree.Nodes[node].IsTip() {
		spare.Set(r.Result, node)
		spare.DoubtfulColumns = r.DoubtfulColumns
		n.Sureness = figure.SurenessOf(spare)
		n.Ancestor = r.pageAncestor(spare, n.Name, clade)
	}
}

// addDetails gives a branch its share of the room that some branches have together.
func (r *family) addDetails(n *pageNode, b, branches int) {
	n.Unread = r.unreadSites(b)
	n.Indels = r.pageIndels(b)
	n.Changes = r.pageChanges(b, max(20, changeRows/branches))
	n.CurveSites, n.Curves = r.pageCurves(b, max(6, curveBytes/branches/(4*len(r.Positions))))
}

func (r *family) pageNode(b int, drawn figure.Node) pageNode {
	row := &r.Branches[b]
	node := pageNode{Node: drawn, Compensation: [2]int{row.Full, row.Half}, AllChanges: len(row.PairsAffected)}
	node.Values = []float64{rounded(row.Present)}
	for kind := range prose.KindNames {
		node.Values = append(node.Values, rounded(row.Kinds[kind]))
	}
	var inserted, deleted float64
	for _, e := range r.EventsOn(b) {
		if e.IsInsertion {
			inserted += float64(len(e.Sites))
		} else {
			deleted += float64(len(e.Sites))
		}
	}
	node.Values = append(node.Values, inserted, deleted)
	return node
}

const packedTotals = 5 * 4 // bytes

func appendTotals(packed []byte, t findings.HelixTotals) []byte {
	for _, x := range [...]float64{t.Substitutions, t.Time, t.Breaking, float64(t.Full), float64(t.Half)} {
		packed = binary.LittleEndian.AppendUint32(packed, math.Float32bits(float32(x)))
	}
	return packed
}

func (r *family) pageAncestor(p *ancestor.Posterior, name, clade string) *pageAncestor {
	a := prose.NewReconstruction(name, p)
	a.Clade = clade
	a.Gene = r.Gene
	page := &pageAncestor{Headers: a.Headers(), Reading: a.Reading()}
	for _, d := range a.DoubtList {
		var letters [2]byte
		copy(letters[:], d.RunnerUp.Letters)
		page.Doubts = append(binary.LittleEndian.AppendUint32(page.Doubts, uint32(d.Sites[0])),
			letters[0], letters[1], byte(100*d.Likeliest.Probability+0.5), byte(100*d.RunnerUp.Probability+0.5))
	}
	return page
}

func (r *family) pageIndels(b int) (indels []pageIndel) {
	for _, e := range r.EventsOn(b) {
		var lost []string
		if !e.IsInsertion {
			_, lost = r.EffectsOf(e, r.helixLabels)
		}
		sites := [2]int{e.Sites[0], e.Sites[len(e.Sites)-1]}
		indels = append(indels, pageIndel{e.IsInsertion, sites, len(e.Sites), rounded(e.Probability), strings.Join(lost, ", ")})
	}
	return indels
}

// unreadSites returns nil if there is none. A site that neither end has is not among them.
func (r *family) unreadSites(b int) []byte {
	top, bottom := r.Branches[r.Data.Tree.Nodes[b].Parent].Sequence, r.Branches[b].Sequence
	bits := make([]byte, len(top)/8+1)
	for site := range top {
		if !r.Spans(b, site) && (top[site] != msa.Gap || bottom[site] != msa.Gap) {
			bits[site/8] |= 1 << (site % 8)
		}
	}
	for _, e := range r.EventsOn(b) {
		for _, site := range e.Sites {
			bits[site/8] &^= 1 << (site % 8)
		}
	}
	if slices.Max(bits) == 0 {
		return nil
	}
	return bits
}

func (r *family) pairStates(node int) []byte {
	states := make([]byte, 0, 2*len(r.Pairs))
	for k, pair := range r.Pairs {
		p, best := r.Pair(node, k), r.LikeliestPair(node, k)
		states = append(states, byte(best), byte(100*p[best]+0.5))
		if !r.Present(node, pair.Five) || !r.Present(node, pair.Three) {
			states[2*k] = 255
		}
	}
	return states
}

func (r *family) pageChanges(b, most int) (changes []pageChange) {
	all := r.Branches[b].PairsAffected
	for _, c := range all[:min(most, len(all))] {
		route, steps := r.RouteText(b, c)
		numbers := [3]float64{rounded(float64(c.PFrom)), rounded(float64(c.PTo)), rounded(float64(c.Expected))}
		changes = append(changes, pageChange{int(c.Pair), prose.PairNames[c.From] + prose.PairNames[c.To], numbers, route, steps})
	}
	return changes
}

func (r *family) pageCurves(b, most int) (sites []int, curves []byte) {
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
		curve = r.Along(curve[:0], b, c.site)
		if len(curve) > 0 {
			sites = append(sites, c.site)
		}
		for _, probs := range curve {
			for _, p := range probs {
				curves = append(curves, byte(250*p+0.5))
			}
		}
	}
	return sites, curves
}
