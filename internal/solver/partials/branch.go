package partials

import (
	"math"

	"rnamf/internal/numeric/kernel"
	"rnamf/rnamodel"
)

// withinLimits bounds a length, in substitutions per site.
func withinLimits(length float64) float64 { return min(10, max(1e-6, length)) }

// curve is the score at one length t, and its first two derivatives in ln t.
type curve struct{ length, score, slope, bend float64 }

// spectrumOf returns the product of the partials at both ends of an edge, in the eigenbasis. By reversibility
//
//	likelihood = Σ_i mean over classes of spectrum(i)·exp(λ(i)·r·t)
func (l *Likelihood) spectrumOf(e int) *partial {
	ends, spectrum := l.Edges[e].Ends, l.spare(0)
	first, second := l.behind(e, ends[0]), l.behind(e, ends[1])
	l.send(spectrum, l.model.toEigen, first, nil)
	l.send(spectrum, l.model.toEigen, second, spectrum)
	return spectrum
}

func (l *Likelihood) curveAt(spectrum *partial, e int, length float64) curve {
	edge := l.Edges[e]
	others := l.logPrior - l.prior.logDensity(edge)
	edge.Length = length
	c := curve{
		length: length, score: spectrum.logScale + others + l.prior.logDensity(edge),
		slope: l.prior.Changes - l.prior.Rate*length, bend: -l.prior.Rate * length,
	}
	var growth kernel.State
	var weights [3 * rnamodel.PairStates]lanes
	for k := range l.patterns.blocks {
		p := &l.patterns.blocks[k]
		states := p.states
		if len(p.counts) == 0 {
			continue
		}
		kernel.Growth(growth[:states], l.model.decay[k], length)
		for i := range states {
			for class, decay := range &l.model.decay[k][i] {
				term, exponent := classChance*(1+growth[i][class]), decay*length
				weights[3*i][class] = term
				weights[3*i+1][class] = term * exponent
				weights[3*i+2][class] = term * exponent * exponent
			}
		}
		sums := l.sum(spectrum, k, weights[:])
		c.score += p.sumLogs(sums)
		slope, bend := p.sumSlopes(sums)
		c.slope += slope
		c.bend += bend
	}
	return c
}

// sumSlopes takes each pattern's likelihood L, and L₁ and L₂, whose terms are L's times λrt and its square:
//
//	slope = Σ count·L₁/L,  bend = Σ count·((L₁ + L₂)/L - (L₁/L)²)
func (p *block) sumSlopes(sums []lanes) (slope, bend float64) {
	for pattern, count := range p.counts {
		if s := &sums[pattern]; s[0] > leastLikelihood {
			inverse := 1 / s[0]
			first := s[1] * inverse
			slope += float64(count) * first
			bend += float64(count) * (first + s[2]*inverse - first*first)
		}
	}
	return slope, bend
}

// Score returns the log-likelihood plus LogPrior. It is quickest at an edge near the last one that was used.
func (l *Likelihood) Score(e int) float64 {
	return l.curveAt(l.spectrumOf(e), e, l.Edges[e].Length).score
}

// Fit gives one edge its best length, to within some gain, and returns the Score.
func (l *Likelihood) Fit(e int, tolerance float64) float64 {
	const mostSteps = 30
	spectrum, edge := l.spectrumOf(e), l.Edges[e]
	best := l.curveAt(spectrum, e, edge.Length)
	step := best.step()
	for range mostSteps {
		length := withinLimits(best.length * math.Exp(step))
		if edge.Fixed || length == best.length || step*best.slope/2 < tolerance {
			break
		}
		if next := l.curveAt(spectrum, e, length); next.score > best.score {
			best, step = next, next.step()
		} else {
			step /= 3
		}
	}
	edge.Length = best.length
	l.Apply(Move{{e, edge}})
	return best.score
}

// step returns the change in ln t that would be exact if the score were k·ln t - n·t, as it is for few changes:
//
//	nt = -bend,  k = slope + nt,  and the top is at t·k/nt
func (c curve) step() float64 {
	const longest = 4
	exposure := -c.bend
	if exposure <= 0 || c.slope+exposure <= 0 {
		return math.Copysign(longest, c.slope)
	}
	return max(-longest, min(longest, math.Log1p(c.slope/exposure)))
}

// FitAll fits every edge once, and returns the Score.
func (l *Likelihood) FitAll(tolerance float64) (score float64) {
	for _, v := range l.Walk(0) {
		score = l.Fit(v.Edge, tolerance)
	}
	return score
}
