package main

import (
	"fmt"

	"github.com/urfave/cli/v2"

	"rnamf/decay"
	"rnamf/fit"
	"rnamf/internal/format/pairing"
	"rnamf/internal/load"
	"rnamf/rna"
	"rnamf/rnamodel"
	"rnamf/support"
)

// falseCalls simulates each real family under its own fit: once with every site unpaired, and once whole.
func falseCalls(c *cli.Context) error {
	limits := []float64{support.Significant, 1}
	header("Families simulated with nothing to find", "sequences", "families",
		"mean pairs with E < 0.05 ± standard error", "with E < 1", "families with a lineage that stands out")
	for _, size := range [][2]int{{4, 15}, {16, 100}} {
		families := familiesOfSize(c, size[0], size[1])
		calls := [][]float64{make([]float64, len(families)), make([]float64, len(families))}
		flagged := inParallel(c, len(families), func(i int) bool {
			settings := fit.Settings{Model: fit.General, Threads: 1}
			fitted := must(fit.RNA(c.Context, families[i], rnamodel.DefaultParams(), settings))
			original := load.OnTree(families[i], fitted.Tree)
			unpaired := &rnamodel.Data{Tree: original.Tree, Rows: original.Rows, Structure: pairing.Open(len(original.Structure))}
			for _, p := range must(support.Test(c.Context, simulateLike(c, unpaired, fitted.Params, i), support.Settings{Threads: 1})).Pairs {
				for k, limit := range limits {
					if p.E < limit {
						calls[k][i]++
					}
				}
			}
			whole := simulateLike(c, original, fitted.Params, i)
			fitted = must(fit.RNA(c.Context, whole, rnamodel.DefaultParams(), settings))
			posterior := must(rna.Infer(c.Context, load.OnTree(whole, fitted.Tree), fitted.Params, rna.Settings{Threads: 1}))
			return len(decay.Find(posterior).Flags) > 0
		})
		row("%d to %d | %d | %s | %s | %d", size[0], size[1], len(families), meanWithError(calls[0]), meanWithError(calls[1]),
			countIf(flagged, func(some bool) bool { return some }))
	}
	return nil
}

func meanWithError(counts []float64) string {
	mean, se := meanAndError(counts)
	return fmt.Sprintf("%.3f ± %.3f", mean, se)
}
