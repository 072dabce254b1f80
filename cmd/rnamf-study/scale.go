package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"rnamf/rnamodel"
	"rnamf/tree"
)

func scale(c *cli.Context) error {
	real := benchFamily(c, "ssu93")
	folder := must(os.MkdirTemp("", "rnamf-study"))
	var contenders, others []contender
	for i, size := range []struct{ tips, copies int }{{100, 1}, {100, 10}, {1000, 1}, {10000, 1}} {
		s := must(rnamodel.ParseStructure(strings.Repeat(real.Structure.WUSS(), size.copies)))
		base := simulateFiles(c, folder, strconv.Itoa(i), size.tips, real.Tree.MeanLength(), s)
		contenders = append(contenders, contender{name: fmt.Sprintf("infer | %d | %d", size.tips, len(s)), command: rnamfCommand(c, "infer", base)})
		if size.tips == 1000 {
			others = []contender{
				{name: fmt.Sprintf("infer --refine | 1000 | %d", len(s)), command: rnamfCommand(c, "infer", base, "--refine")},
				{name: fmt.Sprintf("fit | 1000 | %d", len(s)), command: rnamfCommand(c, "fit", base)},
			}
		}
	}
	unit := race(c, 3, contender{command: iqtreeCommand(benchPath(c, "ssu93"))})[0].seconds
	contenders = append(contenders, others...)
	header("Simulated 16S rRNA", "run", "tips", "columns", "seconds", "units", "peak MB")
	for i, r := range race(c, c.Int("repeats"), contenders...) {
		row("%s | %.2f | %.2f | %.0f", contenders[i].name, r.seconds, r.seconds/unit, r.megabytes)
	}
	return os.RemoveAll(folder)
}

// simulateFiles writes a family on a random tree, as writeFamily does. Simulating in this process would inflate its
// children's peak memory, which starts from their parent's.
func simulateFiles(c *cli.Context, folder, name string, tips int, meanLength float64, s rnamodel.Structure) string {
	t := tree.Random(tips, meanLength, rand.New(rand.NewPCG(1, 0)))
	base := writeFamily(folder, name, &rnamodel.Data{Tree: t, Rows: make([][]byte, len(t.Nodes)), Structure: s})
	execute(c.Context, folder, nil, rnamfCommand(c, "simulate", base, "--force", "--params", benchPath(c, "params.json"))...)
	check(os.Rename(filepath.Join(folder, "rnamf-out", "alignment.fasta"), base+".fasta"))
	return base
}

// growth times commands on 100 simulated tips, and then on ten times the tips, and ten times the columns.
func growth(c *cli.Context) error {
	const tips = 100
	real := benchFamily(c, c.String("family"))
	folder := must(os.MkdirTemp("", "rnamf-study"))
	var bases []string
	for i, size := range []struct{ tips, copies int }{{tips, 1}, {10 * tips, 1}, {tips, 10}} {
		s := must(rnamodel.ParseStructure(strings.Repeat(real.Structure.WUSS(), size.copies)))
		base := simulateFiles(c, folder, strconv.Itoa(i), size.tips, real.Tree.MeanLength(), s)
		execute(c.Context, folder, nil, rnamfCommand(c, "infer", base, "-o", base)...)
		bases = append(bases, base)
	}
	header(c.String("family"), "command", "seconds", "times as long for 10 times the tips", "the columns")
	for _, command := range c.StringSlice("command") {
		var contenders []contender
		for _, base := range bases {
			contenders = append(contenders, contender{command: rnamfCommand(c, command, base)})
		}
		r := race(c, c.Int("repeats"), contenders...)
		row("%s | %.3f | %.1f | %.1f", command, r[0].seconds, r[1].seconds/r[0].seconds, r[2].seconds/r[0].seconds)
	}
	return os.RemoveAll(folder)
}
