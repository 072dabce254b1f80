package nested

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/numeric/parallel"
	"rnamf/internal/numeric/reuse"
)

// vanishing is the least weight that is kept. A product of two such is still a normal number.
const vanishing = 1e-150

func flush(weight float64) float64 {
	if weight < vanishing {
		return 0
	}
	return weight
}

// ErrVanishing means that the structures with a required pair are too unlikely for the arithmetic.
var ErrVanishing = errors.New("a pair to keep encloses too many unpaired columns to weigh; keep shorter pairs, or fold its inside apart")

// Ensemble is all the structures of some candidates. A structure's weight is the exponential of its summed scores.
//
// So that nothing overflows, each site i has the factor scale[i] that makes the sum over all structures of the sites
// from i onward equal 1. No part of the molecule can then weigh more than 1. The zero value is ready for Sum.
type Ensemble struct {
	LogSum float64 // of the weights of all structures

	pairs   *Pairs
	threads int
	weights []Roles // by candidate
	loops   Loops   // as weights
	hairpin []float64

	scale      []float64
	before     [][interiorSide]float64 // by site and n: the product of the scales of the n sites before it
	closed     []float64               // by candidate: its sites i to j, given that it pairs
	inner      []asInner               // by candidate
	branched   band                    // by i and j: those sites within a junction, with at least one branch
	byBranched band                    // the derivatives of LogSum by those
}

// asInner is closed times the weights of lying in a bulge and in an interior loop.
type asInner struct{ bulge, interior float64 }

// band has a row for each site i, over the sites from i to as far as any candidate reaches from there or before.
type band struct {
	rows   [][]float64
	memory []float64
}

func (b *band) reset(p *Pairs) {
	widths, cells := p.widths()
	b.rows, b.memory = reuse.Sized(b.rows, len(widths)), reuse.Zeroed(b.memory, cells)
	rest := b.memory
	for i, width := range widths {
		b.rows[i], rest = rest[:width], rest[width:]
	}
}

func (p *Pairs) widths() (widths []int, cells int) {
	widths, reach := make([]int, p.Sites()+1), 0
	for i := range p.Sites() {
		if first, end := p.row(i); end > first {
			reach = max(reach, int(p.Three[end-1]))
		}
		widths[i] = max(0, reach+1-i)
		cells += widths[i]
	}
	return widths, cells
}

// Sum runs the inside recursion, in the memory of any earlier one. It takes over scores, which has one entry for each
// candidate.
func (e *Ensemble) Sum(ctx context.Context, pairs *Pairs, scores []Roles, loops Loops, threads int) error {
	sites := pairs.Sites()
	e.LogSum, e.pairs, e.threads, e.weights = 0, pairs, threads, scores
	e.loops = reuse.Sized(e.loops, len(loops))
	e.hairpin, e.scale, e.before = reuse.Sized(e.hairpin, sites), reuse.Zeroed(e.scale, sites), reuse.Zeroed(e.before, sites+1)
	e.closed, e.inner = reuse.Sized(e.closed, pairs.Len()), reuse.Sized(e.inner, pairs.Len())
	e.branched.reset(pairs)
	for k, score := range loops {
		e.loops[k] = math.Exp(score)
	}
	for length := range e.hairpin {
		e.hairpin[length] = e.loops[HairpinIndex(length)]
	}
	between := make([]float64, sites)
	for i := sites - 1; i >= 0; i-- {
		first, end := pairs.row(i)
		e.scalesBetween(between, i)
		if err := e.share(ctx, end-first, interiorSide*interiorSide, func(from, to int) {
			e.closeRow(i, first+from, first+to, between)
		}); err != nil {
			return err
		}
		if !e.scaleRow(i) {
			return ErrVanishing
		}
		if err := e.share(ctx, len(e.branched.rows[i]), end-first, func(from, to int) { e.branchRow(i, from, to) }); err != nil {
			return err
		}
		e.addLastBranches(i)
	}
	return nil
}

// share splits items among the threads if they are worth it. What an item yields must not depend on the split.
func (e *Ensemble) share(ctx context.Context, items, stepsEach int, work func(from, to int)) error {
	const leastSteps = 100_000
	parts := max(1, min(4*parallel.Threads(e.threads), items*stepsEach/leastSteps))
	return parallel.Each(ctx, e.threads, parts, func(_ context.Context, _, part int) error {
		work(part*items/parts, (part+1)*items/parts)
		return nil
	})
}

// scalesBetween sets dst[j] to the product of the scales of the sites between i and j.
func (e *Ensemble) scalesBetween(dst []float64, i int) {
	product := 1.0
	for j := i + 1; j < i+len(e.branched.rows[i]); j++ {
		dst[j] = product
		product = flush(product * e.alone(j))
	}
}

// closeRow fills in some candidates of site i, as yet without scale[i]:
//
//	closed(i,j) = scale[j] · Σ over the loops that the pair may close, of the role's weight · the loop's
func (e *Ensemble) closeRow(i, first, end int, between []float64) {
	for c := first; c < end; c++ {
		for role, score := range e.weights[c] {
			e.weights[c][role] = math.Exp(score)
		}
		e.closed[c] = e.weights[c][ClosesHairpin] * e.hairpinLoop(c, between)
		e.closed[c] += e.weights[c][ClosesJunction] * e.junctionLoop(c)
	}
	for left := 0; left <= LongestInterior && first < end && i+1+left < int(e.pairs.Three[end-1]); left++ {
		byRight := e.loops[InteriorIndex(left, 0):][:interiorSide]
		w := e.newWindow(i+1+left, LongestInterior-left)
		for c := first; c < end; c++ {
			j := int(e.pairs.Three[c])
			var stack, bulge, interior float64
			for from, to := w.before(j); from < to; from++ {
				right := j - 1 - int(e.pairs.Three[from])
				switch {
				case left > 0 && right > 0:
					interior += byRight[right] * e.before[j][right] * e.inner[from].interior
				case left > 0 || right > 0:
					bulge += byRight[right] * e.before[j][right] * e.inner[from].bulge
				default:
					stack = e.closed[from]
				}
			}
			weights := &e.weights[c]
			loops := weights[Stacks]*stack + weights[ClosesBulge]*bulge + weights[ClosesInterior]*interior
			e.closed[c] += between[i+1+left] * loops
		}
	}
	for c := first; c < end; c++ {
		e.closed[c] *= e.scale[e.pairs.Three[c]]
	}
}

func (e *Ensemble) hairpinLoop(c int, between []float64) float64 {
	i, j := e.pairs.At(c)
	return e.hairpin[j-i-1] * between[j]
}

func (e *Ensemble) junctionLoop(c int) float64 {
	i, j := e.pairs.At(c)
	if inside := e.branched.rows[i+1]; j-i >= 2 && j-i-2 < len(inside) {
		return inside[j-i-2]
	}
	return 0
}

// window slides along the candidates of one 5' site.
type window struct {
	three         []int32
	from, to, gap int
}

func (e *Ensemble) newWindow(five, mostUnpaired int) window {
	first, end := e.pairs.row(five)
	return window{three: e.pairs.Three[:end], from: first, to: first, gap: mostUnpaired}
}

// before returns the candidates that end shortly before site j, which must not fall from call to call.
func (w *window) before(j int) (from, to int) {
	for w.to < len(w.three) && int(w.three[w.to]) < j {
		w.to++
	}
	for w.from < w.to && int(w.three[w.from]) < j-1-w.gap {
		w.from++
	}
	return w.from, w.to
}

// scaleRow finds the scale of site i, which is either unpaired or opens a branch:
//
//	1/scale[i] = 1 + Σ_j branch(i,j)
//
// A required pair lacks the 1. It reports whether any weight is left.
func (e *Ensemble) scaleRow(i int) bool {
	first, end := e.pairs.row(i)
	total := e.pairs.asUnpaired(i)
	for c := first; c < end; c++ {
		total += e.branch(c)
	}
	if total < vanishing {
		return false
	}
	e.LogSum += math.Log(total)
	e.scale[i] = 1 / total
	for c := first; c < end; c++ {
		e.closed[c] = flush(e.closed[c] / total)
		e.inner[c] = asInner{e.closed[c] * e.weights[c][InBulge], e.closed[c] * e.weights[c][InInterior]}
	}
	e.before[i+1][0] = 1
	for n := 1; n < interiorSide && i+n < len(e.before); n++ {
		e.before[i+n][n] = flush(e.before[i+n][n-1] * e.alone(i))
	}
	return true
}

// alone is the weight of a site that is unpaired.
func (e *Ensemble) alone(site int) float64 { return e.scale[site] * e.pairs.asUnpaired(site) }

func (e *Ensemble) branch(c int) float64 { return e.closed[c] * e.weights[c][Branches] }

// unpaired is the weight of a site in a junction.
func (e *Ensemble) unpaired(site int) float64 { return e.loops[JunctionSite] * e.alone(site) }

// branchRow fills in part of a row with the first two terms of
//
//	branched(i,j) = unpaired(i)·branched(i+1,j) + Σ_k branch(i,k)·branched(k+1,j) + Σ_k branch(i,k)·unpaired(k+1…j)
func (e *Ensemble) branchRow(i, from, to int) {
	row := e.branched.rows[i]
	add := func(weight float64, next int) { // the row of site next, as far as it lies in this part
		shift := next - i
		if start := max(from, shift); start < to && weight > 0 {
			floats.AddScaled(row[start:to], weight, e.branched.rows[next][start-shift:to-shift])
		}
	}
	add(e.unpaired(i), i+1)
	first, end := e.pairs.row(i)
	for c := first; c < end; c++ {
		add(e.branch(c), int(e.pairs.Three[c])+1)
	}
}

// addLastBranches adds the third term.
func (e *Ensemble) addLastBranches(i int) {
	c, end := e.pairs.row(i)
	row, last := e.branched.rows[i], 0.0
	for offset := range row {
		last = flush(last * e.unpaired(i+offset))
		if c < end && int(e.pairs.Three[c]) == i+offset {
			last += e.branch(c)
			c++
		}
		row[offset] = flush(row[offset] + last)
	}
}

// Bytes returns about how much memory the scores and both recursions take.
func (p *Pairs) Bytes() float64 {
	const perCandidate, perSite = 8 * (RoleCount + 4), 8 * (interiorSide + 12)
	_, cells := p.widths()
	return float64(2*8*cells + perCandidate*p.Len() + perSite*p.Sites())
}
