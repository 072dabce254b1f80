package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"rnamf/fit"
	"rnamf/internal/optim"
	"rnamf/internal/unrooted"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// departure is how far a simulation strays from the model.
type departure struct {
	name      string
	drift     float64 // the standard deviation that the logarithm of the odds of G and C gains over a unit of length
	unevenly  float64 // that of the logarithm of a factor on each branch, in each block of columns
	transfers int     // interchanges between a gene's tree and the organisms'
}

var departures = []departure{{"none", 0, 0, 0}, {"drifting GC, uneven lengths", 1, 0.5, 0}, {"those, and transfers", 1, 0.5, 2}}

// leastShares are those of the replicates from which a split might be called sure.
var leastShares = []float64{0.73, 0.8, 0.85, 0.9}

// geneSupports sets rnamf's shares of replicates beside IQ-TREE's supports, on a long and a short gene.
func geneSupports(c *cli.Context) error {
	const tips, meanLength = 40, 0.05
	columns := []string{"departure", "IQ-TREE, all", "rnamf, all", "IQ-TREE, 95 or more"}
	for _, share := range leastShares {
		columns = append(columns, fmt.Sprintf("rnamf, a share of %g", share))
	}
	header("Two simulated genes of 40 tips: true and false splits", columns...)
	for _, d := range departures {
		tallies := make([]splitTally, len(columns)-1)
		for seed := range uint64(c.Int("repeats")) {
			rng := rand.New(rand.NewPCG(seed, 5))
			truth, folder := tree.Random(tips, meanLength, rng), must(os.MkdirTemp("", "rnamf-study"))
			for _, sub := range []string{"ours", "theirs"} {
				check(os.Mkdir(filepath.Join(folder, sub), 0o777))
			}
			for _, name := range []string{"ssu93", "trna100"} {
				base := writeFamily(filepath.Join(folder, "ours"), name, d.evolve(benchFamily(c, name), truth, rng))
				check(os.Link(base+".fasta", filepath.Join(folder, "theirs", name+".fasta")))
			}
			execute(c.Context, folder, nil, program(c), "tree", "--partitions=ours", "--threads=1")
			execute(c.Context, folder, nil, strings.Fields("iqtree2 -p theirs -st DNA -m GTR+G4 -bb 1000 -nt 1 -seed 1 -keep-ident -quiet")...)
			countSupports(tallies, truth, readFile(filepath.Join(folder, "rnamf-out", "tree.nexus"), tree.Read)[0],
				readFile(filepath.Join(folder, "theirs.treefile"), tree.Read)[0])
			check(os.RemoveAll(folder))
		}
		line := d.name
		for _, t := range tallies {
			line += fmt.Sprintf(" | %d and %d", t.right, t.all-t.right)
		}
		row("%s", line)
	}
	return nil
}

func countSupports(tallies []splitTally, truth, ours, theirs *tree.Tree) {
	known := unrooted.Splits(truth)
	for split, node := range unrooted.Splits(theirs) {
		_, isTrue := known[split]
		tallies[0].add(isTrue)
		if support, _ := strconv.Atoi(theirs.Nodes[node].Note); support >= 95 {
			tallies[2].add(isTrue)
		}
	}
	tallies[1].addTree(ours, truth)
	countByShare(tallies[3:], leastShares, ours, truth)
}

// evolve simulates a gene like a real one, without stacking.
func (d departure) evolve(real *rnamodel.Data, organisms *tree.Tree, rng *rand.Rand) *rnamodel.Data {
	const blockColumns = 50
	t := organisms
	for range d.transfers {
		t = interchanged(t, rng)
	}
	params := fit.RfamParams(real)
	params = optim.NewOffsets(real, real.Structure.Helices()).WithS(params, 0)
	gene := &rnamodel.Data{Tree: t, Structure: real.Structure, Rows: make([][]byte, len(t.Nodes))}
	tilts, factors := make([]float64, len(t.Nodes)), make([][]float64, len(t.Nodes))
	for node, n := range t.Nodes {
		gene.Rows[node] = make([]byte, len(real.Structure))
		tilts[node] = tilts[max(0, n.Parent)] + d.drift*math.Sqrt(n.Length)*rng.NormFloat64()
		for range len(real.Structure)/blockColumns + 1 {
			factors[node] = append(factors[node], math.Exp(d.unevenly*(rng.NormFloat64()-d.unevenly/2)))
		}
	}
	loops, pairs := make([][][]float64, len(t.Nodes)), make([][][]float64, len(t.Nodes))
	for node := range t.Nodes {
		loops[node], pairs[node] = ratesOf(tilted(params, tilts[node]))
	}
	for five, three := range real.Structure {
		model, rates, start := params.Stem.Substitution, pairs, params.Stem.PairWeights()
		if three == rnamodel.Unpaired {
			model, rates, start = params.Loop, loops, params.Loop.Stationary()
		} else if three < five {
			continue
		}
		classes := model.Classes()
		class, states := classes[rng.IntN(len(classes))], []int{drawState(start, rng)}
		for node := 1; node < len(t.Nodes); node++ {
			length := t.Nodes[node].Length * class * factors[node][five/blockColumns]
			states = append(states, walk(rates[node], states[t.Nodes[node].Parent], length, rng))
		}
		for node, state := range states {
			if three == rnamodel.Unpaired {
				gene.Rows[node][five] = rnamodel.Bases[state]
			} else {
				gene.Rows[node][five], gene.Rows[node][three] = rnamodel.Bases[state/4], rnamodel.Bases[state%4]
			}
		}
	}
	return gene
}

// tilted multiplies the odds of G and C by exp(tilt).
func tilted(params rnamodel.Params, tilt float64) rnamodel.Params {
	params = params.Clone()
	for _, freqs := range [][]float64{params.Stem.Freqs, params.Loop.Freqs} {
		floats.Scale(math.Exp(tilt), freqs[1:3])
		floats.Scale(1/floats.Sum(freqs), freqs)
	}
	return params
}

// ratesOf returns those of a loop site and of a pair, with 0 on the diagonal.
func ratesOf(params rnamodel.Params) (loop, pair [][]float64) {
	for from, rates := range params.Loop.SiteRates() {
		rates[from] = 0
		loop = append(loop, rates[:])
	}
	for from, rates := range params.Stem.PairRates(rnamodel.Mismatch, rnamodel.Mismatch) {
		rates[from] = 0
		pair = append(pair, rates[:])
	}
	return loop, pair
}

func drawState(weights []float64, rng *rand.Rand) int {
	return int(distuv.NewCategorical(weights, rng).Rand())
}

func walk(rates [][]float64, state int, length float64, rng *rand.Rand) int {
	for {
		length -= rng.ExpFloat64() / floats.Sum(rates[state])
		if length < 0 {
			return state
		}
		state = drawState(rates[state], rng)
	}
}
