package support

import (
	"context"
	"math"

	"rnamf/rnamodel"
)

// triangle holds a number for each pair of columns, by 3' and then 5' site.
type triangle [][]float32

func newTriangle(columns int) triangle {
	t := make(triangle, columns)
	for three := range t {
		t[three] = make([]float32, three)
	}
	return t
}

func (t triangle) at(p rnamodel.Pair) float64 { return float64(t[p.Three][p.Five]) }

const (
	scanShare      = 0.4 // of the work
	leastCanonical = 0.5 // with fewer canonical pairs, the likelihood ratio is taken for 0
	largestRatio   = 1e12
)

// scan returns the likelihood ratio of every pair of columns, as a pair against two loop sites.
// Columns that are the same share theirs.
func (f *family) scan(ctx context.Context) (triangle, error) {
	ratios := newTriangle(len(f.columns))
	twinsOf := make([][]int, len(ratios))
	for site, c := range f.columns {
		twinsOf[c.twin] = append(twinsOf[c.twin], site)
	}
	err := f.each(ctx, len(ratios), scanShare, func(p *probe, job int) error {
		// Long and short rows take turns, which keeps the progress even.
		twins := twinsOf[job/2]
		if job%2 == 1 {
			twins = twinsOf[len(ratios)-1-job/2]
		}
		if twins == nil {
			return nil
		}
		last := twins[len(twins)-1]
		err := p.scanRow(ratios[last], last)
		for _, three := range twins[:len(twins)-1] {
			copy(ratios[three], ratios[last])
		}
		return err
	})
	return ratios, err
}

func (p *probe) scanRow(ratios []float32, three int) error {
	var fives []int
	for five := range three {
		if a := &p.columns[five]; a.twin == five && canonicalShare(a, &p.columns[three]) >= leastCanonical {
			fives = append(fives, five)
		}
	}
	logRatios, err := p.logRatios(fives, three)
	for k, logRatio := range logRatios {
		ratios[fives[k]] = float32(min(largestRatio, math.Exp(logRatio)))
	}
	for five := range three {
		ratios[five] = ratios[p.columns[five].twin]
	}
	return err
}

// What is believed of helices before the data are seen. It affects power, and never the number of false calls.
const (
	helixGoesOn    = 0.75 // the chance of another pair
	helicesPerSite = 0.02
	strayPair      = 0.02 // the least ratio, for a mismatch within a helix
	temper         = 0.6  // the power of a neighbour's ratio; real columns are less telling than the model's
	evenShare      = 0.03 // of the error is spread evenly over all pairs
)

const shortestLoop = 3

// shares divides the allowed error among the pairs of columns that both vary, and counts those. A pair's share
// follows the chance that it lies in a helix, given its neighbours and the kinds of its own columns. The null
// keeps all of these as they are.
func (f *family) shares(ratios triangle) (shares triangle, tested int) {
	shares, inside := f.helixOdds(ratios, 1), f.helixOdds(ratios, -1)
	total := 0.0
	for three, row := range shares {
		for five, outside := range row {
			a, b := &f.columns[five], &f.columns[three]
			row[five] = -1
			if a.changes == 0 || b.changes == 0 {
				continue
			}
			tested++
			row[five] = 0
			if three-five > shortestLoop {
				// odds = outside · inside / prior, since each side brings the prior with it
				odds := float64(outside) * float64(inside[three][five]) * (1 - helixGoesOn) / f.helixStart * fitOfKinds(a, b)
				row[five] = float32(odds / (1 + odds) * detectability(a, b))
				total += float64(row[five])
			}
		}
	}
	for _, row := range shares {
		for five, weight := range row {
			row[five] = 0
			if weight >= 0 {
				row[five] = float32((1-evenShare)*float64(weight)/max(total, 1e-30) + evenShare/float64(tested))
			}
		}
	}
	return shares, tested
}

// sites counts the columns that are neither empty nor a flank.
func (f *family) sites() (count int) {
	for site, column := range f.census.Columns {
		if !column.IsEmpty && f.census.Core.Has(site) {
			count++
		}
	}
	return count
}

// fitOfKinds is about how much likelier the commonest bases of two columns are in a pair than apart.
func fitOfKinds(five, three *column) float64 {
	switch rnamodel.PairState(4*five.kind().commonest + three.kind().commonest).Kind() {
	case rnamodel.Mismatch:
		return 0.15
	case rnamodel.GU, rnamodel.UG:
		return 1
	}
	return 3
}

// detectability is small for a pair that changes too little ever to be significant, so that it wastes no error.
func detectability(five, three *column) float64 {
	return min(1, float64(min(five.changes, three.changes))/3)
}

// helixOdds returns for each pair the odds that it is in a helix, given only the pairs outside it (step 1) or
// inside it (step -1). This is the forward pass of a two-state chain along the would-be helix:
//
//	odds = (start + goesOn·o) / (1 + (1 - goesOn)·o),  where o is the neighbour's odds times its ratio
func (f *family) helixOdds(ratios triangle, step int) triangle {
	n := len(f.columns)
	odds := newTriangle(n)
	fromFive, fromThree := f.neighbours(-step), f.neighbours(step)
	for i := range n {
		three := i
		if step > 0 {
			three = n - 1 - i
		}
		for five := range three {
			o := 0.0
			if a, b := fromFive[five], fromThree[three]; a >= 0 && b-a > shortestLoop {
				o = float64(odds[b][a]) * tempered(ratios[b][a])
			}
			odds[three][five] = float32((f.helixStart + helixGoesOn*o) / (1 + (1-helixGoesOn)*o))
		}
	}
	return odds
}

var temperedStray = math.Pow(strayPair, temper)

// tempered is quick for the ratio of 0 that most pairs have.
func tempered(ratio float32) float64 {
	if ratio == 0 {
		return temperedStray
	}
	return math.Exp(temper * math.Log(strayPair+float64(ratio)))
}

// neighbours returns the next column in a direction, or -1. It passes over inserts: columns that are under half as
// often filled as the one that it starts from.
func (f *family) neighbours(step int) []int {
	columns := f.census.Columns
	next := make([]int, len(columns))
	for site := range next {
		next[site] = -1
		for other := site + step; other >= 0 && other < len(next); other += step {
			if 2*columns[other].Occupancy() >= columns[site].Occupancy() {
				next[site] = other
				break
			}
		}
	}
	return next
}
