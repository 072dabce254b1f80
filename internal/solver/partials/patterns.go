// Package partials is the exact likelihood at s = 0 on a tree that changes. It keeps sequences by taxon, caches each
// pattern's partial likelihoods, fits one branch at a time, and makes moves that can be undone.
package partials

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"rnamf/internal/format/columns"
	"rnamf/internal/model/patterns"
	"rnamf/internal/numeric/kernel"
	"rnamf/rnamodel"
)

type lanes = kernel.Lanes

// Units is the pairs and the loop sites of one part of an alignment.
type Units struct {
	Pairs []rnamodel.Pair
	Loops []int
}

// Patterns is an alignment as its distinct units, each with how often it occurs.
type Patterns struct {
	blocks []block // of each part in turn: its pairs, and then its loop sites
}

// block is units of one kind, which evolve under one model.
type block struct {
	states  int
	codes   [][]uint8 // by taxon and pattern
	allowed []lanes   // by code and state: 1 or 0
	counts  []int     // by pattern, ascending
}

// NewPatterns takes a row for each taxon, and the units of each part.
func NewPatterns(rows [][]byte, parts ...Units) *Patterns {
	p := &Patterns{}
	for _, part := range parts {
		p.blocks = append(p.blocks,
			newBlock(rows, patterns.OfPairs(rows, part.Pairs), rnamodel.PairStates),
			newBlock(rows, patterns.OfSites(rows, part.Loops), len(rnamodel.Bases)))
	}
	return p
}

// Of returns the patterns of some taxa, which are numbered anew in that order. Those that become equal stay apart.
func (p *Patterns) Of(taxa []int) *Patterns {
	some := &Patterns{slices.Clone(p.blocks)}
	for k := range some.blocks {
		some.blocks[k].codes = columns.Of(p.blocks[k].codes, taxa)
	}
	return some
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

func newBlock(rows [][]byte, distinct []patterns.Pattern, states int) block {
	p := block{states: states, codes: make([][]uint8, len(rows))}
	var masks []uint16 // by code; two sets of bases give at most 225
	for _, pattern := range distinct {
		for taxon, row := range rows {
			mask := maskOf(row, pattern.First())
			if !slices.Contains(masks, mask) {
				masks = append(masks, mask)
			}
			p.codes[taxon] = append(p.codes[taxon], uint8(slices.Index(masks, mask)))
		}
		p.counts = append(p.counts, pattern.Count())
	}
	for _, mask := range masks {
		for x := range states {
			p.allowed = append(p.allowed, kernel.Splat(float64(mask>>x&1)))
		}
	}
	return p.withCounts(p.counts)
}

// withCounts returns the patterns that still occur, the rarest first.
func (p *block) withCounts(counts []int) block {
	var order []int
	for pattern, count := range counts {
		if count > 0 {
			order = append(order, pattern)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(counts[a], counts[b]) })
	kept := block{states: p.states, allowed: p.allowed, counts: columns.Of(counts, order)}
	for _, codes := range p.codes {
		kept.codes = append(kept.codes, columns.Of(codes, order))
	}
	return kept
}

// Resample draws pairs among the pairs, and loop sites among the loop sites, within each part and with replacement.
func (p *Patterns) Resample(rng *rand.Rand) *Patterns {
	drawn := &Patterns{make([]block, len(p.blocks))}
	for k := range p.blocks {
		var patternOf []int // by unit
		for pattern, count := range p.blocks[k].counts {
			patternOf = append(patternOf, slices.Repeat([]int{pattern}, count)...)
		}
		counts := make([]int, len(p.blocks[k].counts))
		for range patternOf {
			counts[patternOf[rng.IntN(len(patternOf))]]++
		}
		drawn.blocks[k] = p.blocks[k].withCounts(counts)
	}
	return drawn
}

// Bytes returns about how much memory a Likelihood of the patterns takes.
func (p *Patterns) Bytes() float64 {
	const lanesBytes, matricesEach = 32, 4 // a taxon has two edges, with two matrices each
	eachTaxon := 0
	for _, b := range p.blocks {
		eachTaxon += lanesBytes * b.states * (len(b.counts) + matricesEach*b.states)
	}
	const scratch = 30 // vectors, as for the search of regrafts
	return float64(eachTaxon * (len(p.blocks[0].codes) + scratch))
}

// leastLikelihood stands in for a pattern's, where rounding has made that 0 or less.
const leastLikelihood = 1e-300

// sumLogs returns Σ count·ln L, given L in lane 0 of each pattern. Patterns of one count share a logarithm:
// their exponents add, and their mantissas multiply.
func (p *block) sumLogs(likelihoods []lanes) (sum float64) {
	const mantissaBits, bias, longestRun = 52, 1023, 1000 // so many mantissas cannot overflow
	for k := 0; k < len(p.counts); {
		count, exponents, product := p.counts[k], 0, 1.0
		for end := min(len(p.counts), k+longestRun); k < end && p.counts[k] == count; k++ {
			likelihood := likelihoods[k][0]
			if likelihood < leastLikelihood {
				likelihood = leastLikelihood
			}
			bits := math.Float64bits(likelihood)
			exponents += int(bits>>mantissaBits) - bias
			product *= math.Float64frombits(bits&(1<<mantissaBits-1) | bias<<mantissaBits)
		}
		sum += float64(count) * (math.Log(product) + math.Ln2*float64(exponents))
	}
	return sum
}
