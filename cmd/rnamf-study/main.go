// Command rnamf-study reruns the experiments and benchmarks behind the documentation. It prints Markdown
// tables, and draws figures into a folder.
package main

import (
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"rnamf/fit"
	"rnamf/internal/load"
	"rnamf/rnamodel"
)

func main() {
	log.SetFlags(0)
	out := &cli.StringFlag{Name: "out", Aliases: []string{"o"}, Value: "study-out", Usage: "folder `DIR` for figures"}
	bench := &cli.StringFlag{Name: "bench", Required: true, Usage: "folder `DIR` with params.json, and NAME.fasta, NAME.dbn and NAME.nwk for srp37, trna100 and ssu93"}
	families := &cli.StringFlag{Name: "rfam", Required: true, Usage: "folder `DIR` of NAME.sto, and NAME.seed_tree where there is one"}
	binary := &cli.StringFlag{Name: "rnamf", Value: "rnamf", Usage: "the `PROGRAM` to time"}
	repeats := func(n int) cli.Flag { return &cli.IntFlag{Name: "repeats", Value: n, Usage: "`N` runs of each kind"} }
	exclude := &cli.StringSliceFlag{Name: "exclude", Required: true, Usage: "leave out each family whose accession starts a file's name in the folders `DIRS`"}
	holdOut := &cli.BoolFlag{Name: "hold-out", Usage: "keep a quarter of the families from learning, and measure only those"}
	alignModel := &cli.StringFlag{Name: "out", Aliases: []string{"o"}, Value: "internal/aligning/model.bin", Usage: "`FILE` to write"}
	foldFlags := []cli.Flag{families, exclude,
		&cli.StringFlag{Name: "realigned", Value: "study-out/realigned", Usage: "folder `DIR` that keeps MAFFT's alignments"}}
	app := &cli.App{Name: "rnamf-study", Usage: "rerun the experiments and benchmarks of rnamf's documentation", Commands: []*cli.Command{
		{Name: "paper", Usage: "redraw the figures of Cohn et al. (2009)", Action: paper, Flags: []cli.Flag{out}},
		{Name: "learn", Usage: "learn the prior from Rfam's families", Action: learn, Flags: []cli.Flag{families,
			&cli.StringFlag{Name: "out", Aliases: []string{"o"}, Value: "internal/rfam/prior.json", Usage: "`FILE` to write"}}},
		{Name: "learn-fold", Usage: "learn the scores of fold from Rfam's families", Action: learnFold, Flags: append(foldFlags,
			&cli.StringFlag{Name: "out", Aliases: []string{"o"}, Value: "internal/folding/model.bin", Usage: "`FILE` to write"})},
		{Name: "learn-align", Usage: "learn the scores of align from Rfam's families", Action: learnAlign, Flags: []cli.Flag{
			families, exclude, alignModel, holdOut}},
		{Name: "alignments", Usage: "align's confidence, and how it copes with untidy input", Action: alignments, Flags: []cli.Flag{
			families, holdOut, repeats(200)}},
		{Name: "made-up-pairs", Usage: "what support finds in unstructured families once they are aligned", Action: madeUpPairs,
			Flags: []cli.Flag{families, repeats(100)}},
		{Name: "fold-thresholds", Usage: "fold families that are held out from learning", Action: foldThresholds, Flags: foldFlags},
		{Name: "sampler", Usage: "mean field's error, and how long Gibbs needs to match it", Action: sampler, Flags: []cli.Flag{bench}},
		{Name: "calibration", Usage: "how often ancestral bases of probability p are right", Action: calibration, Flags: []cli.Flag{out}},
		{Name: "recovery", Usage: "bias of the fitted s, and coverage of its interval", Action: recovery, Flags: []cli.Flag{repeats(30),
			&cli.Float64SliceFlag{Name: "mean-length", Value: cli.NewFloat64Slice(0.1, 0.3), Usage: "mean `LENGTHS` of the branches"},
			&cli.StringFlag{Name: "model", Value: string(fit.General), Usage: "`MODEL` to fit"},
			&cli.StringFlag{Name: "prior", Value: string(fit.NoPrior), Usage: "`PRIOR` of the fit"}}},
		{Name: "null", Usage: "how often small families without stacking are told that it matters", Action: null, Flags: []cli.Flag{families, repeats(100)}},
		{Name: "false-calls", Usage: "what support and the test of lineages find where there is nothing", Action: falseCalls, Flags: []cli.Flag{families, repeats(100)}},
		{Name: "gaps", Usage: "predict each tip's gaps from the other tips", Action: gaps, Flags: []cli.Flag{families, repeats(500)}},
		{Name: "rows", Usage: "how often a spoiled row is named, and a sound one", Action: spoiledRows, Flags: []cli.Flag{families}},
		{Name: "joining", Usage: "the likelihood of real families as helices are joined across inserts", Action: joining, Flags: []cli.Flag{families, repeats(200)}},
		{Name: "refine", Usage: "how much of the bound's gap the estimate leaves", Action: refine, Flags: []cli.Flag{bench, repeats(6)}},
		{Name: "holdout", Usage: "predict hidden pairs under each nested model", Action: holdout, Flags: []cli.Flag{bench}},
		{Name: "ancestors", Usage: "score simulated ancestors beside IQ-TREE's", Action: ancestors, Flags: []cli.Flag{repeats(3)}},
		{Name: "supports", Usage: "how often simulated splits of each support are true", Action: supports, Flags: []cli.Flag{bench, repeats(20)}},
		{Name: "stretches", Usage: "the same by the share of replicates, and under wrong models", Action: stretches,
			Flags: []cli.Flag{bench, repeats(10)}},
		{Name: "rivals", Usage: "the AU test beside IQ-TREE's", Action: rivalsBesideIQTree, Flags: []cli.Flag{bench, repeats(10)}},
		{Name: "rejections", Usage: "how often the AU test rejects the true tree", Action: rejections, Flags: []cli.Flag{bench, repeats(200)}},
		{Name: "large-tree", Usage: "build a tree of 1,000 simulated 16S rRNAs beside FastTree", Action: largeTree, Flags: []cli.Flag{bench, binary}},
		{Name: "gene-supports", Usage: "the supports of two simulated genes beside IQ-TREE's", Action: geneSupports,
			Flags: []cli.Flag{bench, binary, repeats(12)}},
		{Name: "placing", Usage: "place ten tips on a large tree, beside a fresh search", Action: placing, Flags: []cli.Flag{bench, binary, repeats(3)}},
		{Name: "speed", Usage: "time each command beside IQ-TREE", Action: speed, Flags: []cli.Flag{bench, binary, repeats(3)}},
		{Name: "fit-speed", Usage: "time fit beside RAxML", Action: fitSpeed, Flags: []cli.Flag{bench, binary, repeats(3),
			&cli.Float64Flag{Name: "patience", Usage: "stop RAxML after `X` times rnamf's time; 0 lets it finish"},
			&cli.StringSliceFlag{Name: "family", Value: cli.NewStringSlice("srp37", "ssu93"), Usage: "`NAMES` to run"}}},
		{Name: "scale", Usage: "time infer on more tips and more columns", Action: scale, Flags: []cli.Flag{bench, binary, repeats(3)}},
		{Name: "growth", Usage: "time each command on ten times the tips, and the columns", Action: growth, Flags: []cli.Flag{
			bench, binary, repeats(3), &cli.StringFlag{Name: "family", Value: "ssu93", Usage: "whose structure is simulated"},
			&cli.StringSliceFlag{Name: "command", Value: cli.NewStringSlice("check", "simulate", "infer", "fit", "ancestor", "report")},
		}},
	}}
	if err := app.Run(os.Args); err != nil {
		log.Fatal(err)
	}
}

// must ends the study on an error: nothing can be salvaged from half an experiment.
func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func header(title string, columns ...string) {
	fmt.Printf("\n%s\n\n| %s |\n|%s\n", title, strings.Join(columns, " | "), strings.Repeat("---|", len(columns)))
}

func row(format string, args ...any) { fmt.Printf("| "+format+" |\n", args...) }

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[len(sorted)/2] + sorted[(len(sorted)-1)/2]) / 2
}

func timed[T any](work func() (T, error)) (T, float64) {
	start := time.Now()
	value := must(work())
	return value, time.Since(start).Seconds()
}

func readFile[T any](path string, parse func(io.Reader) (T, error)) T {
	return must(load.Read(&load.Log{}, "", path, parse))
}

func benchPath(c *cli.Context, name string) string {
	return must(filepath.Abs(filepath.Join(c.String("bench"), name)))
}

func benchFamily(c *cli.Context, name string) *rnamodel.Data {
	base := benchPath(c, name)
	return must(load.Family(&load.Log{}, load.Options{Tree: base + ".nwk", Alignment: base + ".fasta", Structure: base + ".dbn"}))
}

func example() *rnamodel.Data {
	return must(load.Family(&load.Log{}, load.Options{Example: "stem18"}))
}
