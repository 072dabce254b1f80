package report

import (
	"strings"

	"rnamf/decay"
	"rnamf/internal/app/outdir"
	"rnamf/rna"
	"rnamf/rnamodel"
)

// compensation counts changes between two canonical pairs, from one end of a branch to the other.
type compensation struct {
	full, half int // at both sites, and at one
}

func compensationOf(from, to rnamodel.PairState) compensation {
	switch kind := (rna.Change{From: from, To: to}).Kind(); {
	case kind == rna.Double:
		return compensation{full: 1}
	case kind == rna.ThroughGU && from != to:
		return compensation{half: 1}
	}
	return compensation{}
}

func (c *compensation) add(other compensation) {
	c.full += other.full
	c.half += other.half
}

// pairTotals is what happened to one pair or to several, on the branches whose ends both have them.
type pairTotals struct {
	time, mismatched float64 // summed branch lengths
	substitutions    float64
	kinds            [len(rna.ChangeKinds{})]float64
	compensation
}

func (p *pairTotals) add(other *pairTotals) {
	p.time += other.time
	p.mismatched += other.mismatched
	p.substitutions += other.substitutions
	for kind, expected := range other.kinds {
		p.kinds[kind] += expected
	}
	p.compensation.add(other.compensation)
}

func (r *Run) sumPairs() {
	r.pairs = make([]pairTotals, len(r.Pairs))
	for k, pair := range r.Pairs {
		sum := &r.pairs[k]
		for b, node := range r.Data.Tree.Nodes {
			if !r.Spans(b, pair.Five) || !r.Spans(b, pair.Three) {
				continue
			}
			sum.time += node.Length
			sum.substitutions += r.Substitutions(b, pair.Five) + r.Substitutions(b, pair.Three)
			for kind, expected := range r.PairKinds(b, k) {
				sum.kinds[kind] += float64(expected)
			}
		}
		sum.mismatched = r.MismatchedTime(k)
	}
}

// countCompensations completes the pairs' totals, once the branches are described.
func (r *Run) countCompensations() {
	for _, b := range r.branches {
		for _, c := range b.pairsAffected {
			r.pairs[c.pair].compensation.add(compensationOf(c.from, c.to))
		}
	}
}

var totalsHeader = "rate substitutions " + strings.Join(kindNames, " ") + " between_mismatches mismatched compensatory half_compensatory"

// cells leaves the rate and the share empty for a pair that no branch has.
func (p *pairTotals) cells(t *table) {
	perTime := func(x float64) {
		if p.time > 0 {
			t.number(x / p.time)
		} else {
			t.cell("")
		}
	}
	perTime(p.substitutions / 2)
	t.number(p.substitutions)
	for _, expected := range p.kinds {
		t.number(expected)
	}
	perTime(min(p.mismatched, p.time))
	t.whole(p.full).whole(p.half)
}

func (r *Run) pairsFile() outdir.File {
	return tableFile("pairs.tsv", r.header("site5 site3 helix "+totalsHeader), func(t *table) {
		k := 0
		for _, h := range r.Helices {
			for _, pair := range h.Helix {
				t.whole(pair.Five + 1).whole(pair.Three + 1).cell(h.Helix.String())
				r.pairs[k].cells(t)
				r.end(t, pair.Five, pair.Three)
				k++
			}
		}
	})
}

func (r *Run) helicesFile() outdir.File {
	return tableFile("helices.tsv", r.header("helix site5 site3 pairs "+totalsHeader), func(t *table) {
		pairs := r.pairs
		for _, h := range r.Helices {
			var sum pairTotals
			for range h.Helix {
				sum.add(&pairs[0])
				pairs = pairs[1:]
			}
			outer := h.Helix[0]
			t.cell(h.Helix.String()).whole(outer.Five + 1).whole(outer.Three + 1).whole(len(h.Helix))
			sum.cells(t)
			r.end(t, outer.Five, outer.Three)
		}
	})
}

func (r *Run) helixBranchesFile() outdir.File {
	const header = "helix branch pair_breaking expected e_value clade_pair_breaking clade_expected clade_e_value stands_out " +
		"pairs substitutions"
	return tableFile("helix_branches.tsv", header, func(t *table) {
		flagged := map[[2]int]string{}
		for _, f := range r.decay.Flags {
			flagged[[2]int{f.Helix, f.Branch}] = f.Scope.String()
		}
		for h, helix := range r.helices {
			name := helix.String()
			for b := range r.branches {
				tests := [2]decay.Test{r.decay.At(h, b, decay.Branch), r.decay.At(h, b, decay.Clade)}
				changes := r.branches[b].byHelix[h]
				if tests == [2]decay.Test{} && changes.pairs == 0 {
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
				t.cell(flagged[[2]int{h, b}]).whole(int(changes.pairs)).digits(float64(changes.substitutions), 4).end()
			}
		}
	})
}
