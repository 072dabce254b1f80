// Package ancestor says how sure one reconstructed sequence is, and gives a plausible alternative to it.
package ancestor

import (
	"slices"

	"rnamf/internal/numeric/reuse"
	"rnamf/msa"
	"rnamf/rna"
	"rnamf/rnamodel"
)

// Plausible is the probability from which a runner-up makes its position doubtful. It is that of the "AltAll" sequence
// of Eick, Bridgham, Anderson, Harms and Thornton (2017, Mol. Biol. Evol. 34:247).
const Plausible = 0.2

// LeastGapDoubt is the chance of a gap in place of a base, or the reverse, below which it is taken for 0.
const LeastGapDoubt = 0.01

// Posterior is what is known of one node. Sites are the columns of the alignment.
type Posterior struct {
	Sequence []byte      // the likeliest, with gaps
	Bases    []rna.Bases // by site, were it present
	GapDoubt []float64   // by site: the chance that Sequence is wrong about whether it has a base there
	Helices  []rnamodel.Helix
	Pairs    []rna.PairStates // of the pairs of the helices, in turn

	StrandBreaks    []int
	DoubtfulColumns []int // of the alignment; Set leaves them to the caller
}

// Set makes it the posterior of a node, in the memory that it has.
func (p *Posterior) Set(r *rna.Result, node int) {
	columns := len(r.Data.Structure)
	*p = Posterior{
		Sequence: r.Sequence(node), Bases: reuse.Sized(p.Bases, columns), GapDoubt: reuse.Zeroed(p.GapDoubt, columns),
		Helices: p.Helices[:0], Pairs: reuse.Sized(p.Pairs, len(r.Pairs)), StrandBreaks: r.Data.StrandBreaks,
	}
	for site := range columns {
		p.Bases[site] = *r.Base(node, site)
		present := r.Gaps.Probability(node, site)
		if doubt := min(present, 1-present); doubt >= LeastGapDoubt {
			p.GapDoubt[site] = doubt
		}
	}
	for _, h := range r.Helices {
		p.Helices = append(p.Helices, h.Helix)
	}
	for k := range p.Pairs {
		p.Pairs[k] = *r.Pair(node, k)
	}
}

// InDoubtfulColumns returns the sites of its bases that lie in those.
func (p *Posterior) InDoubtfulColumns() []int {
	return slices.DeleteFunc(slices.Clone(p.DoubtfulColumns), func(site int) bool { return p.Sequence[site] == msa.Gap })
}

// DoubtfulRuns groups those sites where no other base of it lies between.
func (p *Posterior) DoubtfulRuns() (runs [][]int) {
	last := -1
	for _, site := range p.InDoubtfulColumns() {
		if last < 0 || slices.ContainsFunc(p.Sequence[last+1:site], func(letter byte) bool { return letter != msa.Gap }) {
			runs = append(runs, nil)
		}
		runs[len(runs)-1] = append(runs[len(runs)-1], site)
		last = site
	}
	return runs
}

// Errors is how many columns of a sequence are expected to be wrong.
type Errors struct {
	Bases float64 // with another base
	Gaps  float64 // with a base too many or too few
}

// All returns the sum.
func (e Errors) All() float64 { return e.Bases + e.Gaps }

// Errors takes a sequence with the gaps of the likeliest. With g the doubt about a site's gap:
//
//	Gaps = Σ g over all sites,  Bases = Σ (1 - g) (1 - P(base)) over those with a base
func (p *Posterior) Errors(sequence []byte) (e Errors) {
	for site, letter := range sequence {
		e.Gaps += p.GapDoubt[site]
		if base, isBase := rnamodel.StateOf(letter); isBase {
			e.Bases += (1 - p.GapDoubt[site]) * max(0, 1-float64(p.Bases[site][base]))
		}
	}
	return e
}

// Sureness returns the chance that the likeliest sequence is right about the base at a site, or 0 where it has none:
//
//	(1 - g) P(base)
func (p *Posterior) Sureness(site int) float64 {
	base, isBase := rnamodel.StateOf(p.Sequence[site])
	if !isBase {
		return 0
	}
	return (1 - p.GapDoubt[site]) * min(1, float64(p.Bases[site][base]))
}

// GapRun is neighbouring sites that may well be the opposite of what the likeliest sequence has.
type GapRun struct {
	Sites     []int
	IsPresent bool    // in that sequence
	Doubt     float64 // the mean over the sites
}

// DoubtfulGaps returns the runs in order. Only a base that is not in doubt, or a change of kind, ends one.
func (p *Posterior) DoubtfulGaps() (runs []GapRun) {
	isOpen := false
	for site, doubt := range p.GapDoubt {
		isPresent := p.Sequence[site] != msa.Gap
		if doubt < Plausible {
			isOpen = isOpen && !isPresent
			continue
		}
		if !isOpen || runs[len(runs)-1].IsPresent != isPresent {
			runs = append(runs, GapRun{IsPresent: isPresent})
			isOpen = true
		}
		run := &runs[len(runs)-1]
		run.Sites = append(run.Sites, site)
		run.Doubt += (doubt - run.Doubt) / float64(len(run.Sites))
	}
	return runs
}
