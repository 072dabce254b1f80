package folding

import (
	"math"
	"math/bits"

	"rnamf/internal/format/pairing"
	"rnamf/internal/model/census"
	"rnamf/rnamodel"
)

// pairFeatures describes two columns. Each entry is of the order of 1.
type pairFeatures [PairFeatureCount]float32

const (
	// The shares of rows: with each kind of pair, as rnamodel lists them, and then with each of the following.
	purineMismatch = rnamodel.PairKinds + iota
	oneGap
	twoGaps
	notRead

	// Means over the rows, each in its own sequence without gaps.
	innerStack
	outerStack
	innerHelix
	outerHelix
	squaredHelix
	isLone
	shiftedHelix // of a row that cannot pair here, but can one base aside

	// Changes between near relatives.
	compensating
	halfCompensating
	breaking

	covariationOfPair
	logSpan
	closesTriloop
	closesTetraloop
	neighbors // the pairing and covariation of the next columns along the helix, in and out

	neighborDepth    = 3
	PairFeatureCount = neighbors + 4*neighborDepth
)

// classOf gives the first features by the cells of two columns.
var classOf = func() (classes [census.CellKinds][census.CellKinds]uint8) {
	for x := range census.CellKinds {
		for y := range census.CellKinds {
			switch state := rnamodel.PairState(4*x + y); {
			case x == census.Unknown || y == census.Unknown:
				classes[x][y] = notRead
			case x == census.Gap && y == census.Gap:
				classes[x][y] = twoGaps
			case x == census.Gap || y == census.Gap:
				classes[x][y] = oneGap
			case state.String() == "GA" || state.String() == "AG":
				classes[x][y] = purineMismatch
			default:
				classes[x][y] = uint8(state.Kind())
			}
		}
	}
	return classes
}()

const canonicalKinds = uint8(rnamodel.Mismatch)

// stability is minus the energy of a stack, in units of 3 kcal/mol, which is about that of two GC pairs.
var stability = func() (table [canonicalKinds][canonicalKinds]float64) {
	for outer := range rnamodel.Mismatch {
		for inner := range rnamodel.Mismatch {
			table[outer][inner] = -rnamodel.StackEnergy(outer, inner) / 3
		}
	}
	return table
}()

// extend follows the helix of a strand from the pair (i, j), inward for a step of 1 and outward for -1. It returns
// the stability of the first stack and of the first few.
func extend(strand []uint8, i, j, step int) (first, all float64) {
	const mostStacks = 5
	kind := classOf[strand[i]][strand[j]]
	for stacks := range mostStacks {
		i += step
		j -= step
		if i < 0 || j >= len(strand) || j-i <= pairing.ShortestHairpin {
			break
		}
		next := classOf[strand[i]][strand[j]]
		if next >= canonicalKinds {
			break
		}
		if step > 0 {
			all += stability[kind][next]
		} else {
			all += stability[next][kind]
		}
		kind = next
		if stacks == 0 {
			first = all
		}
	}
	return first, all
}

// bestShift returns the stability of the best helix that has one of two bases, and a neighbour of the other.
func bestShift(strand []uint8, i, j int) (best float64) {
	for _, pair := range [...][2]int{{i - 1, j}, {i + 1, j}, {i, j - 1}, {i, j + 1}} {
		k, l := pair[0], pair[1]
		if k >= 0 && l < len(strand) && k < l && classOf[strand[k]][strand[l]] < canonicalKinds {
			_, inward := extend(strand, k, l, 1)
			_, outward := extend(strand, k, l, -1)
			best = max(best, inward+outward)
		}
	}
	return best
}

// mostUnread caps the share of rows that were not read at a pair. The scores were learned from alignments where it is
// small, and would take many short reads for evidence against the pairs beyond them. The cap was chosen on the
// families used for learning, with such reads added.
const mostUnread = 0.05

func (p *Profile) describePair(dst *pairFeatures, i, j int) {
	var f [PairFeatureCount]float64
	five, three := &p.columns[i], &p.columns[j]
	for r, weight := range p.Weights {
		class := classOf[five.cells[r]][three.cells[r]]
		f[class] += weight
		k, l := int(five.positions[r]), int(three.positions[r])
		if class >= canonicalKinds {
			if class <= purineMismatch {
				f[shiftedHelix] += weight * bestShift(p.strands[r], k, l)
			}
			continue
		}
		stackIn, inward := extend(p.strands[r], k, l, 1)
		stackOut, outward := extend(p.strands[r], k, l, -1)
		f[innerStack] += weight * stackIn
		f[outerStack] += weight * stackOut
		f[innerHelix] += weight * inward / 2
		f[outerHelix] += weight * outward / 2
		f[squaredHelix] += weight * (inward + outward) * (inward + outward) / 12
		if stackIn == 0 && stackOut == 0 {
			f[isLone] += weight
		}
	}
	for k := range compensating {
		if k != notRead && f[notRead] < 1 { // only a kept pair can be unread in every row
			f[k] /= 1 - f[notRead]
		}
	}
	f[notRead] = min(f[notRead], mostUnread)
	changes := p.countChanges(five, three)
	f[compensating] = math.Log1p(float64(changes.Double))
	f[halfCompensating] = math.Log1p(float64(changes.Single))
	f[breaking] = math.Log1p(float64(changes.Breaking))
	f[covariationOfPair] = 3 * p.covariation(i, j, p.pairing(i, j))
	const longestSpan = 300 // beyond which too few pairs are known to learn from
	f[logSpan] = math.Log(float64(min(j-i, longestSpan)) / 30)
	if loop := j - i - 1; loop == 3 || loop == 4 {
		f[closesTriloop+loop-3] = 1
	}
	along := f[neighbors:]
	for depth := 1; depth <= neighborDepth; depth++ {
		for _, step := range [...]int{depth, -depth} {
			along[0] = p.pairing(i+step, j-step)
			along[1] = 3 * p.covariation(i+step, j-step, along[0])
			along = along[2:]
		}
	}
	for k, value := range f {
		dst[k] = float32(value)
	}
}

// Changes counts the differences in a pair between near relatives.
type Changes struct {
	Double, Single int // of both bases and of one, where both relatives can pair
	Breaking       int // where they cannot
}

func (p *Profile) countChanges(five, three *column) (changes Changes) {
	pairs := canonical(five, three)
	for links := five.changes | three.changes; links != 0; links &= links - 1 {
		k := bits.TrailingZeros64(links)
		switch a, b := p.links[k][0], p.links[k][1]; {
		case pairs>>a&(pairs>>b)&1 == 0:
			changes.Breaking++
		case (five.changes&three.changes)>>k&1 == 1:
			changes.Double++
		default:
			changes.Single++
		}
	}
	return changes
}

// Evidence returns the changes in a pair of columns, and the weighted share of rows in which they can pair.
func (p *Profile) Evidence(i, j int) (changes Changes, pairing float64) {
	return p.countChanges(&p.columns[i], &p.columns[j]), p.pairing(i, j)
}

// siteFeatures describes a column, those on either side of it, and the family.
type siteFeatures [siteFeatureCount]float64

const (
	flank            = 2
	perColumn        = 7
	siteFeatureCount = (2*flank+1)*perColumn + 5
)

var beyondEnds column

// DescribeSite returns the features of a column.
func (p *Profile) DescribeSite(i int) (f siteFeatures) {
	list := f[:0]
	for k := i - flank; k <= i+flank; k++ {
		c := &beyondEnds
		if k >= 0 && k < len(p.columns) {
			c = &p.columns[k]
		}
		list = append(append(list, c.bases[:]...), 2*c.gaps, c.entropy, math.Log1p(c.skipped))
	}
	const typicalColumns, mostColumns = 100, 400
	size := math.Log(float64(min(len(p.columns), mostColumns)) / typicalColumns)
	copy(f[len(list):], []float64{1, math.Log(p.Effective) / 2, 3 * p.Diversity, 5 * (p.gc - 0.5), size})
	return f
}
