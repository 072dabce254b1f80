package findings

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"rnamf/rna"
	"rnamf/rnamodel"
)

// Branch is a node and the branch above it, as people see them: sites count only where they span it.
type Branch struct {
	Sequence      []byte
	All, Present  float64 // substitutions
	Kinds         [len(rna.ChangeKinds{})]float64
	PairsAffected []PairChange
	ByHelix       []HelixChanges
	Compensation
}

// HelixChanges is what happened to a helix on a branch, at the pairs that span it.
type HelixChanges struct {
	Substitutions float32
	Pairs         int32
	full, half    uint16 // compensatory changes
}

// PairChange is a pair that likely changed on a branch.
type PairChange struct {
	Pair       int32
	From, To   rnamodel.PairState
	PFrom, PTo float32
	Expected   float32
}

// leastChanges is the expected number of changes from which a pair is listed even if its ends agree.
const leastChanges = 0.5

// describeBranches takes several branches at a time, since results lie in memory column by column.
func (r *Family) describeBranches(first, end int) {
	for site := range r.Data.Structure {
		for b := first; b < end; b++ {
			substitutions := r.Substitutions(b, site)
			r.Branches[b].All += substitutions
			if r.Spans(b, site) {
				r.Branches[b].Present += substitutions
			}
		}
	}
	for b := first; b < end; b++ {
		r.Branches[b].ByHelix = make([]HelixChanges, len(r.HelixPairs))
	}
	k := 0
	for helix, pairs := range r.HelixPairs {
		for _, pair := range pairs {
			for b := first; b < end; b++ {
				if r.Spans(b, pair.Five) && r.Spans(b, pair.Three) {
					r.addPair(b, helix, k)
				}
			}
			k++
		}
	}
	for b := first; b < end; b++ {
		row := &r.Branches[b]
		row.Sequence = r.Sequence(b)
		row.PairsAffected = slices.Clone(row.PairsAffected) // without the room left from growing
		slices.SortStableFunc(row.PairsAffected, func(p, q PairChange) int { return cmp.Compare(q.surety(), p.surety()) })
	}
}

func (r *Family) addPair(b, helix, pair int) {
	row, top := &r.Branches[b], r.Data.Tree.Nodes[b].Parent
	c := PairChange{Pair: int32(pair), From: r.LikeliestPair(top, pair), To: r.LikeliestPair(b, pair)}
	for kind, expected := range r.PairKinds(b, pair) {
		row.Kinds[kind] += float64(expected)
		c.Expected += expected
	}
	sites, inHelix := r.Pairs[pair], &row.ByHelix[helix]
	inHelix.Substitutions += float32(r.Substitutions(b, sites.Five) + r.Substitutions(b, sites.Three))
	inHelix.Pairs++
	if c.From != c.To || c.Expected >= leastChanges {
		c.PFrom = r.Pair(top, pair)[c.From]
		c.PTo = r.Pair(b, pair)[c.To]
		counts := CompensationOf(c.From, c.To)
		row.Add(counts)
		inHelix.full += uint16(counts.Full)
		inHelix.half += uint16(counts.Half)
		row.PairsAffected = append(row.PairsAffected, c)
	}
}

// surety puts first the pairs whose ends surely differ.
func (c PairChange) surety() float32 {
	if c.From == c.To {
		return 0
	}
	return c.PFrom * c.PTo
}

// Route returns the likeliest way from one end of a pair's change to the other, or nothing if none is likely.
func (r *Family) Route(branch int, c PairChange) []rna.Change {
	const mostSteps = 3 // as docs/files.md says
	route, _ := widestRoute(r.PairChanges(branch, int(c.Pair)), c.From, c.To, 1<<c.From, mostSteps)
	return route
}

// widestRoute returns the way between two states, of at most some steps, whose rarest step is commonest.
func widestRoute(changes []rna.Change, from, to rnamodel.PairState, visited uint16, steps int) (route []rna.Change, width float32) {
	for _, c := range changes {
		switch {
		case c.From != from || c.Expected <= width:
		case c.To == to:
			route, width = []rna.Change{c}, c.Expected
		case steps > 1 && visited>>c.To&1 == 0:
			if rest, w := widestRoute(changes, c.To, to, visited|1<<c.To, steps-1); min(w, c.Expected) > width {
				route, width = append([]rna.Change{c}, rest...), min(w, c.Expected)
			}
		}
	}
	return route, width
}

// AllBranches returns every node but the root.
func (r *Family) AllBranches() (all []int) {
	for b := 1; b < len(r.Branches); b++ {
		all = append(all, b)
	}
	return all
}

// Busiest returns the branches in order of falling change.
func (r *Family) Busiest() []int {
	order := r.AllBranches()
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(r.Branches[b].Present, r.Branches[a].Present) })
	return order
}

// Total sums the substitutions and the kinds of change over the tree.
func (r *Family) Total() (sum Branch) {
	for _, b := range r.Branches {
		sum.All += b.All
		sum.Present += b.Present
		for kind, expected := range b.Kinds {
			sum.Kinds[kind] += expected
		}
	}
	return sum
}

// Mutations lists where the likeliest sequences at the ends of a branch differ, as in "G12A,C15U".
func (r *Family) Mutations(branch int) string {
	var list []byte
	top, bottom := r.Branches[max(0, r.Data.Tree.Nodes[branch].Parent)].Sequence, r.Branches[branch].Sequence
	for site, from := range top {
		if to := bottom[site]; from != to && r.Spans(branch, site) {
			list = append(strconv.AppendInt(append(list, ',', from), int64(site+1), 10), to)
		}
	}
	return strings.TrimPrefix(string(list), ",")
}
