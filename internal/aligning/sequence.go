package aligning

import (
	"cmp"
	"context"
	"math"
	"slices"

	"rnamf/internal/folding"
	"rnamf/internal/format/pairing"
	"rnamf/internal/model/census"
	"rnamf/internal/numeric/kernel"
	"rnamf/internal/numeric/perceptron"
)

// The bases are 0 to 3 for A, C, G and U, and an ambiguous one is unknown.
const (
	baseCount = 4
	unknown   = baseCount
)

// byBase has a number for each base, and one for unknown.
type byBase [baseCount + 1]float32

func basesOf(letters []byte) []uint8 {
	bases := make([]uint8, len(letters))
	for i, letter := range letters {
		bases[i] = min(unknown, census.CellOf(letter))
	}
	return bases
}

// Sequence is bases without gaps, and how they pair when folded alone.
type Sequence struct {
	letters []byte
	bases   []uint8
	pairs   sparse
}

// Len returns the number of bases.
func (s *Sequence) Len() int { return len(s.bases) }

// leastPair is the probability below which a pair is forgotten.
const leastPair = 0.02

// fold reads a sequence of upper-case codes, on the team's first thread. A long one gets only pairs of a short span, which
// keeps the time linear; those of a long span are seldom right there.
func (t Team) fold(ctx context.Context, letters []byte) (*Sequence, error) {
	const mostCouples, shortSpan = 300 * 300, 60
	span := max(shortSpan, mostCouples/len(letters))
	pairs, err := t.workers[0].folding.FoldAlone(ctx, folding.Field{t.Alone}, letters, span)
	return &Sequence{letters, basesOf(letters), bySite(pairs, len(letters))}, err
}

// bySite lists each pair under both of its sites.
func bySite(pairs []folding.Pair, sites int) (s sparse) {
	var both []folding.Pair
	for _, p := range pairs {
		if p.Probability >= leastPair {
			both = append(both, p, folding.Pair{Five: p.Three, Three: p.Five, Probability: p.Probability})
		}
	}
	slices.SortFunc(both, func(a, b folding.Pair) int { return cmp.Or(a.Five-b.Five, a.Three-b.Three) })
	s.reset()
	for site := range sites {
		for ; len(both) > 0 && both[0].Five == site; both = both[1:] {
			s.add(both[0].Three, float32(both[0].Probability))
		}
		s.endSite()
	}
	return s
}

// sides is the probability that a site pairs with a later one, and with an earlier one.
type sides [2]float32

func sideOf(site int, partner int32) int {
	if int(partner) > site {
		return 0
	}
	return 1
}

func sidesOf(pairs *sparse, site int) (both sides) {
	for _, e := range pairs.of(site) {
		both[sideOf(site, e.at)] += e.p
	}
	return both
}

// The features of a site: a 1, the bases and sides around it, its sides by the span of the pair, whether it is in a
// hairpin loop, and how near each end is.
const (
	flank            = 3
	perSite          = baseCount + len(sides{})
	spanClasses      = 3
	siteFeatureCount = 1 + (2*flank+1)*perSite + spanClasses*len(sides{}) + 3
)

// SiteFeatures is what the first round knows of a site.
type SiteFeatures [siteFeatureCount]float32

// Describe returns the features of each site.
func (s *Sequence) Describe() []SiteFeatures {
	const bySpan, inLoop = 1 + (2*flank+1)*perSite, siteFeatureCount - 3
	const shortSpan, middleSpan, endReach = 4 * pairing.ShortestHairpin, 40, 3
	all := make([]SiteFeatures, s.Len())
	for i, base := range s.bases {
		var own [perSite]float32
		if base != unknown {
			own[base] = 1
		}
		both := sidesOf(&s.pairs, i)
		copy(own[baseCount:], both[:])
		for other := max(0, i-flank); other <= min(i+flank, len(all)-1); other++ {
			copy(all[other][1+(i-other+flank)*perSite:], own[:])
		}
		for _, e := range s.pairs.of(i) {
			span := max(int(e.at)-i, i-int(e.at))
			class := min(1, span/shortSpan) + min(1, span/middleSpan)
			all[i][bySpan+2*class+sideOf(i, e.at)] += e.p
			for inside := i + 1; class == 0 && inside < int(e.at); inside++ {
				all[inside][inLoop] += e.p / 3
			}
		}
		all[i][inLoop+1] = endReach / float32(endReach+i)
		all[i][inLoop+2] = endReach / float32(endReach+len(all)-1-i)
	}
	return all
}

// The network's outputs for a site are its share of each role's score, and then its traits. Two sites match the better,
// the larger the dot product of their traits.
const (
	Traits      = 13
	SiteOutputs = Roles + Traits
)

// Sites is a sequence as the first round's network describes it.
type Sites struct {
	Traits  []float64 // site by site
	factors [][Roles]float64
}

// Lanes is how many sites or candidates a network takes at a time.
const Lanes = len(kernel.Lanes{})

// LoadSites gives a network the features of the first few sites.
func LoadSites(n *perceptron.Network, features []SiteFeatures) {
	for lane := range min(Lanes, len(features)) {
		for k, value := range &features[lane] {
			n.Input[k][lane] = float64(value)
		}
	}
}

// Encode applies the first round's network. Its outputs are added to plain scores for equal and unequal bases.
func (s *Sequence) Encode(n *perceptron.Network, features []SiteFeatures) *Sites {
	const ofOwnBase, ofAnyMatch = 1.3, -0.4
	sites := &Sites{Traits: make([]float64, s.Len()*Traits), factors: make([][Roles]float64, s.Len())}
	for i, base := range s.bases {
		lane := i % Lanes
		if lane == 0 {
			LoadSites(n, features[i:])
			n.Forward()
		}
		for k := range Traits {
			sites.Traits[i*Traits+k] = n.Output[Roles+k][lane]
		}
		if base != unknown {
			sites.Traits[i*Traits+int(base)] += ofOwnBase
		}
		sites.factors[i] = [Roles]float64{
			math.Exp(n.Output[Match][lane] + ofAnyMatch), math.Exp(n.Output[Enter][lane]), math.Exp(n.Output[Leave][lane]),
		}
	}
	return sites
}

func (s *Sites) traitsOf(site int) *[Traits]float64 {
	return (*[Traits]float64)(s.Traits[site*Traits:])
}
