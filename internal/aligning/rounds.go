package aligning

import (
	"context"

	"rnamf/internal/solver/lattice"
)

// rounds runs them all, and tells of each.
func (t Team) rounds(ctx context.Context, g *Group, tell func()) error {
	err := t.start(ctx, g)
	for round := 0; round < LaterRounds && err == nil; round++ {
		tell()
		err = t.Refine(ctx, g, round)
	}
	return err
}

// Start runs the first round.
func (t Team) Start(ctx context.Context, members []*Sequence) (*Group, error) {
	g := newGroup(members)
	return g, t.start(ctx, g)
}

func (t Team) start(ctx context.Context, g *Group) error {
	err := t.each(ctx, len(g.members), func(alone Team, x int) error {
		g.sites[x] = g.members[x].Encode(alone.workers[0].sites, g.members[x].Describe())
		return nil
	})
	if err != nil {
		return err
	}
	return t.relink(ctx, g, 0, func(w *worker, x, y int) {
		w.first.Weigh(&w.lattice, g.members[x], g.members[y], g.sites[x], g.sites[y])
		probabilities := w.lattice.Probabilities(t.First.Gaps())
		for i := range g.members[x].Len() {
			for k, p := range lattice.Row(w.lattice.Band, probabilities, i) {
				if p >= leastMatch {
					w.found.add(w.lattice.Low[i]+k, float32(p))
				}
			}
			w.found.endSite()
		}
	})
}

// Refine runs a later round.
func (t Team) Refine(ctx context.Context, g *Group, round int) error {
	return t.relink(ctx, g, round+1, func(w *worker, x, y int) {
		c := &w.candidates
		w.describe(c, g, x, y)
		c.Weigh(&w.lattice, w.later[round])
		probabilities := w.lattice.Probabilities(t.Later[round].Gaps())
		cells := c.Cells
		for i := range g.members[x].Len() {
			for ; len(cells) > 0 && cells[0].X == i; cells = cells[1:] {
				if p := probabilities[c.Index(i, cells[0].Y)]; p >= leastMatch {
					w.found.add(cells[0].Y, float32(p))
				}
			}
			w.found.endSite()
		}
	})
}

// Candidates returns what the next round would see of two members.
func (t Team) Candidates(g *Group, x, y int) *Candidates {
	c := &Candidates{}
	t.workers[0].describe(c, g, x, y)
	return c
}

// relink replaces all links that are not fixed, each from the old ones alone. find leaves the matches in its worker.
// It then sums the links up for the later round that is next, if there is one.
func (t Team) relink(ctx context.Context, g *Group, next int, find func(w *worker, x, y int)) error {
	var couples [][2]int
	for x := len(g.fixed); x < len(g.members); x++ {
		for y := range x {
			couples = append(couples, [2]int{x, y})
		}
	}
	found := make([][2]link, len(couples))
	err := t.each(ctx, len(couples), func(alone Team, c int) error {
		w, x, y := alone.workers[0], couples[c][0], couples[c][1]
		w.found.reset()
		find(w, x, y)
		found[c][0], found[c][1] = newLinks(w.found.clone(), g.members[x], g.members[y])
		return nil
	})
	if err != nil {
		return err
	}
	for c, both := range found {
		x, y := couples[c][0], couples[c][1]
		g.links[x][y], g.links[y][x] = both[0], both[1]
	}
	if next == LaterRounds {
		return nil
	}
	if next == LaterRounds-1 {
		if err := t.consult(ctx, g); err != nil {
			return err
		}
	}
	g.weigh()
	return t.each(ctx, len(g.members), func(alone Team, x int) error {
		g.kin[x] = alone.workers[0].kinOf(g, x)
		return nil
	})
}
