package partials

import (
	"math"

	"rnamf/internal/numeric/kernel"
)

// curve is an edge's part of the score at one length t, and its first two derivatives in ln t. That part is the
// log-likelihood and the edge's own prior.
type curve struct{ length, score, slope, bend float64 }

// spectrumOf returns the product of two partials in the eigenbasis. By reversibility, their likelihood at any distance is
// a weighted sum of it.
func (l *Likelihood) spectrumOf(first, second subtree) partial {
	spectrum, u, v := l.spare(spectral), l.valuesOf(first, firstTip), l.valuesOf(second, secondTip)
	for k := range l.patterns.blocks {
		b := &l.patterns.blocks[k]
		c := &l.model.chains[b.chain]
		b.Spectrum(spectrum[b.first:], c.basis, u[b.first:], v[b.first:], c.chances)
	}
	return spectrum
}

func (l *Likelihood) spectrumAcross(e int) partial {
	ends := l.Edges[e].Ends
	return l.spectrumOf(l.behind(e, ends[0]), l.behind(e, ends[1]))
}

func (l *Likelihood) weights(length float64) [][]float32 {
	if l.model.grid != nil {
		return l.model.onGrid(length).weights
	}
	s := &l.offGrid[0]
	s.weights = l.model.weights(s.weights, length)
	return s.weights
}

// curveAt adds the prior to the sums over the patterns:
//
//	slope = Σ count·L₁/L,  bend = Σ count·((L₁ + L₂)/L - (L₁/L)²)
func (l *Likelihood) curveAt(spectrum partial, edge Edge) curve {
	var m kernel.Mixture
	weights := l.weights(edge.Length)
	for k := range l.patterns.blocks {
		b := &l.patterns.blocks[k]
		b.Weigh(l.sums, weights[b.chain], spectrum[b.first:])
		b.Mix(&m, l.sums)
	}
	return curve{
		length: edge.Length,
		score:  m.Log + l.prior.logDensity(edge),
		slope:  m.Ratios[0] + l.prior.Changes - l.prior.Rate*edge.Length,
		bend:   m.Ratios[0] + m.Ratios[1] - m.Squares[0] - l.prior.Rate*edge.Length,
	}
}

// priorBeside returns the LogPrior of all edges but one.
func (l *Likelihood) priorBeside(e int) float64 { return l.logPrior - l.prior.logDensity(l.Edges[e]) }

// Score returns the log-likelihood plus LogPrior. It is quickest at an edge near the last one that was used.
func (l *Likelihood) Score(e int) float64 {
	return l.curveAt(l.spectrumAcross(e), l.Edges[e]).score + l.priorBeside(e)
}

// Fit gives one edge its best length, to within some gain, and returns the Score.
func (l *Likelihood) Fit(e int, tolerance float64) float64 {
	edge := l.Edges[e]
	best := l.top(l.spectrumAcross(e), edge, tolerance)
	edge.Length = best.length
	l.Apply(Move{{e, edge}})
	return best.score + l.priorBeside(e)
}

// top climbs from an edge's length.
func (l *Likelihood) top(spectrum partial, edge Edge, tolerance float64) curve {
	const mostSteps = 30
	best := l.curveAt(spectrum, edge)
	step := best.step()
	for range mostSteps {
		if edge.Fixed || step*best.slope/2 < tolerance {
			break
		}
		edge.Length = l.model.allowed(best.length * math.Exp(step))
		if edge.Length == best.length {
			break
		}
		if next := l.curveAt(spectrum, edge); next.score > best.score {
			best, step = next, next.step()
		} else {
			step /= 3
		}
	}
	return best
}

// step returns the change in ln t that would be exact if the score were k·ln t - n·t, as it is for few changes:
//
//	nt = -bend,  k = slope + nt,  and the top is at t·k/nt
func (c curve) step() float64 {
	const farthest = 4
	exposure := -c.bend
	if exposure <= 0 || c.slope+exposure <= 0 {
		return math.Copysign(farthest, c.slope)
	}
	return max(-farthest, min(farthest, math.Log1p(c.slope/exposure)))
}

// FitAll fits every edge once, and returns the Score.
func (l *Likelihood) FitAll(tolerance float64) (score float64) {
	for _, v := range l.Walk(0) {
		score = l.Fit(v.Edge, tolerance)
	}
	return score
}
