package aligning

import "math"

// Calibration turns the mean probability of a base's matches into the share of them that are right:
//
//	logit(confidence) = c₀ + c₁·ln(p) + c₂·ln(1 - p) + c₃·p
type Calibration [4]float64

// Terms returns what the numbers of a Calibration multiply.
func Terms(p float32) Calibration {
	const edge = 0.002 // keeps the logarithms finite
	x := float64(min(1, p))
	return Calibration{1, math.Log(x + edge), math.Log(1 - x + edge), x}
}

// Apply returns the confidence.
func (c *Calibration) Apply(p float32) float32 {
	t := Terms(p)
	return float32(1 / (1 + math.Exp(-c[0]*t[0]-c[1]*t[1]-c[2]*t[2]-c[3]*t[3])))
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
