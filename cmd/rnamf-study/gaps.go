package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/urfave/cli/v2"
	"gonum.org/v1/gonum/stat"

	"rnamf/fit"
	"rnamf/indel"
	"rnamf/internal/model/census"
	"rnamf/msa"
	"rnamf/rnamodel"
)

// gapScore sums how well hidden tips' gaps were predicted.
type gapScore struct{ errors, loss float64 }

func (s *gapScore) add(chanceOfBase float64, letter byte, weight float64) {
	const leastChance = 1e-4
	chance := chanceOfBase
	if letter == msa.Gap {
		chance = 1 - chance
	}
	if chance < 0.5 {
		s.errors += weight
	}
	s.loss -= weight * math.Log(max(chance, leastChance))
}

// gaps hides each tip in turn, and predicts its gaps from the other tips. Each family counts alike.
func gaps(c *cli.Context) error {
	const leastGaps = 0.05
	families := slices.DeleteFunc(rfamFamilies(c), func(d *rnamodel.Data) bool {
		tips, filled := len(d.Tree.Tips()), d.Occupancy()
		return tips < 6 || tips > 60 || len(filled) > 400 || stat.Mean(filled, nil) > 1-leastGaps
	})
	families = families[:min(len(families), c.Int("repeats"))]
	inParallel(c, len(families), func(i int) bool {
		settings := fit.Settings{Model: fit.General, Threads: 1}
		families[i].Tree = must(fit.RNA(c.Context, families[i], rnamodel.DefaultParams(), settings)).Tree
		return true
	})
	header(fmt.Sprintf("Hidden gaps, for each tip of %d families", len(families)),
		"end gaps", "errors of the fixed rule", "of the fitted model", "fewer", "log loss of the fixed rule", "of the fitted model")
	for _, ends := range []string{"unread", "deletions"} {
		settings := indel.Settings{EndGapsAreDeletions: ends == "deletions", Threads: 1}
		var fixed, fitted gapScore
		byFamily := inParallel(c, len(families), func(i int) [2]gapScore { return scoreGaps(c, families[i], settings) })
		for _, scores := range byFamily {
			for k, sum := range []*gapScore{&fixed, &fitted} {
				sum.errors += scores[k].errors / float64(len(families))
				sum.loss += scores[k].loss / float64(len(families))
			}
		}
		row("%s | %.3f | %.3f | %.1f%% | %.2f | %.2f", ends,
			fixed.errors, fitted.errors, 100*(1-fitted.errors/fixed.errors), fixed.loss, fitted.loss)
	}
	return nil
}

// scoreGaps returns the mean score of a tip under the fixed rule, and under the fitted model.
// Gaps that count as unread are not scored.
func scoreGaps(c *cli.Context, d *rnamodel.Data, settings indel.Settings) (scores [2]gapScore) {
	tips := d.Tree.Tips()
	for _, tip := range tips {
		hidden := &rnamodel.Data{Tree: d.Tree, Rows: slices.Clone(d.Rows), Structure: d.Structure}
		hidden.Rows[tip] = nil
		fitted := must(indel.Infer(c.Context, hidden, settings))
		read := census.Extent(d.Rows[tip])
		if settings.EndGapsAreDeletions {
			read = census.Span{End: len(d.Structure)}
		}
		for site := read.First; site < read.End; site++ {
			scores[0].add(fixedRule(hidden, tip, site), d.Rows[tip][site], 1/float64(len(tips)))
			scores[1].add(fitted.Probability(tip, site), d.Rows[tip][site], 1/float64(len(tips)))
		}
	}
	return scores
}

// fixedRule is the baseline, which release 0.2 used: a column is drawn afresh at the rate 0.5 for each substitution
// per site, and then has a base as often as the tips do. It returns the chance of a base at a hidden tip.
func fixedRule(d *rnamodel.Data, tip, site int) float64 {
	const rate, shortest = 0.5, 1e-3
	var bases, rows float64
	for _, row := range d.Rows {
		if row != nil {
			rows++
			if row[site] != msa.Gap {
				bases++
			}
		}
	}
	if bases == 0 || bases == rows {
		return bases / rows
	}
	share := (bases + 0.5) / (rows + 1)
	var below func(node int, assumed byte) (ifGap, ifBase float64)
	below = func(node int, assumed byte) (ifGap, ifBase float64) {
		switch row := d.Rows[node]; {
		case node == tip && assumed == msa.Gap, row != nil && row[site] == msa.Gap:
			return 1, 0
		case node == tip, row != nil:
			return 0, 1
		}
		ifGap, ifBase = 1, 1
		for _, child := range d.Tree.Nodes[node].Children {
			childGap, childBase := below(child, assumed)
			keep := math.Exp(-rate * max(d.Tree.Nodes[child].Length, shortest))
			fresh := (1 - keep) * ((1-share)*childGap + share*childBase)
			ifGap *= keep*childGap + fresh
			ifBase *= keep*childBase + fresh
		}
		return ifGap, ifBase
	}
	likelihood := func(assumed byte) float64 {
		ifGap, ifBase := below(0, assumed)
		return (1-share)*ifGap + share*ifBase
	}
	withBase := likelihood('N')
	return withBase / (withBase + likelihood(msa.Gap))
}
