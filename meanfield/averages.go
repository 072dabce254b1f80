package meanfield

import (
	"math"

	"rnamf/internal/numeric/gauss"
	"rnamf/internal/numeric/kernel"
)

// arena hands out scratch vectors that last until it is reset.
type arena struct {
	memory []lanes
	used   int
}

func (a *arena) take(n int) []lanes {
	if a.used+n > len(a.memory) {
		a.memory, a.used = make([]lanes, 2*(len(a.memory)+n)), 0
	}
	a.used += n
	return a.memory[a.used-n : a.used : a.used]
}

func (a *arena) zeros(n int) []lanes {
	v := a.take(n)
	clear(v)
	return v
}

func add(dst, v *lanes) {
	dst[0], dst[1], dst[2], dst[3] = dst[0]+v[0], dst[1]+v[1], dst[2]+v[2], dst[3]+v[3]
}

var certain = []lanes{kernel.Splat(1)}

// joint returns the product law of some groups' configs on a panel.
func (a *approximation) joint(scratch *arena, groups []group, panel int) []lanes {
	law := certain
	for i, g := range groups {
		mu := a.processes[g.block].courses[panel].mu
		if len(a.Blocks[g.block].Members) > 1 {
			summed := scratch.zeros(len(g.offsets))
			for x, config := range g.config {
				add(&summed[config], &mu[x])
			}
			mu = summed
		}
		if i > 0 {
			product := scratch.take(len(law) * len(mu))
			kernel.Outer(product, law, mu)
			mu = product
		}
		law = mu
	}
	return law
}

// usage returns how much a family uses each of its features on a panel: μ by config, then γ by move.
func (a *approximation) usage(scratch *arena, f *family, panel int) []lanes {
	used, c := scratch.zeros(f.features()), &a.processes[f.own.block].courses[panel]
	for x, config := range f.own.config {
		add(&used[config], &c.mu[x])
	}
	for i, e := range a.blocks[f.own.block].edges {
		if e.component == f.component {
			add(&used[e.feature], &c.gamma[i])
		}
	}
	return used
}

// averageFeatures averages a family's features over the other blocks, which gives q̄ and ln q̃.
func (s *solver) averageFeatures(f *family, panel int) []lanes {
	var law []lanes
	if s.pinned != nil {
		law = s.scratch.zeros(len(f.outerOffsets))
		law[s.pinned[f.component]] = certain[0]
	} else {
		law = s.joint(&s.scratch, f.others, panel)
	}
	averages := s.scratch.take(f.features())
	kernel.MatVec(averages, f.table, law)
	return averages
}

// addPsi adds one child's term of ψ to the diagonal of its parent block.
func (s *solver) addPsi(diagonal []lanes, c child, panel int) {
	f := &s.families[c.component]
	byParents := s.scratch.take(len(f.outerOffsets))
	kernel.MatVec(byParents, f.transposed, s.usage(&s.scratch, f, panel))
	g := &f.others[c.group]
	before, after := s.joint(&s.scratch, f.others[:c.group], panel), s.joint(&s.scratch, f.others[c.group+1:], panel)
	psi := s.scratch.zeros(len(g.offsets))
	if len(before) > 1 {
		rest := len(byParents) / len(before)
		summed := s.scratch.zeros(rest)
		for i := range before {
			kernel.AddOuter(summed, before[i:i+1], byParents[i*rest:][:rest])
		}
		byParents = summed
	}
	for config := range psi {
		kernel.Dot(&psi[config], after, byParents[config*len(after):])
	}
	for x, config := range g.config {
		add(&diagonal[x], &psi[config])
	}
}

// setField fills in A(t) of a block on a panel: q̄ + ψ on the diagonal, and q̃ off it.
func (s *solver) setField(field *field, b, panel int) {
	s.scratch.used = 0
	clear(field.diagonal)
	edges := s.blocks[b].edges
	for _, c := range s.Blocks[b].Members {
		f := &s.families[c]
		averages := s.averageFeatures(f, panel)
		for x, config := range f.own.config {
			add(&field.diagonal[x], &averages[config])
		}
		rates := s.scratch.zeros(len(averages))
		if !s.isHeld(c, panel) {
			for i := len(f.own.offsets); i < len(averages); i++ {
				v := &averages[i]
				rates[i] = lanes{math.Exp(v[0]), math.Exp(v[1]), math.Exp(v[2]), math.Exp(v[3])}
			}
		}
		for i, e := range edges {
			if e.component == c {
				field.logRate[i], field.rate[i] = averages[e.feature], rates[e.feature]
			}
		}
	}
	if s.pinned == nil {
		for _, c := range s.blocks[b].children {
			s.addPsi(field.diagonal, c, panel)
		}
	}
	// A term common to all states changes nothing but the size of the steps.
	top := field.diagonal[0]
	for _, d := range field.diagonal {
		top = lanes{max(top[0], d[0]), max(top[1], d[1]), max(top[2], d[2]), max(top[3], d[3])}
	}
	top = lanes{-top[0], -top[1], -top[2], -top[3]}
	for x := range field.diagonal {
		add(&field.diagonal[x], &top)
	}
}

// jointAtPoint returns the product law of some groups' configs at a point.
func (a *approximation) jointAtPoint(groups []group, point int) []float64 {
	law := []float64{1}
	for _, g := range groups {
		product := make([]float64, len(law)*len(g.offsets))
		for i, mass := range law {
			for x, config := range g.config {
				product[i*len(g.offsets)+config] += mass * a.processes[g.block].atPoint[point][x]
			}
		}
		law = product
	}
	return law
}

// addLogFactor adds a factor's expected logarithm, given each state of the block that sees it.
// A zero depends on one block alone, so it counts only if it is this block's doing.
func (a *approximation) addLogFactor(dst []float64, f *factor, point int) {
	law := a.jointAtPoint(f.others, point)
	for x, config := range f.own.config {
		sum, possible := 0.0, false
		for i, outer := range f.outerOffsets {
			if v := f.logs[f.own.offsets[config]+outer]; !math.IsInf(v, -1) {
				sum, possible = sum+law[i]*v, true
			}
		}
		if dst[x] += sum; !possible {
			dst[x] = math.Inf(-1)
		}
	}
}

// expect is a dot product in which 0 · ln 0 is 0.
func expect(law, logs []float64) (sum float64) {
	for x, mass := range law {
		if mass > 0 {
			sum += mass * logs[x]
		}
	}
	return sum
}

func (a *approximation) integrate(panel int, values *lanes) float64 {
	return a.panels[panel].length * kernel.Weigh(&gauss.Weights, values)
}

// freeEnergy returns the two terms of the bound, reworking the energy only around blocks that changed.
func (s *solver) freeEnergy() (energy, entropy float64) {
	for b := range s.blocks {
		stale := s.changed[b]
		for _, other := range s.blocks[b].blanket {
			stale = stale || s.changed[other]
		}
		if stale {
			s.energy[b] = s.blockEnergy(b)
		}
		energy += s.energy[b]
		entropy += s.processes[b].entropy
	}
	clear(s.changed)
	return energy - s.logNormalizer, entropy
}

func (s *solver) blockEnergy(b int) (energy float64) {
	for _, c := range s.Blocks[b].Members {
		for panel := range s.panels {
			s.scratch.used = 0
			kernel.Dot(&s.sum, s.averageFeatures(&s.families[c], panel), s.usage(&s.scratch, &s.families[c], panel))
			energy += s.integrate(panel, &s.sum)
		}
	}
	logs := make([]float64, s.Blocks[b].States)
	for point, factors := range s.blocks[b].factors {
		for i := range factors {
			clear(logs)
			s.addLogFactor(logs, &factors[i], point)
			energy += expect(s.processes[b].atPoint[point], logs) / float64(1+len(factors[i].others)) // each of its blocks sees it
		}
	}
	return energy
}
