//go:build !amd64

package kernel

const vectorized = false

// These only let the callers compile; the constant above removes every call.

func matVecAVX2(_ []Lanes, _ []float64, _ []Lanes)                                       {}
func outerAVX2(_, _, _ []Lanes)                                                          {}
func addOuterAVX2(_, _, _ []Lanes)                                                       {}
func dotAVX2(_ *Lanes, _, _ []Lanes)                                                     {}
func crossAVX2(_ *[4]Lanes, _, _ []Lanes)                                                {}
func mulAVX2(_, _, _ []Lanes)                                                            {}
func divAVX2(_, _, _ []Lanes, _ float64)                                                 {}
func addPositiveAVX2(_, _, _ []Lanes)                                                    {}
func weightAVX2(_, _ []Lanes, _ []float64)                                               {}
func rescaleAVX2(_ []Lanes, _, _ *Lanes, _ float64)                                      {}
func totalAVX2(_ *Lanes, _ []Lanes)                                                      {}
func setDiagonalAVX2(_ *Operator, _ *Span, _ *Profile, _, _ *Lanes)                      {}
func seriesAVX2(_ *Operator, _ []State, _, _ float64)                                    {}
func combineAVX2(_ *State, _ []State, _ []float64)                                       {}
func marginalsAVX2(_ *Operator, _ *Profile, _ *State, _, _ *[4]State)                    {}
func addFlowsAVX2(_ *Operator, _ *[len(Moves)]Lanes, _, _ *[4]State, _ *Lanes, _ []Move) {}
