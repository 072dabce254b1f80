// Package parsimony counts the fewest substitutions that explain a column.
package parsimony

import (
	"math"
	"slices"

	"rnamf/rnamodel"
	"rnamf/tree"
)

// OfSites returns the changes of some sites together.
func OfSites(d *rnamodel.Data, sites []int) (total int) {
	sets := make([]uint64, len(d.Tree.Nodes))
	for eight := range slices.Chunk(sites, 8) {
		for node := range sets {
			sets[node] = 0
			for k, site := range eight {
				sets[node] |= uint64(d.Allowed(node, site)) << (8 * k)
			}
		}
		changes := Changes(d.Tree, sets)
		for k := range eight {
			total += changes.Of(k)
		}
	}
	return total
}

// EachByte is a word with 1 in each of its bytes.
const EachByte = 0x0101010101010101

// Counter is eight counts.
type Counter struct {
	recent uint64 // a byte for each
	adds   uint8  // to those
	older  [8]int
}

// Add takes 0 or 1 in each byte.
func (c *Counter) Add(ones uint64) {
	c.recent += ones
	c.adds++
	if c.adds == math.MaxUint8 {
		c.carry()
	}
}

func (c *Counter) carry() {
	for k := range c.older {
		c.older[k] = c.Of(k)
	}
	c.recent = 0
	c.adds = 0
}

// Of returns one of the counts.
func (c *Counter) Of(k int) int { return c.older[k] + int(uint8(c.recent>>(8*k))) }

// Changes is Fitch's count, by Hartigan's rule for any number of children: a node takes the bases that most allow.
// It takes eight columns, whose sets of bases are the bytes of a word for each node, and overwrites those of inner nodes.
func Changes(t *tree.Tree, sets []uint64) (changes Counter) {
	const all = uint64(rnamodel.AnyBase)
	for node := len(t.Nodes) - 1; node >= 0; node-- {
		switch children := t.Nodes[node].Children; len(children) {
		case 0:
		case 2:
			a, b := sets[children[0]], sets[children[1]]
			disjoint := ^(a&b + all*EachByte) >> 4 & EachByte // only an empty set does not carry
			sets[node] = a&b | (a|b)&(all*disjoint)
			changes.Add(disjoint)
		default:
			sets[node] = 0
			for k := range changes.older {
				set, outvoted := vote(sets, children, 8*k)
				sets[node] |= set << (8 * k)
				changes.older[k] += outvoted
			}
		}
	}
	return changes
}

// vote returns the bases that most children allow in the byte at some shift, and how many do not allow one of those.
func vote(sets []uint64, children []int, shift int) (set uint64, outvoted int) {
	var votes [4]int
	for _, child := range children {
		for base := range votes {
			votes[base] += int(sets[child] >> (shift + base) & 1)
		}
	}
	most := max(votes[0], votes[1], votes[2], votes[3])
	for base, count := range votes {
		if count == most {
			set |= 1 << base
		}
	}
	return set, len(children) - most
}
