package findings

import (
	"slices"

	"rnamf/internal/model/census"
	"rnamf/msa"
	"rnamf/rnamodel"
)

// Consensus describes each column by the sequences that were read there.
type Consensus struct {
	Letters string `json:"consensus"` // the commonest base, or a gap where most have one
	Shares  []byte `json:"shares"`    // for each column, the percentage that have A, C, G and U
	IsEmpty []byte `json:"empty"`     // 1 where none has a letter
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
	c, letters := Consensus{IsEmpty: make([]byte, len(s))}, make([]byte, len(s))
	for site, column := range rows.Columns {
		bases := seen[site][:census.Gap]
		plain, gaps := bases[0]+bases[1]+bases[2]+bases[3], column.Read-column.Filled
		for _, count := range bases {
			c.Shares = append(c.Shares, byte(100*count/max(1, plain+gaps)))
		}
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
