package census

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
)

// Sample is some sequences that stand for all, with their weights. Whole ones come before the fragments.
type Sample struct {
	Sequences   []int // among those of the census
	Whole       int   // how many are no fragments
	Cells       [][]uint8
	Weights     []float64   // they sum to 1
	Differences [][]float64 // the share between each two, where both have a base

	// These are of the whole sequences.
	Effective float64 // how many unrelated ones they are worth
	Diversity float64 // the mean share of differences between two
}

// Sample takes at most so many of the sequences that have a plain base. Fragments get the room that whole ones leave.
func (c *Census) Sample(most int) *Sample {
	var whole, fragments []int
	for k, s := range c.Sequences {
		switch {
		case !strings.ContainsAny(s.Row[s.Read.First:s.Read.End], "ACGU"):
		case s.IsFragment:
			fragments = append(fragments, k)
		default:
			whole = append(whole, k)
		}
	}
	if whole == nil { // they are all ambiguous
		whole, fragments = fragments, nil
	}
	s := &Sample{Sequences: c.thin(whole, most)}
	s.Whole = len(s.Sequences)
	s.Sequences = append(s.Sequences, c.thin(fragments, most-s.Whole)...)
	for _, k := range s.Sequences {
		s.Cells = append(s.Cells, c.Sequences[k].Cells())
	}
	s.Differences = differences(s.Cells)
	s.weigh()
	return s
}

// thin takes sequences at even steps of their summed weights, which are Henikoff and Henikoff's (1994):
//
//	weight = Σ over the sequence's bases of (sequences with a base in that column) / (those with this base)
func (c *Census) thin(among []int, most int) (kept []int) {
	if len(among) <= most {
		return among
	}
	counts, filled := make([][Gap]float64, len(c.Columns)), make([]float64, len(c.Columns))
	eachBase := func(s Sequence, visit func(site int, base uint8)) {
		for site := s.Read.First; site < s.Read.End; site++ {
			if cell := CellOf(s.Row[site]); cell < Gap {
				visit(site, cell)
			}
		}
	}
	for _, k := range among {
		eachBase(c.Sequences[k], func(site int, base uint8) {
			counts[site][base]++
			filled[site]++
		})
	}
	weights := make([]float64, len(among))
	for i, k := range among {
		eachBase(c.Sequences[k], func(site int, base uint8) { weights[i] += filled[site] / counts[site][base] })
	}
	step := floats.Sum(weights) / float64(most)
	ahead := step / 2
	for i, k := range among {
		ahead -= weights[i]
		if ahead <= 0 && len(kept) < most {
			kept = append(kept, k)
			ahead += step
		}
	}
	return kept
}

func differences(cells [][]uint8) [][]float64 {
	// With a few columns of unrelated bases added, a short overlap does not pass for kinship.
	const addedColumns, unrelated = 2, 0.75
	apart := make([][]float64, len(cells))
	for a := range cells {
		apart[a] = make([]float64, len(cells))
		for b := range a {
			compared, different := 0, 0
			for site, x := range cells[a] {
				if y := cells[b][site]; x < Gap && y < Gap {
					compared++
					different += min(1, int(x^y))
				}
			}
			apart[a][b] = (float64(different) + addedColumns*unrelated) / float64(compared+addedColumns)
			apart[b][a] = apart[a][b]
		}
	}
	return apart
}

// likeness is the share of differences at which two sequences overlap in 1/e of their vote. The scores of package
// folding were learned with it.
const likeness = 0.1

// weigh shares one vote among sequences that are alike. A fragment takes nothing from a whole sequence's vote, which
// also stands for the columns that the fragment lacks.
//
//	weight(a) ∝ 1 / Σ_b exp(-differences(a,b) / likeness)
func (s *Sample) weigh() {
	for a, from := range s.Differences {
		if a < s.Whole {
			from = from[:s.Whole]
		}
		alike := 0.0
		for _, share := range from {
			alike += math.Exp(-share / likeness)
		}
		s.Weights = append(s.Weights, 1/alike)
	}
	ofWhole := slices.Clone(s.Weights[:s.Whole])
	s.Effective = floats.Sum(ofWhole)
	floats.Scale(1/s.Effective, ofWhole)
	for a, weight := range ofWhole {
		s.Diversity += weight * floats.Dot(ofWhole, s.Differences[a][:s.Whole])
	}
	floats.Scale(1/floats.Sum(s.Weights), s.Weights)
}
