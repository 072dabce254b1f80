package engine

import (
	"fmt"

	"rnamf/branching"
	"rnamf/internal/numeric/memory"
	"rnamf/internal/solver/helix"
	"rnamf/rnamodel"
)

// maxCells bounds nodes times columns.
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

// Bytes of memory, as measured.
const (
	perCell      = 26   // of the results, for a node and a column
	perNode      = 2000 // for the tree, the tables of the loop sites and the reports
	perLoopNode  = 1000 // for a node, in each thread
	perHelixNode = 6500 // more in a thread that solves a helix
	perPairNode  = 900  // and for each pair of that helix
	perFitNode   = 4500 // and in a thread of a fit
)

// ResultBytes returns about how much memory the results for a family take.
func ResultBytes(d *rnamodel.Data) int { return perCell * len(d.Structure) * len(d.Tree.Nodes) }

// Reserve gives up threads until the work and its results fit in memory, and refuses it if one thread is too many.
func (e *Engine) Reserve(fitting bool) (err error) {
	order := e.longestFirst()
	for threads := len(e.workers); threads > 0; threads-- {
		e.workers = e.workers[:threads]
		results, bytes := perCell*len(e.data.Structure), perLoopNode*threads
		if fitting {
			bytes += perFitNode * threads
		}
		for _, i := range order[:min(threads, len(order))] {
			h := e.Helices[i]
			bytes += perHelixNode*helix.UsableThreads(len(h), e.threadsFor(h)) + perPairNode*len(h)
		}
		// The longest helices go first, and their memory is given up as the results grow.
		bytes = perNode + max(results, results/3+bytes)
		if err = CheckMemory(float64(bytes)*float64(len(e.data.Tree.Nodes)), "prune the tree or split the alignment"); err == nil {
			break
		}
	}
	return err
}
