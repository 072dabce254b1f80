package aligning

import (
	"math"
	"slices"

	"rnamf/internal/model/iupac"
)

// clearLean was chosen on Rfam's families, so that hardly any of their rows is turned.
const clearLean = 4

// strandWords counts the words of the sequences whose strand is settled.
type strandWords struct {
	length int
	counts []float32
	total  float32
}

func (w *strandWords) add(letters []byte) {
	eachWord(basesOf(letters), w.length, func(_ int, code uint32) {
		w.counts[int(code)%len(w.counts)]++
		w.total++
	})
}

// lean says how much commoner a sequence's words are than those of its other strand, in standard deviations of a sum whose
// terms have random signs. Each term is the logarithm of that ratio for one word. It never leans away from a sequence whose
// own words are nearly as often known, as those of a hairpin are on both strands.
func (w *strandWords) lean(letters []byte) float64 {
	added := 0.5 + 2*w.total/float32(len(w.counts)) // so that what chance gives counts for little
	countsOf := func(letters []byte) (counts []float32) {
		eachWord(basesOf(letters), w.length, func(_ int, code uint32) { counts = append(counts, w.counts[int(code)%len(w.counts)]) })
		return counts
	}
	own, other := countsOf(letters), countsOf(iupac.ReverseComplement(letters))
	slices.Reverse(other)
	known := func(counts []float32) (words int) {
		for _, count := range counts {
			if count > 3*added-1 { // any at all, among few sequences
				words++
			}
		}
		return words
	}
	sum, squares := 0.0, 1.0
	for k := range own {
		term := math.Log(float64((own[k] + added) / (other[k] + added)))
		sum += term
		squares += term * term
	}
	if sum < 0 && known(other) < 2*known(own) {
		return 0
	}
	return sum / math.Sqrt(squares)
}

// Strand is that of a sequence, beside the others.
type Strand int

// The strands. They sum to the lead of one over the other.
const (
	Opposite Strand = iota - 1
	Unknown
	Same
)

// Strands says which is clear from a sequence's words: beside those of a base, or if that is empty beside the most typical
// sequence. It settles the clearest first, and each then helps with the others.
func Strands(base, all [][]byte) []Strand {
	const mostAsked = 50 // for the most typical, which starts
	const extraBases = 2 // a word that tells strands is longer than one that tells relatives
	distinct, sources := withoutCopies(all)
	w := &strandWords{length: wordLength(slices.Concat(base, distinct)) + extraBases}
	w.counts = make([]float32, 1<<(2*w.length))
	for _, letters := range base {
		w.add(letters)
	}
	strands := make([]Strand, len(distinct))
	if len(base) == 0 {
		first := representatives(sketchAll(distinct), countTo[int](min(len(distinct), mostAsked)), 1)[0]
		strands[first] = Same
		w.add(distinct[first])
	}
	for _, least := range []float64{2 * clearLean, 1.5 * clearLean, clearLean, clearLean, clearLean} {
		for x, letters := range distinct {
			if strands[x] != Unknown {
				continue
			}
			switch lean := w.lean(letters); {
			case lean >= least*0.75:
				strands[x] = Same
				w.add(letters)
			case lean <= -least:
				strands[x] = Opposite
				w.add(iupac.ReverseComplement(letters))
			}
		}
	}
	found := make([]Strand, len(all))
	for x, s := range sources {
		if len(all[x]) > 0 {
			found[x] = strands[s.sequence]
		}
	}
	return found
}
