package engine

import (
	"fmt"

	"rnamf/branching"
)

// maxCells bounds nodes times columns. docs/inputs.md gives the memory that each takes.
const maxCells = 2e8

// CheckSize refuses a family whose results would be too large.
func CheckSize(nodes, columns, draws int) error {
	if float64(nodes)*float64(columns)*(1+float64(draws)/30) > maxCells {
		return fmt.Errorf("%w: %d nodes times %d columns (and any draws) are over the limit of %.0f million; "+
			"prune the tree or split the alignment", branching.ErrTooLarge, nodes, columns, maxCells/1e6)
	}
	return nil
}
