package aligning

import (
	"cmp"
	"math"
	"slices"

	"rnamf/internal/numeric/reuse"
)

// describer is the memory in which the evidence for the matches of two members is gathered.
type describer struct {
	shared  tally[float32]
	matches tally[votes]
	cells   tally[evidence]
	thirds  []third

	likely   sparse  // the mean of the votes
	votes    []votes // for each of its entries
	ofX, ofY []facing
}

// votes is the probability of a match by the round before: on its own, and by way of third sequences. Those count by
// their weights in the group, and again by how near they are to both.
type votes struct{ direct, byAll, byNear float32 }

func (v votes) mean() float32 { return (v.direct + v.byAll + v.byNear) / 3 }

// evidence adds whether the partners of the two sites are matched too: those of each sequence alone, and those of its kin.
type evidence struct {
	votes
	ownPartners, kinPartners float32
}

// facing is the probability that a site's partner is matched with each base of the other sequence.
type facing = byBase

type third struct {
	there, on     *sparse
	byAll, byNear float32
}

// These trade accuracy for time, and were chosen on families that were held out from learning.
const (
	// A match is a candidate if its votes reach leastVotes, or its kin's partners leastPartners. The latter counts only within
	// partnersReach of the former, since a far candidate widens the band.
	leastVotes    = 0.015
	leastPartners = 0.12
	partnersReach = 6

	mostThirds = 12
)

func (d *describer) describe(c *Candidates, g *Group, x, y int) {
	rows, columns := g.members[x].Len(), g.members[y].Len()
	d.chooseThirds(g, x, y)
	d.countVotes(&g.links[x][y].sparse, columns)
	d.face(g, x, y)
	view := d.newView(g, x, y)
	c.Cells = c.Cells[:0]
	c.Features = c.Features[:0]
	d.cells.reset(columns)
	low, high := 0, 0
	for i := range rows {
		d.gather(i, &g.kin[x], &g.kin[y])
		first, cells := d.cells.span()
		if likely := d.likely.of(i); len(likely) > 0 {
			low, high = int(likely[0].at)-partnersReach, int(likely[len(likely)-1].at)+partnersReach
		}
		for k := max(0, low-first); k < min(len(cells), high+1-first); k++ {
			if e := &cells[k]; e.mean() > 0 || e.kinPartners >= leastPartners {
				c.Cells = append(c.Cells, Cell{i, first + k})
				c.Features = append(c.Features, Features{})
				view.describe(&c.Features[len(c.Features)-1], i, first+k, e)
			}
		}
		d.cells.drain()
	}
	c.cover(rows, columns, &d.likely)
}

// chooseThirds takes those that are nearest to both.
func (d *describer) chooseThirds(g *Group, x, y int) {
	const sharpness = 10 // of the preference for near ones, for each unit of identity
	d.thirds = d.thirds[:0]
	var all, near float32
	for z, weight := range g.weights {
		if z == x || z == y {
			continue
		}
		there, on := &g.links[x][z], &g.links[z][y]
		nearness := float32(math.Exp(sharpness*float64(min(there.identity, on.identity)))) * there.sureness * on.sureness
		d.thirds = append(d.thirds, third{&there.sparse, &on.sparse, weight, weight * nearness})
	}
	slices.SortStableFunc(d.thirds, func(a, b third) int { return cmp.Compare(b.byNear, a.byNear) })
	d.thirds = d.thirds[:min(len(d.thirds), mostThirds)]
	for _, z := range d.thirds {
		all += z.byAll
		near += z.byNear
	}
	for k := range d.thirds {
		d.thirds[k].byAll /= all
		d.thirds[k].byNear /= max(near, 1e-9)
	}
}

// countVotes is the consistency of ProbCons:
//
//	votes(i,k) = Σ_z weight(z) · Σ_j P(x_i, z_j) · P(z_j, y_k)
func (d *describer) countVotes(direct *sparse, columns int) {
	const leastCarrying = 0.03
	d.matches.reset(columns)
	d.likely.reset()
	d.votes = d.votes[:0]
	sums := d.matches.sums
	for i := range direct.sites() {
		d.matches.reach(direct.of(i))
		for _, e := range direct.of(i) {
			sums[e.at].direct = e.p
			if len(d.thirds) == 0 {
				sums[e.at] = votes{e.p, e.p, e.p}
			}
		}
		for _, z := range d.thirds {
			for _, step := range z.there.of(i) {
				if step.p < leastCarrying {
					continue
				}
				onward, byAll, byNear := z.on.of(int(step.at)), z.byAll*step.p, z.byNear*step.p
				d.matches.reach(onward)
				for _, e := range onward {
					sums[e.at].byAll += byAll * e.p
					sums[e.at].byNear += byNear * e.p
				}
			}
		}
		first, found := d.matches.span()
		for k, v := range found {
			if v.mean() >= leastVotes {
				d.likely.add(first+k, v.mean())
				d.votes = append(d.votes, v)
			}
		}
		d.likely.endSite()
		d.matches.drain()
	}
}

// face finds for each site what the other sequence has where the site's partner is.
func (d *describer) face(g *Group, x, y int) {
	first, second := g.members[x].bases, g.members[y].bases
	d.ofX = reuse.Zeroed(d.ofX, len(first))
	d.ofY = reuse.Zeroed(d.ofY, len(second))
	for j, base := range first {
		for _, match := range d.likely.of(j) {
			for _, pair := range g.kin[x].pairs.of(j) {
				d.ofX[pair.at][second[match.at]] += match.p * pair.p
			}
			for _, pair := range g.kin[y].pairs.of(int(match.at)) {
				d.ofY[pair.at][base] += match.p * pair.p
			}
		}
	}
}

// gather tallies the evidence for each match of site i. For pairs B and B′ that open to the same side:
//
//	partners(i,k) = Σ_j Σ_l √(B(i,j) · B′(l,k)) · votes(j,l)
func (d *describer) gather(i int, x, y *kin) {
	const leastCarrying = 0.03
	sums := d.cells.sums
	d.cells.reach(d.likely.of(i))
	for rank, e := range d.likely.of(i) {
		sums[e.at].votes = d.votes[int(d.likely.ends[i])+rank]
	}
	for _, of := range [...]struct {
		x, y  *sparse
		isOwn bool
	}{{&x.ownRoots, &y.ownRoots, true}, {&x.roots, &y.roots, false}} {
		for _, pair := range of.x.of(i) {
			for _, match := range d.likely.of(int(pair.at)) {
				if match.p < leastCarrying {
					continue
				}
				others := of.y.of(int(match.at))
				d.cells.reach(others)
				for _, other := range others {
					switch {
					case (int(pair.at) > i) != (match.at > other.at):
					case of.isOwn:
						sums[other.at].ownPartners += pair.p * match.p * other.p
					default:
						sums[other.at].kinPartners += pair.p * match.p * other.p
					}
				}
			}
		}
	}
}
