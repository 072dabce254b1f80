package findings

import (
	"rnamf/branching"
	"rnamf/fit"
	"rnamf/gibbs"
	"rnamf/meanfield"
)

// Network is an inference on a general network. MeanField or Gibbs is set if that was the method.
type Network struct {
	branching.Problem
	Posterior *branching.Posterior
	MeanField *meanfield.Result
	Gibbs     *gibbs.Result
	Draws     []*branching.History
	Points    int // on each branch
}

// Outcome returns that of the inference.
func (r *Network) Outcome() Outcome {
	p := r.Posterior
	o := Outcome{Method: "exact", Converged: p.Converged, LogLikelihood: Known(p.Kind, p.LogLikelihood), Kind: p.Kind, Bounds: p.Bounds}
	switch {
	case r.Gibbs != nil:
		o.Method = "gibbs"
		o.Gibbs = &r.Gibbs.Diagnostics
	case r.MeanField != nil:
		o.Method = "meanfield"
	}
	return o
}

// Blocks returns the names in each block of mean field that has more than one component.
func (r *Network) Blocks() (blocks [][]string) {
	if r.MeanField == nil {
		return nil
	}
	for _, block := range r.MeanField.Blocks {
		var names []string
		for _, c := range block {
			names = append(names, r.Network.Components[c].Name)
		}
		if len(names) > 1 {
			blocks = append(blocks, names)
		}
	}
	return blocks
}

// NetworkFit is the fit of a general network.
type NetworkFit struct {
	*fit.NetworkResult
	Input *branching.File
}

// Outcome returns that of the last iteration.
func (r *NetworkFit) Outcome() Outcome {
	o := Outcome{Method: "meanfield", Converged: r.Converged, LogLikelihood: &r.LogLikelihoods[len(r.LogLikelihoods)-1], Kind: r.Kind}
	if r.Kind == branching.Exact {
		o.Method = "exact"
	}
	return o
}
