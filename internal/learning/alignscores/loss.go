package alignscores

import (
	"math"

	"rnamf/internal/numeric/reuse"
	"rnamf/internal/solver/lattice"
)

// Unmatched is the truth of a site that has no match.
const Unmatched = -1

// tolerance keeps the loss of a site finite, since the reference is itself wrong or arbitrary in places.
const tolerance = 0.02

// judge holds the memory for a loss and its slopes.
type judge struct {
	lattice.Lattice
	plain, nudged lattice.Counts
	ofX, ofY      []verdict
}

// verdict is on one site.
type verdict struct {
	matched, right float64 // the probability of any match, and of the true one
	hasMatch       bool    // that the lattice allows
}

// loss returns the site's, and its slopes by the probability of any match and of the true one.
func (v verdict) loss() (value, byAny, byRight float64) {
	if v.hasMatch {
		return -math.Log(v.right + tolerance), 0, -1 / (v.right + tolerance)
	}
	return -math.Log(1 - v.matched + tolerance), 1 / (1 - v.matched + tolerance), 0
}

// slopes returns the loss of the lattice's weights, and its derivatives by their logarithms and by the gaps' scores:
//
//	loss = -Σ over the sites of both sequences of ln(tolerance + the probability of the true match, or of none)
//
// The probabilities are themselves derivatives of the lattice's LogSum. So the slopes are how its counts move when each
// match is nudged by the slope of the loss in its probability (Domke 2010). That spoils the weights.
func (j *judge) slopes(weights []lattice.Roles, gaps *lattice.Gaps, truth []int, columns int) (float64, *lattice.Counts) {
	const nudge = 1e-7
	j.Count(gaps, &j.plain)
	j.ofX = reuse.Zeroed(j.ofX, len(truth))
	j.ofY = reuse.Zeroed(j.ofY, columns)
	for i, match := range truth {
		for k, counts := range lattice.Row(j.Band, j.plain.Cells, i) {
			j.ofX[i].matched += counts.Match
			j.ofY[j.Low[i]+k].matched += counts.Match
		}
		if j.Has(i, match) && weights[j.Index(i, match)].Match > 0 {
			for _, v := range []*verdict{&j.ofX[i], &j.ofY[match]} {
				v.hasMatch = true
				v.right = j.plain.Cells[j.Index(i, match)].Match
			}
		}
	}
	loss, byColumn := 0.0, make([]float64, columns)
	for k, v := range j.ofY {
		value, byAny, _ := v.loss()
		loss += value
		byColumn[k] = byAny
	}
	for i, v := range j.ofX {
		value, byAny, byRight := v.loss()
		loss += value
		row := lattice.Row(j.Band, weights, i)
		for k := range row {
			row[k].Match *= 1 + nudge*(byAny+byColumn[j.Low[i]+k])
		}
		if v.hasMatch {
			weights[j.Index(i, truth[i])].Match *= 1 + nudge*2*byRight
		}
	}
	j.Count(gaps, &j.nudged)
	for c, before := range j.plain.Cells {
		after := &j.nudged.Cells[c]
		*after = lattice.Roles{
			Match: (after.Match - before.Match) / nudge,
			Enter: (after.Enter - before.Enter) / nudge,
			Leave: (after.Leave - before.Leave) / nudge,
		}
	}
	for k, before := range j.plain.Gaps {
		j.nudged.Gaps[k] = (j.nudged.Gaps[k] - before) / nudge
	}
	return loss, &j.nudged
}
