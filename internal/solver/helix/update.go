package helix

import (
	"fmt"
	"math"

	"rnamf/branching"
	"rnamf/internal/numeric/gauss"
	"rnamf/internal/numeric/kernel"
)

// segmentWork is what the backward pass leaves on a segment for the forward pass.
type segmentWork struct {
	field kernel.Profile // by state, minus the pair's own leaving rate; by kind, minus its neighbours'
	outer [8]lanes       // the outer neighbour's part of the latter
	rho   [4]kernel.State
}

// nodeFactor is G at a node, as a function of the pair's state.
type nodeFactor struct {
	g, inverse   [states]float64
	outer, inner [kinds]float64 // expected stack terms
}

// exponent returns the power of G that is left at a node after telescoping.
func (s *Solver) exponent(node int) float64 {
	if node == 0 {
		return float64(2 - len(s.data.Tree.Nodes[0].Children))
	}
	return float64(1 - len(s.data.Tree.Nodes[node].Children))
}

// update replaces one pair's posterior with the best one given its neighbours'.
func (s *Solver) update(pair int, recording bool) error {
	if s.recording = recording; recording {
		s.record.ends, s.record.branches = resized(s.record.ends, s.segments()), resized(s.record.branches, len(s.factors))
		clear(s.record.branches)
	}
	s.pair, s.logShift, s.updated = pair, 0, [3]share{}
	s.work, s.series = resized(s.work, s.segments()), resized(s.series, s.segments())
	clear(s.errors)
	s.setFactors()
	var prior [states]float64
	for x, g := range s.factors[0].g {
		prior[x] = g * g
	}
	logZ := s.pass.Up(s, prior[:])
	if math.IsInf(logZ, -1) {
		return fmt.Errorf("%w: sites %d and %d differ between tips that only branches of length 0 join",
			branching.ErrImpossible, s.helix[pair].Five+1, s.helix[pair].Three+1)
	}
	s.updated[1].own = logZ + s.logShift
	s.pass.Down(s)
	if !s.dry {
		s.keepNodes()
	}
	return nil
}

func (s *Solver) setFactors() {
	var outer, inner [][kinds]float64
	if s.pair > 0 {
		outer = s.nodesOf(s.pair - 1)
	}
	if s.pair+1 < len(s.helix) {
		inner = s.nodesOf(s.pair + 1)
	}
	var overRoot [states]float64
	for x, root := range s.model.root {
		overRoot[x] = 1 / root
	}
	none, e := [kinds]float64{mismatch: 1}, &s.model.stack
	for node := range s.factors {
		f := &s.factors[node]
		u, v := &none, &none
		if outer != nil {
			u = &outer[node]
		}
		if inner != nil {
			v = &inner[node]
		}
		weight, inverse := [8]float64{mismatch: 1}, [8]float64{mismatch: 1}
		for k := range mismatch {
			f.outer[k] = u[0]*e[0][k] + u[1]*e[1][k] + u[2]*e[2][k] + u[3]*e[3][k] + u[4]*e[4][k] + u[5]*e[5][k]
			f.inner[k] = v[0]*e[k][0] + v[1]*e[k][1] + v[2]*e[k][2] + v[3]*e[k][3] + v[4]*e[k][4] + v[5]*e[k][5]
			weight[k] = math.Exp(-f.outer[k] - f.inner[k])
			inverse[k] = 1 / weight[k]
		}
		for x, kind := range &kindOf {
			f.g[x], f.inverse[x] = s.model.root[x]*weight[kind&7], overRoot[x]*inverse[kind&7]
		}
	}
}

// keepNodes stores the pair's kinds at the nodes, and accounts for its stacks there.
func (s *Solver) keepNodes() {
	laws := s.nodesOf(s.pair)
	for node := range laws {
		law, power := &laws[node], s.exponent(node)
		*law = [kinds]float64{}
		for x, mu := range s.pass.Marginal(node) {
			law[kindOf[x]] += mu[0] + mu[1] + mu[2] + mu[3]
		}
		var outer, inner float64
		for kind, p := range law[:mismatch] {
			outer, inner = outer+p*s.factors[node].outer[kind], inner+p*s.factors[node].inner[kind]
		}
		s.updated[0].stack -= power * outer
		s.updated[1].stack -= power * inner
		if s.score != nil {
			s.scoreNode(node, power)
		}
	}
	s.updated[1].own -= s.updated[0].stack + s.updated[1].stack
}

var certain = []lanes{kernel.Splat(1)}

// kindsOf returns a pair's law of kinds on a segment, and 1 if the pair exists.
func (s *Solver) kindsOf(pair, segment int) ([]lanes, int) {
	if pair < 0 || pair >= len(s.helix) {
		return certain, 0
	}
	return s.profiles[pair*s.segments()+segment][states : states+kinds], 1
}

func (s *Solver) outerProduct(a, b []lanes) []lanes {
	switch {
	case len(a) == 1:
		return b
	case len(b) == 1:
		return a
	}
	kernel.Outer(s.product[:], a, b)
	return s.product[:len(a)*len(b)]
}

// setField averages over the neighbours the leaving rates that depend on the pair's state: q̄ and ψ.
func (s *Solver) setField(segment int) {
	w := &s.work[segment]
	outer, hasOuter := s.kindsOf(s.pair-1, segment)
	inner, hasInner := s.kindsOf(s.pair+1, segment)
	kernel.MatVec(w.field[:states], s.model.own[hasOuter][hasInner], s.outerProduct(outer, inner))
	fromNeighbor := func(dst []lanes, tables *[2][]float64, exists, side int) {
		if exists == 0 {
			clear(dst)
			return
		}
		beyond, hasBeyond := s.kindsOf(s.pair+2*side, segment)
		kernel.MatVec(dst, tables[hasBeyond], s.outerProduct(s.profiles[(s.pair+side)*s.segments()+segment][:states], beyond))
	}
	fromNeighbor(w.outer[:], &s.model.fromOuter, hasOuter, -1)
	fromNeighbor(w.field[states:], &s.model.fromInner, hasInner, 1)
	for kind := 0; kind < kinds && hasOuter == 1; kind++ {
		d, v := &w.field[states+kind], &w.outer[kind]
		d[0], d[1], d[2], d[3] = d[0]+v[0], d[1]+v[1], d[2]+v[2], d[3]+v[3]
	}
}

// Observe implements pruning.Process.
func (s *Solver) Observe(rho []lanes, node int) {
	if s.data.Rows[node] == nil {
		return
	}
	five, three := s.data.Allowed(node, s.helix[s.pair].Five), s.data.Allowed(node, s.helix[s.pair].Three)
	for x := range rho {
		if !five.Has(x>>2) || !three.Has(x&3) {
			rho[x] = lanes{}
		}
	}
}

func (s *Solver) segmentLength(branch int) float64 {
	return s.data.Tree.Nodes[branch].Length / float64(s.count(branch))
}

// Up implements pruning.Process.
func (s *Solver) Up(top, bottom []lanes, branch int) {
	rho, length := &s.vector, s.segmentLength(branch)
	kernel.Weight(rho[:], bottom, s.factors[branch].g[:])
	for i := s.first[branch+1] - 1; i >= s.first[branch]; i-- {
		if s.recording {
			s.record.ends[i].rho = *rho
		}
		s.setField(i)
		s.op.SetDiagonal(&s.span, &s.work[i].field, &backward.start, &backward.slope)
		s.series[i] = s.planSeries(length)
		s.logShift += length * s.series[i].shift
		terms := s.expand(&s.terms, rho, i, length)
		for p := range 4 {
			kernel.Combine(&s.work[i].rho[p], terms, powers[3-p][:])
		}
		kernel.Combine(rho, terms, powers[4][:])
		if i > s.first[branch] {
			s.pass.KeepInRange(rho[:])
		}
	}
	kernel.Weight(top, rho[:], s.factors[s.data.Tree.Nodes[branch].Parent].inverse[:])
}

// Down implements pruning.Process.
func (s *Solver) Down(alpha []lanes, branch int) {
	v, length := &s.vector, s.segmentLength(branch)
	kernel.Weight(v[:], alpha, s.factors[s.data.Tree.Nodes[branch].Parent].inverse[:])
	for i := s.first[branch]; i < s.first[branch+1]; i++ {
		w := &s.work[i]
		s.op.SetDiagonal(&s.span, &w.field, &forward.start, &forward.slope)
		terms := s.expand(&s.terms, v, i, length)
		for p := range s.alpha {
			kernel.Combine(&s.alpha[p], terms, powers[p][:])
		}
		kernel.Combine(v, terms, powers[4][:])
		if s.recording {
			s.record.ends[i].alpha = terms[0]
		}
		// The sum of αρ is constant, unless the backward pass rescaled ρ here.
		if kernel.Dot(&s.sum, s.alpha[0][:], w.rho[0][:]); s.drifted() {
			for p := range s.alpha {
				kernel.Rescale(s.alpha[p][:], &s.sum, &s.pass.Weights)
			}
			kernel.Rescale(v[:], &s.sum, &s.pass.Weights)
			if s.recording {
				kernel.Rescale(s.record.ends[i].alpha[:], &s.sum, &s.pass.Weights)
			}
		}
		s.finishSegment(branch, i, length)
	}
	if s.recording {
		s.recordFlows(branch)
	} else if s.score != nil {
		s.scoreFlows(branch)
	}
	kernel.Weight(alpha, v[:], s.factors[branch].g[:])
	kernel.Dot(&s.sum, alpha, s.pass.Below(branch))
	kernel.Rescale(alpha, &s.sum, &s.pass.Weights)
}

func (s *Solver) drifted() bool {
	for c, w := range &s.pass.Weights {
		if math.Abs(s.sum[c]-w) > 1e-3*s.tolerance*w {
			return true
		}
	}
	return false
}

func (s *Solver) finishSegment(branch, segment int, length float64) {
	w := &s.work[segment]
	weights := lanes{length * gauss.Weights[0], length * gauss.Weights[1], length * gauss.Weights[2], length * gauss.Weights[3]}
	if s.recording || s.score != nil {
		s.op.AddFlows(&s.flows, &s.alpha, &w.rho, &weights)
	}
	profile := &s.spare
	if !s.dry {
		profile = &s.profiles[s.pair*s.segments()+segment]
	}
	s.op.Marginals(profile, &s.marginal, &s.alpha, &w.rho)
	for x := 0; x < states && s.recording; x++ {
		s.record.branches[branch].dwell[x] += kernel.Weigh(&weights, &s.marginal[x])
	}

	// The pair evolved in the straight-line part of the field, and the bound holds the whole of it.
	kernel.Cross(&s.cross, profile[:], w.field[:])
	whole := weights[0]*s.cross[0][0] + weights[1]*s.cross[1][1] + weights[2]*s.cross[2][2] + weights[3]*s.cross[3][3]
	quadratic, cubic := length*s.crossMoment(&legendre[2]), length*s.crossMoment(&legendre[3])
	s.errors[branch] += math.Abs(quadratic) + math.Abs(cubic)
	kernel.Dot(&s.sum, profile[:states], w.field[:])
	own := kernel.Weigh(&weights, &s.sum)
	kernel.Dot(&s.sum, profile[states:], w.outer[:])
	outer := kernel.Weigh(&weights, &s.sum)
	s.updated[1].own -= whole - quadratic - cubic
	s.updated[0].leaving += outer
	s.updated[1].leaving += own
	s.updated[2].leaving += whole - own - outer
	if s.score != nil {
		s.scoreSegment(branch, segment, &weights, own)
	}
}

// crossMoment returns the product of one Legendre coefficient of the profile with that of the field.
func (s *Solver) crossMoment(w *lanes) float64 {
	return w[0]*kernel.Weigh(w, &s.cross[0]) + w[1]*kernel.Weigh(w, &s.cross[1]) + w[2]*kernel.Weigh(w, &s.cross[2]) + w[3]*kernel.Weigh(w, &s.cross[3])
}
