package screen

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rnamf/rnamodel"
)

type byBase [len(rnamodel.Bases)]float64

// profile counts the bases of each column.
type profile struct {
	counts     []byBase
	own        []byBase // the score of a base in a row that was itself counted
	background byBase
	rows       float64
}

func newProfile(rows [][]byte) *profile {
	p := &profile{counts: make([]byBase, len(rows[0])), background: byBase{1, 1, 1, 1}, rows: float64(len(rows))}
	for _, row := range rows {
		for site, letter := range row {
			if base, isBase := rnamodel.StateOf(letter); isBase {
				p.counts[site][base]++
				p.background[base]++
			}
		}
	}
	floats.Scale(1/floats.Sum(p.background[:]), p.background[:])
	p.own = make([]byBase, len(p.counts))
	for site, counts := range p.counts {
		for base, count := range counts {
			if count > 0 {
				p.own[site][base] = p.logOdds(base, count-1, floats.Sum(counts[:])-1)
			}
		}
	}
	return p
}

// logOdds scores a base that a column has count times among total. One base of the background is added, and a
// further share of it, since a sound row has some bases that no other has.
//
//	ln((1 - novel)·(count + background)/(total + 1) / background + novel)
func (p *profile) logOdds(base int, count, total float64) float64 {
	const novel = 0.1
	background := p.background[base]
	return math.Log((1-novel)*(count+background)/(total+1)/background + novel)
}

// meanScore returns that of a base of a counted row, against the other rows.
func (p *profile) meanScore(row []byte) float64 {
	sum := 0.0
	for site, letter := range row {
		if base, isBase := rnamodel.StateOf(letter); isBase {
			sum += p.own[site][base]
		}
	}
	return sum / float64(countBases(row))
}

// column is what a sequence scores in one column of a profile.
type column struct {
	scores byBase
	filled float64 // the share of the rows with a base
}

// without returns the profile of all rows but a counted one.
func (p *profile) without(row []byte) []column {
	columns := make([]column, len(row))
	for site, counts := range p.counts {
		if base, isBase := rnamodel.StateOf(row[site]); isBase {
			counts[base]--
		}
		total := floats.Sum(counts[:])
		columns[site].filled = total / (p.rows - 1)
		for base, count := range counts {
			columns[site].scores[base] = p.logOdds(base, count, total)
		}
	}
	return columns
}

// worstPiece returns the run of longestPiece bases with the lowest score as they are aligned, and the score of each.
func worstPiece(row []byte, columns []column) (bases []int, scores []float64) {
	for site, letter := range row {
		if base, isBase := rnamodel.StateOf(letter); isBase {
			bases = append(bases, base)
			scores = append(scores, columns[site].scores[base])
		}
	}
	length := min(len(bases), longestPiece)
	first, change, least := 0, 0.0, 0.0
	for i := length; i < len(bases); i++ {
		if change += scores[i] - scores[i-length]; change < least {
			first, least = i-length+1, change
		}
	}
	return bases[first:][:length], scores[first:][:length]
}

// bestRun returns the highest sum of consecutive scores.
func bestRun(scores []float64) (best float64) {
	sum := 0.0
	for _, score := range scores {
		sum = max(0, sum+score)
		best = max(best, sum)
	}
	return best
}

func reverseComplement(bases []int) (reversed []int) {
	for _, base := range slices.Backward(bases) {
		reversed = append(reversed, len(rnamodel.Bases)-1-base) // ACGU is its own reverse complement
	}
	return reversed
}

// The cost of a gap's first position, and of each further one.
const (
	gapOpening   = 4.0
	gapExtension = 0.5
)

// align returns the score of the best local alignment of some bases to a profile (Smith and Waterman 1981, with the
// affine gaps of Gotoh 1982). Passing over a column costs only as far as the rows fill it.
func align(bases []int, columns []column) (best float64) {
	// By the bases used: the best score up to the column, and the best that ends by passing over it.
	upTo, passed := make([]float64, len(bases)+1), make([]float64, len(bases)+1)
	for i := range passed {
		passed[i] = math.Inf(-1)
	}
	for _, c := range columns {
		diagonal, inserted := 0.0, -gapOpening
		for i, base := range bases {
			passed[i+1] = max(upTo[i+1]-gapOpening*c.filled, passed[i+1]-gapExtension*c.filled)
			ending := max(0, diagonal+c.scores[base], passed[i+1]) // in anything but an insertion
			diagonal, upTo[i+1] = upTo[i+1], max(ending, inserted)
			// Opening an insertion right after one never beats extending it, so this need not wait for upTo.
			inserted = max(ending-gapOpening, inserted-gapExtension)
			best = max(best, ending)
		}
	}
	return best
}
