package sites

import (
	"slices"

	"rnamf/rnamodel"
)

// Patterns groups variables whose columns are the same. Each run of width sites is one variable, and a
// group lists the sites of its variables in turn.
func Patterns(d *rnamodel.Data, sites []int, width int) [][]int {
	var groups [][]int
	groupOf := map[string]int{}
	var key []byte
	for variable := range slices.Chunk(sites, width) {
		key = key[:0]
		for _, row := range d.Rows {
			for k := 0; k < width && row != nil; k++ {
				key = append(key, row[variable[k]])
			}
		}
		group, known := groupOf[string(key)]
		if !known {
			group, groups = len(groups), append(groups, nil)
			groupOf[string(key)] = group
		}
		groups[group] = append(groups[group], variable...)
	}
	return groups
}
