package aligning

import (
	"bytes"
	"cmp"
	"context"
	"slices"

	"rnamf/internal/solver/lattice"
)

// place aligns a sequence with some that are placed, and takes the columns in which the most of those matches are expected
// to be right. It changes nothing in the builder.
func (b *builder) place(ctx context.Context, alone Team, x int, partners []int) (_ placement, err error) {
	if first := partners[0]; bytes.Equal(b.letters[x], b.letters[first]) {
		return placement{Row: b.rows[first]}, nil
	}
	self := b.folded[x]
	if self == nil { // it will guide none, and is not kept
		self, err = alone.fold(ctx, b.letters[x])
	}
	if err != nil {
		return placement{}, err
	}
	rows := pick(b.rows, partners)
	g := newFixedGroup(append(pick(b.folded, partners), self), rows, b.pairs)
	if err := alone.rounds(ctx, g, func() {}); err != nil {
		return placement{}, err
	}
	links := g.links[len(partners)][:len(partners)]
	p := b.fillIn(b.chainOf(links, rows), self.Len())
	p.Probabilities = b.probabilitiesOf(p, g, rows)
	return p, nil
}

// chainOf returns the sites that are matched with columns:
//
//	gain(i,c) = the mean over the partners of P(i matches their base in c) + forNoNewColumn
func (b *builder) chainOf(links []link, partners []Row) []lattice.Match {
	var gains tally[float32]
	var matches []lattice.Match
	gains.reset(len(b.filled))
	for site := range links[0].sites() {
		for y, row := range partners {
			addByColumn(&gains, links[y].of(site), row.Columns)
		}
		matches = appendGains(matches, site, &gains)
	}
	for k := range matches {
		matches[k].Gain /= float32(len(partners))
	}
	guesses := b.guessesAlong(lattice.Heaviest(matches, len(b.filled)))
	for k := range matches {
		matches[k].Gain += forNoNewColumn
	}
	matches = append(matches, guesses...)
	slices.SortStableFunc(matches, func(m, n lattice.Match) int { return cmp.Compare(m.Row, n.Row) })
	return lattice.Heaviest(matches, len(b.filled))
}

// forNoNewColumn keeps the insertions of a loop from each opening new columns in a place of their own. On Rfam's large
// families it narrows the alignment by a sixth, with no loss of accuracy.
const forNoNewColumn = 0.3

// guessesAlong lets each site between two sure matches of a chain take any column there, and an emptier one sooner.
func (b *builder) guessesAlong(chain []lattice.Match) (guesses []lattice.Match) {
	const sure, mostCells = 0.98, 100_000
	for from, to := 0, 1; to < len(chain); to++ {
		if chain[to].Gain < sure && to < len(chain)-1 {
			continue
		}
		first, last := chain[from], chain[to]
		from = to
		if int(last.Row-first.Row)*int(last.Column-first.Column) > mostCells {
			continue
		}
		for site := first.Row + 1; site < last.Row; site++ {
			for column := first.Column + 1; column < last.Column; column++ {
				share := float32(b.filled[column]) / float32(b.placed)
				guesses = append(guesses, lattice.Match{Row: site, Column: column, Gain: forNoNewColumn * (1 - share/2)})
			}
		}
	}
	return guesses
}

// probabilitiesOf takes a base to be right if it matches a partner's, and that one is right. One that shares its column
// with no partner is there by a guess.
func (b *builder) probabilitiesOf(p placement, g *Group, partners []Row) (all []float32) {
	const ofAGuess = 0.3
	x := len(partners)
	for site, column := range p.Columns {
		var sum, count float32
		for y, row := range partners {
			if k, isThere := slices.BinarySearch(row.Columns, column); isThere && !p.isNew[site] {
				sum += g.links[x][y].get(site, k) * row.Probabilities[k]
				count++
			}
		}
		if count == 0 {
			all = append(all, ofAGuess*g.unmatched(x, site))
		} else {
			all = append(all, sum/count)
		}
	}
	return all
}
