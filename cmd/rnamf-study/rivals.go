package main

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"rnamf/fit"
	"rnamf/internal/findings"
	"rnamf/internal/format/pairing"
	"rnamf/internal/load"
	"rnamf/internal/unrooted"
	"rnamf/msa"
	"rnamf/rna"
	"rnamf/tree"
	"rnamf/treesearch"
)

const rivalTips = 10

// nearTrees returns a tree, and then distinct ones that are up to three interchanges from it.
func nearTrees(centre *tree.Tree, count int, rng *rand.Rand) (trees []*tree.Tree) {
	isSeen := map[string]bool{}
	for next := centre; len(trees) < count; {
		key := fmt.Sprintf("%q", slices.Sorted(maps.Keys(unrooted.Splits(next))))
		if !isSeen[key] {
			isSeen[key] = true
			trees = append(trees, next)
		}
		next = centre
		for range 1 + rng.IntN(3) {
			next = interchanged(next, rng)
		}
	}
	return trees
}

// interchanged swaps a random node with a sibling of its parent.
func interchanged(t *tree.Tree, rng *rand.Rand) *tree.Tree {
	t = t.Clone()
	node := 0
	for t.Nodes[node].Parent < 1 {
		node = rng.IntN(len(t.Nodes))
	}
	parent := t.Nodes[node].Parent
	grandparent := t.Nodes[parent].Parent
	children, uncles := t.Nodes[parent].Children, t.Nodes[grandparent].Children
	place := slices.IndexFunc(uncles, func(uncle int) bool { return uncle != parent })
	uncle := uncles[place]
	children[slices.Index(children, node)] = uncle
	uncles[place] = node
	t.Nodes[uncle].Parent = parent
	t.Nodes[node].Parent = grandparent
	return must(tree.Parse(t.Newick()))
}

// rivalsBesideIQTree tests near trees of real rows, without pairs, so that both programs resample the same units.
func rivalsBesideIQTree(c *cli.Context) error {
	const trees, surelyRejected = 120, 0.01
	all := load.AlignmentOf(benchFamily(c, "ssu93"))
	open := pairing.Open(all.Columns())
	header("120 near trees for ten 16S rRNAs", "draw", "rejected by rnamf", "by IQ-TREE",
		"under 0.01, but over 0.05 in IQ-TREE", "the reverse", "least p of those that IQ-TREE keeps")
	for seed := range uint64(c.Int("repeats")) {
		rng := rand.New(rand.NewPCG(seed, 0))
		a := drawRows(all, seed%2 == 0, rng)
		best := must(treesearch.Search(c.Context, a, open, treesearch.Settings{Replicates: 1})).Likeliest.Tree
		near := nearTrees(best, trees, rng)
		ours := must(treesearch.Compare(c.Context, a, open, near, treesearch.Settings{Seed: seed})).Rivals
		var rejected, rejectedByPeer, harsher, milder int
		least := 1.0
		for k, peer := range peerPValues(c, a, near) {
			p := ours[k].AU
			rejected += oneIf(p < findings.RejectedBelow)
			rejectedByPeer += oneIf(peer < findings.RejectedBelow)
			harsher += oneIf(p < surelyRejected && peer > findings.RejectedBelow)
			milder += oneIf(peer < surelyRejected && p > findings.RejectedBelow)
			if peer > findings.RejectedBelow {
				least = min(least, p)
			}
		}
		row("%d | %d | %d | %d | %d | %.3f", seed+1, rejected, rejectedByPeer, harsher, milder, least)
	}
	return nil
}

func oneIf(isTrue bool) int {
	if isTrue {
		return 1
	}
	return 0
}

// drawRows takes rows that are neighbours on the family's tree, or else any.
func drawRows(all *msa.Alignment, areNeighbours bool, rng *rand.Rand) *msa.Alignment {
	drawn := &msa.Alignment{}
	order := rng.Perm(len(all.Sequences))
	first := rng.IntN(len(order) - rivalTips)
	for k := range rivalTips {
		index := order[k]
		if areNeighbours {
			index = first + k
		}
		drawn.Sequences = append(drawn.Sequences, msa.Sequence{Name: "t" + strconv.Itoa(k), Bases: all.Sequences[index].Bases})
	}
	return drawn
}

// peerRow is a line of IQ-TREE's table of trees, which ends with the p-value of the AU test and a sign.
var peerRow = regexp.MustCompile(`(?m)^ *\d+ +-\d.* (\S+) [-+] *$`)

func peerPValues(c *cli.Context, a *msa.Alignment, trees []*tree.Tree) (values []float64) {
	folder := must(os.MkdirTemp("", "rnamf-study"))
	var fasta, newick strings.Builder
	for _, s := range a.Sequences {
		fmt.Fprintf(&fasta, ">%s\n%s\n", s.Name, s.Bases)
	}
	for _, t := range trees {
		newick.WriteString(t.Newick() + "\n")
	}
	check(os.WriteFile(filepath.Join(folder, "rows"), []byte(fasta.String()), 0o666))
	check(os.WriteFile(filepath.Join(folder, "trees"), []byte(newick.String()), 0o666))
	const command = "iqtree2 -s rows -z trees -m GTR+G4 -n 0 -zb 10000 -au -seed 1 -keep-ident -quiet"
	execute(c.Context, folder, nil, strings.Fields(command)...)
	for _, match := range peerRow.FindAllSubmatch(must(os.ReadFile(filepath.Join(folder, "rows.iqtree"))), -1) {
		values = append(values, must(strconv.ParseFloat(string(match[1]), 64)))
	}
	if len(values) != len(trees) {
		check(fmt.Errorf("IQ-TREE tested %d of the %d trees; see %s", len(values), len(trees), folder))
	}
	check(os.RemoveAll(folder))
	return values
}

// rejections simulates under a typical Rfam family's parameters, and tests the true tree among near ones.
func rejections(c *cli.Context) error {
	const trees = 20
	header("Simulated families of ten tips: the trees that the AU test rejects, among the true one and 19 near it",
		"structure", "mean length", "true tree", "others")
	for _, name := range []string{"trna100", "srp37"} {
		real := benchFamily(c, name)
		params := fit.RfamParams(real)
		for _, meanLength := range []float64{0.003, 0.01, 0.03, 0.1} {
			var right, wrong splitTally
			for seed := range uint64(c.Int("repeats")) {
				rng := rand.New(rand.NewPCG(seed, uint64(len(real.Structure))))
				truth := tree.Random(rivalTips, meanLength, rng)
				data := must(rna.Simulate(c.Context, truth, real.Structure, params, seed)).Tips(truth, real.Structure)
				near, settings := nearTrees(truth, trees, rng), treesearch.Settings{Seed: seed}
				rivals := must(treesearch.Compare(c.Context, load.AlignmentOf(data), data.Structure, near, settings)).Rivals
				right.add(rivals[0].AU < findings.RejectedBelow)
				for _, r := range rivals[1:] {
					wrong.add(r.AU < findings.RejectedBelow)
				}
			}
			row("%s | %g | %v | %v", name, meanLength, right, wrong)
		}
	}
	return nil
}
