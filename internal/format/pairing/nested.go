package pairing

import (
	"cmp"
	"math"
	"slices"
)

// largestNested parts runs, in the order of their first sites, into those that hold the most pairs of which no two
// cross, and the rest. Among equals it takes those that open first.
func largestNested(runs []Run) (nested, rest []Run) {
	n := nesting{runs: runs, after: make([]int, len(runs)), worth: make([]int, len(runs)), best: make([]int, len(runs)+1)}
	byFirstSite := func(run Run, site int) int { return cmp.Compare(run.Five, site) }
	for k, run := range runs {
		n.after[k], _ = slices.BinarySearchFunc(runs, run.Three, byFirstSite)
	}
	for k, run := range slices.Backward(runs) {
		n.worth[k] = run.Pairs + n.fill(n.inside(k))
	}
	isNested := make([]bool, len(runs))
	for open := []stretch{{0, len(runs), math.MaxInt}}; len(open) > 0; open = open[1:] {
		for _, k := range n.choose(open[0]) {
			isNested[k] = true
			open = append(open, n.inside(k))
		}
	}
	for k, run := range runs {
		if isNested[k] {
			nested = append(nested, run)
		} else {
			rest = append(rest, run)
		}
	}
	return nested, rest
}

// nesting is the tables of that choice, by run.
type nesting struct {
	runs  []Run
	after []int // the first run that opens after it has closed
	worth []int // its pairs, and the most that nest within it
	best  []int // in the stretch last filled: the most pairs from this run on
}

// stretch is the runs from first up to end, as far as they close before a site.
type stretch struct{ first, end, site int }

func (n *nesting) inside(k int) stretch { return stretch{k + 1, n.after[k], n.runs[k].Three} }

// fill returns the most pairs of a stretch. For each run k that fits in it:
//
//	best(k) = max(best(k + 1), worth(k) + best(after(k)))
func (n *nesting) fill(s stretch) int {
	n.best[s.end] = 0
	for k := s.end - 1; k >= s.first; k-- {
		n.best[k] = n.best[k+1]
		if n.runs[k].Three < s.site {
			n.best[k] = max(n.best[k], n.worth[k]+n.best[n.after[k]])
		}
	}
	return n.best[s.first]
}

// choose returns the outermost runs of the best choice in a stretch.
func (n *nesting) choose(s stretch) (chosen []int) {
	n.fill(s)
	for k := s.first; k < s.end; {
		if n.runs[k].Three < s.site && n.best[k] == n.worth[k]+n.best[n.after[k]] {
			chosen = append(chosen, k)
			k = n.after[k]
		} else {
			k++
		}
	}
	return chosen
}

// Nested returns the most pairs of a structure of which no two cross.
func Nested(partners []int) []int {
	kept := Open(len(partners))
	runs, _ := largestNested(Runs(partners))
	for _, run := range runs {
		for k := range run.Pairs {
			kept[run.Five+k] = run.Three - k
			kept[run.Three-k] = run.Five + k
		}
	}
	return kept
}
