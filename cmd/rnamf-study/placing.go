package main

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"rnamf/internal/findings"
	"rnamf/internal/load"
	"rnamf/rna"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// placing holds tips out of a large simulated family, builds the tree of the rest, and then places them on it.
func placing(c *cli.Context) error {
	const tips, heldOut = 1000, 10
	real, params := benchFamily(c, "ssu93"), readFile(benchPath(c, "params.json"), rnamodel.ReadParams)
	header("Ten of 1,000 simulated 16S rRNAs", "draw", "fresh search, seconds", "placing, seconds", "right by the search", "by placing")
	for seed := range uint64(c.Int("repeats")) {
		rng, folder := rand.New(rand.NewPCG(seed, 3)), must(os.MkdirTemp("", "rnamf-study"))
		truth := tree.Random(tips, real.Tree.MeanLength(), rng)
		family := must(rna.Simulate(c.Context, truth, real.Structure, params, seed)).Tips(truth, real.Structure)
		var added []string
		for _, rank := range rng.Perm(tips)[:heldOut] {
			added = append(added, "t"+strconv.Itoa(rank+1))
		}
		build := func(name string, d *rnamodel.Data, more ...string) (*tree.Tree, float64) {
			command := rnamfCommand(c, "tree", writeFamily(folder, name, d), append(more, "-o", name)...)
			seconds := execute(c.Context, folder, nil, command...).seconds
			return readFile(filepath.Join(folder, name, "tree.nwk"), tree.Read)[0], seconds
		}
		build("old", load.OnTree(family, without(truth, added)))
		fresh, freshSeconds := build("fresh", family)
		placed, placedSeconds := build("placed", family, "--constraint", filepath.Join("old", "tree.nwk"))
		row("%d | %.1f | %.1f | %d | %d", seed+1, freshSeconds, placedSeconds,
			rightPlaces(fresh, truth, added), rightPlaces(placed, truth, added))
		check(os.RemoveAll(folder))
	}
	return nil
}

func without(t *tree.Tree, names []string) *tree.Tree {
	return t.Prune(func(tip int) bool { return !slices.Contains(names, t.Nodes[tip].Name) })
}

// rightPlaces counts the added tips that part the old ones as they do in the true tree.
func rightPlaces(built, truth *tree.Tree, added []string) (right int) {
	for k, name := range added {
		others := slices.Delete(slices.Clone(added), k, k+1)
		if slices.Equal(sideOf(without(built, others), name), sideOf(without(truth, others), name)) {
			right++
		}
	}
	return right
}

// sideOf returns the names on the smaller side of the branch that a tip hangs from.
func sideOf(t *tree.Tree, name string) (side []string) {
	t = t.Reroot(t.Find(name))
	node := 0
	for len(t.Nodes[node].Children) == 1 {
		node = t.Nodes[node].Children[0]
	}
	counts := t.TipCounts()
	smaller := slices.MinFunc(t.Nodes[node].Children, func(a, b int) int { return counts[a] - counts[b] })
	for _, n := range t.Nodes[smaller:findings.CladeEnd(t, smaller)] {
		if n.IsTip() && strings.HasPrefix(n.Name, "t") { // and not a former root
			side = append(side, n.Name)
		}
	}
	slices.Sort(side)
	return side
}
