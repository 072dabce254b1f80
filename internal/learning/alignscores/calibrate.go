package alignscores

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"

	"rnamf/internal/aligning"
	"rnamf/internal/numeric/parallel"
	"rnamf/msa"
)

// Outcome is what was said of a base, and the share of the others in its column that the reference has there too. A
// base that is alone in its column is right if it is alone in the reference.
type Outcome struct{ Stated, Right float64 }

// Outcomes holds aligned rows against the reference's.
func Outcomes(reference [][]byte, rows []aligning.Row) (all []Outcome) {
	type place struct{ found, truth int32 }
	var places []place
	inFound, inTruth, inBoth := map[int32]float64{}, map[int32]float64{}, map[place]float64{}
	for x, row := range rows {
		columns := row.Columns
		for column, letter := range reference[x] {
			if letter != msa.Gap {
				p := place{columns[0], int32(column)}
				columns = columns[1:]
				places = append(places, p)
				inFound[p.found]++
				inTruth[p.truth]++
				inBoth[p]++
			}
		}
		for _, stated := range row.Probabilities {
			all = append(all, Outcome{Stated: float64(stated)})
		}
	}
	for k, p := range places {
		switch {
		case inFound[p.found] > 1:
			all[k].Right = (inBoth[p] - 1) / (inFound[p.found] - 1)
		case inTruth[p.truth] == 1:
			all[k].Right = 1
		}
	}
	return all
}

// observation is the terms of a base, and its outcome.
type observation struct {
	terms aligning.Terms
	right float64
}

// Calibrate sets a model's calibration, from trusted alignments of distinct rows. Some must be too large for a core.
func Calibrate(ctx context.Context, m *aligning.Model, references [][][]byte) error {
	const oneIn = 7 // neighbouring bases tell much the same
	ofCore, ofPlaced := make([][]observation, len(references)), make([][]observation, len(references))
	err := parallel.Each(ctx, 0, len(references), func(ctx context.Context, _, e int) error {
		rows, err := m.NewTeam(1).AlignDistinct(ctx, lettersOf(references[e]))
		if err != nil {
			return err
		}
		outcomes := Outcomes(references[e], rows)
		aligning.EachTerms(rows, func(x, _ int, terms *aligning.Terms) {
			switch seen := (observation{*terms, outcomes[0].Right}); {
			case len(outcomes)%oneIn != 0:
			case rows[x].IsPlaced:
				ofPlaced[e] = append(ofPlaced[e], seen)
			default:
				ofCore[e] = append(ofCore[e], seen)
			}
			outcomes = outcomes[1:]
		})
		return nil
	})
	if err == nil {
		m.Calibration.OfCore, err = curveOf(slices.Concat(ofCore...))
	}
	if err == nil {
		m.Calibration.OfPlaced, err = curveOf(slices.Concat(ofPlaced...))
	}
	return err
}

// curveOf is a logistic regression:
//
//	loss = -mean of (right·ln(confidence) + (1 - right)·ln(1 - confidence))
func curveOf(all []observation) (aligning.Curve, error) {
	share := 1 / float64(len(all))
	problem := optimize.Problem{
		Func: func(c []float64) (loss float64) {
			for k := range all {
				logit := floats.Dot(c, all[k].terms[:])
				loss += share * (math.Log1p(math.Exp(logit)) - all[k].right*logit)
			}
			return loss
		},
		Grad: func(gradient, c []float64) {
			clear(gradient)
			for k := range all {
				floats.AddScaled(gradient, share*((*aligning.Curve)(c).Apply(&all[k].terms)-all[k].right), all[k].terms[:])
			}
		},
	}
	found, err := optimize.Minimize(problem, make([]float64, len(aligning.Curve{})), &optimize.Settings{GradientThreshold: 1e-6}, nil)
	if err != nil {
		return aligning.Curve{}, err
	}
	return aligning.Curve(found.X), nil
}
