package partials

import "rnamf/internal/numeric/kernel"

// Target is an edge to regraft to, with what the log-likelihood would gain there before any length is fitted.
type Target struct {
	Edge     int
	Distance int // 1 for an edge that a nearest-neighbour interchange reaches
	Gain     float64
}

// scout looks for places to put one subtree.
type scout struct {
	*Likelihood
	radius   int
	mostLoss float64
	pruned   partial // at the top of its edge
	present  float64 // the log-likelihood where it is
	targets  []Target
}

// Targets tries the moves of Regraft without making them. It goes at most radius edges from the node, and not past
// an edge where more than mostLoss would be lost.
func (l *Likelihood) Targets(pruned, node, radius int, mostLoss float64) []Target {
	own := l.arm(pruned, node)
	s := &scout{Likelihood: l, radius: radius, mostLoss: mostLoss}
	s.pruned = l.send(l.spare(firstLasting), own.length, own.subtree)
	a, b := l.Beside(pruned, node)
	s.present = s.joined(l.arm(a, node), l.arm(b, node))
	closed := l.Edges[a].Length + l.Edges[b].Length
	for _, sides := range [][2]int{{a, b}, {b, a}} {
		s.descend(sides[0], l.Edges[sides[0]].Other(node), arm{l.arm(sides[1], node).subtree, closed}, 1)
	}
	return s.targets
}

// joined returns the log-likelihood with the pruned subtree and two others at one node.
func (s *scout) joined(first, second arm) float64 {
	var m kernel.Mixture
	both := s.merge(s.spare(sent), first, second)
	for k := range s.patterns.blocks {
		b := &s.patterns.blocks[k]
		b.Overlap(s.sums, both[b.first:], s.pruned[b.first:], s.model.chains[b.chain].chances)
		b.Mix(&m, s.sums)
	}
	return m.Log
}

// descend comes to a node by an edge, which leads back to the rest of the pruned tree.
func (s *scout) descend(via, node int, rest arm, distance int) {
	if node < s.Taxa() || distance > s.radius {
		return
	}
	a, b := s.Beside(via, node)
	for _, sides := range [][2]int{{a, b}, {b, a}} {
		target, sibling := sides[0], sides[1]
		near := subtree{partial: s.merge(s.spare(firstLasting+distance), rest, s.arm(sibling, node))}
		far := s.arm(target, node)
		gain := s.joined(arm{near, far.length / 2}, arm{far.subtree, far.length / 2}) - s.present
		s.targets = append(s.targets, Target{target, distance, gain})
		if gain > -s.mostLoss {
			s.descend(target, s.Edges[target].Other(node), arm{near, far.length}, distance+1)
		}
	}
}
