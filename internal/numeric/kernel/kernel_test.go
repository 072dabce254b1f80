package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// inputs makes the same random arguments for both forms of a kernel.
type inputs struct{ *rand.Rand }

func (in inputs) scalars(n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = in.NormFloat64()
	}
	return v
}

func (in inputs) lanes(n int) []Lanes {
	v := make([]Lanes, n)
	for i := range v {
		v[i] = Lanes(in.scalars(4))
	}
	return v
}

func (in inputs) states(n int) []State {
	v := make([]State, n)
	for i := range v {
		v[i] = State(in.lanes(16))
	}
	return v
}

// operator has a symmetric coupling, which is sparse if asked.
func (in inputs) operator(sparse bool) *Operator {
	op := &Operator{start: in.states(1)[0], slope: in.states(1)[0]}
	coupling := make([]float64, 16*16)
	var kinds [16]uint8
	for x := range kinds {
		kinds[x] = uint8(in.IntN(8))
		for y := range x {
			if !sparse || sparsePattern[x]>>y&1 == 1 {
				coupling[16*x+y] = in.NormFloat64()
				coupling[16*y+x] = coupling[16*x+y]
			}
		}
	}
	op.SetModel(coupling, in.lanes(1)[0], kinds)
	return op
}

func asLanes(scalars []float64) (v []Lanes) {
	for four := range slices.Chunk(scalars, 4) {
		v = append(v, Lanes(four))
	}
	return v
}

func series(sparse bool) func(inputs, int) []Lanes {
	return func(in inputs, n int) []Lanes {
		terms := in.states(n + 3)
		terms[0] = State{}
		in.operator(sparse).Series(terms[:n+2], 0.9, 0.3)
		return slices.Concat(terms[2][:], terms[n+1][:], terms[n+2][:])
	}
}

func binary(kernel func(dst, a, b []Lanes), size func(n int) int) func(inputs, int) []Lanes {
	return func(in inputs, n int) []Lanes {
		dst := in.lanes(size(n) + 1) // the last shows an overrun
		kernel(dst[:size(n)], in.lanes(n), in.lanes(n+2))
		return dst
	}
}

func same(n int) int    { return n }
func product(n int) int { return n * (n + 2) }

// ofBatches runs a kernel on vectors of 4 and of 16 states, each with and without factors.
func ofBatches(run func(in inputs, dst, times []Lanes, states int)) func(inputs, int) []Lanes {
	return func(in inputs, n int) (all []Lanes) {
		for _, states := range []int{4, 16} {
			for _, times := range [][]Lanes{nil, in.lanes(n * states)} {
				dst := in.lanes(n*states + 1)
				run(in, dst[:n*states], times, states)
				all = append(all, dst...)
			}
		}
		return all
	}
}

var kernels = map[string]func(in inputs, n int) []Lanes{
	"Mul":         binary(Mul, same),
	"Div":         binary(Div, same),
	"AddPositive": binary(AddPositive, same),
	"Outer":       binary(Outer, product),
	"AddOuter":    binary(AddOuter, product),
	"Dot":         binary(func(dst, a, b []Lanes) { Dot(&dst[0], a, b) }, same),
	"Total":       binary(func(dst, a, _ []Lanes) { Total(&dst[0], a) }, same),
	"Rescale":     binary(func(dst, a, b []Lanes) { Rescale(dst, &a[0], &b[0]) }, same),
	"Cross":       binary(func(dst, a, b []Lanes) { Cross((*[4]Lanes)(dst), a, b) }, func(int) int { return 4 }),
	"MatVec": func(in inputs, n int) []Lanes {
		dst, columns := in.lanes(n+1), 1+in.IntN(9)
		MatVec(dst[:n], in.scalars(n*columns), in.lanes(columns))
		return dst
	},
	"Transform": ofBatches(func(in inputs, dst, times []Lanes, states int) {
		Transform(dst, in.lanes(states*states), in.lanes(len(dst)), times, states)
	}),
	"Gather": ofBatches(func(in inputs, dst, times []Lanes, states int) {
		codes := make([]uint8, len(dst)/states)
		for i := range codes {
			codes[i] = uint8(in.IntN(225))
		}
		Gather(dst, in.lanes(225*states), codes, times, states)
	}),
	"Carry": ofBatches(func(in inputs, dst, eigen []Lanes, states int) {
		kept := in.lanes(len(dst))
		Carry(dst, kept, dst, in.lanes(states*states), in.lanes(states*states), in.lanes(states))
		if eigen != nil {
			copy(dst, kept)
		}
	}),
	"AddCommutators": func(in inputs, n int) (all []Lanes) {
		for _, states := range []int{4, 16} {
			sums := in.lanes(n*states*states + 1)
			AddCommutators(sums, in.lanes(n*states), in.lanes(n*states), in.lanes(states))
			all = append(all, sums...)
		}
		return all
	},
	"AddOverlaps": ofBatches(func(in inputs, dst, shown []Lanes, states int) {
		weighted := in.lanes(len(dst)/states + 1)
		AddOverlaps(dst, weighted, in.lanes(len(dst)), in.lanes(len(dst)), in.lanes(states), in.lanes(states), 0.7)
		if shown != nil {
			copy(dst, weighted)
		}
	}),
	"the sampler's": func(in inputs, n int) []Lanes {
		decayed, first, second, joined, jumps := in.scalars(4*n+4), in.scalars(4*n+4), in.scalars(4*n+4), in.scalars(4*n+4), in.scalars(16*n+4)
		Retreat(decayed, in.scalars(4*n), in.scalars(4*n), in.scalars(16), in.scalars(n), 0.7)
		Retreat(jumps, in.scalars(16*n), in.scalars(16*n), in.scalars(256), in.scalars(n), 0.7)
		Tally(first, second, in.scalars(4*n), 0.7)
		sum := Join(joined[:4*n], in.scalars(4*n), 0.7)
		return append(asLanes(slices.Concat(decayed, first, second, joined, jumps)), Splat(sum))
	},
	"Growth": func(in inputs, n int) []Lanes {
		dst, rates := in.lanes(n+1), in.lanes(n)
		for i := range rates {
			for l, z := range rates[i] {
				rates[i][l] = 3 - math.Exp(4*z)
			}
		}
		Growth(dst[:n], rates, 0.7)
		return dst
	},
	"Weight": func(in inputs, n int) []Lanes {
		dst := in.lanes(n + 1)
		Weight(dst[:n], in.lanes(n), in.scalars(n))
		return dst
	},
	"Add": func(in inputs, n int) []Lanes {
		sum := in.scalars(4*n + 4)
		Add(sum[:4*n], in.scalars(4*n))
		return asLanes(sum)
	},
	"Project": func(in inputs, n int) []Lanes {
		dst := in.scalars(4*n + 4)
		Project(dst[:4*n], in.lanes(4*n), &in.lanes(1)[0])
		return asLanes(dst)
	},
	"SetDiagonal": func(in inputs, n int) []Lanes {
		op, span := in.operator(false), &Span{}
		op.SetDiagonal(span, &Line{[24]float64(in.scalars(24)), [24]float64(in.scalars(24))}, float64(n%2*2-1))
		return slices.Concat(op.start[:], op.slope[:], []Lanes{span.Low, span.High, span.Slope})
	},
	"sparse Series": series(true),
	"dense Series":  series(false),
	"JointSeries": func(in inputs, _ int) []Lanes {
		square := func() *Square { return (*Square)(in.scalars(256)) }
		j := &JointSeries{Start: *square(), Slope: *square()}
		v := square()
		j.Solve(v, square(), square(), 0.02, 1e-9)
		return asLanes(v[:])
	},
	"Evaluate": func(in inputs, n int) []Lanes {
		dst, powers := in.states(5), make([][5]float64, n)
		for i := range powers {
			powers[i] = [5]float64(in.scalars(5))
		}
		Evaluate((*[4]State)(dst), &dst[4], in.states(n), powers)
		return slices.Concat(dst[0][:], dst[1][:], dst[2][:], dst[3][:], dst[4][:])
	},
	"Combine": func(in inputs, n int) []Lanes {
		var dst State
		Combine(&dst, in.states(n), in.scalars(n))
		return dst[:]
	},
	"Marginals": func(in inputs, _ int) []Lanes {
		dst := in.lanes(40)
		alpha, rho := (*[4]State)(in.states(4)), (*[4]State)(in.states(4))
		in.operator(false).Marginals((*Profile)(dst), (*State)(dst[24:]), alpha, rho)
		return dst
	},
	"AddFlows": func(in inputs, _ int) []Lanes {
		flows := &Flows{Counts: [256]float64(in.scalars(256)), ByClass: in.lanes(1)[0]}
		in.operator(false).AddFlows(flows, (*[4]State)(in.states(4)), (*[4]State)(in.states(4)), &in.lanes(1)[0])
		return append(asLanes(flows.Counts[:]), flows.ByClass)
	},
}

func TestVectorKernelsMatchTheirTwins(t *testing.T) {
	if !vectorized {
		t.Skip("this processor has no vector kernels")
	}
	hasWide := wide
	defer func() { vectorized, wide = true, hasWide }()
	for name, run := range kernels {
		for n := 1; n <= 21; n++ {
			result := func(useVectors, useWide bool) []Lanes {
				vectorized, wide = useVectors, useWide
				return run(inputs{rand.New(rand.NewPCG(uint64(n), 1))}, n)
			}
			plain := result(false, false)
			for form, got := range map[string][]Lanes{"vector": result(true, false), "wide": result(true, hasWide)} {
				for i := range plain {
					if !floats.EqualApprox(plain[i][:], got[i][:], 1e-11) {
						t.Fatalf("%s, size %d, element %d: plain %v, %s %v", name, n, i, plain[i], form, got[i])
					}
				}
			}
		}
	}
}

// BenchmarkSegment runs the kernels of one segment of an update, with series of ten terms.
func BenchmarkSegment(b *testing.B) {
	in := inputs{rand.New(rand.NewPCG(1, 1))}
	op, terms, inside, powers := in.operator(false), in.states(11), (*[4]State)(in.states(4)), make([][5]float64, 10)
	law, table, profile, flows := in.lanes(112), in.scalars(8*112), &Profile{}, &Flows{}
	hasVectors, hasWide := vectorized, wide
	defer func() { vectorized, wide = hasVectors, hasWide }()
	for _, form := range []string{"plain", "vector"} {
		vectorized = hasVectors && form == "vector"
		wide = hasWide && vectorized
		b.Run(form, func(b *testing.B) {
			for b.Loop() {
				for range 3 {
					MatVec(profile[:8], table, law)
				}
				for range 2 {
					op.Series(terms, 0.1, 0)
					Evaluate(inside, &terms[10], terms[1:], powers)
				}
				op.Marginals(profile, &terms[10], inside, inside)
				op.AddFlows(flows, inside, inside, &law[0])
			}
		})
	}
}

func TestGrowthHoldsOverItsWholeRange(t *testing.T) {
	for exponent := -60.0; exponent <= 20; exponent += 0.25 {
		grown := []Lanes{Splat(exponent)}
		Growth(grown, grown, 1)
		if want := math.Expm1(exponent); !(math.Abs(grown[0][0]-want) <= 1e-12*math.Abs(want)) {
			t.Errorf("exp(%v) - 1 is %v, want %v", exponent, grown[0][0], want)
		}
	}
}
