package load

import (
	"fmt"
	"math"
	"slices"

	"rnamf/internal/format/textio"
	"rnamf/msa"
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
	// mostJoined bounds neighbour joining, whose time is cubic.
	mostJoined = 5000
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
		if n.Length = max(0, n.Length); n.Length > 0 {
			lengths = append(lengths, n.Length*o.Rate)
		}
	}
	if clamped > 0 {
		p.log.warn("%d negative branch lengths, such as neighbour joining makes, are set to 0.", clamped)
	}
	if o.FreeLengths {
		return t, nil
	}
	if err := missing.Err("branches have no length", "Give a tree with lengths, or estimate them with `rnamf fit`."); err != nil || len(lengths) == 0 || o.FreeRates {
		return t, in(o.Tree, err)
	}
	slices.Sort(lengths)
	const mend = "If the lengths are times, convert them with --scale, or estimate them with `rnamf fit`."
	switch median, longest := lengths[(len(lengths)-1)/2], lengths[len(lengths)-1]; {
	case median > saturated && o.Scale == 0 || longest > 1e12:
		return t, in(o.Tree, fmt.Errorf("the median branch has %.3g substitutions per site and the longest %.3g, so the unit looks wrong. %s", median, longest, mend))
	case median > 1.5 || longest > saturated:
		p.log.warn("Branches are very long (median %.3g, longest %.3g substitutions per site). %s", median, longest, mend)
	}
	return t, nil
}

// separateConflicts lengthens the branches of no length that join tips with different bases.
func (p *Inputs) separateConflicts(d *rnamodel.Data) {
	nodes, rate := d.Tree.Nodes, p.options.Rate
	least := shortest / min(1, rate)
	if mean := d.Tree.MeanLength(); p.options.FreeRates && mean > 0 {
		rate = 1 / mean
		least = shortest * mean
	}
	cluster := make([]int, len(nodes)) // the highest node that is no distance away
	shared, conflicted := map[int][]rnamodel.BaseSet{}, map[int]bool{}
	for i, n := range nodes {
		if cluster[i] = i; i == 0 || n.Length*rate >= negligible {
			continue
		}
		cluster[i] = cluster[n.Parent]
		for site, code := range d.Rows[i] {
			if shared[cluster[i]] == nil {
				shared[cluster[i]] = slices.Repeat([]rnamodel.BaseSet{rnamodel.AnyBase}, len(d.Rows[i]))
			}
			if shared[cluster[i]][site] &= rnamodel.Allowed(code); shared[cluster[i]][site] == 0 {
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
		p.log.warn("%d branches of length 0 join different sequences, which is impossible, so they get the minimum length %g.", raised, least)
	}
}

// joinNeighbors builds a tree from Jukes-Cantor distances over the columns where both rows have a plain base.
func joinNeighbors(a *msa.Alignment) (*tree.Tree, error) {
	if len(a.Sequences) > mostJoined {
		return nil, fmt.Errorf("no tree is given, and neighbour joining is limited to %d sequences; pass a tree with --tree", mostJoined)
	}
	var names []string
	for _, s := range a.Sequences {
		names = append(names, s.Name)
	}
	plain := [256]int{'A': 1, 'C': 1, 'G': 1, 'U': 1}
	return tree.NeighborJoin(names, func(i, j int) float64 {
		compared, different := 0, 0
		for site, x := range a.Sequences[i].Bases {
			y := a.Sequences[j].Bases[site]
			both := plain[x] & plain[y]
			if compared += both; x != y {
				different += both
			}
		}
		share := 0.7 // rows this different, or with no overlap, count as far apart
		if compared > 0 {
			share = min(share, float64(different)/float64(compared))
		}
		return -0.75 * math.Log1p(-share/0.75)
	})
}
