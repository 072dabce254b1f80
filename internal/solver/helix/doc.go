// Package helix is mean field for an RNA helix, with one component for each base pair and its rate class.
// It is the default solver. Package meanfield solves the same problem for any network, and the two check each other.
//
// Every rate is r·S(x,y)·G(y)/G(x), as package compiled explains. Along a branch the ratios of G telescope, so the
// log-density of a history of the helix is
//
//	Σ_jumps ln r·S  -  Σ_pairs ∫ r·leaving(x | neighbours) dt  +  Σ_nodes power·ln G  -  ln Z
//
// Each pair therefore jumps by the constant r·S, and feels its neighbours only at the nodes and through a diagonal
// that varies in time: the field q̄ + ψ. docs/method.md has the derivation.
package helix

import (
	"rnamf/internal/numeric/kernel"
	"rnamf/rnamodel"
)

const (
	states   = rnamodel.PairStates
	kinds    = rnamodel.PairKinds
	mismatch = int(rnamodel.Mismatch)
)

type lanes = kernel.Lanes
