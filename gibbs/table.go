package gibbs

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"rnamf/branching"
)

type move struct {
	change int // of the component's state
	rate   float64
}

// table is a component's rates by row: its parents' state times its number of states, plus its own state.
type table struct {
	leaving  []float64
	distinct []ratesFrom // many parent states may share one matrix
	indexOf  []int32     // each row's among those
	size     int
	frozen   bool // the component never changes
	isDense  bool // its matrices are faster to apply than its moves
}

// ratesFrom is the rates out of one state. The diagonal is 0.
type ratesFrom struct {
	moves []move
	// Times factor, the whole matrix by state of departure, and by state of arrival. Matrices that differ only by
	// a factor, as those of rate classes do, share these and so stay in the cache.
	departures, arrivals []float64
	factor               float64
	state                int
}

func (t *table) row(row int) *ratesFrom { return &t.distinct[t.indexOf[row]] }

func newTable(c branching.Component) table {
	size := len(c.States)
	t := table{size: size, frozen: true}
	firstRow := map[*[]float64]int{}
	for _, q := range c.Rates {
		if row, isKnown := firstRow[&q[0]]; isKnown {
			t.leaving = append(t.leaving, t.leaving[row:row+size]...)
			t.indexOf = append(t.indexOf, t.indexOf[row:row+size]...)
		} else {
			firstRow[&q[0]] = len(t.leaving)
			t.add(q)
		}
	}
	moves := 0
	for _, from := range t.distinct[:size] {
		moves += len(from.moves)
	}
	t.isDense = size >= 4 && 4*moves >= size*size
	return t
}

func (t *table) add(q branching.RateMatrix) {
	departures, arrivals := make([]float64, t.size*t.size), make([]float64, t.size*t.size)
	possible := 0
	for _, row := range q {
		possible += floats.Count(func(rate float64) bool { return rate > 0 }, row)
	}
	first, moves := len(t.distinct), make([]move, 0, possible)
	for from, row := range q {
		rates := ratesFrom{departures: departures, arrivals: arrivals, factor: 1, state: from}
		for to, rate := range row {
			if to != from && rate > 0 {
				moves = append(moves, move{to - from, rate})
				departures[from*t.size+to] = rate
				arrivals[to*t.size+from] = rate
				t.frozen = false
			}
		}
		rates.moves, moves = moves, moves[len(moves):]
		t.leaving = append(t.leaving, q.Leaving(from))
		t.indexOf = append(t.indexOf, int32(len(t.distinct)))
		t.distinct = append(t.distinct, rates)
	}
	if first == 0 {
		return
	}
	last := t.distinct[first-t.size : first]
	if factor, isMultiple := ratio(arrivals, last[0].arrivals); isMultiple {
		for from, shared := range last {
			own := &t.distinct[first+from]
			own.departures, own.arrivals, own.factor = shared.departures, shared.arrivals, factor
		}
	}
}

// ratio reports whether one list of rates is a multiple of another, but for rounding.
func ratio(rates, others []float64) (factor float64, isMultiple bool) {
	factor = floats.Sum(rates) / floats.Sum(others)
	for i, rate := range rates {
		if !(math.Abs(rate-factor*others[i]) <= 1e-13*rate) {
			return 0, false
		}
	}
	return factor, true
}
