package aligning

import "math"

// kin is what the other members of a group say of one's sites, through its links. Each counts by its weight, and so does
// the member itself.
type kin struct {
	sites []kinSite
	pairs sparse // the mean of those that they tell of
	// The square roots of those probabilities, and of the member's own.
	roots, ownRoots sparse
}

type kinSite struct {
	bases         byBase // their shares among the matches, less a quarter; 0 for unknown
	matched       float32
	before, after float32 // the share that has a match, with a gap on that side
	sides         sides
	paired        float32 // when folded alone
}

func (d *describer) kinOf(g *Group, x int) (k kin) {
	self := g.members[x]
	k.sites = make([]kinSite, self.Len())
	k.pairs.reset()
	d.shared.reset(self.Len())
	for i := range k.sites {
		site := &k.sites[i]
		site.bases[self.bases[i]] = g.weights[x]
		d.shared.reach(self.pairs.of(i))
		for _, own := range self.pairs.of(i) {
			site.paired += own.p
			d.shared.sums[own.at] += g.weights[x] * own.p
		}
		for z := range g.members {
			if z != x {
				d.askMember(site, g, x, z, i)
			}
		}
		present := site.matched + g.weights[x]
		first, sums := d.shared.span()
		for j, sum := range sums {
			if sum >= leastPair*present {
				k.pairs.add(first+j, sum/present)
			}
		}
		k.pairs.endSite()
		d.shared.drain()
		site.sides = sidesOf(&k.pairs, i)
		for base := range baseCount {
			site.bases[base] = (site.bases[base] - (present-site.bases[unknown])/baseCount) / present
		}
		site.bases[unknown] = 0
	}
	k.roots = rootsOf(&k.pairs)
	k.ownRoots = rootsOf(&self.pairs)
	return k
}

// askMember adds what member z says of site i of member x:
//
//	pairs(i,j) += weight(z) · Σ_k Σ_l P(i,k) · pairs of z(k,l) · P(l,j)
func (d *describer) askMember(site *kinSite, g *Group, x, z, i int) {
	const leastCarrying = 0.1
	there, back, other := &g.links[x][z], &g.links[z][x], g.members[z]
	for _, match := range there.of(i) {
		k, share := int(match.at), g.weights[z]*match.p
		site.matched += share
		site.bases[other.bases[k]] += share
		if match.p < leastCarrying {
			continue
		}
		site.before += g.weights[z] * max(0, match.p-there.get(i-1, k-1))
		site.after += g.weights[z] * max(0, match.p-there.get(i+1, k+1))
		for _, pair := range g.told[z].of(k) {
			partners := back.of(int(pair.at))
			d.shared.reach(partners)
			for _, partner := range partners {
				d.shared.sums[partner.at] += share * pair.p * partner.p
			}
		}
	}
}

func rootsOf(pairs *sparse) sparse {
	roots := pairs.clone()
	for k, e := range roots.entries {
		roots.entries[k].p = sqrt(e.p)
	}
	return roots
}

func sqrt(x float32) float32 { return float32(math.Sqrt(float64(x))) }
