package aligning

import "math"

// Features describes a candidate. Each entry is of the order of 1, and hardly changes if the sequences change places.
type Features [FeatureCount]float32

const (
	_ = iota // the network's 1

	// The votes, and their logarithms.
	direct
	byAll
	byNear
	logDirect
	logByAll
	logByNear
	votesBefore // of the cells next to it on the diagonal
	votesAfter

	// The two bases, and those of their kin.
	firstScore // the first round's
	equalBases
	transition
	baseInKin
	kinAlike
	conserved

	// The structure.
	ownPartners
	kinPartners
	logKinPartners
	facesComplement // where the one's partner is, the other sequence has a base that suits its own
	facesWobble
	facesMismatch
	sameSide
	otherSide
	pairedInKin
	pairedAlone

	// How the kin match the two sites.
	mostMatched
	leastMatched
	mostGapBefore
	leastGapBefore
	mostGapAfter
	leastGapAfter
	nearEnd

	// The two sequences, and their group.
	identity
	sureness
	groupSize
	nearThirds

	FeatureCount
)

// view is what the features of two members are made from.
type view struct {
	*describer
	x, y   side
	common Features
}

type side struct {
	bases []uint8
	sites *Sites
	kin   []kinSite
}

func (d *describer) newView(g *Group, x, y int) *view {
	sideOf := func(m int) side { return side{g.members[m].bases, g.sites[m], g.kin[m].sites} }
	v := &view{describer: d, x: sideOf(x), y: sideOf(y)}
	const typicalIdentity, typicalSureness = 0.7, 0.75
	l := &g.links[x][y]
	v.common[identity] = 5 * (l.identity - typicalIdentity)
	v.common[sureness] = 4 * (l.sureness - typicalSureness)
	v.common[groupSize] = float32(math.Log(float64(min(g.effective, 16)))) - 1
	for z := range g.members {
		if z != x && z != y {
			gain := min(g.links[x][z].identity, g.links[z][y].identity) - l.identity
			v.common[nearThirds] = max(v.common[nearThirds], 0.5+5*gain)
		}
	}
	return v
}

// roughLog rises with a probability about as its logarithm does, from -1 to 1. It reads the bits of the number.
func roughLog(p float32) float32 {
	const floor, one, octave = 0.001, 0x3f800000, 1 << 23
	return 1 + float32(int32(math.Float32bits(p+floor))-one)/(5*octave)
}

// pairings holds for each base the one that is its complement, and the one that it wobbles with.
var pairings = [baseCount + 1]struct{ complement, wobble facing }{
	{complement: facing{3: 1}},
	{complement: facing{2: 1}},
	{complement: facing{1: 1}, wobble: facing{3: 1}},
	{complement: facing{0: 1}, wobble: facing{2: 1}},
}

func dot(a, b *byBase) float32 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] + a[3]*b[3] }

func (v *view) describe(f *Features, i, k int, e *evidence) {
	*f = v.common
	f[direct], f[logDirect] = e.direct, roughLog(e.direct)
	f[byAll], f[logByAll] = e.byAll, roughLog(e.byAll)
	f[byNear], f[logByNear] = e.byNear, roughLog(e.byNear)
	own := roughLog(e.mean())
	f[votesBefore] = 2 * (roughLog(v.likely.get(i-1, k-1)) - own)
	f[votesAfter] = 2 * (roughLog(v.likely.get(i+1, k+1)) - own)
	f[ownPartners] = 2 * e.ownPartners
	f[kinPartners], f[logKinPartners] = 2*e.kinPartners, roughLog(e.kinPartners)
	f[nearEnd] = 2 / float32(2+min(i, k, len(v.x.bases)-1-i, len(v.y.bases)-1-k))
	v.describeBases(f, i, k)
	describeKin(f, &v.x.kin[i], &v.y.kin[k])
}

func (v *view) describeBases(f *Features, i, k int) {
	a, b := v.x.bases[i], v.y.bases[k]
	score, others := 0.0, v.y.sites.traitsOf(k)
	for t, trait := range v.x.sites.traitsOf(i) {
		score += trait * others[t]
	}
	const halfLn = 1.7 // turns roughLog, less 1, into half the natural logarithm
	ofSites := float32(v.x.sites.factors[i][Match] * v.y.sites.factors[k][Match])
	f[firstScore] = halfLn*(roughLog(ofSites)-1) + float32(score)/2
	f[baseInKin] = v.x.kin[i].bases[b] + v.y.kin[k].bases[a]
	switch {
	case a == unknown || b == unknown:
		return
	case a == b:
		f[equalBases] = 1
	case a^b == 2:
		f[transition] = 1
	}
	for _, one := range [...]struct {
		base  uint8
		faces *facing
	}{{a, &v.ofY[k]}, {b, &v.ofX[i]}} {
		faces, suits := one.faces, &pairings[one.base]
		complement, wobble := dot(faces, &suits.complement), dot(faces, &suits.wobble)
		f[facesComplement] += complement
		f[facesWobble] += 2 * wobble
		f[facesMismatch] += 2 * (faces[0] + faces[1] + faces[2] + faces[3] - complement - wobble)
	}
}

func describeKin(f *Features, x, y *kinSite) {
	f[kinAlike] = 2 * dot(&x.bases, &y.bases)
	f[conserved] = dot(&x.bases, &x.bases) + dot(&y.bases, &y.bases)
	f[sameSide] = 2 * (x.sides[0]*y.sides[0] + x.sides[1]*y.sides[1])
	f[otherSide] = 4 * (x.sides[0]*y.sides[1] + x.sides[1]*y.sides[0])
	f[pairedInKin] = x.sides[0] + x.sides[1] + y.sides[0] + y.sides[1]
	f[pairedAlone] = x.paired + y.paired - f[pairedInKin]
	f[leastMatched], f[mostMatched] = ordered(2*x.matched-1, 2*y.matched-1)
	f[leastGapBefore], f[mostGapBefore] = ordered(3*x.before, 3*y.before)
	f[leastGapAfter], f[mostGapAfter] = ordered(3*x.after, 3*y.after)
}

// ordered needs no branch, and none of the care that min and max take of NaN.
func ordered(a, b float32) (less, more float32) {
	apart := math.Float32frombits(math.Float32bits(a-b) &^ (1 << 31))
	return (a + b - apart) / 2, (a + b + apart) / 2
}
