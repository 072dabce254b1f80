package folding

import (
	"rnamf/internal/numeric/kernel"
	"rnamf/internal/numeric/reuse"
	"rnamf/internal/solver/nested"
)

// The units of the two hidden layers. In each, unit 0 is held at 1, and so gives the next layer its offsets.
const (
	firstUnits  = 32
	secondUnits = 16
)

// Weights turn the features of a pair into its score in each role, through a small neural network:
//
//	first  = max(0, pair·features(i,j) + five·features(i) + three·features(j))
//	second = max(0, middle·first)
//	scores = out·second
//
// The scores of loops by their lengths come last.
type Weights []float64

// parts are views of Weights. Each matrix has a row for each of its outputs.
type parts struct {
	pair, five, three, middle, out []float64
	loops                          nested.Loops
}

const weightCount = firstUnits*(pairFeatureCount+2*siteFeatureCount) +
	secondUnits*(firstUnits+nested.RoleCount) + nested.LoopScores

func (w Weights) parts() parts {
	take := func(count int) (part []float64) {
		part, w = w[:count], w[count:]
		return part
	}
	return parts{
		pair: take(firstUnits * pairFeatureCount),
		five: take(firstUnits * siteFeatureCount), three: take(firstUnits * siteFeatureCount),
		middle: take(secondUnits * firstUnits), out: take(nested.RoleCount * secondUnits), loops: take(nested.LoopScores),
	}
}

// network is weights as they apply to one alignment.
type network struct {
	parts
	asFive, asThree [][firstUnits]float64 // what each column adds to the first layer
}

// reset reuses the network's memory.
func (n *network) reset(w Weights, p *Profile) {
	n.parts = w.parts()
	n.asFive, n.asThree = reuse.Sized(n.asFive, len(p.columns)), reuse.Sized(n.asThree, len(p.columns))
	var input [siteFeatureCount]kernel.Lanes
	var five, three [firstUnits]kernel.Lanes
	for first := 0; first < len(p.columns); first += batchSize {
		lanes := min(batchSize, len(p.columns)-first)
		for lane := range lanes {
			for k, value := range p.describeSite(first + lane) {
				input[k][lane] = value
			}
		}
		kernel.MatVec(five[:], n.five, input[:])
		kernel.MatVec(three[:], n.three, input[:])
		for lane := range lanes {
			for unit := range firstUnits {
				n.asFive[first+lane][unit], n.asThree[first+lane][unit] = five[unit][lane], three[unit][lane]
			}
		}
	}
}

// batch is the layers for up to four candidates, one in each lane.
type batch struct {
	input  [pairFeatureCount]kernel.Lanes
	first  [firstUnits]kernel.Lanes
	second [secondUnits]kernel.Lanes
	scores [nested.RoleCount]kernel.Lanes
}

const batchSize = len(kernel.Lanes{})

func (b *batch) load(from *candidates, chosen []int) {
	for lane, c := range chosen {
		for k, value := range from.features(c) {
			b.input[k][lane] = float64(value)
		}
	}
}

// forward fills in the layers of a batch that has been loaded.
func (n *network) forward(b *batch, from *candidates, chosen []int) {
	kernel.MatVec(b.first[:], n.pair, b.input[:])
	var ofSites [firstUnits]kernel.Lanes
	for lane, c := range chosen {
		i, j := from.At(c)
		five, three := &n.asFive[i], &n.asThree[j]
		for unit := range ofSites {
			ofSites[unit][lane] = five[unit] + three[unit]
		}
	}
	kernel.AddPositive(b.first[:], b.first[:], ofSites[:])
	b.first[0] = kernel.Splat(1)
	kernel.MatVec(b.second[:], n.middle, b.first[:])
	kernel.AddPositive(b.second[:], b.second[:], noOffsets[:])
	b.second[0] = kernel.Splat(1)
	kernel.MatVec(b.scores[:], n.out, b.second[:])
}

var noOffsets [secondUnits]kernel.Lanes

// addScores takes the candidates from first on.
func addScores(dst []nested.Roles, networks []network, share float64, from *candidates, first int) {
	var b batch
	var chosen [batchSize]int
	for start := 0; start < len(dst); start += batchSize {
		lanes := min(batchSize, len(dst)-start)
		for lane := range lanes {
			chosen[lane] = first + start + lane
		}
		b.load(from, chosen[:lanes])
		for k := range networks {
			networks[k].forward(&b, from, chosen[:lanes])
			for lane := range lanes {
				for role := range b.scores {
					dst[start+lane][role] += share * b.scores[role][lane]
				}
			}
		}
	}
}
