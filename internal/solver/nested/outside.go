package nested

import (
	"context"

	"gonum.org/v1/gonum/floats"
)

// Counts is how often a structure is expected to use each score. That is also the gradient of LogSum.
type Counts struct {
	Roles []Roles // by candidate
	Loops Loops
}

// outside holds the derivatives of LogSum by the tables of the inside recursion.
type outside struct {
	*Ensemble
	counts     *Counts   // nil if they are not wanted
	negligible float64   // the probability below which a pair passes nothing on to others
	byCut      []float64 // by site: the probability that no pair spans the link before it
	byClosed   []float64
	byBranch   []float64 // of the candidates of the site in hand
}

// Probabilities returns that of each candidate, to about three decimals.
func (e *Ensemble) Probabilities(ctx context.Context) ([]float64, error) {
	negligible := min(1e-6, 0.01/float64(1+e.pairs.Len())) // so that many such pairs still add up to little
	return e.runOutside(ctx, nil, negligible)
}

// Counts returns the expected counts, without what lies behind pairs of negligible probability.
func (e *Ensemble) Counts(ctx context.Context, negligible float64) (*Counts, error) {
	counts := &Counts{Roles: make([]Roles, e.pairs.Len()), Loops: make(Loops, LoopScores)}
	_, err := e.runOutside(ctx, counts, negligible)
	return counts, err
}

func (e *Ensemble) runOutside(ctx context.Context, counts *Counts, negligible float64) ([]float64, error) {
	sites := e.pairs.Sites()
	o := &outside{
		Ensemble: e, counts: counts, negligible: negligible,
		byCut: make([]float64, sites+1), byClosed: make([]float64, e.pairs.Len()),
		byBranch: make([]float64, sites),
	}
	o.byBranched.reset(e.pairs)
	o.byCut[0] = 1
	between := make([]float64, sites)
	for i := range sites {
		first, end := e.pairs.row(i)
		o.leaveUnpaired(i)
		if err := e.share(ctx, end-first, len(e.branched.rows[i]), func(from, to int) {
			for c := first + from; c < first+to; c++ {
				o.takeBranch(c, o.byBranch[c-first])
			}
		}); err != nil {
			return nil, err
		}
		e.scalesBetween(between, i)
		var windows [interiorSide]window // by the unpaired sites on the 5' side
		for left := range min(interiorSide, sites-i-1) {
			windows[left] = e.newWindow(i+1+left, LongestInterior-left)
		}
		for c := first; c < end; c++ {
			if e.closed[c]*o.byClosed[c] > o.negligible {
				o.openLoops(c, between, &windows)
			}
		}
	}
	floats.Mul(o.byClosed, e.closed)
	return o.byClosed, nil
}

// leaveUnpaired passes on the terms in which site i is unpaired, and those in which it opens the last branch of a
// junction. The latter go to byBranch.
func (o *outside) leaveUnpaired(i int) {
	o.byCut[i+1] += o.byCut[i] * o.alone(i)
	row := o.byBranched.rows[i]
	for offset, weight := range o.branched.rows[i] {
		if weight == 0 { // what was flushed has no derivative, and might have a huge one
			row[offset] = 0
		}
	}
	if len(row) > 1 {
		floats.AddScaled(o.byBranched.rows[i+1][:len(row)-1], o.unpaired(i), row[1:])
	}
	if len(row) > 1 && o.counts != nil {
		o.counts.Loops[JunctionSite] += o.unpaired(i) * floats.Dot(row[1:], o.branched.rows[i+1][:len(row)-1])
	}
	first, end := o.pairs.row(i)
	// byLast sums over the junctions that end with unpaired sites from here on; sitesAfter weighs them by how many.
	var byLast, sitesAfter float64
	for c, offset := end-1, len(row)-1; c >= first; offset-- {
		byLast += row[offset]
		if int(o.pairs.Three[c]) == i+offset {
			o.byBranch[c-first] = byLast
			if o.counts != nil {
				o.counts.Loops[JunctionSite] += o.branch(c) * sitesAfter
			}
			c--
		}
		sitesAfter = (sitesAfter + byLast) * o.unpaired(i+offset)
		byLast *= o.unpaired(i + offset)
	}
}

// takeBranch passes on the terms in which a candidate is a branch. No two candidates of a site write to one place.
func (o *outside) takeBranch(c int, asLast float64) {
	i, j := o.pairs.At(c)
	branch := o.branch(c)
	if branch == 0 {
		return
	}
	o.byCut[j+1] += o.byCut[i] * branch
	rest := o.byBranched.rows[i][j+1-i:]
	beforeOthers := floats.Dot(rest, o.branched.rows[j+1][:len(rest)])
	if branch*beforeOthers > o.negligible {
		floats.AddScaled(o.byBranched.rows[j+1][:len(rest)], branch, rest)
	}
	byBranch := o.byCut[i] + asLast + beforeOthers
	o.byClosed[c] += byBranch * o.weights[c][Branches]
	o.count(c, Branches, byBranch*branch)
}

func (o *outside) count(c, role int, expected float64) {
	if o.counts != nil {
		o.counts.Roles[c][role] += expected
	}
}

func (o *outside) countLoop(c, role, loop int, expected float64) {
	if o.count(c, role, expected); o.counts != nil {
		o.counts.Loops[loop] += expected
	}
}

// openLoops passes a candidate's derivative on to each loop that it may close.
func (o *outside) openLoops(c int, between []float64, windows *[interiorSide]window) {
	i, j := o.pairs.At(c)
	weights, byLoop := &o.weights[c], o.byClosed[c]*o.scale[i]*o.scale[j]
	o.countLoop(c, ClosesHairpin, HairpinIndex(j-i-1), byLoop*weights[ClosesHairpin]*o.hairpinLoop(c, between))
	if junction := o.junctionLoop(c); junction > 0 {
		o.byBranched.rows[i+1][j-i-2] += byLoop * weights[ClosesJunction]
		o.count(c, ClosesJunction, byLoop*weights[ClosesJunction]*junction)
	}
	for left := 0; left <= LongestInterior && i+1+left < j; left++ {
		for inner, end := windows[left].before(j); inner < end; inner++ {
			right := j - 1 - int(o.pairs.Three[inner])
			if left == 0 && right == 0 {
				o.byClosed[inner] += byLoop * weights[Stacks]
				o.count(c, Stacks, byLoop*weights[Stacks]*o.closed[inner])
				continue
			}
			closes, liesIn, loop := ClosesInterior, InInterior, InteriorIndex(left, right)
			if left == 0 || right == 0 {
				closes, liesIn = ClosesBulge, InBulge
			}
			scales := between[i+1+left] * o.before[j][right]
			byInner := byLoop * scales * weights[closes] * o.loops[loop] * o.weights[inner][liesIn]
			o.byClosed[inner] += byInner
			o.countLoop(c, closes, loop, byInner*o.closed[inner])
			o.count(inner, liesIn, byInner*o.closed[inner])
		}
	}
}
