package foldscores

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/folding"
	"rnamf/internal/numeric/kernel"
	"rnamf/internal/solver/nested"
)

// forcing is added to the score of each true pair, so that the true structure is all that counts in their ensemble.
const forcing = 40

// addGradient adds to sum some multiple of the gradient of the loss, which it returns:
//
//	loss = ln Σ over all structures of their weights - ln the true structure's weight
//
// truth lists nested candidates in order. Those whose scores have a slope of under ignored are passed over.
func addGradient(
	ctx context.Context, w, sum folding.Weights, factor float64, all *folding.Candidates, truth []int, ignored float64,
) (float64, error) {
	var n folding.Network
	n.Reset(w, all.Profile)
	scores, err := all.Scores(ctx, []folding.Network{n}, 1, 1, nil)
	if err != nil {
		return 0, err
	}
	truePairs, trueScores := &nested.Pairs{}, make([]nested.Roles, len(truth))
	for k, c := range truth {
		truePairs.Add(all.At(c))
		trueScores[k] = scores[c]
		floats.AddConst(forcing, trueScores[k][nested.Stacks:nested.ClosesJunction+1])
	}
	truePairs.Close(all.Sites())
	var ensemble nested.Ensemble
	expectedCounts := func(pairs *nested.Pairs, scores []nested.Roles) (logSum float64, counts *nested.Counts, err error) {
		if err := ensemble.Sum(ctx, pairs, scores, n.Loops, 1); err != nil {
			return 0, nil, err
		}
		counts, err = ensemble.Counts(ctx, ignored/10)
		return ensemble.LogSum, counts, err
	}
	logSum, slopes, err := expectedCounts(&all.Pairs, scores)
	if err != nil {
		return 0, err
	}
	logTrue, seen, err := expectedCounts(truePairs, trueScores)
	if err != nil {
		return 0, err
	}
	for k, c := range truth {
		floats.Sub(slopes.Roles[c][:], seen.Roles[k][:])
	}
	floats.Sub(slopes.Loops, seen.Loops)
	floats.AddScaled(sum.Parts().Loops, factor, slopes.Loops)
	var sloping []int
	for c := range slopes.Roles {
		if roles := slopes.Roles[c][:]; floats.Norm(roles, 1) > ignored {
			floats.Scale(factor, roles)
			sloping = append(sloping, c)
		}
	}
	backward(&n, sum.Parts(), all, sloping, slopes.Roles)
	return logSum - (logTrue - forcing*float64(len(truth))), nil
}

// backward is back-propagation, from the slopes in the scores of some candidates.
func backward(n *folding.Network, sum folding.Parts, all *folding.Candidates, sloping []int, slopes []nested.Roles) {
	asFive, asThree := make([][folding.FirstUnits]float64, all.Sites()), make([][folding.FirstUnits]float64, all.Sites())
	var b folding.Batch
	for chosen := range slices.Chunk(sloping, folding.BatchSize) {
		b.Load(all, chosen)
		n.Forward(&b, all, chosen)
		for lane, c := range chosen {
			var bySecond [folding.SecondUnits]float64
			var byFirst [folding.FirstUnits]float64
			backThrough(sum.Out, n.Out, slopes[c][:], b.Second[:], lane, bySecond[:])
			backThrough(sum.Middle, n.Middle, bySecond[:], b.First[:], lane, byFirst[:])
			backThrough(sum.Pair, n.Pair, byFirst[:], b.Input[:], lane, nil)
			i, j := all.At(c)
			floats.Add(asFive[i][:], byFirst[:])
			floats.Add(asThree[j][:], byFirst[:])
		}
	}
	for i := range asFive {
		features := all.Profile.DescribeSite(i)
		addOuter(sum.Five, asFive[i][:], features[:])
		addOuter(sum.Three, asThree[i][:], features[:])
	}
}

// backThrough adds one layer's gradient to sum. If its input is a hidden layer, it finds the slopes in that layer's
// sums, of which those that are cut off at 0 or held at 1 have none.
func backThrough(sum, matrix, byOutput []float64, inputs []kernel.Lanes, lane int, byInput []float64) {
	var memory [max(folding.PairFeatureCount, folding.FirstUnits)]float64
	input := memory[:len(inputs)]
	for k := range input {
		input[k] = inputs[k][lane]
	}
	addOuter(sum, byOutput, input)
	if byInput == nil {
		return
	}
	for row, slope := range byOutput {
		if slope != 0 {
			floats.AddScaled(byInput, slope, matrix[row*len(input):][:len(input)])
		}
	}
	for k, value := range input {
		if k == 0 || value == 0 {
			byInput[k] = 0
		}
	}
}

func addOuter(matrix, left, right []float64) {
	for row, factor := range left {
		if factor != 0 {
			floats.AddScaled(matrix[row*len(right):][:len(right)], factor, right)
		}
	}
}
