package partials

import (
	"math"

	"rnamf/internal/numeric/kernel"
)

// Quartet is the three trees around an inner edge: the present one, and then those of its Interchanges. They share the
// partials of the four subtrees. It lasts until the next call to its Likelihood.
type Quartet struct {
	// Scores are those of the three trees, with only the inner edge fitted.
	Scores [3]float64

	l         *Likelihood
	inner     int
	outer     [4]int           // edges
	messages  [4]kernel.Sloped // at their near ends, with the derivatives in their lengths
	hasSlopes bool
	sides     [3][2]partial // by tree: at both ends of the inner edge
	lengths   [3]float64    // of the inner edge
}

// pairings has for each tree the outer edges at one end of the inner edge, and then those at the other.
var pairings = [3][2][2]int{{{0, 1}, {2, 3}}, {{2, 1}, {0, 3}}, {{3, 1}, {2, 0}}}

// Quartet fits an inner edge to within some gain in each of its trees, but changes nothing.
func (l *Likelihood) Quartet(e int, tolerance float64) *Quartet {
	q := &l.quartet
	*q = Quartet{l: l, inner: e}
	for end, node := range l.Edges[e].Ends {
		q.outer[2*end], q.outer[2*end+1] = l.Beside(e, node)
	}
	next := firstLasting
	take := func() partial {
		next++
		return l.spare(next - 1)
	}
	for i, edge := range q.outer {
		own := l.arm(edge, l.Edges[e].Ends[i/2])
		q.messages[i] = kernel.Sloped{Values: l.send(take(), own.length, own.subtree), Slopes: take()}
	}
	others := l.priorBeside(e)
	for tree := range q.sides {
		sides := &q.sides[tree]
		for end, pair := range pairings[tree] {
			sides[end] = take()
			q.meet(sides[end], pair)
		}
		best := l.top(l.spectrumOf(subtree{partial: sides[0]}, subtree{partial: sides[1]}), l.Edges[e], tolerance)
		q.Scores[tree] = best.score + others
		q.lengths[tree] = best.length
	}
	return q
}

func (q *Quartet) meet(dst partial, pair [2]int) {
	for k := range q.l.patterns.blocks {
		b := &q.l.patterns.blocks[k]
		b.Meet(dst[b.first:], q.messages[pair[0]].Values[b.first:], q.messages[pair[1]].Values[b.first:])
	}
}

// Move returns the move to one of the trees. It has all five edges, the outer ones first.
func (q *Quartet) Move(tree int) Move {
	l := q.l
	ends, m := l.Edges[q.inner].Ends, make(Move, 5)
	for end, pair := range pairings[tree] {
		for _, i := range pair {
			m[i] = l.moved(q.outer[i], ends[i/2], ends[end])
		}
	}
	m[4] = Change{q.inner, Edge{Ends: ends, Length: q.lengths[tree]}}
	return m
}

// Forecast returns the move to one of the trees with a step taken in each outer length too, and about its score.
// It takes a fifth of the work of fitting those lengths in turn.
func (q *Quartet) Forecast(tree int) (m Move, score float64) {
	q.findSlopes()
	m, score = q.Move(tree), q.Scores[tree]
	for end, pair := range pairings[tree] {
		sums := q.slopesAt(pair, q.l.send(q.l.spare(sent), q.lengths[tree], subtree{partial: q.sides[tree][1-end]}))
		for k, i := range pair {
			length, gain := q.l.forecast(m[i].Length, sums.Ratios[k], sums.Squares[k])
			m[i].Length = length
			score += gain
		}
	}
	return m, score
}

// findSlopes sets each message's derivative, which is r·Q times itself.
func (q *Quartet) findSlopes() {
	if q.hasSlopes {
		return
	}
	q.hasSlopes = true
	for _, message := range q.messages {
		for k := range q.l.patterns.blocks {
			b := &q.l.patterns.blocks[k]
			b.Send(message.Slopes[b.first:], q.l.model.chains[b.chain].rates, message.Values[b.first:])
		}
	}
}

// slopesAt sums the patterns' slopes in the lengths of two outer edges, given what comes to their node by the inner edge.
func (q *Quartet) slopesAt(pair [2]int, rest partial) (m kernel.Mixture) {
	l := q.l
	for k := range l.patterns.blocks {
		b := &l.patterns.blocks[k]
		of := func(i int) kernel.Sloped {
			return kernel.Sloped{Values: q.messages[i].Values[b.first:], Slopes: q.messages[i].Slopes[b.first:]}
		}
		b.Fork(l.sums, of(pair[0]), of(pair[1]), rest[b.first:], l.model.chains[b.chain].chances)
		b.Mix(&m, l.sums)
	}
	return m
}

// forecast takes the sums of the patterns' slopes in a length t, and of their squares. It returns a better length and
// its gain, as if the score were k·ln t - n·t. A pattern that changes on the branch has a slope of about 1/t, so
//
//	k = t²·Σ slope²,  nt = k - t·Σ slope,  and the top is at t·k/nt
func (l *Likelihood) forecast(length, slopes, squares float64) (better, gain float64) {
	const farthest = 3 // as a factor, beyond which that form is not trusted
	changes := length*length*squares + l.prior.Changes
	exposure := changes - (length*slopes + l.prior.Changes - l.prior.Rate*length)
	factor := float64(farthest)
	if changes < farthest*exposure {
		factor = max(1.0/farthest, changes/exposure)
	}
	better = l.model.allowed(length * factor)
	factor = better / length
	return better, changes*math.Log(factor) - max(0, exposure)*(factor-1)
}
