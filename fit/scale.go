package fit

import (
	"context"
	"math"
	"slices"
	"strings"

	"rnamf/rnamodel"
	"rnamf/tree"
)

// Limits of a fitted length, in substitutions per site at rate 1.
const shortest, longest = 1e-6, 10.0

// scale is how the factor that rates and lengths share is pinned.
type scale struct {
	arbitrary bool    // the fit itself holds one rate at 1, so the result is rescaled to a standard unit
	unit      float64 // the rate that is held
}

func isRate(p parameter) bool { return strings.HasSuffix(p.name, ".rate") }

// fillLengths gives every branch a positive start.
func fillLengths(t *tree.Tree) {
	var known []float64
	for _, n := range t.Nodes[1:] {
		if !n.NoLength && n.Length > 0 {
			known = append(known, n.Length)
		}
	}
	typical := 1.0
	if slices.Sort(known); len(known) > 0 {
		typical = known[len(known)/2]
	}
	for i := range t.Nodes {
		n := &t.Nodes[i]
		if n.NoLength {
			n.Length = typical
		}
		n.Length, n.NoLength = min(100*typical, max(n.Length, typical/50)), false
	}
	t.Nodes[0].Length = 0
}

func (f *fitter) pinScale(fixedLengths bool) {
	f.unit, f.result.LengthUnit = 1, "that of the given tree"
	if fixedLengths {
		return
	}
	f.arbitrary, f.result.LengthUnit = true, "expected substitutions per site, averaged over all columns"
	for _, p := range []part{stems, loops} {
		if f.hasPart(p) && !slices.ContainsFunc(f.movable, func(m parameter) bool { return m.part == p && isRate(m) }) {
			f.arbitrary, f.unit, f.result.LengthUnit = false, p.of(&f.params).Rate, "that of the fixed rate"
		}
	}
	if f.arbitrary {
		first := slices.IndexFunc(f.movable, isRate)
		f.movable[first].set(&f.params, 1)
		f.movable = slices.Delete(f.movable, first, first+1)
	}
	f.lengths = &bounded{low: shortest / f.unit, high: longest / f.unit}
	f.scaleRates(f.unit)
}

// scaleRates multiplies the free rates and their limits.
func (f *fitter) scaleRates(factor float64) {
	for i := range f.movable {
		if p := &f.movable[i]; isRate(*p) {
			p.set(&f.params, factor*p.get(&f.params))
			p.low, p.high = factor*p.low, factor*p.high
		}
	}
}

func scaleLengths(t *tree.Tree, factor float64) {
	for i := range t.Nodes {
		t.Nodes[i].Length *= factor
	}
}

// findScale tries a few overall sizes of the tree, so that its unit does not matter.
func (f *fitter) findScale(ctx context.Context) error {
	mean := f.tree.Length() / float64(len(f.tree.Nodes)-1) * f.unit
	best, bestValue := 1.0, math.Inf(-1)
	for size := 0.003; size < 1 && mean > 0; size *= 2.5 {
		t := f.tree.Clone()
		scaleLengths(t, size/mean)
		e, err := f.evaluate(ctx, independentSites, f.params, t)
		if err != nil {
			return err
		}
		if e.value > bestValue {
			best, bestValue = size/mean, e.value
		}
	}
	if f.lengths != nil {
		scaleLengths(f.tree, best)
	} else {
		f.scaleRates(best)
	}
	return nil
}

// standardize settles what the likelihood cannot see: the unit, and where a root with two children sits.
func (f *fitter) standardize(e *Estimate) {
	if f.stage == independentSites {
		e.Params.Stem.PairCost, e.Params.Stem.Double = rnamodel.PairCost{}, rnamodel.Double{}
	}
	if f.lengths == nil {
		return
	}
	if children := e.Tree.Nodes[0].Children; len(children) == 2 {
		a, b, given := &e.Tree.Nodes[children[0]], &e.Tree.Nodes[children[1]], f.data.Tree.Nodes
		sum, share := a.Length+b.Length, given[children[0]].Length/(given[children[0]].Length+given[children[1]].Length)
		a.Length, b.Length = sum*share, sum*(1-share)
	}
	if f.arbitrary {
		rate := meanRate(e.Params, f.data.Structure)
		scaleLengths(e.Tree, rate)
		e.Params.Stem.Rate /= rate
		e.Params.Loop.Rate /= rate
	}
}

// meanRate returns the expected substitutions per site and unit of time, at stationarity.
func meanRate(params rnamodel.Params, s rnamodel.Structure) float64 {
	const kinds = rnamodel.PairKinds
	type law = [kinds]float64
	weights := params.Stem.PairWeights()
	// By the kinds of a pair and its neighbours: its stationary weight, and that times its rate of substitution.
	var mass law
	var flux [kinds][kinds]law
	for x, w := range weights {
		mass[rnamodel.PairState(x).Kind()] += w
	}
	for u := range rnamodel.PairKind(kinds) {
		for v := range rnamodel.PairKind(kinds) {
			for x, row := range params.Stem.PairRates(u, v) {
				for y, rate := range row {
					flux[u][v][rnamodel.PairState(x).Kind()] += weights[x] * rate * float64(min(1, (x^y)>>2)+min(1, (x^y)&3))
				}
			}
		}
	}
	stack := func(outer, inner int) float64 {
		return math.Exp(-2 * params.Stem.S * rnamodel.StackEnergy(rnamodel.PairKind(outer), rnamodel.PairKind(inner)))
	}
	// chain returns, for each number of pairs on one side, the weight of the nearest one's kinds.
	chain := func(length int, join func(far, near int) float64) []law {
		laws := []law{{rnamodel.Mismatch: 1}}
		for range length - 1 {
			var next law
			sum := 0.0
			for cell := range kinds * kinds {
				w := laws[len(laws)-1][cell/kinds] * join(cell/kinds, cell%kinds) * mass[cell%kinds]
				next[cell%kinds], sum = next[cell%kinds]+w, sum+w
			}
			for k := range next {
				next[k] /= sum
			}
			laws = append(laws, next)
		}
		return laws
	}
	total := params.Loop.Rate * float64(len(s.Loops()))
	for _, h := range s.Helices() {
		outside, inside := chain(len(h), stack), chain(len(h), func(far, near int) float64 { return stack(near, far) })
		for k := range h {
			var rate, sum float64
			for cell := range kinds * kinds * kinds {
				u, x, v := cell/kinds/kinds, cell/kinds%kinds, cell%kinds
				w := outside[k][u] * stack(u, x) * stack(x, v) * inside[len(h)-1-k][v]
				rate, sum = rate+w*flux[u][v][x], sum+w*mass[x]
			}
			total += rate / sum
		}
	}
	return total / float64(len(s))
}
