package aligning

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Terms is what a base's confidence depends on: the mean probability p of its matches, and the mean q of that in its column.
//
//	logit(confidence) = curve · (1, ln p, ln(1 - p), p, ln q, ln(1 - q), q)
type Terms [7]float64

// Curve multiplies Terms.
type Curve Terms

// Apply returns the confidence.
func (c *Curve) Apply(t *Terms) float64 { return 1 / (1 + math.Exp(-floats.Dot(c[:], t[:]))) }

// Calibration turns probabilities into the share of the matches that are right.
type Calibration struct{ OfCore, OfPlaced Curve }

// EachTerms visits those of each base of some rows.
func EachTerms(rows []Row, visit func(row, site int, t *Terms)) {
	const edge = 0.002 // keeps the logarithms finite
	sums, counts := make([]float64, Width(rows)), make([]float64, Width(rows))
	for _, row := range rows {
		for site, column := range row.Columns {
			sums[column] += min(1, float64(row.Probabilities[site]))
			counts[column]++
		}
	}
	set := func(three []float64, p float64) {
		three[0], three[1], three[2] = math.Log(p+edge), math.Log(1-p+edge), p
	}
	ofColumns := make([]Terms, len(sums))
	for column, count := range counts {
		ofColumns[column][0] = 1
		set(ofColumns[column][4:], sums[column]/max(1, count))
	}
	for x, row := range rows {
		for site, column := range row.Columns {
			set(ofColumns[column][1:], min(1, float64(row.Probabilities[site])))
			visit(x, site, &ofColumns[column])
		}
	}
}

// apply returns the rows with the confidence of each base in place of its probability.
func (c *Calibration) apply(rows []Row) []Row {
	sure := slices.Clone(rows)
	for x := range sure {
		sure[x].Probabilities = make([]float32, len(rows[x].Columns))
	}
	EachTerms(rows, func(x, site int, t *Terms) {
		curve := &c.OfCore
		if rows[x].IsPlaced {
			curve = &c.OfPlaced
		}
		sure[x].Probabilities[site] = float32(curve.Apply(t))
	})
	return sure
}

// meanMatches returns for each base of member x the mean probability of its matches with the others in its column.
// Where there are none, it is the probability that the base has no match.
func (g *Group) meanMatches(x int, rows []Row) []float32 {
	columns := rows[x].Columns
	sums, counts := make([]float32, len(columns)), make([]float32, len(columns))
	for y, row := range rows {
		if y == x {
			continue
		}
		shared := sharedColumns(columns, row.Columns)
		for i := range columns {
			for _, match := range shared.of(i) {
				sums[i] += g.links[x][y].get(i, int(match.at))
				counts[i]++
			}
		}
	}
	for i, count := range counts {
		if count > 0 {
			sums[i] /= count
		} else {
			sums[i] = g.unmatched(x, i)
		}
	}
	return sums
}

// unmatched takes the likeliest match in any other member for the probability of all.
func (g *Group) unmatched(x, site int) float32 {
	most := float32(0)
	for y := range g.members {
		if y == x {
			continue
		}
		sum := float32(0)
		for _, e := range g.links[x][y].of(site) {
			sum += e.p
		}
		most = max(most, sum)
	}
	return max(0, 1-most)
}
