package census

import (
	"slices"
	"sync"
	"weak"

	"rnamf/msa"
)

// held is the censuses that somebody may still hold.
var held struct {
	sync.Mutex
	all []weak.Pointer[Census]
}

// OfAlignment returns the census of an alignment's rows.
func OfAlignment(a *msa.Alignment) *Census { return Of(RowsOf(a)) }

// RowsOf returns the rows of an alignment, or none if it is nil.
func RowsOf(a *msa.Alignment) (rows [][]byte) {
	if a == nil {
		return nil
	}
	for _, s := range a.Sequences {
		rows = append(rows, s.Bases)
	}
	return rows
}

// Of returns the census of some rows of equal length. Those that are nil do not count.
//
// The same rows, in any order, give the very same Census for as long as anyone holds it. So a job takes it once, and
// each step finds it again from the alignment or the tree's tips that its caller gave it.
func Of(rows [][]byte) *Census {
	for _, c := range stillHeld() {
		if c.isOf(rows) {
			return c
		}
	}
	c := take(rows)
	held.Lock()
	defer held.Unlock()
	held.all = append(held.all, weak.Make(c))
	return c
}

func stillHeld() (all []*Census) {
	held.Lock()
	defer held.Unlock()
	held.all = slices.DeleteFunc(held.all, func(p weak.Pointer[Census]) bool {
		c := p.Value()
		if c != nil {
			all = append(all, c)
		}
		return c == nil
	})
	return all
}

func (c *Census) isOf(rows [][]byte) bool {
	var isSeen []bool
	seen := 0
	for _, row := range rows {
		if row == nil {
			continue
		}
		known, isKnown := c.rows[string(row)]
		if !isKnown {
			return false
		}
		if isSeen == nil {
			isSeen = make([]bool, len(c.rows))
		}
		if !isSeen[known.rank] {
			isSeen[known.rank] = true
			seen++
		}
	}
	return seen == len(c.rows)
}
