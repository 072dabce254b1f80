package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/urfave/cli/v2"

	"rnamf/internal/numeric/parallel"
	"rnamf/msa"
	"rnamf/pipeline"
	"rnamf/support"
)

// unstructured shuffles the family's columns without gaps, and so keeps its tree and its rates but no pair. Each row then
// gets gaps where it had them.
func (s seed) unstructured(mostRows int) (rows [][]byte) {
	seen := s.first(mostRows)
	var full []int
	for column := range seen[0] {
		hasGap := slices.ContainsFunc(seen, func(row []byte) bool { return row[column] == msa.Gap })
		if opensPair := s.structure[column] > column; !hasGap && !opensPair {
			full = append(full, column)
		}
	}
	s.rng().Shuffle(len(full), func(a, b int) { full[a], full[b] = full[b], full[a] })
	for _, row := range seen {
		shuffled := make([]byte, len(full))
		for column, from := range full {
			shuffled[column] = row[from]
			if row[column] == msa.Gap {
				shuffled[column] = msa.Gap
			}
		}
		rows = append(rows, shuffled)
	}
	return rows
}

// madeUpPairs counts the pairs that support calls in families that have none, by how they were aligned.
func madeUpPairs(c *cli.Context) error {
	const leastRows, mostRows, leastBases, remote = 15, 100, 40, 0.7
	families := slices.DeleteFunc(seeds(c), func(s seed) bool {
		if len(s.rows) < leastRows || s.length() > 400 || meanIdentity(s.first(mostRows)) > remote {
			return true
		}
		return slices.ContainsFunc(s.unstructured(mostRows), func(row []byte) bool { return len(ungapped(row)) < leastBases })
	})
	families = families[:min(len(families), c.Int("repeats"))]
	ways := []string{"the true one", "rnamf's"}
	header(fmt.Sprintf("%d families without pairs", len(families)),
		"alignment", "mean pairs with E < 0.05 ± standard error", "with E < 1")
	for way, name := range ways {
		calls := [2][]float64{make([]float64, len(families)), make([]float64, len(families))}
		check(parallel.Each(c.Context, 0, len(families), func(ctx context.Context, _, k int) error {
			rows := families[k].unstructured(mostRows)
			a := &msa.Alignment{Sequences: sequencesOf(rows)}
			if way > 0 {
				a = aligned(ctx, rows).Alignment
			}
			tested := must(pipeline.Run(ctx, pipeline.Input{Alignment: a}, pipeline.Settings{Goal: pipeline.Support, Threads: 1}))
			for _, p := range tested.Support.Pairs {
				for which, limit := range []float64{support.Significant, 1} {
					if p.E < limit {
						calls[which][k]++
					}
				}
			}
			return nil
		}))
		row("%s | %s | %s", name, meanWithError(calls[0]), meanWithError(calls[1]))
	}
	return nil
}
