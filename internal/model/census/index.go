package census

import (
	"iter"
	"math/bits"
	"slices"
)

// index holds rows by column, with a bit for each, so that a new row is compared with 64 of them at once. It asks the
// most variable columns first, and a few of those rule out nearly all.
type index struct {
	order  []int32 // the columns, the most variable first
	blocks []block
	asked  []int32 // memory for the columns in which a row was read
}

// rowsInBlock is the bits of a word.
const rowsInBlock = 64

type block struct {
	members uint64
	columns []indexedColumn
}

type indexedColumn struct {
	read   uint64
	allows [Gap + 1]uint64
}

// newIndex is empty. The rows only say which columns vary.
func newIndex(rows []string) *index {
	const mostCounted = 256 // rows; the order affects only the speed
	counts := make([][CellKinds]int, len(rows[0]))
	for r := 0; r < len(rows); r += 1 + len(rows)/mostCounted {
		extent := Extent(rows[r])
		for site := extent.First; site < extent.End; site++ {
			counts[site][CellOf(rows[r][site])]++
		}
	}
	x, minority := &index{}, make([]int, len(counts))
	for site, count := range counts {
		x.order = append(x.order, int32(site))
		minority[site] = count[0] + count[1] + count[2] + count[3] + count[Gap] - slices.Max(count[:Unknown])
	}
	slices.SortFunc(x.order, func(a, b int32) int { return minority[b] - minority[a] })
	return x
}

// set enters a row under the next number, or under one that was cleared.
func (x *index) set(number int, row string) {
	if number/rowsInBlock == len(x.blocks) {
		x.blocks = append(x.blocks, block{columns: make([]indexedColumn, len(row))})
	}
	b, bit := &x.blocks[number/rowsInBlock], uint64(1)<<(number%rowsInBlock)
	b.members |= bit
	extent := Extent(row)
	for site := extent.First; site < extent.End; site++ {
		for rest := readings[row[site]]; rest != 0; rest &= rest - 1 {
			b.columns[site].read |= bit
			b.columns[site].allows[bits.TrailingZeros8(rest)] |= bit
		}
	}
}

func (x *index) clear(number int) {
	columns, bit := x.blocks[number/rowsInBlock].columns, uint64(1)<<(number%rowsInBlock)
	for site := range columns {
		columns[site].read &^= bit
		for state := range columns[site].allows {
			columns[site].allows[state] &^= bit
		}
	}
}

// readIn returns the columns in which a row was read. They are valid until the next call.
func (x *index) readIn(row string) []int32 {
	extent := Extent(row)
	x.asked = x.asked[:0]
	for _, site := range x.order {
		if extent.Has(int(site)) && readings[row[site]] != notRead {
			x.asked = append(x.asked, site)
		}
	}
	return x.asked
}

// agreeing yields the numbers of the entries that differ from a row nowhere that both were read.
func (x *index) agreeing(row string) iter.Seq[int] {
	return func(yield func(int) bool) {
		sites := x.readIn(row)
		for k, b := range x.blocks {
			left := b.members
			for i := 0; i < len(sites) && left != 0; i++ {
				left &= b.columns[sites[i]].agreeing(readings[row[sites[i]]])
			}
			for ; left != 0; left &= left - 1 {
				if !yield(k*rowsInBlock + bits.TrailingZeros64(left)) {
					return
				}
			}
		}
	}
}

func (c *indexedColumn) agreeing(reading uint8) uint64 {
	entries := ^c.read
	for ; reading != 0; reading &= reading - 1 {
		entries |= c.allows[bits.TrailingZeros8(reading)]
	}
	return entries
}

// overlapsAll reports whether every entry has a base in some column in which a row has one.
func (x *index) overlapsAll(row string) bool {
	for _, b := range x.blocks {
		left := b.members
		for i := len(x.order) - 1; i >= 0 && left != 0; i-- { // the least variable columns have the fewest gaps
			if site := x.order[i]; IsRead(row[site]) {
				left &^= b.columns[site].read &^ b.columns[site].allows[Gap]
			}
		}
		if left != 0 {
			return false
		}
	}
	return true
}
