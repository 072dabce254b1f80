package engine

import (
	"slices"

	"rnamf/rnamodel"
)

// pattern is variables whose columns are the same: single sites, or pairs.
type pattern struct {
	width int   // sites in a variable
	sites []int // those of each variable in turn
}

func (p pattern) first() []int    { return p.sites[:p.width] }
func (p pattern) copies() float64 { return float64(len(p.sites) / p.width) }

// findPatterns groups variables, each a run of width sites.
func findPatterns(d *rnamodel.Data, sites []int, width int) []pattern {
	var patterns []pattern
	indexOf := map[string]int{}
	var key []byte
	for variable := range slices.Chunk(sites, width) {
		key = key[:0]
		for _, row := range d.Rows {
			for k := 0; k < width && row != nil; k++ {
				key = append(key, row[variable[k]])
			}
		}
		index, known := indexOf[string(key)]
		if !known {
			index = len(patterns)
			indexOf[string(key)] = index
			patterns = append(patterns, pattern{width: width})
		}
		patterns[index].sites = append(patterns[index].sites, variable...)
	}
	return patterns
}
