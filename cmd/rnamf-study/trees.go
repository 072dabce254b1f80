package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/urfave/cli/v2"

	"rnamf/fit"
	"rnamf/internal/load"
	"rnamf/internal/unrooted"
	"rnamf/rna"
	"rnamf/tree"
	"rnamf/treesearch"
)

// supportBins are the least supports of each column of the table.
var supportBins = []int{0, 50, 70, 90, 95}

// splitTally counts splits, and how many of them are true.
type splitTally struct{ all, right int }

func (t *splitTally) add(isRight bool) {
	t.all++
	if isRight {
		t.right++
	}
}

func (t splitTally) String() string {
	return fmt.Sprintf("%.1f%% of %d", 100*float64(t.right)/float64(max(1, t.all)), t.all)
}

func (t *splitTally) addTree(built, truth *tree.Tree) {
	known := unrooted.Splits(truth)
	for split := range unrooted.Splits(built) {
		_, isTrue := known[split]
		t.add(isTrue)
	}
}

// supports simulates under a typical Rfam family's parameters, stacking included, which the search leaves out.
func supports(c *cli.Context) error {
	const tips = 24
	header("Simulated families of 24 tips: the share of splits that are true",
		"structure", "mean length", "likeliest tree", "tree.nwk", "under 50", "50 to 69", "70 to 89", "90 to 94", "95 or more")
	for _, name := range []string{"trna100", "srp37", "ssu93"} {
		real := benchFamily(c, name)
		params := fit.RfamParams(real)
		for _, meanLength := range []float64{0.02, 0.1} {
			var likeliest, chosen splitTally
			bins := make([]splitTally, len(supportBins))
			for seed := range uint64(c.Int("repeats")) {
				truth := tree.Random(tips, meanLength, rand.New(rand.NewPCG(seed, uint64(len(real.Structure)))))
				data := must(rna.Simulate(c.Context, truth, real.Structure, params, seed)).Tips(truth, real.Structure)
				result := must(treesearch.Search(c.Context, load.AlignmentOf(data), data.Structure, treesearch.Settings{Seed: seed}))
				likeliest.addTree(result.Likeliest.Tree, truth)
				known := unrooted.Splits(truth)
				for split, node := range unrooted.Splits(result.Tree) {
					_, isTrue := known[split]
					chosen.add(isTrue)
					if support, err := strconv.Atoi(result.Tree.Nodes[node].Note); err == nil {
						above, _ := slices.BinarySearch(supportBins, support+1)
						bins[above-1].add(isTrue)
					}
				}
			}
			row("%s | %g | %v | %v | %v | %v | %v | %v | %v", name, meanLength, likeliest, chosen,
				bins[0], bins[1], bins[2], bins[3], bins[4])
		}
	}
	return nil
}

func largeTree(c *cli.Context) error {
	real, folder := benchFamily(c, "ssu93"), must(os.MkdirTemp("", "rnamf-study"))
	base := simulateFiles(c, folder, "large", 1000, real.Tree.MeanLength(), real.Structure)
	truth := readFile(base+".nwk", tree.Read)[0]
	unit := race(c, 3, contender{command: iqtreeCommand(benchPath(c, "ssu93"))})[0].seconds
	header("1,000 simulated 16S rRNAs", "run", "true splits", "seconds", "units", "peak MB")
	ours := execute(c.Context, folder, nil, rnamfCommand(c, "tree", base, "--force")...)
	show := func(name string, built *tree.Tree, seconds, megabytes float64) {
		var tally splitTally
		tally.addTree(built, truth)
		row("%s | %d | %.0f | %.0f | %.0f", name, tally.right, seconds, seconds/unit, megabytes)
	}
	show("rnamf tree", readFile(filepath.Join(folder, "rnamf-out", "tree.nwk"), tree.Read)[0], ours.seconds, ours.megabytes)
	peer := exec.CommandContext(c.Context, "fasttree", "-quiet", "-nt", "-gtr", "-gamma", base+".fasta")
	newick, seconds := timed(peer.Output)
	show("FastTree", must(tree.Parse(string(newick))), seconds, peakMegabytes(peer.ProcessState))
	return os.RemoveAll(folder)
}
