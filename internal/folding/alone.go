package folding

import (
	"context"

	"rnamf/internal/format/pairing"
	"rnamf/internal/model/census"
)

// leastAloneStability is what a helix of one sequence must reach for its pairs to be candidates, in the units of stability.
// Weaker ones cost time, and did not help to align.
const leastAloneStability = 1.4

// FoldAlone returns the likely nested pairs of one sequence without gaps, the likeliest first. It is quick and rough: it
// tries only stable helices of at most the given span. A job may be used for one sequence after another.
func (job *Job) FoldAlone(ctx context.Context, f Field, letters []byte, longestSpan int) ([]Pair, error) {
	job.threads = 1
	p := NewProfile(census.Of([][]byte{letters}), nil, nil)
	found := &Candidates{Profile: p}
	for i := range p.columns {
		strand, five := p.strands[0], p.Sites[i] // an ambiguous base has no column
		for j := i + pairing.ShortestHairpin + 1; j < min(len(p.columns), i+longestSpan); j++ {
			three := p.Sites[j]
			if classOf[strand[five]][strand[three]] >= canonicalKinds {
				continue
			}
			_, inward := extend(strand, five, three, 1)
			_, outward := extend(strand, five, three, -1)
			if inward+outward >= leastAloneStability {
				found.Add(i, j)
			}
		}
	}
	found.Close(len(p.columns))
	pairs, err := job.likelyPairs(ctx, f, found)
	for k, pair := range pairs {
		pairs[k].Five = p.Sites[pair.Five]
		pairs[k].Three = p.Sites[pair.Three]
	}
	return pairs, err
}
