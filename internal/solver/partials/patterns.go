// Package partials is the likelihood at s = 0 on a tree that changes. It keeps sequences by taxon, caches each
// pattern's partial likelihoods, fits one branch at a time, and makes moves that can be undone.
//
// It works in single precision, so a log-likelihood has about seven digits. That serves to choose trees and lengths.
// The likelihoods that users see come from package sites.
package partials

import (
	"math/rand/v2"
	"slices"
	"unsafe"

	"rnamf/internal/format/columns"
	"rnamf/internal/model/patterns"
	"rnamf/internal/numeric/kernel"
	"rnamf/rnamodel"
)

// Units is the pairs and the loop sites of one part of an alignment.
type Units struct {
	Pairs []rnamodel.Pair
	Loops []int
}

// Patterns is an alignment as its distinct units, each with how often it occurs.
type Patterns struct {
	blocks []block // that are not empty
	rows   int     // of a partial
}

// block is units of one kind, which evolve under one model.
type block struct {
	chain  int        // in the Model
	masks  [][]uint16 // by taxon and pattern: a bit for each state that is allowed
	counts []int      // by pattern
	// classes has the posterior of each pattern's rate class, if the patterns were narrowed.
	classes []kernel.Lanes

	kernel.Tiling
	tips  []kernel.Masks // by taxon and tile
	first int            // of its rows in a partial
}

// NewPatterns takes a row for each taxon, and the units of each part.
func NewPatterns(rows [][]byte, parts ...Units) *Patterns {
	var blocks []block
	add := func(chain, states int, distinct []patterns.Pattern) {
		b := block{chain: chain, masks: make([][]uint16, len(rows)), Tiling: kernel.Tiling{States: states}}
		for _, pattern := range distinct {
			for taxon, row := range rows {
				b.masks[taxon] = append(b.masks[taxon], maskOf(row, pattern.First()))
			}
			b.counts = append(b.counts, pattern.Count())
		}
		if len(distinct) > 0 {
			blocks = append(blocks, b)
		}
	}
	for k, part := range parts {
		add(2*k, rnamodel.PairStates, patterns.OfPairs(rows, part.Pairs))
		add(2*k+1, len(rnamodel.Bases), patterns.OfSites(rows, part.Loops))
	}
	return layOut(blocks)
}

// maskOf has a bit for each state that a row allows a loop site or a pair.
func maskOf(row []byte, sites []int) (mask uint16) {
	first := rnamodel.Allowed(row[sites[0]])
	if len(sites) == 1 {
		return uint16(first)
	}
	for base := range len(rnamodel.Bases) {
		if first.Has(base) {
			mask |= uint16(rnamodel.Allowed(row[sites[1]])) << (4 * base)
		}
	}
	return mask
}

// Of returns the patterns of some taxa, which are numbered anew in that order. Those that become equal stay apart.
func (p *Patterns) Of(taxa []int) *Patterns {
	blocks := slices.Clone(p.blocks)
	for k := range blocks {
		blocks[k].masks = columns.Of(blocks[k].masks, taxa)
	}
	return layOut(blocks)
}

// Resample draws pairs among the pairs, and loop sites among the loop sites, within each part and with replacement.
func (p *Patterns) Resample(rng *rand.Rand) *Patterns {
	blocks := slices.Clone(p.blocks)
	for k := range blocks {
		var patternOf []int // by unit
		for pattern, count := range blocks[k].counts {
			for range count {
				patternOf = append(patternOf, pattern)
			}
		}
		blocks[k].counts = make([]int, len(blocks[k].counts))
		for range patternOf {
			blocks[k].counts[patternOf[rng.IntN(len(patternOf))]]++
		}
	}
	return layOut(blocks)
}

// Bytes returns about how much memory a Likelihood of the patterns takes.
func (p *Patterns) Bytes() float64 {
	const scratch = 30 // partials, as for a quartet and the search of regrafts
	return float64(unsafe.Sizeof(kernel.Row{})) * float64(p.rows) * float64(len(p.blocks[0].masks)+scratch)
}
