package partials

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/format/columns"
	"rnamf/internal/numeric/kernel"
)

const (
	classes   = len(kernel.Lanes{})
	groupSize = len(kernel.Row{})
)

// leastInClass is the number of a group's units that a rate class must be expected to hold, to be kept for narrowed
// patterns. Leaving it out lowers the log-likelihood by about that number, and by much the same on every near tree.
const leastInClass = 0.1

// layOut puts the patterns that occur in tiles.
func layOut(blocks []block) *Patterns {
	p := &Patterns{blocks: blocks}
	for k := range blocks {
		b := &blocks[k]
		b.Tiling = kernel.Tiling{States: b.States}
		occurring := columns.Where(len(b.counts), func(pattern int) bool { return b.counts[pattern] > 0 })
		groups := slices.Collect(slices.Chunk(occurring, groupSize))
		for _, group := range groups {
			b.addGroup(group)
		}
		b.setTips(groups)
		b.first = p.rows
		p.rows += b.Rows()
	}
	return p
}

func (b *block) addGroup(group []int) {
	var counts kernel.Row
	var expected kernel.Lanes
	for lane, pattern := range group {
		counts[lane] = float32(b.counts[pattern])
		if b.classes != nil {
			kernel.AddScaled(&expected, float64(b.counts[pattern]), &b.classes[pattern])
		}
	}
	before := len(b.Classes)
	for class, units := range expected {
		if b.classes == nil || units > leastInClass {
			b.Classes = append(b.Classes, uint8(class))
		}
	}
	b.Sizes = append(b.Sizes, uint8(len(b.Classes)-before))
	b.Counts = append(b.Counts, counts)
}

// setTips lets the spare lanes of the last group allow every state.
func (b *block) setTips(groups [][]int) {
	b.tips = make([]kernel.Masks, len(b.masks)*len(b.Classes))
	tile := 0
	for _, masks := range b.masks {
		for g, group := range groups {
			own := &b.tips[tile]
			for lane, pattern := range group {
				own[lane] = uint32(masks[pattern])
			}
			for lane := len(group); lane < groupSize; lane++ {
				own[lane] = 1<<b.States - 1
			}
			for range b.Sizes[g] {
				b.tips[tile] = *own
				tile++
			}
		}
	}
}

// Narrow returns the patterns without the rate classes that the tree all but rules out for them. They serve for any tree
// that is near it, with about half the work. The present patterns must be as NewPatterns made them.
func (l *Likelihood) Narrow() *Patterns {
	ends := l.Edges[0].Ends
	message := l.send(l.spare(sent), l.Edges[0].Length, l.behind(0, ends[0]))
	other := l.valuesOf(l.behind(0, ends[1]), firstTip)
	blocks := slices.Clone(l.patterns.blocks)
	for k := range blocks {
		b := &blocks[k]
		b.Overlap(l.sums, message[b.first:], other[b.first:], l.model.chains[b.chain].chances)
		b.sortByClass(classPosteriors(l.sums, len(b.counts)))
	}
	return layOut(blocks)
}

// classPosteriors reads tiles of sums that have every class.
func classPosteriors(sums []kernel.Row, patterns int) []kernel.Lanes {
	posteriors := make([]kernel.Lanes, patterns)
	for pattern := range posteriors {
		lane, own := pattern%groupSize, posteriors[pattern][:]
		for class := range own {
			tile := sums[(pattern/groupSize*classes+class)*kernel.SumRows:]
			own[class] = math.Log(float64(tile[0][lane])) + math.Ln2*float64(tile[kernel.SumRows-1][lane])
		}
		total := floats.LogSumExp(own)
		for class := range own {
			own[class] = math.Exp(own[class] - total)
		}
	}
	return posteriors
}

// sortByClass puts the patterns in the order of their mean class, so that those of a group need the same ones.
func (b *block) sortByClass(posteriors []kernel.Lanes) {
	mean := func(pattern int) float64 { return kernel.Weigh(&kernel.Lanes{0, 1, 2, 3}, &posteriors[pattern]) }
	order := columns.Where(len(posteriors), func(int) bool { return true })
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(mean(i), mean(j)) })
	b.classes = columns.Of(posteriors, order)
	b.counts = columns.Of(b.counts, order)
	b.masks = slices.Clone(b.masks)
	for taxon, masks := range b.masks {
		b.masks[taxon] = columns.Of(masks, order)
	}
}
