package findings

import (
	"slices"

	"rnamf/internal/model/census"
	"rnamf/msa"
	"rnamf/rnamodel"
)

// Consensus describes each column by the sequences that were read there.
type Consensus struct {
	Letters  string     `json:"consensus"` // the commonest base, or a gap where most have one
	Shares   []byte     `json:"shares"`    // for each column, the percentage that have A, C, G and U
	Filled   []byte     `json:"filled"`    // the percentage that have any letter
	IsEmpty  []byte     `json:"empty"`     // 1 where none has a letter
	Changing []Changing `json:"changing"`  // at the first site of each pair
}

// Changing says how a pair varies among the sequences, by the rule of R2R (Weinberg and Breaker 2011). It is no test.
type Changing byte

// The ways.
const (
	Steady    Changing = iota // or too often a mismatch
	OneSided                  // two sequences differ in one base, and both pair
	Covarying                 // two differ in both
)

// mostMismatches is R2R's limit on the share of the sequences in which such a pair cannot form.
const mostMismatches = 0.1

func changingOf(seen *[rnamodel.PairStates]int) (c Changing) {
	all, mismatches := 0, 0
	for state, count := range seen {
		all += count
		if rnamodel.PairState(state).Kind() == rnamodel.Mismatch {
			mismatches += count
		}
		for other := range state {
			if count == 0 || seen[other] == 0 {
				continue
			}
			change := CompensationOf(rnamodel.PairState(other), rnamodel.PairState(state))
			c = max(c, Changing(change.Half)*OneSided, Changing(change.Full)*Covarying)
		}
	}
	if float64(mismatches) > mostMismatches*float64(all) {
		return Steady
	}
	return c
}

// CovaryingPairs counts those.
func (c Consensus) CovaryingPairs() (pairs int) {
	for _, changing := range c.Changing {
		if changing == Covarying {
			pairs++
		}
	}
	return pairs
}

// NewConsensus takes the commonest state of a pair for its two letters, so that they show whether most can pair.
func NewConsensus(rows *census.Census, s rnamodel.Structure) Consensus {
	pairs := s.Pairs()
	seen, pairsSeen := make([][census.CellKinds]int, len(s)), make([][rnamodel.PairStates]int, len(pairs))
	for _, sequence := range rows.Sequences {
		for site := range len(sequence.Row) {
			seen[site][census.CellOf(sequence.Row[site])]++
		}
		for k, pair := range pairs {
			if state, areBases := rnamodel.PairStateOf(sequence.Row[pair.Five], sequence.Row[pair.Three]); areBases {
				pairsSeen[k][state]++
			}
		}
	}
	c := Consensus{Filled: make([]byte, len(s)), IsEmpty: make([]byte, len(s)), Changing: make([]Changing, len(s))}
	letters := make([]byte, len(s))
	for site, column := range rows.Columns {
		bases := seen[site][:census.Gap]
		plain, gaps := bases[0]+bases[1]+bases[2]+bases[3], column.Read-column.Filled
		for _, count := range bases {
			c.Shares = append(c.Shares, byte(100*count/max(1, plain+gaps)))
		}
		c.Filled[site] = byte(100 * column.Filled / max(1, column.Read))
		switch {
		case column.Filled == 0:
			letters[site] = msa.Gap
			c.IsEmpty[site] = 1
		case !column.IsUsual():
			letters[site] = msa.Gap
		case plain == 0:
			letters[site] = 'N'
		default:
			letters[site] = rnamodel.Bases[slices.Index(bases, slices.Max(bases))]
		}
	}
	for k, pair := range pairs {
		c.Changing[pair.Five] = changingOf(&pairsSeen[k])
		most := slices.Max(pairsSeen[k][:])
		if most > 0 && letters[pair.Five] != msa.Gap && letters[pair.Three] != msa.Gap {
			five, three := rnamodel.PairState(slices.Index(pairsSeen[k][:], most)).Bases()
			letters[pair.Five] = rnamodel.Bases[five]
			letters[pair.Three] = rnamodel.Bases[three]
		}
	}
	c.Letters = string(letters)
	return c
}
