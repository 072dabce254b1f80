package fit

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/engine"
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
func (f *stackingSearch) shrinkage(ctx context.Context, top peak) (float64, error) {
	const ds = 1e-3
	x, slope := f.profile.placeAt(top.high), 0.0
	ridge := floats.SubTo(make([]float64, len(x)), f.profile.placeAt(top.high+ds), x)
	fall := (f.profile.at(top.high) - f.profile.at(top.high+ds)) / ds
	variance := 2 * profileDrop / (fall * fall)
	o := f.objectiveAt(top.high)
	o.MostWork = 0
	params, t := o.ParamsAt(x), o.TreeAt(x)
	for replicate := range uint64(replicates) {
		history, err := rna.Simulate(ctx, t, f.data.Structure, params, f.Seed*replicates+replicate)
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
		o.Engine = engine.New(simulated, f.Threads)
		p, err := o.At(ctx, x)
		if err != nil {
			return 0, err
		}
		slope += (p.SlopeInS + floats.Dot(ridge, p.Gradient)/ds) / replicates
	}
	return min(1, max(leastShrinkage, 1+slope*variance/params.Stem.S)), nil
}
