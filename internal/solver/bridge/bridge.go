// Package bridge draws exact paths of a process that is conditioned on what lies tipward of it.
//
// Let ρ′ = -Aρ. The conditioned process jumps from x to y at the rate A(x,y)·ρ(y)/ρ(x). Its chance of staying in x
// from time a to time b then has a closed form, which is inverted to find the time of each jump:
//
//	stay(a,b) = exp(∫ A(x,x) dt) · ρ(x,b)/ρ(x,a)
package bridge

import (
	"math"
	"math/rand/v2"
)

// Piece is a stretch of a branch, in its own time from 0 to 1.
type Piece interface {
	// Rho returns ρ at a time, on one scale throughout. The result is valid until the next call.
	Rho(time float64) []float64
	// Exposure returns ∫ A(x,x) dt from 0 to a time.
	Exposure(x int, time float64) float64
	// Rates sets dst to the rates A(x,·) at a time, up to a common factor, with 0 for x itself.
	Rates(dst []float64, x int, time float64)
}

// bisections finds a jump's time to 1e-12 of the piece.
const bisections = 40

// Walk draws a path over a piece from state x, tells of each jump, and returns the last state.
func Walk(p Piece, x int, rng *rand.Rand, jump func(time float64, from, to int)) int {
	logStay := func(time float64) float64 { return p.Exposure(x, time) + math.Log(max(0, p.Rho(time)[x])) }
	var weights []float64
	for now := 0.0; ; {
		level := logStay(now) - rng.ExpFloat64()
		if logStay(1) > level {
			return x
		}
		later := 1.0
		for range bisections {
			if middle := (now + later) / 2; logStay(middle) > level {
				now = middle
			} else {
				later = middle
			}
		}
		rho := p.Rho(now)
		weights = append(weights[:0], rho...)
		p.Rates(weights, x, now)
		for y := range weights {
			weights[y] *= max(0, rho[y])
		}
		to := Choose(rng, weights)
		if to < 0 {
			return x // only rounding said that it must leave
		}
		jump(now, x, to)
		x = to
	}
}

// Choose returns an index in proportion to its weight, or -1 if none is positive.
func Choose(rng *rand.Rand, weights []float64) int {
	total := 0.0
	for _, w := range weights {
		total += max(0, w)
	}
	u, chosen := rng.Float64()*total, -1
	for x, w := range weights {
		if w > 0 && u >= 0 {
			chosen = x
			u -= w
		}
	}
	return chosen
}
