package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"sync"

	"github.com/urfave/cli/v2"

	"rnamf/internal/load"
	"rnamf/internal/numeric/parallel"
	"rnamf/internal/unrooted"
	"rnamf/tree"
	"rnamf/treesearch"
)

// sureShares are those of the replicates from which a split of one gene might be called sure.
var sureShares = []float64{0, 0.6, 0.65, 0.7, 0.73, 0.76, 0.8, 0.85, 0.9}

// stretches shows what share of the replicates a split needs to be true 98 times in 100, even where the model is wrong.
func stretches(c *cli.Context) error {
	const tips = 40
	columns := []string{"departure", "structure"}
	for _, share := range sureShares {
		columns = append(columns, fmt.Sprint(share))
	}
	header("Simulated genes of 40 tips: the splits that are true, by their least share of the replicates", columns...)
	for _, d := range []departure{departures[0], departures[1], {"twice those", 2, 1, 0}} {
		for _, gene := range []struct {
			name  string
			draws int // more of a short one, which costs less
		}{{"trna100", 4}, {"srp37", 2}, {"ssu93", 1}} {
			real, tallies := benchFamily(c, gene.name), make([]splitTally, len(sureShares))
			var lock sync.Mutex
			check(parallel.Each(c.Context, 0, gene.draws*c.Int("repeats"), func(ctx context.Context, _, draw int) error {
				rng := rand.New(rand.NewPCG(uint64(draw), 6))
				truth := tree.Random(tips, []float64{0.02, 0.1}[draw%2], rng)
				data := d.evolve(real, truth, rng)
				found := must(treesearch.Search(ctx, load.AlignmentOf(data), data.Structure, treesearch.Settings{Threads: 1}))
				lock.Lock()
				defer lock.Unlock()
				countByShare(tallies, sureShares, found.Tree, truth)
				return nil
			}))
			line := d.name + " | " + gene.name
			for _, t := range tallies {
				line += fmt.Sprintf(" | %v", t)
			}
			row("%s", line)
		}
	}
	return nil
}

// countByShare counts each split in the tally of every least share that it reaches.
func countByShare(tallies []splitTally, leastShares []float64, built, truth *tree.Tree) {
	known := unrooted.Splits(truth)
	for split, node := range unrooted.Splits(built) {
		_, isTrue := known[split]
		for k, least := range leastShares {
			if built.Nodes[node].HasShare && built.Nodes[node].Share >= least {
				tallies[k].add(isTrue)
			}
		}
	}
}
