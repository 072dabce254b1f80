package engine

import (
	"fmt"

	"rnamf/branching"
	"rnamf/internal/numeric/memory"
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

// CheckMemory refuses work that needs more bytes than the program may use.
func CheckMemory(bytes float64, mend string) error {
	const program = 100e6
	if available := float64(memory.Available()); bytes+program > available {
		return fmt.Errorf("%w: this needs about %.1f GB of memory, but %.1f GB is available; %s",
			branching.ErrTooLarge, (bytes+program)/1e9, available/1e9, mend)
	}
	return nil
}
