package aligning

import (
	"context"
	"slices"

	"rnamf/internal/solver/lattice"
)

// merger builds the alignment of a group in which the most matches are expected to be right (Holmes and Durbin 1998).
type merger struct {
	*Group
	columns [][]int32 // by member and site, within the block that the member is in
	gains   tally[float32]
	matches []lattice.Match
}

// merge joins blocks in the order of a guide tree. It then takes the members of each clade out, and joins them again.
func (g *Group) merge(ctx context.Context, sweeps int) ([]Row, error) {
	m := &merger{Group: g}
	for _, s := range g.members {
		m.columns = append(m.columns, countTo[int32](s.Len()))
	}
	var clades [][]int
	for x := range g.members {
		clades = append(clades, []int{x})
	}
	for _, two := range g.guide() {
		m.join(two[0], two[1])
		clades = append(clades, slices.Concat(two[0], two[1]))
	}
	for range sweeps {
		for _, clade := range clades[:len(clades)-1] {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			m.join(clade, slices.DeleteFunc(countTo[int](len(g.members)), func(x int) bool { return slices.Contains(clade, x) }))
		}
	}
	var rows []Row
	for _, columns := range m.columns {
		rows = append(rows, Row{Columns: columns})
	}
	return rows, nil
}

func countTo[T int | int32](n int) []T {
	numbers := make([]T, n)
	for k := range numbers {
		numbers[k] = T(k)
	}
	return numbers
}

// guide joins at each step the two clusters whose links are on average surest.
func (g *Group) guide() (steps [][2][]int) {
	var clusters [][]int
	for x := range g.members {
		clusters = append(clusters, []int{x})
	}
	for len(clusters) > 1 {
		first, second, best := 0, 1, float32(-1)
		for b := range clusters {
			for a := range b {
				if mean := g.meanSureness(clusters[a], clusters[b]); mean > best {
					first, second, best = a, b, mean
				}
			}
		}
		steps = append(steps, [2][]int{clusters[first], clusters[second]})
		clusters[first] = slices.Concat(clusters[first], clusters[second])
		clusters = slices.Delete(clusters, second, second+1)
	}
	return steps
}

func (g *Group) meanSureness(first, second []int) (sum float32) {
	for _, x := range first {
		for _, y := range second {
			sum += g.links[x][y].sureness
		}
	}
	return sum / float32(len(first)*len(second))
}

// compact drops the columns that a block leaves empty, and returns how many are left.
func (m *merger) compact(block []int) (columns int) {
	width := int32(0)
	for _, x := range block {
		width = max(width, m.columns[x][len(m.columns[x])-1]+1)
	}
	counts, places := make([]int32, width), make([]int32, width)
	for _, x := range block {
		for _, column := range m.columns[x] {
			counts[column]++
		}
	}
	for column, count := range counts {
		places[column] = int32(columns)
		if count > 0 {
			columns++
		}
	}
	m.move(block, places)
	return columns
}

func (m *merger) move(block []int, places []int32) {
	for _, x := range block {
		move(m.columns[x], places)
	}
}

// join aligns two blocks:
//
//	gain(a,b) = Σ over each base in column a and each in column b of P(match)
func (m *merger) join(first, second []int) {
	inFirst, inSecond := m.compact(first), m.compact(second)
	m.matches = m.matches[:0]
	m.gains.reset(inSecond)
	next := make([]int, len(first)) // the site of each member that is yet to come
	for a := range inFirst {
		for rank, x := range first {
			if site := next[rank]; site < len(m.columns[x]) && int(m.columns[x][site]) == a {
				for _, y := range second {
					addByColumn(&m.gains, m.links[x][y].of(site), m.columns[y])
				}
				next[rank]++
			}
		}
		m.matches = appendGains(m.matches, a, &m.gains)
	}
	ofFirst, ofSecond := interleave(lattice.Heaviest(m.matches, inSecond), inFirst, inSecond)
	m.move(first, ofFirst)
	m.move(second, ofSecond)
}

// addByColumn tallies the matches of a site by the columns that the other sequence has them in.
func addByColumn(t *tally[float32], matches []entry, columns []int32) {
	for _, e := range matches {
		column := columns[e.at]
		t.sums[column] += e.p
		t.low = min(t.low, column)
		t.high = max(t.high, column+1)
	}
}

// appendGains drains the tally of one row into a list of matches.
func appendGains(matches []lattice.Match, row int, gains *tally[float32]) []lattice.Match {
	low, sums := gains.span()
	for k, sum := range sums {
		if sum > 0 {
			matches = append(matches, lattice.Match{Row: int32(row), Column: int32(low + k), Gain: sum})
		}
	}
	gains.drain()
	return matches
}

// interleave returns the joint column of each column of two blocks. Only those of the chain are shared.
func interleave(chain []lattice.Match, first, second int) (ofFirst, ofSecond []int32) {
	next := int32(0)
	fill := func(places []int32, until int32) []int32 {
		for ; len(places) < int(until); next++ {
			places = append(places, next)
		}
		return places
	}
	for _, match := range chain {
		ofFirst = fill(ofFirst, match.Row)
		ofSecond = fill(ofSecond, match.Column)
		ofFirst = append(ofFirst, next)
		ofSecond = append(ofSecond, next)
		next++
	}
	ofFirst = fill(ofFirst, int32(first))
	return ofFirst, fill(ofSecond, int32(second))
}

// rows merges a group as its links stand.
func (g *Group) rows(ctx context.Context) ([]Row, error) {
	const sweeps = 2
	rows, err := g.merge(ctx, sweeps)
	pack(rows)
	for x := range rows {
		rows[x].Probabilities = g.meanMatches(x, rows)
	}
	return rows, err
}
