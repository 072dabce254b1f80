package alignscores

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"

	"rnamf/internal/aligning"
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

func (c *course) calibrate(ctx context.Context) error {
	outcomes := make([][]Outcome, len(c.examples))
	err := c.eachExample(ctx, func(_ aligning.Team, e int) error {
		rows, err := c.groups[e].Rows(ctx)
		if err == nil {
			outcomes[e] = Outcomes(c.examples[e].Rows, rows)
		}
		return err
	})
	if err == nil {
		c.model.Calibration, err = calibration(slices.Concat(outcomes...))
	}
	return err
}

// calibration is a logistic regression, on the outcomes in narrow bins.
func calibration(outcomes []Outcome) (aligning.Calibration, error) {
	const bins = 1000
	var right, wrong [bins + 1]float64
	for _, o := range outcomes {
		bin := int(math.Round(bins * min(1, o.Stated)))
		right[bin] += o.Right / float64(len(outcomes))
		wrong[bin] += (1 - o.Right) / float64(len(outcomes))
	}
	surprise := func(c []float64) (sum float64) {
		for bin := range right {
			terms := aligning.Terms(float32(bin) / bins)
			logit := floats.Dot(c, terms[:])
			sum += right[bin]*math.Log1p(math.Exp(-logit)) + wrong[bin]*math.Log1p(math.Exp(logit))
		}
		return sum
	}
	found, err := optimize.Minimize(optimize.Problem{Func: surprise}, []float64{0, 1, -1, 0}, nil, &optimize.NelderMead{})
	if err != nil {
		return aligning.Calibration{}, err
	}
	return aligning.Calibration(found.X), nil
}
