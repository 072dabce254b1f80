package partials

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
	pruned   *partial // at the top of its edge
	present  float64  // the log-likelihood where it is
	targets  []Target
}

// Targets tries the moves of Regraft without making them. It goes at most radius edges from the joint, and not past
// an edge where more than mostLoss would be lost.
func (l *Likelihood) Targets(pruned, joint, radius int, mostLoss float64) []Target {
	s := &scout{Likelihood: l, radius: radius, mostLoss: mostLoss, pruned: l.spare(1)}
	a, b := l.Beside(pruned, joint)
	l.send(s.pruned, l.along(pruned), l.beyond(pruned, joint), nil)
	s.present = s.joined(l.along(a), l.beyond(a, joint), l.along(b), l.beyond(b, joint))
	var closed step
	across := l.over(&closed, l.Edges[a].Length+l.Edges[b].Length)
	for _, sides := range [][2]int{{a, b}, {b, a}} {
		s.descend(sides[0], l.Edges[sides[0]].Other(joint), across, l.beyond(sides[1], joint), 1)
	}
	return s.targets
}

// joined returns the log-likelihood with the pruned subtree and two others at one joint.
func (s *scout) joined(toFirst matrices, first subtree, toSecond matrices, second subtree) float64 {
	whole := s.spare(0)
	s.send(whole, toFirst, first, s.pruned)
	s.send(whole, toSecond, second, whole)
	return s.atRoot(whole)
}

// descend comes to a node by an edge, with the rest of the pruned tree at the other end of a step.
func (s *scout) descend(via, node int, across matrices, rest subtree, distance int) {
	if node < s.Taxa() || distance > s.radius {
		return
	}
	arriving, near := s.spare(2*distance), s.spare(2*distance+1)
	s.send(arriving, across, rest, nil)
	a, b := s.Beside(via, node)
	for _, sides := range [][2]int{{a, b}, {b, a}} {
		target, sibling := sides[0], sides[1]
		s.send(near, s.along(sibling), s.beyond(sibling, node), arriving)
		s.keepInRange(near)
		half := s.over(&s.halves[target], s.Edges[target].Length/2)
		gain := s.joined(half, subtree{partial: near}, half, s.beyond(target, node)) - s.present
		s.targets = append(s.targets, Target{target, distance, gain})
		if gain > -s.mostLoss {
			s.descend(target, s.Edges[target].Other(node), s.along(target), subtree{partial: near}, distance+1)
		}
	}
}
