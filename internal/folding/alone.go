package folding

import (
	"context"
	"slices"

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
	var partners [census.CellKinds][]int // by cell: the columns that it can pair with
	var strand []uint8
	if p.Rows() > 0 {
		strand = p.strands[0]
	}
	for j, three := range p.Sites { // an ambiguous base has no column
		for cell := range partners {
			if classOf[cell][strand[three]] < canonicalKinds {
				partners[cell] = append(partners[cell], j)
			}
		}
	}
	for i, five := range p.Sites {
		own := partners[strand[five]]
		first, _ := slices.BinarySearch(own, i+pairing.ShortestHairpin+1)
		end, _ := slices.BinarySearch(own[first:], i+longestSpan)
		for _, j := range own[first:][:end] {
			_, inward := extend(strand, five, p.Sites[j], 1)
			_, outward := extend(strand, five, p.Sites[j], -1)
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
