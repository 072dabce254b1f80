package findings

import (
	"cmp"

	"rnamf/decay"
	"rnamf/rna"
	"rnamf/rnamodel"
)

// Compensation counts changes between two canonical pairs, from one end of a branch to the other.
type Compensation struct {
	Full, Half int // at both sites, and at one
}

// CompensationOf counts one change.
func CompensationOf(from, to rnamodel.PairState) Compensation {
	switch kind := (rna.Change{From: from, To: to}).Kind(); {
	case kind == rna.Double:
		return Compensation{Full: 1}
	case kind == rna.ThroughGU && from != to:
		return Compensation{Half: 1}
	}
	return Compensation{}
}

// Add adds other counts.
func (c *Compensation) Add(other Compensation) {
	c.Full += other.Full
	c.Half += other.Half
}

// Totals is what happened to one pair or to several, on the branches whose ends both have them.
type Totals struct {
	Time, Mismatched float64 // summed branch lengths
	Substitutions    float64
	Kinds            [len(rna.ChangeKinds{})]float64
	Compensation
}

func (p *Totals) add(other *Totals) {
	p.Time += other.Time
	p.Mismatched += other.Mismatched
	p.Substitutions += other.Substitutions
	for kind, expected := range other.Kinds {
		p.Kinds[kind] += expected
	}
	p.Add(other.Compensation)
}

func (r *Family) sumPairs() {
	r.PairTotals = make([]Totals, len(r.Pairs))
	for k, pair := range r.Pairs {
		sum := &r.PairTotals[k]
		for b, node := range r.Data.Tree.Nodes {
			if !r.Spans(b, pair.Five) || !r.Spans(b, pair.Three) {
				continue
			}
			sum.Time += node.Length
			sum.Substitutions += r.Substitutions(b, pair.Five) + r.Substitutions(b, pair.Three)
			for kind, expected := range r.PairKinds(b, k) {
				sum.Kinds[kind] += float64(expected)
			}
		}
		sum.Mismatched = r.MismatchedTime(k)
	}
}

// countCompensations completes the pairs' totals, once the branches are described.
func (r *Family) countCompensations() {
	for _, b := range r.Branches {
		for _, c := range b.PairsAffected {
			r.PairTotals[c.Pair].Add(CompensationOf(c.From, c.To))
		}
	}
}

// HelixTotals is what happened to a helix on some branches.
type HelixTotals struct {
	Substitutions float64
	Time          float64 // the sum over its pairs of the lengths that they span
	Breaking      float64
	Compensation
}

// Add adds those of other branches.
func (t *HelixTotals) Add(other HelixTotals) {
	t.Substitutions += other.Substitutions
	t.Time += other.Time
	t.Breaking += other.Breaking
	t.Compensation.Add(other.Compensation)
}

// CladeTotals fills in, for each node, a helix's totals on its branch and all below it.
func (r *Family) CladeTotals(totals []HelixTotals, helix int) {
	nodes := r.Data.Tree.Nodes
	clear(totals)
	for b := len(nodes) - 1; b > 0; b-- {
		on := r.Branches[b].ByHelix[helix]
		totals[b].Add(HelixTotals{
			float64(on.Substitutions), float64(on.Pairs) * nodes[b].Length,
			float64(r.Decay.At(helix, b, decay.Branch).Breaking), Compensation{int(on.full), int(on.half)},
		})
		totals[nodes[b].Parent].Add(totals[b])
	}
}

// TotalsByHelix sums the totals of each helix's pairs.
func (r *Family) TotalsByHelix() []Totals {
	sums := make([]Totals, len(r.HelixPairs))
	pairs := r.PairTotals
	for helix, h := range r.HelixPairs {
		for k := range h {
			sums[helix].add(&pairs[k])
		}
		pairs = pairs[len(h):]
	}
	return sums
}

// AllCompensation returns the sum over the pairs, and the pair that has most.
func (r *Family) AllCompensation() (sum Compensation, most int) {
	for k, p := range r.PairTotals {
		sum.Add(p.Compensation)
		if cmp.Or(p.Full-r.PairTotals[most].Full, p.Half-r.PairTotals[most].Half) > 0 {
			most = k
		}
	}
	return sum, most
}
