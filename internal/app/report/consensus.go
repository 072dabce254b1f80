package report

import (
	"slices"

	"rnamf/internal/model/census"
	"rnamf/msa"
	"rnamf/rnamodel"
)

// consensus describes each column by the sequences that were read there.
type consensus struct {
	Letters string `json:"consensus"` // the commonest base, or a gap where most have one
	Shares  []byte `json:"shares"`    // for each column, the percentage that have A, C, G and U
	IsEmpty []byte `json:"empty"`     // 1 where none has a letter
}

// newConsensus takes the commonest state of a pair for its two letters, so that they show whether most can pair.
func newConsensus(rows [][]byte, s rnamodel.Structure) consensus {
	const gap, ambiguous = 4, 5
	var classOf [256]uint8
	for letter := range classOf {
		classOf[letter] = ambiguous
	}
	for base, letter := range []byte(rnamodel.Bases) {
		classOf[letter] = uint8(base)
	}
	classOf[msa.Gap] = gap
	pairs := s.Pairs()
	seen, pairsSeen := make([][8]int32, len(s)), make([][64]int32, len(pairs))
	for _, row := range rows {
		extent := census.Extent(row)
		for site := extent.First; site < extent.End; site++ {
			seen[site][classOf[row[site]]]++
		}
		for k := 0; k < len(pairs) && row != nil; k++ {
			pairsSeen[k][8*classOf[row[pairs[k].Five]]+classOf[row[pairs[k].Three]]]++
		}
	}
	c, letters := consensus{IsEmpty: make([]byte, len(s))}, make([]byte, len(s))
	for site, counts := range seen {
		bases := counts[0] + counts[1] + counts[2] + counts[3]
		for _, count := range counts[:4] {
			c.Shares = append(c.Shares, byte(100*int64(count)/int64(max(1, bases+counts[gap]))))
		}
		switch present := bases + counts[ambiguous]; {
		case present == 0:
			letters[site] = msa.Gap
			c.IsEmpty[site] = 1
		case counts[gap] > present:
			letters[site] = msa.Gap
		case bases == 0:
			letters[site] = 'N'
		default:
			letters[site] = rnamodel.Bases[slices.Index(counts[:], slices.Max(counts[:4]))]
		}
	}
	for k, pair := range pairs {
		most := int32(0)
		for cell, count := range pairsSeen[k] {
			five, three := cell/8, cell%8
			if five < gap && three < gap && count > most && letters[pair.Five] != msa.Gap && letters[pair.Three] != msa.Gap {
				most = count
				letters[pair.Five] = rnamodel.Bases[five]
				letters[pair.Three] = rnamodel.Bases[three]
			}
		}
	}
	c.Letters = string(letters)
	return c
}
