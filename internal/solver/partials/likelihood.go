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

func (p Prior) logDensity(e Edge) float64 {
	if e.Fixed {
		return 0
	}
	return p.Changes*math.Log(e.Length) - p.Rate*e.Length
}

// partial is the likelihood of a subtree's sequences for each pattern, state and class.
type partial struct {
	values   [][]lanes // by block
	logScale float64   // Σ count·ln of what was taken out of each pattern
	risk     int       // about how many tips have been multiplied in since the values were last kept in range
}

// slot is a joint's one partial, of all that lies behind it as seen from one of its edges.
//
// The joints that a valid slot was computed from are valid too, and face it. So the slots that depend on an edge
// form a path from it.
type slot struct {
	partial
	faces   int // the place of that edge at the joint
	isValid bool
}

// Likelihood is a tree with its caches. The zero value is ready for Reset. Change the tree only through its methods.
type Likelihood struct {
	*Topology
	model    *Model
	patterns *Patterns
	prior    Prior
	logPrior float64

	slots         []slot // by joint
	steps, halves []step // by edge: over all of it, and over half
	scratch       []*partial
	table, sums   []lanes
	nothing       partial // has no values in any block, which the kernels take for a factor of 1
}

// Reset starts on a tree, and reuses the memory of the last one.
func (l *Likelihood) Reset(m *Model, p *Patterns, prior Prior, edges []Edge) {
	l.Topology, l.model, l.patterns, l.prior, l.logPrior = NewTopology(edges), m, p, prior, 0
	l.nothing.values = reuse.Sized(l.nothing.values, len(p.blocks))
	l.slots = reuse.Sized(l.slots, l.Taxa()-2)
	l.steps = reuse.Sized(l.steps, len(edges))
	l.halves = reuse.Sized(l.halves, len(edges))
	for joint := range l.slots {
		l.slots[joint].isValid = false
	}
	for e := range l.Edges {
		if edge := &l.Edges[e]; !edge.Fixed {
			edge.Length = withinLimits(edge.Length)
		}
		l.logPrior += prior.logDensity(l.Edges[e])
		l.steps[e].isKnown, l.halves[e].isKnown = false, false
	}
}

// LogPrior returns that of all lengths.
func (l *Likelihood) LogPrior() float64 { return l.logPrior }

// Apply makes a move, and forgets what depended on the edges that it changes.
func (l *Likelihood) Apply(m Move) {
	var memory [8]Change
	changes := Move(memory[:0])
	for _, c := range m {
		if old := l.Edges[c.Index]; old != c.Edge {
			changes = append(changes, c)
			l.forget(c.Index)
			l.logPrior += l.prior.logDensity(c.Edge) - l.prior.logDensity(old)
		}
	}
	l.Topology.Apply(changes)
}

func (l *Likelihood) forget(changed int) {
	for _, node := range l.Edges[changed].Ends {
		for via := changed; node >= l.Taxa(); node = l.Edges[via].Other(node) {
			s := &l.slots[node-l.Taxa()]
			if !s.isValid || l.at[node][s.faces] == via {
				break
			}
			s.isValid, via = false, l.at[node][s.faces]
		}
	}
}

// subtree is what lies behind one end of an edge: a taxon, if partial is nil.
type subtree struct {
	*partial
	taxon int
}

// behind returns the subtree at one end of an edge. It lasts until a joint in it is asked to face another way.
func (l *Likelihood) behind(e, node int) subtree {
	if node < l.Taxa() {
		return subtree{taxon: node}
	}
	s, place := &l.slots[node-l.Taxa()], l.placeOf(e, node)
	if !s.isValid || s.faces != place {
		a, b := l.Beside(e, node)
		first, second := l.beyond(a, node), l.beyond(b, node)
		l.send(&s.partial, l.along(a), first, nil)
		l.send(&s.partial, l.along(b), second, &s.partial)
		l.keepInRange(&s.partial)
		s.faces, s.isValid = place, true
	}
	return subtree{partial: &s.partial}
}

// beyond returns the subtree at the other end of an edge.
func (l *Likelihood) beyond(e, node int) subtree { return l.behind(e, l.Edges[e].Other(node)) }

func (l *Likelihood) along(e int) matrices { return l.over(&l.steps[e], l.Edges[e].Length) }

// send sets dst to a matrix times a subtree's partial, times another partial unless that is nil.
func (l *Likelihood) send(dst *partial, m matrices, from subtree, times *partial) {
	factor := l.nothing
	if times != nil {
		factor = *times
	}
	dst.logScale, dst.risk = factor.logScale, factor.risk+1
	if from.partial != nil {
		dst.logScale, dst.risk = factor.logScale+from.logScale, factor.risk+from.risk
	}
	dst.values = reuse.Sized(dst.values, len(l.patterns.blocks))
	for k := range l.patterns.blocks {
		p := &l.patterns.blocks[k]
		states := p.states
		dst.values[k] = reuse.Sized(dst.values[k], len(p.counts)*states)
		switch {
		case len(p.counts) == 0:
		case from.partial != nil:
			kernel.Transform(dst.values[k], m[k], from.values[k], factor.values[k], states)
		default:
			l.table = reuse.Sized(l.table, len(p.allowed))
			kernel.Transform(l.table, m[k], p.allowed, nil, states)
			kernel.Gather(dst.values[k], l.table, p.codes[from.taxon], factor.values[k], states)
		}
	}
}

// sum returns the weighted sums of one block of a partial, by pattern. They last until the next call.
func (l *Likelihood) sum(p *partial, k int, weights []lanes) []lanes {
	l.sums = reuse.Sized(l.sums, len(l.patterns.blocks[k].counts))
	if len(l.sums) > 0 {
		kernel.Moments(l.sums, weights, p.values[k], l.patterns.blocks[k].states)
	}
	return l.sums
}

// keepInRange rescales the patterns that have become small. A tip can cost a factor of about 1e-7, and the product
// of three partials must still be a normal number.
func (l *Likelihood) keepInRange(p *partial) {
	const mostRisk, small, riskOfSmall = 14, 1e-21, 3
	if p.risk <= mostRisk {
		return
	}
	p.risk = riskOfSmall
	one := kernel.Splat(1)
	for k := range l.patterns.blocks {
		states := l.patterns.blocks[k].states
		for pattern, sums := range l.sum(p, k, l.model.atRoot[k]) {
			if total := max(sums[0], leastLikelihood); total < small {
				kernel.Rescale(p.values[k][pattern*states:][:states], &one, new(kernel.Splat(1/total)))
				p.logScale += float64(l.patterns.blocks[k].counts[pattern]) * math.Log(total)
			}
		}
	}
}

// atRoot returns the log-likelihood, given the partial of the whole tree at one point.
func (l *Likelihood) atRoot(p *partial) float64 {
	logLikelihood := p.logScale
	for k := range l.patterns.blocks {
		logLikelihood += l.patterns.blocks[k].sumLogs(l.sum(p, k, l.model.atRoot[k]))
	}
	return logLikelihood
}

// spare returns one of the partials that belong to no joint.
func (l *Likelihood) spare(index int) *partial {
	for len(l.scratch) <= index {
		l.scratch = append(l.scratch, &partial{})
	}
	return l.scratch[index]
}
