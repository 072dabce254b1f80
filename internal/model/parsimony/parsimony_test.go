package parsimony

import (
	"math/rand/v2"
	"slices"
	"testing"

	"rnamf/rnamodel"
	"rnamf/tree"
)

// fewestByTrial tries every allowed base at each node from the given one on. Parents come before their children.
func fewestByTrial(t *tree.Tree, sets []rnamodel.BaseSet, bases []int, node int) int {
	if node == len(sets) {
		return 0
	}
	fewest := len(sets)
	for base := range 4 {
		if sets[node]>>base&1 == 0 {
			continue
		}
		bases[node] = base
		changes := fewestByTrial(t, sets, bases, node+1)
		if node > 0 && bases[t.Nodes[node].Parent] != base {
			changes++
		}
		fewest = min(fewest, changes)
	}
	return fewest
}

func TestChangesAreTheFewestOfAnyHistory(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, text := range []string{
		"(((a:1,b:1):1,c:1):1,(d:1,e:1):1);",
		"(a:1,b:1,c:1,d:1,e:1);",
		"((a:1,b:1,c:1):1,(d:1,e:1,f:1,g:1):1,h:1);",
	} {
		shape, err := tree.Parse(text)
		if err != nil {
			t.Fatal(err)
		}
		for range 100 {
			sets := slices.Repeat([]rnamodel.BaseSet{rnamodel.AnyBase}, len(shape.Nodes))
			for node, n := range shape.Nodes {
				if len(n.Children) == 0 {
					sets[node] = 1<<rng.IntN(4) | 1<<rng.IntN(8)&rnamodel.AnyBase
				}
			}
			want := fewestByTrial(shape, sets, make([]int, len(sets)), 0)
			place, words := rng.IntN(8), make([]uint64, len(sets))
			for node, set := range sets { // beside seven other columns
				words[node] = (rng.Uint64()&(0xf*EachByte))&^(0xff<<(8*place)) | uint64(set)<<(8*place)
			}
			changes := Changes(shape, words)
			if got := changes.Of(place); got != want {
				t.Fatalf("%s with %v: %d changes, want %d", text, sets, got, want)
			}
		}
	}
}

// On a ladder whose tips take turns between two bases, every second tip needs a change.
func TestSitesAddUpPastWhatAByteCounts(t *testing.T) {
	const tips, sites = 1200, 11
	d := &rnamodel.Data{Tree: &tree.Tree{}}
	add := func(parent int, row []byte) int {
		d.Rows = append(d.Rows, row)
		return d.Tree.Add(parent, tree.Node{})
	}
	for tip, parent := 0, -1; tip < tips; tip++ {
		if tip < tips-1 {
			parent = add(parent, nil)
		}
		add(parent, append([]byte("A"), slices.Repeat([]byte{"CG"[tip%2]}, sites-1)...))
	}
	if got := OfSites(d, []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10}); got != (sites-1)*tips/2 {
		t.Errorf("there are %d changes", got)
	}
}
