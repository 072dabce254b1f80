package aligning

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// sketch is the set of short words that a sequence has. It tells near relatives without aligning them.
type sketch struct {
	has   []uint64
	words int
}

// wordLength is that at which a sequence of the usual length has about an eighth of all words, or fewer.
func wordLength(all [][]byte) int {
	const shortest, room = 5, 8
	return max(shortest, int(math.Ceil(math.Log2(float64(1+room*usualLength(all)))/2)))
}

func sketchAll(all [][]byte) (sketches []sketch) {
	length := wordLength(all)
	kinds := uint32(1) << (2 * length)
	for _, letters := range all {
		s := sketch{has: make([]uint64, kinds/64)}
		eachWord(basesOf(letters), length, func(_ int, code uint32) { s.has[code%kinds/64] |= 1 << (code % 64) })
		s.words = s.shared(s)
		sketches = append(sketches, s)
	}
	return sketches
}

func (s sketch) shared(other sketch) (words int) {
	for k, set := range other.has[:len(s.has)] {
		words += bits.OnesCount64(set & s.has[k])
	}
	return words
}

// likeness is the share of a sketch's words that another has, beyond what chance gives. So a whole sequence can stand for
// a fragment, but not the reverse.
func (s sketch) likeness(other sketch) float32 {
	chance := float32(other.words) / float32(64*len(s.has)+1)
	return (float32(s.shared(other))/float32(max(1, s.words)) - chance) / (1 - chance)
}

func (s sketch) isWithin(other sketch) bool {
	for k, set := range s.has {
		if set&^other.has[k] != 0 {
			return false
		}
	}
	return true
}

// nearest returns the few of some sequences that are most like one, the nearest first.
func nearest(sketches []sketch, to int, among []int, few int) (found []int) {
	var likenesses []float32
	for _, other := range among {
		likeness := sketches[to].likeness(sketches[other])
		rank, _ := slices.BinarySearchFunc(likenesses, likeness, func(a, b float32) int { return cmp.Or(cmp.Compare(b, a), -1) })
		if rank < few {
			likenesses = slices.Insert(likenesses, rank, likeness)[:min(few, len(found)+1)]
			found = slices.Insert(found, rank, other)[:len(likenesses)]
		}
	}
	return found
}

// representatives returns a few of some sequences such that each of the others has a near one among them. Each step takes
// the one that adds most to
//
//	Σ over the sequences of their greatest likeness to one that is taken
func representatives(sketches []sketch, among []int, few int) (taken []int) {
	if len(among) <= few {
		return among
	}
	likenesses := make([][]float32, len(among)) // of each sequence to this one
	for a, x := range among {
		for _, y := range among {
			likenesses[a] = append(likenesses[a], sqrt(max(0, sketches[y].likeness(sketches[x]))))
		}
	}
	served := make([]float32, len(among))
	for range few {
		best, most := 0, float32(-1)
		for a, row := range likenesses {
			gain := float32(0)
			for b, likeness := range row {
				if likeness > served[b] {
					gain += likeness - served[b]
				}
			}
			if gain > most && row != nil {
				best, most = a, gain
			}
		}
		for b, likeness := range likenesses[best] {
			served[b] = max(served[b], likeness)
		}
		likenesses[best] = nil
		taken = append(taken, among[best])
	}
	slices.Sort(taken)
	return taken
}
