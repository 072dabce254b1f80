package files

import (
	"strings"

	"rnamf/decay"
	"rnamf/internal/app/outdir"
	"rnamf/internal/findings"
	"rnamf/internal/prose"
)

var totalsHeader = "rate substitutions " + strings.Join(prose.KindNames, " ") +
	" between_mismatches mismatched compensatory half_compensatory"

// totalsCells leaves the rate and the share empty for a pair that no branch has.
func totalsCells(t *table, p *findings.Totals) {
	perTime := func(x float64) {
		if p.Time > 0 {
			t.number(x / p.Time)
		} else {
			t.cell("")
		}
	}
	perTime(p.Substitutions / 2)
	t.number(p.Substitutions)
	for _, expected := range p.Kinds {
		t.number(expected)
	}
	perTime(min(p.Mismatched, p.Time))
	t.whole(p.Full).whole(p.Half)
}

func (r *family) pairsFile() outdir.File {
	return tableFile("pairs.tsv", r.header("site5 site3 helix "+totalsHeader), func(t *table) {
		k := 0
		for _, h := range r.Helices {
			for _, pair := range h.Helix {
				t.whole(pair.Five + 1).whole(pair.Three + 1).cell(h.Helix.String())
				totalsCells(t, &r.PairTotals[k])
				r.end(t, pair.Five, pair.Three)
				k++
			}
		}
	})
}

func (r *family) helicesFile() outdir.File {
	return tableFile("helices.tsv", r.header("helix site5 site3 pairs "+totalsHeader)+" short_name", func(t *table) {
		sums, names := r.TotalsByHelix(), findings.HelixNames(r.HelixPairs)
		for helix, h := range r.Helices {
			outer := h.Helix[0]
			t.cell(h.Helix.String()).whole(outer.Five + 1).whole(outer.Three + 1).whole(len(h.Helix))
			totalsCells(t, &sums[helix])
			r.locate(t, outer.Five, outer.Three).cell(names[helix]).end()
		}
	})
}

func (r *family) helixBranchesFile() outdir.File {
	const header = "helix branch pair_breaking expected e_value clade_pair_breaking clade_expected clade_e_value stands_out " +
		"pairs substitutions"
	return tableFile("helix_branches.tsv", header, func(t *table) {
		flagged := map[[2]int]string{}
		for _, f := range r.Decay.Flags {
			flagged[[2]int{f.Helix, f.Branch}] = f.Scope.String()
		}
		for h, helix := range r.HelixPairs {
			name := helix.String()
			for b := range r.Branches {
				tests := [2]decay.Test{r.Decay.At(h, b, decay.Branch), r.Decay.At(h, b, decay.Clade)}
				changes := r.Branches[b].ByHelix[h]
				if tests == [2]decay.Test{} && changes.Pairs == 0 {
					continue
				}
				t.cell(name).cell(r.names[b])
				for _, test := range tests {
					if test.Expected > 0 {
						t.digits(float64(test.Breaking), 4).digits(float64(test.Expected), 4).digits(float64(test.E), 3)
					} else {
						t.cell("\t\t")
					}
				}
				t.cell(flagged[[2]int{h, b}]).whole(int(changes.Pairs)).digits(float64(changes.Substitutions), 4).end()
			}
		}
	})
}
