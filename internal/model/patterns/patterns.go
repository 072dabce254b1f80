// Package patterns finds the units of an alignment, sites or pairs, that are the same in every row. A likelihood then
// needs each only once.
package patterns

import (
	"slices"

	"rnamf/rnamodel"
)

// Pattern is units in which every row allows the same bases. So a gap and an N are alike.
type Pattern struct {
	Sites []int // those of each unit in turn
	width int
}

// First returns the sites of its first unit.
func (p Pattern) First() []int { return p.Sites[:p.width] }

// Count returns its number of units.
func (p Pattern) Count() int { return len(p.Sites) / p.width }

// OfSites returns the patterns of single sites, in the order of their first units. Rows that are nil do not count.
func OfSites(rows [][]byte, sites []int) []Pattern { return find(rows, sites, 1) }

// OfPairs is OfSites for pairs.
func OfPairs(rows [][]byte, pairs []rnamodel.Pair) []Pattern { return find(rows, SitesOf(pairs), 2) }

// SitesOf returns the 5' and the 3' site of each pair in turn.
func SitesOf(pairs []rnamodel.Pair) (sites []int) {
	for _, pair := range pairs {
		sites = append(sites, pair.Five, pair.Three)
	}
	return sites
}

func find(rows [][]byte, sites []int, width int) (patterns []Pattern) {
	indexOf := map[string]int{}
	var key []byte
	for unit := range slices.Chunk(sites, width) {
		key = key[:0]
		for _, row := range rows {
			for k := 0; k < width && row != nil; k++ {
				key = append(key, byte(rnamodel.Allowed(row[unit[k]])))
			}
		}
		index, isKnown := indexOf[string(key)]
		if !isKnown {
			index = len(patterns)
			indexOf[string(key)] = index
			patterns = append(patterns, Pattern{width: width})
		}
		patterns[index].Sites = append(patterns[index].Sites, unit...)
	}
	return patterns
}
