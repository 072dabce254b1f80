package kernel

import "golang.org/x/sys/cpu"

// vectorized honours GODEBUG=cpu.avx2=off.
var vectorized = cpu.X86.HasAVX2 && cpu.X86.HasFMA

//go:noescape
func matVecAVX2(dst []Lanes, m []float64, src []Lanes)

//go:noescape
func outerAVX2(dst, a, b []Lanes)

//go:noescape
func addOuterAVX2(dst, a, b []Lanes)

//go:noescape
func dotAVX2(dst *Lanes, a, b []Lanes)

//go:noescape
func crossAVX2(dst *[4]Lanes, a, b []Lanes)

//go:noescape
func mulAVX2(dst, a, b []Lanes)

//go:noescape
func divAVX2(dst, a, b []Lanes, least float64)

//go:noescape
func addPositiveAVX2(dst, a, b []Lanes)

//go:noescape
func weightAVX2(dst, a []Lanes, w []float64)

//go:noescape
func rescaleAVX2(v []Lanes, from, to *Lanes, least float64)

//go:noescape
func totalAVX2(dst *Lanes, v []Lanes)

//go:noescape
func setDiagonalAVX2(op *Operator, span *Span, field *Profile, start, slope *Lanes)

//go:noescape
func seriesAVX2(op *Operator, terms []State, length, shift float64)

//go:noescape
func combineAVX2(dst *State, terms []State, weights []float64)

//go:noescape
func marginalsAVX2(op *Operator, profile *Profile, marginal *State, alpha, rho *[4]State)

//go:noescape
func addFlowsAVX2(op *Operator, flows *[len(Moves)]Lanes, alpha, rho *[4]State, weights *Lanes, moves []Move)
