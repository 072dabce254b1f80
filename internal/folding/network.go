package folding

import (
	"rnamf/internal/numeric/kernel"
	"rnamf/internal/numeric/reuse"
	"rnamf/internal/solver/nested"
)

// The units of the two hidden layers. In each, unit 0 is held at 1, and so gives the next layer its offsets.
const (
	FirstUnits  = 32
	SecondUnits = 16
)

// Weights turn the features of a pair into its score in each role, through a small neural network:
//
//	first  = max(0, pair·features(i,j) + five·features(i) + three·features(j))
//	second = max(0, middle·first)
//	scores = out·second
//
// The scores of loops by their lengths come last.
type Weights []float64

// Parts are views of Weights. Each matrix has a row for each of its outputs.
type Parts struct {
	Pair, Five, Three, Middle, Out []float64
	Loops                          nested.Loops
}

// WeightCount is the length of Weights.
const WeightCount = FirstUnits*(PairFeatureCount+2*siteFeatureCount) +
	SecondUnits*(FirstUnits+nested.RoleCount) + nested.LoopScores

// Parts returns views, and no copies.
func (w Weights) Parts() Parts {
	take := func(count int) (part []float64) {
		part, w = w[:count], w[count:]
		return part
	}
	return Parts{
		Pair: take(FirstUnits * PairFeatureCount),
		Five: take(FirstUnits * siteFeatureCount), Three: take(FirstUnits * siteFeatureCount),
		Middle: take(SecondUnits * FirstUnits), Out: take(nested.RoleCount * SecondUnits), Loops: take(nested.LoopScores),
	}
}

// Network is weights as they apply to one alignment.
type Network struct {
	Parts
	asFive, asThree [][FirstUnits]float64 // what each column adds to the first layer
}

// Reset reuses the network's memory.
func (n *Network) Reset(w Weights, p *Profile) {
	n.Parts = w.Parts()
	n.asFive, n.asThree = reuse.Sized(n.asFive, len(p.columns)), reuse.Sized(n.asThree, len(p.columns))
	var input [siteFeatureCount]kernel.Lanes
	var five, three [FirstUnits]kernel.Lanes
	for first := 0; first < len(p.columns); first += BatchSize {
		lanes := min(BatchSize, len(p.columns)-first)
		for lane := range lanes {
			for k, value := range p.DescribeSite(first + lane) {
				input[k][lane] = value
			}
		}
		kernel.MatVec(five[:], n.Five, input[:])
		kernel.MatVec(three[:], n.Three, input[:])
		for lane := range lanes {
			for unit := range FirstUnits {
				n.asFive[first+lane][unit], n.asThree[first+lane][unit] = five[unit][lane], three[unit][lane]
			}
		}
	}
}

// Batch is the layers for up to four candidates, one in each lane.
type Batch struct {
	Input  [PairFeatureCount]kernel.Lanes
	First  [FirstUnits]kernel.Lanes
	Second [SecondUnits]kernel.Lanes
	scores [nested.RoleCount]kernel.Lanes
}

// BatchSize is how many candidates a Batch holds.
const BatchSize = len(kernel.Lanes{})

// Load takes in the features of some candidates.
func (b *Batch) Load(from *Candidates, chosen []int) {
	for lane, c := range chosen {
		for k, value := range from.features(c) {
			b.Input[k][lane] = float64(value)
		}
	}
}

// Forward fills in the layers of a batch that has been loaded.
func (n *Network) Forward(b *Batch, from *Candidates, chosen []int) {
	kernel.MatVec(b.First[:], n.Pair, b.Input[:])
	var ofSites [FirstUnits]kernel.Lanes
	for lane, c := range chosen {
		i, j := from.At(c)
		five, three := &n.asFive[i], &n.asThree[j]
		for unit := range ofSites {
			ofSites[unit][lane] = five[unit] + three[unit]
		}
	}
	kernel.AddPositive(b.First[:], b.First[:], ofSites[:])
	b.First[0] = kernel.Splat(1)
	kernel.MatVec(b.Second[:], n.Middle, b.First[:])
	kernel.AddPositive(b.Second[:], b.Second[:], noOffsets[:])
	b.Second[0] = kernel.Splat(1)
	kernel.MatVec(b.scores[:], n.Out, b.Second[:])
}

var noOffsets [SecondUnits]kernel.Lanes

// addScores takes the candidates from first on.
func addScores(dst []nested.Roles, networks []Network, share float64, from *Candidates, first int) {
	var b Batch
	var chosen [BatchSize]int
	for start := 0; start < len(dst); start += BatchSize {
		lanes := min(BatchSize, len(dst)-start)
		for lane := range lanes {
			chosen[lane] = first + start + lane
		}
		b.Load(from, chosen[:lanes])
		for k := range networks {
			networks[k].Forward(&b, from, chosen[:lanes])
			for lane := range lanes {
				for role := range b.scores {
					dst[start+lane][role] += share * b.scores[role][lane]
				}
			}
		}
	}
}
