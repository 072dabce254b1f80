package report

import (
	"bytes"
	"strconv"
	"strings"

	"rnamf/branching"
	"rnamf/internal/ancestor"
	"rnamf/internal/app/outdir"
	"rnamf/msa"
	"rnamf/rna"
	"rnamf/rnamodel"
)

func base(b int) string { return rnamodel.Bases[b : b+1] }

func (r *Run) marginalsFile() outdir.File {
	return tableFile("marginals.tsv", r.header("branch position site p_A p_C p_G p_U"), func(t *table) {
		type point struct {
			site int
			law  rna.Bases
		}
		var curve []rna.Bases
		addCurve := func(points []point, branch, site int) []point {
			curve = r.Along(curve[:0], branch, site)
			for _, law := range curve {
				points = append(points, point{site, law})
			}
			return points
		}
		for b, points := range byNode(r.allBranches(), len(r.Data.Structure), addCurve) {
			for k, position := range r.Positions {
				prefix := r.names[b] + "\t" + strconv.FormatFloat(position, 'g', 6, 64)
				for i := k; i < len(points); i += len(r.Positions) {
					r.end(t.cell(prefix).whole(points[i].site+1).probabilities(points[i].law[:]...), points[i].site)
				}
			}
			if t.err != nil {
				return
			}
		}
	})
}

func (r *Run) ancestralFile() outdir.File {
	return tableFile("ancestral.state", "Node Site State p_A p_C p_G p_T", func(t *table) {
		for node, laws := range r.ancestralBases() {
			for site := range laws {
				p := &laws[site]
				t.cell(r.names[node]).whole(site + 1).letter("ACGT"[p.Best()]).probabilities(p[:]...).end()
			}
			if t.err != nil {
				return
			}
		}
	})
}

var pairNames = func() (names [rnamodel.PairStates]string) {
	for x := range names {
		names[x] = rnamodel.PairState(x).String()
	}
	return names
}()

func (r *Run) pairStatesFile() outdir.File {
	return tableFile("pair_states.tsv", r.header("node site5 site3 state p_"+strings.Join(pairNames[:], " p_")), func(t *table) {
		addLaw := func(laws []rna.PairStates, node, pair int) []rna.PairStates { return append(laws, *r.Pair(node, pair)) }
		for node, laws := range byNode(r.ancestors(), len(r.Pairs), addLaw) {
			for k, sites := range r.Pairs {
				t.cell(r.names[node]).whole(sites.Five + 1).whole(sites.Three + 1).cell(pairNames[r.LikeliestPair(node, k)])
				r.end(t.probabilities(laws[k][:]...), sites.Five, sites.Three)
			}
			if t.err != nil {
				return
			}
		}
	})
}

// routeText gives a route as "GC>GU>AU", and the expected number of each step as "0.91,0.88".
func (r *Run) routeText(branch int, c pairChange) (states, expected string) {
	route, _ := widestRoute(r.PairChanges(branch, int(c.pair)), c.from, c.to, 1<<c.from, 3)
	if len(route) == 0 {
		return "", ""
	}
	var numbers []byte
	states = pairNames[c.from]
	for _, step := range route {
		states += ">" + pairNames[step.To]
		numbers = strconv.AppendFloat(append(numbers, ','), float64(step.Expected), 'f', 2, 32)
	}
	return states, string(numbers[1:])
}

func (r *Run) pairChangesFile() outdir.File {
	return tableFile("pair_changes.tsv", r.header("branch site5 site3 from to p_from p_to changes route route_changes"), func(t *table) {
		for b := range r.branches {
			for _, c := range r.branches[b].pairsAffected {
				states, expected := r.routeText(b, c)
				sites := r.Pairs[c.pair]
				t.cell(r.names[b]).whole(sites.Five + 1).whole(sites.Three + 1).cell(pairNames[c.from]).cell(pairNames[c.to])
				t.probabilities(c.pFrom, c.pTo).number(float64(c.expected)).cell(states).cell(expected)
				r.end(t, sites.Five, sites.Three)
			}
		}
	})
}

// statisticRows writes a row for each dwell time and count. lead adds the cells before "kind from to",
// each of values gives a cell after them, and end ends the row.
func statisticRows(t *table, states []string, lead, end func(), values ...branching.Statistics) {
	row := func(kind string, from, to int) {
		lead()
		t.cell(kind).cell(states[from]).cell(states[to])
		for _, s := range values {
			if from == to {
				t.number(s.Dwell[from])
			} else {
				t.number(s.Counts[from*len(states)+to])
			}
		}
		end()
	}
	for x := range states {
		row("dwell", x, x)
	}
	for cell := range len(states) * len(states) {
		if from, to := cell/len(states), cell%len(states); from != to {
			row("count", from, to)
		}
	}
}

var baseNames = strings.Split(rnamodel.Bases, "")

func (r *Run) statisticsFile() outdir.File {
	header, columns := "site kind from to expected", 1
	if r.Method == rna.Gibbs {
		header, columns = header+" se", 2
	}
	return tableFile("statistics.tsv", r.header(header), func(t *table) {
		for site := range r.Data.Structure {
			r.siteRows(t, site, []branching.Statistics{r.Statistics(site), r.StandardErrors(site)}[:columns]...)
		}
	})
}

func (r *Run) siteRows(t *table, site int, values ...branching.Statistics) {
	statisticRows(t, baseNames, func() { t.whole(site + 1) }, func() { r.end(t, site) }, values...)
}

// kindNames are those of the first values of rna.ChangeKind.
var kindNames = []string{"pair_breaking", "pair_restoring", "through_gu", "double"}

func (r *Run) branchesFile() outdir.File {
	header := "branch parent length substitutions substitutions_present " + strings.Join(kindNames, " ") +
		" label compensatory half_compensatory support"
	return tableFile("branches.tsv", header, func(t *table) {
		for b := 1; b < len(r.branches); b++ {
			node, row := &r.Data.Tree.Nodes[b], &r.branches[b]
			t.cell(r.names[b]).cell(r.names[node.Parent]).exact(node.Length).number(row.all).number(row.present)
			for kind := range kindNames {
				t.number(row.kinds[kind])
			}
			t.cell(r.quote(node.Note)).whole(row.full).whole(row.half).cell(supportOf(node)).end()
		}
	})
}

// foldingFile says how well each ancestor's sequence folds.
func (r *Run) foldingFile() outdir.File {
	return tableFile("ancestors.tsv", "node bases stacking_energy mismatches", func(t *table) {
		for _, node := range r.ancestors() {
			sequence := r.branches[node].sequence
			stems := ancestor.StemsOf(r.helices, sequence)
			t.cell(r.names[node]).whole(len(sequence) - bytes.Count(sequence, []byte{msa.Gap}))
			t.number(stems.Energy).whole(int(stems.Mismatches)).end()
		}
	})
}

// imputedFile covers the tips' ambiguous bases, and their gaps where the parent has a base.
func (r *Run) imputedFile() outdir.File {
	return tableFile("imputed.tsv", r.header("tip site observed base p_A p_C p_G p_U"), func(t *table) {
		for tip, row := range r.Data.Rows {
			for site, code := range row {
				if set := rnamodel.Allowed(code); set&(set-1) == 0 || code == msa.Gap && !r.Present(max(0, r.Data.Tree.Nodes[tip].Parent), site) {
					continue
				}
				p := r.Base(tip, site)
				t.cell(r.names[tip]).whole(site + 1).cell(string(code)).cell(base(p.Best())).probabilities(p[:]...)
				r.end(t, site)
			}
		}
	})
}
