package files

import (
	"bytes"
	"strconv"
	"strings"

	"rnamf/branching"
	"rnamf/internal/ancestor"
	"rnamf/internal/app/outdir"
	"rnamf/internal/model/census"
	"rnamf/internal/prose"
	"rnamf/msa"
	"rnamf/rna"
	"rnamf/rnamodel"
)

func base(b int) string { return rnamodel.Bases[b : b+1] }

func (r *family) marginalsFile() outdir.File {
	return tableFile("marginals.tsv", r.header("branch position site p_A p_C p_G p_U"), func(t *table) {
		type point struct {
			site  int
			probs rna.Bases
		}
		var curve []rna.Bases
		addCurve := func(points []point, branch, site int) []point {
			curve = r.Along(curve[:0], branch, site)
			for _, probs := range curve {
				points = append(points, point{site, probs})
			}
			return points
		}
		for b, points := range byNode(r.AllBranches(), len(r.Data.Structure), addCurve) {
			for k, position := range r.Positions {
				prefix := r.names[b] + "\t" + strconv.FormatFloat(position, 'g', 6, 64)
				for i := k; i < len(points); i += len(r.Positions) {
					r.end(t.cell(prefix).whole(points[i].site+1).probabilities(points[i].probs[:]...), points[i].site)
				}
			}
			if t.err != nil {
				return
			}
		}
	})
}

func (r *family) ancestralFile() outdir.File {
	return tableFile("ancestral.state", "Node Site State p_A p_C p_G p_T", func(t *table) {
		for node, probs := range r.ancestralBases() {
			for site := range probs {
				p := &probs[site]
				t.cell(r.names[node]).whole(site + 1).letter("ACGT"[p.Best()]).probabilities(p[:]...).end()
			}
			if t.err != nil {
				return
			}
		}
	})
}

func (r *family) pairStatesFile() outdir.File {
	return tableFile("pair_states.tsv", r.header("node site5 site3 state p_"+strings.Join(prose.PairNames[:], " p_")), func(t *table) {
		addProbs := func(probs []rna.PairStates, node, pair int) []rna.PairStates {
			return append(probs, *r.Pair(node, pair))
		}
		for node, probs := range byNode(r.Ancestors(), len(r.Pairs), addProbs) {
			for k, sites := range r.Pairs {
				t.cell(r.names[node]).whole(sites.Five + 1).whole(sites.Three + 1).cell(prose.PairNames[r.LikeliestPair(node, k)])
				r.end(t.probabilities(probs[k][:]...), sites.Five, sites.Three)
			}
			if t.err != nil {
				return
			}
		}
	})
}

func (r *family) pairChangesFile() outdir.File {
	return tableFile("pair_changes.tsv", r.header("branch site5 site3 from to p_from p_to changes route route_changes"), func(t *table) {
		for b := range r.Branches {
			for _, c := range r.Branches[b].PairsAffected {
				states, expected := r.RouteText(b, c)
				sites := r.Pairs[c.Pair]
				t.cell(r.names[b]).whole(sites.Five + 1).whole(sites.Three + 1).cell(prose.PairNames[c.From]).cell(prose.PairNames[c.To])
				t.probabilities(c.PFrom, c.PTo).number(float64(c.Expected)).cell(states).cell(expected)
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

func (r *family) statisticsFile() outdir.File {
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

func (r *family) siteRows(t *table, site int, values ...branching.Statistics) {
	statisticRows(t, baseNames, func() { t.whole(site + 1) }, func() { r.end(t, site) }, values...)
}

func (r *family) branchesFile() outdir.File {
	header := "branch parent length substitutions substitutions_present " + strings.Join(prose.KindNames, " ") +
		" label compensatory half_compensatory support replicate_share"
	return tableFile("branches.tsv", header, func(t *table) {
		for b := 1; b < len(r.Branches); b++ {
			node, row := &r.Data.Tree.Nodes[b], &r.Branches[b]
			t.cell(r.names[b]).cell(r.names[node.Parent]).exact(node.Length).number(row.All).number(row.Present)
			for kind := range prose.KindNames {
				t.number(row.Kinds[kind])
			}
			t.cell(r.Quote(node.Note)).whole(row.Full).whole(row.Half).cell(node.Support())
			if node.HasShare {
				t.digits(node.Share, 4)
			} else {
				t.cell("")
			}
			t.end()
		}
	})
}

// foldingFile says how well each ancestor's sequence folds.
func (r *family) foldingFile() outdir.File {
	return tableFile("ancestors.tsv", "node bases stacking_energy mismatches", func(t *table) {
		for _, node := range r.Ancestors() {
			sequence := r.Branches[node].Sequence
			stems := ancestor.StemsOf(r.HelixPairs, sequence)
			t.cell(r.names[node]).whole(len(sequence) - bytes.Count(sequence, []byte{msa.Gap}))
			t.number(stems.Energy).whole(int(stems.Mismatches)).end()
		}
	})
}

// imputedFile covers the tips' ambiguous bases, and their gaps where the parent has a base.
func (r *family) imputedFile() outdir.File {
	return tableFile("imputed.tsv", r.header("tip site observed base p_A p_C p_G p_U"), func(t *table) {
		for tip, row := range r.Data.Rows {
			for site, code := range row {
				isPlain := census.CellOf(code) < census.Gap
				if isPlain || code == msa.Gap && !r.Present(max(0, r.Data.Tree.Nodes[tip].Parent), site) {
					continue
				}
				p := r.Base(tip, site)
				t.cell(r.names[tip]).whole(site + 1).cell(string(code)).cell(base(p.Best())).probabilities(p[:]...)
				r.end(t, site)
			}
		}
	})
}

func (r *family) comparisonFile() outdir.File {
	sampled := r.Comparison.Gibbs
	return tableFile("comparison.tsv", r.header("site kind from to meanfield gibbs gibbs_se"), func(t *table) {
		for site := range r.Data.Structure {
			r.siteRows(t, site, r.Statistics(site), sampled.Statistics(site), sampled.StandardErrors(site))
		}
	})
}

func (r *family) modelsFile() outdir.File {
	const header = "model log_likelihood log_likelihood_kind free_parameters aic converged log_likelihood_estimate log_prior"
	return tableFile("models.tsv", header, func(t *table) {
		for _, e := range r.Fit.Nested {
			t.cell(e.Name).digits(e.LogLikelihood, 10).cell(string(e.Kind)).whole(e.FreeParameters)
			t.digits(e.AIC(), 10).truth(e.Converged).digits(e.Refined, 10).digits(e.LogPrior, 10).end()
		}
	})
}
