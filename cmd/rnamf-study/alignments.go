package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"rnamf/align"
	"rnamf/internal/aligning"
	"rnamf/internal/findings"
	"rnamf/internal/learning/alignscores"
	"rnamf/internal/model/iupac"
	"rnamf/internal/numeric/parallel"
	"rnamf/msa"
)

// measuredSeeds returns the first few families of some rows, in an order that mixes old and new ones.
func measuredSeeds(c *cli.Context, leastRows int) []seed {
	const longest = 400
	families := slices.DeleteFunc(seeds(c), func(s seed) bool {
		return len(s.rows) < leastRows || s.length() > longest || c.Bool("hold-out") && !s.isHeldOut()
	})
	slices.SortFunc(families, func(a, b seed) int { return int(a.hash()) - int(b.hash()) })
	return families[:min(len(families), c.Int("repeats"))]
}

func sequencesOf(rows [][]byte) (sequences []msa.Sequence) {
	for k, row := range rows {
		sequences = append(sequences, msa.Sequence{Name: "s" + strconv.Itoa(k), Bases: row})
	}
	return sequences
}

func aligned(ctx context.Context, rows [][]byte) *align.Result {
	return must(align.Sequences(ctx, sequencesOf(rows), align.Settings{Threads: 1}))
}

// outcome is that of one base, with the confidence of its column.
type outcome struct {
	alignscores.Outcome
	ofColumn float64
}

// outcomesOf returns those of the rows from first on.
func outcomesOf(reference [][]byte, r *align.Result, first int) (all []outcome) {
	var rows []aligning.Row
	var columns []int32
	for x, s := range r.Alignment.Sequences {
		row := aligning.Row{Columns: aligning.ColumnsOf(s.Bases)}
		row.Probabilities = make([]float32, len(row.Columns))
		copy(row.Probabilities, r.Confidence[x])
		rows = append(rows, row)
		if x >= first {
			columns = append(columns, row.Columns...)
		}
	}
	found := alignscores.Outcomes(reference, rows)
	for k, o := range found[len(found)-len(columns):] {
		all = append(all, outcome{o, r.Alignment.Confidence[columns[k]]})
	}
	return all
}

// trial is what became of one family, as it is and spoiled in several ways.
type trial struct {
	plain, large, added, untidy         []outcome
	rows, turned, unrelated             int // of the plain family
	turnsOne, turnsHalf, namesAStranger bool
}

func try(ctx context.Context, s seed, stranger []byte) (t trial) {
	const mostRows, largeRows, addedRows = 20, 150, 2
	rows := s.first(mostRows)
	r := aligned(ctx, rows)
	t.plain = outcomesOf(rows, r, 0)
	t.rows, t.turned, t.unrelated = len(rows), len(r.Turned), len(r.Unrelated)
	if many := s.first(largeRows); len(many) > 2*mostRows {
		t.large = outcomesOf(many, aligned(ctx, many), 0)
	}

	kept := len(rows) - addedRows
	base := &msa.Alignment{Sequences: sequencesOf(rows[:kept])}
	t.added = outcomesOf(rows, must(align.Add(ctx, base, s.structure, sequencesOf(rows)[kept:], align.Settings{Threads: 1})), kept)

	spoiled := untidy(rows, rand.New(rand.NewPCG(uint64(s.hash()), 1)))
	t.untidy = outcomesOf(spoiled, aligned(ctx, spoiled), 0)

	turnsBack := func(count int) bool {
		mixed := slices.Clone(rows)
		for k := range count {
			mixed[k] = iupac.ReverseComplement(rows[k])
		}
		turned := aligned(ctx, mixed).Turned
		return len(turned) == count && turned[count-1] == count-1
	}
	t.turnsOne = turnsBack(1)
	t.turnsHalf = turnsBack((len(rows) - 1) / 2)
	withStranger := aligned(ctx, append([][]byte{stranger}, rows...))
	t.namesAStranger = slices.Contains(withStranger.Unrelated, 0)
	return t
}

// alignments holds the stated confidence against Rfam's alignments, and spoils the input as users do.
func alignments(c *cli.Context) error {
	families := measuredSeeds(c, 4)
	trials := make([]trial, len(families))
	check(parallel.Each(c.Context, 0, len(families), func(ctx context.Context, _, k int) error {
		trials[k] = try(ctx, families[k], families[(k+1)%len(families)].rows[0])
		return nil
	}))
	var sum trial
	var ones, halves, strangers int
	count := func(total *int, holds bool) {
		if holds {
			*total++
		}
	}
	for _, t := range trials {
		sum.plain = append(sum.plain, t.plain...)
		sum.large = append(sum.large, t.large...)
		sum.added = append(sum.added, t.added...)
		sum.untidy = append(sum.untidy, t.untidy...)
		sum.rows += t.rows
		sum.turned += t.turned
		sum.unrelated += t.unrelated
		count(&ones, t.turnsOne)
		count(&halves, t.turnsHalf)
		count(&strangers, t.namesAStranger)
	}
	header(fmt.Sprintf("Stated and right, in %d families", len(families)),
		"", "0–0.2", "0.2–0.4", "0.4–0.6", "0.6–0.8", "0.8–1", "all")
	ofBase, ofColumn := func(o outcome) float64 { return o.Stated }, func(o outcome) float64 { return o.ofColumn }
	row("bases | %s", calibrationCells(sum.plain, ofBase))
	row("columns | %s", calibrationCells(sum.plain, ofColumn))
	row("bases of large families | %s", calibrationCells(sum.large, ofBase))
	row("their columns | %s", calibrationCells(sum.large, ofColumn))
	row("added bases | %s", calibrationCells(sum.added, ofBase))
	row("bases of untidy rows | %s", calibrationCells(sum.untidy, ofBase))
	printDoubtful(sum.plain)
	fmt.Printf("Of %d sound rows, %d are turned and %d named as unrelated.\n", sum.rows, sum.turned, sum.unrelated)
	fmt.Printf("One reversed row is turned in %d families, and nearly half of the rows in %d. A row of another family is named in %d.\n",
		ones, halves, strangers)
	return nil
}

func calibrationCells(all []outcome, stated func(outcome) float64) string {
	const bins = 5
	var said, right, bases [bins + 1]float64
	for _, o := range all {
		for _, bin := range []int{min(bins-1, int(bins*stated(o))), bins} {
			said[bin] += stated(o)
			right[bin] += o.Right
			bases[bin]++
		}
	}
	var cells []string
	for bin, n := range bases {
		cells = append(cells, fmt.Sprintf("%.2f, %.2f (%.0f)", said[bin]/max(1, n), right[bin]/max(1, n), n))
	}
	return strings.Join(cells, " | ")
}

func printDoubtful(all []outcome) {
	var bases, errors, allErrors float64
	for _, o := range all {
		allErrors += 1 - o.Right
		if o.ofColumn < findings.DoubtfulColumn {
			bases++
			errors += 1 - o.Right
		}
	}
	fmt.Printf("\nDoubtful columns hold %.0f%% of the bases, and %.0f%% of the wrong matches.\n",
		100*bases/float64(len(all)), 100*errors/allErrors)
}
