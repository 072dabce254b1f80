package partials

import (
	"math"

	"rnamf/internal/numeric/kernel"
	"rnamf/internal/numeric/reuse"
)

// Prior is a density of the logarithm of each length t, up to a constant:
//
//	ln density = Changes·ln t - Rate·t
//
// The zero value gives maximum likelihood.
type Prior struct{ Changes, Rate float64 }

// logDensity is rounded to a multiple of a power of two. Sums of such are exact, and so owe nothing to their order.
func (p Prior) logDensity(e Edge) float64 {
	const steps = 1 << 24
	if e.Fixed {
		return 0
	}
	return math.Floor(steps*(p.Changes*math.Log(e.Length)-p.Rate*e.Length)) / steps
}

// partial is the likelihood of a subtree's sequences for each pattern, state and class: the tiles of each block in turn.
type partial = []kernel.Row

// slot is an inner node's one partial, of all that lies behind it as seen from one of its edges.
//
// The nodes that a valid slot was computed from are valid too, and face it. So the slots that depend on an edge
// form a path from it.
type slot struct {
	partial partial
	faces   int // that edge, or noEdge if the slot is not valid
}

// Likelihood is a tree with its caches. The zero value is ready for Reset. Change the tree only through its methods.
// What they return depends on the edges alone, and not on the moves that led to them.
type Likelihood struct {
	*Topology
	model    *Model
	patterns *Patterns
	prior    Prior
	logPrior float64

	slots   []slot // by inner node
	scratch []partial
	sums    []kernel.Row
	offGrid [2]step
	quartet Quartet
}

// Reset starts on a tree, and reuses the memory of the last one.
func (l *Likelihood) Reset(m *Model, p *Patterns, prior Prior, edges []Edge) {
	l.Topology = NewTopology(edges)
	l.model = m
	l.patterns = p
	l.prior = prior
	l.logPrior = 0
	l.sums = reuse.Sized(l.sums, p.rows)
	l.slots = reuse.Sized(l.slots, l.Taxa()-2)
	for node := range l.slots {
		l.slots[node].faces = noEdge
	}
	for e := range l.Edges {
		l.Edges[e] = l.allowed(l.Edges[e])
		l.logPrior += prior.logDensity(l.Edges[e])
	}
}

// Follow starts on a tree with the model, patterns and prior of another Likelihood.
func (l *Likelihood) Follow(other *Likelihood, edges []Edge) {
	l.Reset(other.model, other.patterns, other.prior, edges)
}

func (l *Likelihood) allowed(e Edge) Edge {
	if !e.Fixed {
		e.Length = l.model.allowed(e.Length)
	}
	return e
}

// LogPrior returns that of all lengths.
func (l *Likelihood) LogPrior() float64 { return l.logPrior }

// Apply makes a move, with the nearest lengths that the model allows, and forgets what depended on the edges that it changes.
func (l *Likelihood) Apply(m Move) {
	var memory [8]Change
	rewired := Move(memory[:0])
	for _, c := range m {
		c.Edge = l.allowed(c.Edge)
		old := l.Edges[c.Index]
		if old == c.Edge {
			continue
		}
		l.forget(c)
		if old.Length != c.Length {
			l.logPrior += l.prior.logDensity(c.Edge) - l.prior.logDensity(old)
		}
		l.Edges[c.Index].Length = c.Length
		if old.Ends != c.Ends {
			rewired = append(rewired, c)
		}
	}
	l.Topology.Apply(rewired)
}

// forget is called before a change is made.
func (l *Likelihood) forget(c Change) {
	for _, end := range l.Edges[c.Index].Ends {
		for node, via := end, c.Index; node >= l.Taxa(); node = l.Edges[via].Other(node) {
			s := &l.slots[node-l.Taxa()]
			if s.faces == noEdge || s.faces == via {
				break
			}
			via, s.faces = s.faces, noEdge
		}
		isLeft := end >= l.Taxa() && end != c.Ends[0] && end != c.Ends[1]
		if isLeft {
			l.slots[end-l.Taxa()].faces = noEdge
		}
	}
}

// subtree is what lies behind one end of an edge: a taxon, if partial is nil.
type subtree struct {
	partial partial
	taxon   int
}

// behind returns the subtree at one end of an edge. It lasts until a node in it is asked to face another way.
func (l *Likelihood) behind(e, node int) subtree {
	if node < l.Taxa() {
		return subtree{taxon: node}
	}
	s := &l.slots[node-l.Taxa()]
	if s.faces != e {
		a, b := l.Beside(e, node)
		s.partial = l.merge(reuse.Sized(s.partial, l.patterns.rows), l.arm(a, node), l.arm(b, node))
		s.faces = e
	}
	return subtree{partial: s.partial}
}

// arm is a subtree at some distance.
type arm struct {
	subtree
	length float64
}

// arm returns the subtree at the other end of an edge.
func (l *Likelihood) arm(e, node int) arm {
	return arm{l.behind(e, l.Edges[e].Other(node)), l.Edges[e].Length}
}

// The scratch partials that one call may use and the next may spoil.
const (
	firstTip = iota
	secondTip
	sent
	spectral
	firstLasting // and those from here on, of a quartet or of a search for targets
)

// spare returns one of the partials that belong to no node.
func (l *Likelihood) spare(index int) partial {
	for len(l.scratch) <= index {
		l.scratch = append(l.scratch, nil)
	}
	l.scratch[index] = reuse.Sized(l.scratch[index], l.patterns.rows)
	return l.scratch[index]
}

// valuesOf writes those of a taxon to a spare partial.
func (l *Likelihood) valuesOf(s subtree, spare int) partial {
	if s.partial != nil {
		return s.partial
	}
	dst := l.spare(spare)
	for k := range l.patterns.blocks {
		b := &l.patterns.blocks[k]
		b.Expand(dst[b.first:], b.tips[s.taxon*len(b.Classes):])
	}
	return dst
}

// transitions returns those over a length. Off the grid they last until the same one of two places is named again.
func (l *Likelihood) transitions(length float64, place int) [][]float32 {
	if l.model.grid != nil {
		return l.model.onGrid(length).transitions
	}
	s := &l.offGrid[place]
	s.transitions = l.model.transitions(s.transitions, length)
	return s.transitions
}

// send sets dst to a subtree's partial at some distance from it.
func (l *Likelihood) send(dst partial, length float64, from subtree) partial {
	matrices, src := l.transitions(length, 0), l.valuesOf(from, firstTip)
	for k := range l.patterns.blocks {
		b := &l.patterns.blocks[k]
		b.Send(dst[b.first:], matrices[b.chain], src[b.first:])
	}
	return dst
}

// merge sets dst to the partial of the node where two arms meet.
func (l *Likelihood) merge(dst partial, first, second arm) partial {
	toFirst, toSecond := l.transitions(first.length, 0), l.transitions(second.length, 1)
	u, v := l.valuesOf(first.subtree, firstTip), l.valuesOf(second.subtree, secondTip)
	for k := range l.patterns.blocks {
		b := &l.patterns.blocks[k]
		b.Merge(dst[b.first:], toFirst[b.chain], u[b.first:], toSecond[b.chain], v[b.first:])
	}
	return dst
}
