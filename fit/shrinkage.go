package fit

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"rnamf/rna"
	"rnamf/rnamodel"
)

const (
	// replicates leaves the correction with under a third of the estimate's own standard error.
	replicates     = 12
	leastShrinkage = 0.4
)

// shrinkage measures how far maximising the bound understates s. The bound's gap grows with s, so unlike a
// likelihood's its slope at the truth is negative on average. This simulates families like the user's at a
// point, averages the slope there along the ridge of the other parameters, and takes one Newton step.
// variance is that of the estimate of s, whose coordinate is the last among the parameters.
func (f *fitter) shrinkage(ctx context.Context, at *point, ridge []float64, variance float64) (float64, error) {
	n, slope := len(f.free)-1, 0.0
	params, t := f.decodeParams(at.x), f.decodeTree(at.x)
	for replicate := range uint64(replicates) {
		history, err := rna.Simulate(ctx, t, f.data.Structure, params, f.seed*replicates+replicate)
		if err != nil {
			return 0, err
		}
		simulated := &rnamodel.Data{Tree: t, Rows: make([][]byte, len(t.Nodes)), Structure: f.data.Structure}
		for node, row := range f.data.Rows {
			for site, code := range row {
				if rnamodel.Allowed(code) != rnamodel.AnyBase { // what is missing stays missing
					code = history.Sequences[node][site]
				}
				simulated.Rows[node] = append(simulated.Rows[node], code)
			}
		}
		o := f.objective
		o.likelihood, o.report = newLikelihood(simulated, f.tolerance, len(f.workers)), func(stage, float64) { f.report(stacking, at.value) }
		o.mostWarm = 0
		p, err := o.at(ctx, at.x)
		if err != nil {
			return 0, err
		}
		slope += floats.Dot(ridge, p.gradient) / ridge[n] / f.free[n].slope(at.x[n]) / replicates
	}
	return min(1, max(leastShrinkage, 1+slope*variance/params.Stem.S)), nil
}
