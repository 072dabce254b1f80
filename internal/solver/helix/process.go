package helix

import (
	"fmt"
	"math"

	"rnamf/branching"
	"rnamf/internal/model/compiled"
	"rnamf/internal/numeric/gauss"
	"rnamf/internal/numeric/kernel"
	"rnamf/internal/numeric/reuse"
	"rnamf/internal/solver/pruning"
)

// surroundings is what the other pairs do to one on a segment.
type surroundings struct {
	field kernel.Profile     // at the Gauss nodes: q̄ by state, and ψ by kind
	outer [paddedKinds]lanes // the outer neighbour's part of ψ
}

// segment is what the rootward pass leaves on a piece of branch for the tipward pass.
type segment struct {
	rho  [4]kernel.State // at the Gauss nodes
	plan seriesPlan
	cut  int        // the place of its tipward end among the cuts, unless that is a node
	_    [5]float64 // keeps the next segment aligned
}

// boundTerms is one pair's terms of the bound, as of the last update that touched them.
type boundTerms struct {
	own     float64 // ln Z, less the expectation of the field and the stacks that gave it
	leaving float64 // -∫ E[r·leaving] dt
	stack   float64 // -Σ_nodes power·E[cost of the stack with the next pair]
}

func (b boundTerms) sum() float64 { return b.own + b.leaving + b.stack }

// observer watches the tipward pass of an update.
type observer interface {
	begin(p *process)
	// segment is called once α, ρ and μ are known at the Gauss nodes. weights are those of the quadrature,
	// and leaving is -∫ E[r·leaving] dt.
	segment(p *process, branch, index int, weights *lanes, leaving float64)
	endBranch(p *process, branch int)
	node(power float64, marginal *[states]float64)
}

// operands are the kernels' vectors. Go aligns them for AVX only in an allocation without pointers.
type operands struct {
	op       kernel.Operator
	span     kernel.Span
	line     kernel.Line     // the part of the segment's field in which the pair evolves
	top      kernel.State    // α at the rootward end of the segment being worked on
	alpha    [4]kernel.State // at its Gauss nodes
	marginal kernel.State    // μ by state, with a lane for each Gauss node
	vector   kernel.State
	cross    [4]lanes
	series
	averager
	sum, weights lanes
	byState      [states]float64
}

// process is the best posterior of one pair, given the others'.
type process struct {
	*problem
	*operands
	pair            int
	frozenNeighbors bool     // its neighbours are as they started, so their field is the same everywhere
	observer        observer // may be nil

	pass       pruning.Pass
	segments   []segment
	around     []surroundings // by segment; with frozen neighbours only the first is used
	cuts       []kernel.State // ρ where two segments of a branch meet
	factors    []nodeFactor
	alphaTerms []kernel.State // the series on the segment that the tipward pass took last, unless α was then rescaled
	logShift   float64        // taken out of the diagonal
	terms      [3]boundTerms  // of the outer neighbour, the pair and the inner neighbour, as far as the update changes them
	errors     []float64      // estimated, on each branch
}

func (p *process) reset(h *problem) {
	if p.operands == nil {
		p.operands = new(operands)
	}
	p.problem = h
	p.op.SetModel(h.model.Coupling, h.model.Classes, compiled.KindOf)
	p.pass.ResetLean(h.data.Tree, states)
	p.factors = reuse.Sized(p.factors, len(h.data.Tree.Nodes))
	p.errors = reuse.Sized(p.errors, len(h.data.Tree.Nodes))
}

// An update solves ρ′ = -Aρ towards the root and α′ = αA towards the tips, with A = r·S + diag(q̄ + ψ), and
// replaces the pair's part of the approximation with μ = αρ/Z. begin takes the first pass, and finish what is
// left of the second.
func (p *process) begin(pair int, frozenNeighbors bool, watcher observer) error {
	p.pair = pair
	p.frozenNeighbors = frozenNeighbors
	p.observer = watcher
	p.logShift = 0
	p.terms = [3]boundTerms{}
	p.segments = reuse.Sized(p.segments, p.size())
	p.around = reuse.Sized(p.around, p.size())
	p.cuts = p.cuts[:0]
	clear(p.errors)
	if frozenNeighbors {
		if p.size() > 0 {
			p.setField(&p.around[0], 0)
		}
		p.setNodeFactors(p.factors[:1], pair)
		for node := range p.factors {
			p.factors[node] = p.factors[0]
		}
	} else {
		p.setNodeFactors(p.factors, pair)
	}

	var prior [states]float64
	for x, g := range p.factors[0].g {
		prior[x] = g * g
	}
	logZ := p.pass.Up(p, prior[:])
	if math.IsInf(logZ, -1) {
		return fmt.Errorf("%w: sites %d and %d differ between tips that only branches of length 0 join",
			branching.ErrImpossible, p.helix[pair].Five+1, p.helix[pair].Three+1)
	}
	p.terms[1].own = logZ + p.logShift

	if watcher != nil {
		watcher.begin(p)
	}
	return nil
}

func (p *process) finish() {
	p.pass.Down(p)
	p.keepNodes()
}

// Observe implements pruning.Process.
func (p *process) Observe(rho []lanes, node int) {
	if seen := p.seenOf(p.pair)[node]; seen != unseen {
		pruning.ObservePair(rho, seen[0], seen[1])
	}
}

// Up implements pruning.Process.
func (p *process) Up(top, bottom []lanes, branch int) {
	rho := &p.vector
	length := p.segmentLength(branch)
	p.prefetchNode(branch - 2)
	kernel.Weight(rho[:], bottom, p.factors[branch].g[:])
	for i := p.first[branch+1] - 1; i >= p.first[branch]; i-- {
		s := &p.segments[i]
		if i+1 < p.first[branch+1] && p.observer != nil {
			s.cut = len(p.cuts)
			p.cuts = append(p.cuts, *rho)
		}
		if p.frozenNeighbors {
			p.prefetch(i-2, p.pair, p.pair)
		} else {
			p.prefetch(i-2, p.pair-2, p.pair+2)
			p.setField(&p.around[i], i)
		}
		p.enter(i, rootward)
		s.plan = p.planSeries(length)
		p.logShift += length * s.plan.shift
		kernel.Evaluate(&s.rho, rho, p.expand(&p.op, rho, s.plan, length), rootwardPowers)
		if i > p.first[branch] {
			p.pass.KeepInRange(rho[:])
		}
	}
	kernel.Weight(top, rho[:], p.factors[p.data.Tree.Nodes[branch].Parent].inverse[:])
}

func (p *process) surroundingsOf(index int) *surroundings {
	if p.frozenNeighbors {
		return &p.around[0]
	}
	return &p.around[index]
}

// enter sets the operator to that of a segment.
func (p *process) enter(index int, direction float64) {
	fitLine(&p.line, &p.surroundingsOf(index).field)
	p.op.SetDiagonal(&p.span, &p.line, direction)
}

// bottom sets ρ at the tipward end of a segment, in an update that is watched.
func (p *process) bottom(rho *kernel.State, branch, index int) {
	if index+1 < p.first[branch+1] {
		*rho = p.cuts[p.segments[index].cut]
		return
	}
	kernel.Weight(rho[:], p.pass.Below(branch), p.factors[branch].g[:])
}

// cachedSegments is about how many stay in the processor's cache from one pass to the next.
const cachedSegments = 400

// prefetch asks for a segment that comes soon, with the profiles of some pairs there.
func (p *process) prefetch(index, firstPair, lastPair int) {
	if len(p.segments) <= cachedSegments || index < 0 || index >= len(p.segments) {
		return
	}
	kernel.Prefetch(&p.segments[index])
	if !p.frozenNeighbors {
		kernel.Prefetch(&p.around[index])
	}
	for pair := max(0, firstPair); pair <= min(lastPair, len(p.helix)-1); pair++ {
		kernel.Prefetch(p.profile(pair, index))
	}
}

func (p *process) prefetchNode(node int) {
	if len(p.segments) > cachedSegments && node >= 0 && node < len(p.factors) {
		kernel.Prefetch(&p.factors[node])
		kernel.Prefetch((*kernel.State)(p.pass.Below(node)))
		kernel.Prefetch((*kernel.State)(p.pass.Above(node)))
	}
}

func (p *process) setField(s *surroundings, index int) {
	psi := s.field[states:]
	p.ownField(s.field[:], p.problem, p.pair, index)
	p.neighborField(s.outer[:], p.problem, p.pair, outward, index)
	p.neighborField(psi, p.problem, p.pair, inward, index)
	for kind := range kinds {
		kernel.AddScaled(&psi[kind], 1, &s.outer[kind])
	}
}

// planSeries bounds the spectrum of the operator being worked on.
func (p *process) planSeries(length float64) seriesPlan {
	low, high, steepest := p.span.Low[0], p.span.High[0], p.span.Slope[0]
	for c := 1; c < 4; c++ {
		low = min(low, p.span.Low[c])
		high = max(high, p.span.High[c])
		steepest = max(steepest, p.span.Slope[c])
	}
	return planSeries(low-p.model.largestRowSum/2, high, steepest, length, p.tolerance)
}

// Down implements pruning.Process.
func (p *process) Down(alpha []lanes, branch int) {
	length := p.segmentLength(branch)
	p.prefetchNode(branch + 2)
	kernel.Weight(p.vector[:], alpha, p.factors[p.data.Tree.Nodes[branch].Parent].inverse[:])
	for i := p.first[branch]; i < p.first[branch+1]; i++ {
		s := &p.segments[i]
		p.prefetch(i+2, p.pair, p.pair)
		p.top = p.vector
		p.enter(i, tipward)
		p.alphaTerms = p.expand(&p.op, &p.top, s.plan, length)
		kernel.Evaluate(&p.alpha, &p.vector, p.alphaTerms, tipwardPowers)
		p.renormalize(s)
		p.integrate(branch, i, length)
	}
	if p.observer != nil {
		p.observer.endBranch(p, branch)
	}
	kernel.Weight(alpha, p.vector[:], p.factors[branch].g[:])
	kernel.Dot(&p.sum, alpha, p.pass.Below(branch))
	kernel.Rescale(alpha, &p.sum, &p.pass.Weights)
}

// renormalize makes Σ αρ each class's weight. It is that already, unless the rootward pass rescaled ρ here.
func (p *process) renormalize(s *segment) {
	weights := &p.pass.Weights
	kernel.Dot(&p.sum, p.alpha[0][:], s.rho[0][:])
	drifted := false
	for c, weight := range weights {
		drifted = drifted || math.Abs(p.sum[c]-weight) > 1e-3*p.tolerance*weight
	}
	if !drifted {
		return
	}
	p.alphaTerms = nil
	for _, alpha := range [...]*kernel.State{&p.top, &p.alpha[0], &p.alpha[1], &p.alpha[2], &p.alpha[3], &p.vector} {
		kernel.Rescale(alpha[:], &p.sum, weights)
	}
}

// integrate stores μ on a segment, and adds the segment to the bound.
//
// The pair evolved in the straight-line part of the field, while the bound holds all of it. In Legendre
// coefficients the rest is ∫ μ·(field - line) dt = length·(μ₂·field₂ + μ₃·field₃), which is also the error estimate.
func (p *process) integrate(branch, index int, length float64) {
	s := p.surroundingsOf(index)
	weights := &p.weights
	*weights = lanes{}
	kernel.AddScaled(weights, length, &gauss.Weights)
	profile := p.profile(p.pair, index)
	p.op.Marginals(profile, &p.marginal, &p.alpha, &p.segments[index].rho)

	kernel.Cross(&p.cross, profile[:], s.field[:])
	diagonal := lanes{p.cross[0][0], p.cross[1][1], p.cross[2][2], p.cross[3][3]}
	whole := kernel.Weigh(weights, &diagonal)
	quadratic := length * p.crossMoment(&legendre[2])
	cubic := length * p.crossMoment(&legendre[3])
	p.errors[branch] += math.Abs(quadratic) + math.Abs(cubic)

	kernel.Dot(&p.sum, profile[:states], s.field[:])
	own := kernel.Weigh(weights, &p.sum)
	kernel.Dot(&p.sum, profile[states:], s.outer[:])
	outer := kernel.Weigh(weights, &p.sum)
	p.terms[1].own -= whole - quadratic - cubic
	p.terms[0].leaving += outer
	p.terms[1].leaving += own
	p.terms[2].leaving += whole - own - outer
	if p.observer != nil {
		p.observer.segment(p, branch, index, weights, own)
	}
}

// crossMoment returns the product of one Legendre coefficient of μ with that of the field.
func (p *process) crossMoment(w *lanes) float64 {
	sum := 0.0
	for i, weight := range w {
		sum += weight * kernel.Weigh(w, &p.cross[i])
	}
	return sum
}

// keepNodes stores the pair's law of kinds at each node, and adds its stacks there to the bound.
func (p *process) keepNodes() {
	laws := p.nodesOf(p.pair)
	for node := range laws {
		byState := &p.byState
		kernel.Project(byState[:], p.pass.Marginal(node), &certain[0])
		if p.observer != nil {
			p.observer.node(power(p.data.Tree, node), byState)
		}
		law := &laws[node]
		*law = [kinds]float64{}
		for x, kind := range &compiled.KindOf {
			law[kind] += byState[x]
		}
		var outer, inner float64
		for kind, mu := range law[:mismatch] {
			outer += mu * p.factors[node].outer[kind]
			inner += mu * p.factors[node].inner[kind]
		}
		p.terms[0].stack -= power(p.data.Tree, node) * outer
		p.terms[1].stack -= power(p.data.Tree, node) * inner
	}
	p.terms[1].own -= p.terms[0].stack + p.terms[1].stack
}
