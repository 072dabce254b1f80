package findings

import (
	"rnamf/branching"
	"rnamf/gibbs"
	"rnamf/rna"
)

// Outcome is what any solver says of its answer.
type Outcome struct {
	Method        string                   `json:"method"`
	Converged     bool                     `json:"converged"`
	LogLikelihood *float64                 `json:"log_likelihood"`
	Kind          branching.LikelihoodKind `json:"log_likelihood_kind"`
	Bounds        []float64                `json:"bound_by_sweep,omitempty"`
	Gibbs         *gibbs.Diagnostics       `json:"gibbs,omitempty"`
}

// Known returns nil if there is no log-likelihood.
func Known(kind branching.LikelihoodKind, logLikelihood float64) *float64 {
	if kind == branching.Unknown {
		return nil
	}
	return &logLikelihood
}

// Outcome returns that of the inference.
func (r *Family) Outcome() Outcome {
	o := Outcome{
		Method: string(r.Method), Converged: r.Converged,
		LogLikelihood: Known(r.Kind, r.LogLikelihood), Kind: r.Kind, Bounds: r.Bounds,
	}
	if r.Method == rna.Gibbs {
		o.Gibbs = &r.Diagnostics
	}
	return o
}
