package load

import (
	"fmt"
	"slices"

	"rnamf/internal/format/textio"
	"rnamf/rnamodel"
	"rnamf/tree"
)

const (
	// shortest replaces a length that makes the data impossible. A negative length nearer 0 than this is rounding.
	shortest = 1e-6
	// negligible is where two substitutions become too unlikely for the arithmetic.
	negligible = 1e-12
	// saturated is the substitutions per site beyond which a branch has forgotten its start.
	saturated = 10
)

// UsableTree returns a copy of the tree, scaled and without negative lengths. The copy comes even with an error.
func (p *Inputs) UsableTree() (*tree.Tree, error) {
	t, o := p.Tree.Clone(), p.options
	var missing textio.Offenders
	var lengths []float64
	clamped := 0
	for i := 1; i < len(t.Nodes); i++ {
		n := &t.Nodes[i]
		if o.Scale > 0 {
			n.Length *= o.Scale
		}
		if n.NoLength {
			missing.Add("%s", textio.Excerpt(n.Name))
		} else if n.Length < -shortest {
			clamped++
		}
		n.Length = max(0, n.Length)
		if n.Length > 0 {
			lengths = append(lengths, n.Length*o.Params.Loop.Rate)
		}
	}
	if clamped > 0 {
		p.log.warn("Negative branch lengths, such as neighbour joining makes, are set to 0. The tree has %d.", clamped)
	}
	if o.FreeLengths {
		return t, nil
	}
	err := missing.Err("branches have no length", "Give a tree with lengths, or estimate them with `rnamf fit`.")
	if err != nil || len(lengths) == 0 || o.FreeRates {
		return t, in(o.Tree, err)
	}
	slices.Sort(lengths)
	const mend = "If the lengths are times, convert them with --scale, or estimate them with `rnamf fit`."
	switch median, longest := lengths[(len(lengths)-1)/2], lengths[len(lengths)-1]; {
	case median > saturated && o.Scale == 0 || longest > 1e12:
		return t, in(o.Tree, fmt.Errorf("the median branch has %.3g substitutions per site and the longest %.3g, so the unit looks wrong. %s",
			median, longest, mend))
	case median > 1.5 || longest > saturated:
		p.log.warn("Branches are very long (median %.3g, longest %.3g substitutions per site). %s", median, longest, mend)
	}
	return t, nil
}

// separateConflicts lengthens the branches of no length that join tips with different bases.
func (p *Inputs) separateConflicts(d *rnamodel.Data) {
	nodes, rate := d.Tree.Nodes, p.options.Params.Loop.Rate
	least := shortest / min(1, rate)
	if mean := d.Tree.MeanLength(); p.options.FreeRates && mean > 0 {
		rate = 1 / mean
		least = shortest * mean
	}
	cluster := make([]int, len(nodes)) // the highest node that is no distance away
	shared, conflicted := map[int][]rnamodel.BaseSet{}, map[int]bool{}
	for i, n := range nodes {
		cluster[i] = i
		if i == 0 || n.Length*rate >= negligible {
			continue
		}
		cluster[i] = cluster[n.Parent]
		for site, code := range d.Rows[i] {
			if shared[cluster[i]] == nil {
				shared[cluster[i]] = slices.Repeat([]rnamodel.BaseSet{rnamodel.AnyBase}, len(d.Rows[i]))
			}
			shared[cluster[i]][site] &= rnamodel.Allowed(code)
			if shared[cluster[i]][site] == 0 {
				conflicted[cluster[i]] = true
			}
		}
	}
	raised := 0
	for i := range nodes {
		if cluster[i] != i && conflicted[cluster[i]] {
			nodes[i].Length = least
			raised++
		}
	}
	if raised > 0 {
		p.log.warn("Branches of length 0 join different sequences, which is impossible. "+
			"They get the minimum length %g, %d in all.", least, raised)
	}
}
