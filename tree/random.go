package tree

import (
	"math/rand/v2"
	"strconv"
)

// Random returns a tree of at least two tips, t1, t2 and so on, with the shape of a Yule process and
// independent exponential branch lengths of the given mean.
func Random(tips int, meanLength float64, rng *rand.Rand) *Tree {
	type clade struct{ parent, tips int }
	t, named := &Tree{}, 0
	for stack := []clade{{-1, max(2, tips)}}; len(stack) > 0; {
		c := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		node := t.Add(c.parent, Node{Length: meanLength * rng.ExpFloat64()})
		if c.tips == 1 {
			named++
			t.Nodes[node].Name = "t" + strconv.Itoa(named)
			continue
		}
		left := 1 + rng.IntN(c.tips-1)
		t.Nodes[node].Name, stack = "n"+strconv.Itoa(node+1-named), append(stack, clade{node, c.tips - left}, clade{node, left})
	}
	t.Nodes[0].Length = 0
	return t
}
