// Package screen finds the rows of an alignment that look reversed, misaligned or unrelated.
//
// Each row is scored against a profile of the others. One that fits far worse than most is aligned to that profile
// afresh, on both strands, to find out why. Scores are log-odds in nats.
package screen

import (
	"cmp"
	"slices"

	"rnamf/internal/model/census"
	"rnamf/rnamodel"
)

// Fault is what seems wrong with a row.
type Fault int

// The faults.
const (
	Sound      Fault = iota
	Reversed         // its reverse complement fits far better
	Misaligned       // it fits far better in other columns
	Unrelated        // it fits neither the other rows nor the structure
)

// These were chosen on Rfam's families, so that few of their rows are named.
const (
	poorShare     = 0.6 // of the median row's score for each base, below which a row is examined
	reversedGain  = 6
	shiftedGain   = 15
	shiftedFactor = 1.5 // a long row gains more by chance
	fewestBases   = 20
	mostExamined  = 50
	longestPiece  = 400 // bases of a row that are aligned afresh
)

// Rows returns the fault of each row. The structure may be nil, and so may rows.
func Rows(rows [][]byte, structure rnamodel.Structure) []Fault {
	sequences := census.Of(rows)
	distinct := sequences.Rows()
	faults := make([]Fault, len(rows))
	if len(distinct) < 2 {
		return faults
	}
	family := newProfile(distinct)
	faultOf := map[int]Fault{} // by sequence
	for _, sequence := range family.poorRows(distinct) {
		row := distinct[sequence]
		fault := family.examine(row)
		if fault == Sound && family.meanScore(row) < 0 && breaksStructure(row, structure) && !hasRelative(row, distinct) {
			fault = Unrelated
		}
		faultOf[sequence] = fault
	}
	for i, row := range rows {
		faults[i] = faultOf[sequences.SequenceOf(row)]
	}
	return faults
}

// poorRows returns the indices of the rows that are worth examining, the worst first.
func (p *profile) poorRows(rows [][]byte) (poor []int) {
	type scored struct {
		row  int
		mean float64
	}
	var all []scored
	for r, row := range rows {
		if countBases(row) >= fewestBases {
			all = append(all, scored{r, p.meanScore(row)})
		}
	}
	slices.SortStableFunc(all, func(a, b scored) int { return cmp.Compare(a.mean, b.mean) })
	for _, s := range all[:min(len(all), mostExamined)] {
		if s.mean < max(0, poorShare*all[len(all)/2].mean) {
			poor = append(poor, s.row)
		}
	}
	return poor
}

func countBases(row []byte) (bases int) {
	for _, letter := range row {
		if _, isBase := rnamodel.StateOf(letter); isBase {
			bases++
		}
	}
	return bases
}

// examine aligns the worst piece of a row afresh.
func (p *profile) examine(row []byte) Fault {
	others := p.without(row)
	bases, scores := worstPiece(row, others)
	forward, reverse := align(bases, others), align(reverseComplement(bases), others)
	asGiven := bestRun(scores)
	switch {
	case reverse > max(forward, asGiven)+reversedGain:
		return Reversed
	case forward > shiftedFactor*asGiven+shiftedGain:
		return Misaligned
	}
	return Sound
}

// breaksStructure reports whether a row's pairs are mismatches nearly as often as those of random bases, 62%.
func breaksStructure(row []byte, structure rnamodel.Structure) bool {
	const fewestPairs, share = 8, 0.45
	mismatched, pairs := Mismatches(row, structure.Pairs())
	return pairs >= fewestPairs && float64(mismatched) >= share*float64(pairs)
}

// Mismatches counts them among those pairs of a row that are two plain bases.
func Mismatches(row []byte, pairs []rnamodel.Pair) (mismatched, seen int) {
	for _, pair := range pairs {
		state, areBases := rnamodel.PairStateOf(row[pair.Five], row[pair.Three])
		if !areBases {
			continue
		}
		seen++
		if state.Kind() == rnamodel.Mismatch {
			mismatched++
		}
	}
	return mismatched, seen
}

// hasRelative reports whether another row shares most of a row's bases, which makes them a clade of their own.
func hasRelative(row []byte, rows [][]byte) bool {
	const identity = 0.6
	needed := identity * float64(countBases(row))
	return slices.ContainsFunc(rows, func(other []byte) bool {
		shared := 0.0
		for site, letter := range row {
			if letter == other[site] && census.IsRead(letter) {
				shared++
			}
		}
		return shared >= needed && !slices.Equal(row, other)
	})
}
