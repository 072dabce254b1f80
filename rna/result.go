package rna

import (
	"math"
	"slices"

	"rnamf/branching"
	"rnamf/gibbs"
	"rnamf/indel"
	"rnamf/internal/engine"
	"rnamf/msa"
	"rnamf/rnamodel"
)

// Bases is a distribution of A, C, G and U.
type Bases [4]float32

// PairStates is a distribution of the states of a pair.
type PairStates [rnamodel.PairStates]float32

// Best returns the likeliest base.
func (p *Bases) Best() int { return argmax(p[:]) }

// Best returns the likeliest state.
func (p *PairStates) Best() rnamodel.PairState { return rnamodel.PairState(argmax(p[:])) }

func (p *PairStates) five() (probs Bases) {
	for a := range probs {
		probs[a] = (p[4*a] + p[4*a+1]) + (p[4*a+2] + p[4*a+3])
	}
	return probs
}

func (p *PairStates) three() (probs Bases) {
	for b := range probs {
		probs[b] = (p[b] + p[4+b]) + (p[8+b] + p[12+b])
	}
	return probs
}

func argmax(p []float32) int {
	// Non-negative floats order as their bits do, which lets this run without branches that mispredict.
	var top uint64
	for i, v := range p {
		top = max(top, uint64(math.Float32bits(v)<<1)<<8|uint64(255-i))
	}
	return 255 - int(top&255)
}

// ChangeKind is what a substitution does to a pair.
type ChangeKind int

// The kinds of change.
const (
	Breaking   ChangeKind = iota // canonical to mismatch
	Restoring                    // mismatch to canonical
	ThroughGU                    // one site, to or from GU or UG, staying canonical
	Double                       // both sites at once
	Mismatched                   // mismatch to mismatch
)

// ChangeKinds is an expected number of changes for each ChangeKind.
type ChangeKinds [Mismatched + 1]float32

// Change is a jump between pair states with its expected number.
type Change struct {
	From, To rnamodel.PairState
	Expected float32
}

// Kind returns what the change does.
func (c Change) Kind() ChangeKind {
	from, to := c.From.Kind() != rnamodel.Mismatch, c.To.Kind() != rnamodel.Mismatch
	switch {
	case !from && !to:
		return Mismatched
	case !to:
		return Breaking
	case !from:
		return Restoring
	case c.From>>2 != c.To>>2 && c.From&3 != c.To&3:
		return Double
	default:
		return ThroughGU
	}
}

// HelixResult is how the solver fared on one helix.
type HelixResult struct {
	Helix         rnamodel.Helix
	LogLikelihood float64
	Converged     bool
	Bounds        []float64
	Estimate      *float64 // as in Result
}

// Result is the posterior of a family. Nodes and branches are indices into the tree, sites count from 0, and
// pairs are indices into Pairs. Its methods are safe for concurrent use.
type Result struct {
	Data      *rnamodel.Data
	Params    rnamodel.Params
	Method    Method
	Unit      Unit
	Positions []float64 // on each branch, from 0 to 1
	Pairs     []rnamodel.Pair

	LogLikelihood     float64
	LoopLogLikelihood float64   // the loop sites' part, which is exact
	ByPart            []float64 // of LogLikelihood, if the data have parts
	Kind              branching.LikelihoodKind
	Converged         bool
	Bounds            []float64 // of the whole alignment, after each sweep of mean field
	Helices           []HelixResult
	Diagnostics       gibbs.Diagnostics // the worst of any helix or site, for Gibbs
	Draws             []*History
	// Estimate is an estimate of the true log-likelihood, if Settings.Refine was set. It is not random, and no bound.
	Estimate *float64
	// Gaps is the posterior of where the nodes have bases at all. The rest takes gaps for missing data.
	Gaps *indel.Result

	sites  []*site
	pairs  []*pair
	pairAt []int       // by site
	spans  []branchSet // by site
}

type site struct {
	AtNode         marginals // of a loop site; a pair holds those of its own
	Substitutions  numbers
	Inside         someRows // marginals between the ends of the branches that have a curve
	Totals, Errors branching.Statistics
	Diagnostics    gibbs.Diagnostics
}

type pair struct {
	AtNode     marginals
	Kinds      numbers
	Changes    changeList
	Mismatched float64
}

// noPair is the entry of a loop site in pairAt.
const noPair = -1

func newResult(data *rnamodel.Data, params rnamodel.Params, helices []rnamodel.Helix, s Settings) *Result {
	columns := len(data.Structure)
	r := &Result{
		Data: data, Params: params, Method: s.Method, Unit: s.Unit, Pairs: slices.Concat(helices...),
		sites: make([]*site, columns), pairAt: slices.Repeat([]int{noPair}, columns),
	}
	r.pairs = make([]*pair, len(r.Pairs))
	for i, p := range r.Pairs {
		r.pairAt[p.Five] = i
		r.pairAt[p.Three] = i
	}
	for _, h := range helices {
		r.Helices = append(r.Helices, HelixResult{Helix: h})
	}
	for i := range s.Points {
		r.Positions = append(r.Positions, float64(i)/float64(s.Points-1))
	}
	for range s.Draws {
		r.Draws = append(r.Draws, newHistory(len(data.Tree.Nodes), columns))
	}
	return r
}

// conclude adds what is known only once every helix and site is solved.
func (r *Result) conclude(e *engine.Evaluation) {
	r.LogLikelihood = e.LogLikelihood
	r.LoopLogLikelihood = e.Loops
	r.ByPart = e.ByPart
	r.Converged = e.Converged
	for i, outcome := range e.Helices {
		h := &r.Helices[i]
		h.LogLikelihood = outcome.LogLikelihood
		h.Converged = outcome.Converged
		h.Bounds = outcome.Bounds
	}
	r.sumBounds()
	if r.Method == Gibbs {
		r.Kind = branching.Unknown
		r.Diagnostics = r.worstDiagnostics()
		r.Converged = r.Diagnostics.Good()
	}
	for _, h := range r.Draws {
		h.finish()
	}
}

// sumBounds also sets the Kind, as it is for any method but Gibbs.
func (r *Result) sumBounds() {
	r.Kind = branching.Exact
	sweeps := 0
	for _, h := range r.Helices {
		sweeps = max(sweeps, len(h.Bounds))
	}
	for sweep := range sweeps {
		bound := r.LoopLogLikelihood
		for _, h := range r.Helices {
			bound += h.Bounds[min(sweep, len(h.Bounds)-1)]
		}
		r.Kind = branching.LowerBound
		r.Bounds = append(r.Bounds, bound)
	}
}

func (r *Result) setEstimates(e *engine.Evaluation) {
	r.Estimate = new(e.LogLikelihood + e.BoundGap)
	for i, outcome := range e.Helices {
		r.Helices[i].Estimate = new(outcome.LogLikelihood + outcome.BoundGap)
	}
}

func (r *Result) worstDiagnostics() gibbs.Diagnostics {
	worst := gibbs.Diagnostics{EffectiveSize: math.MaxFloat64}
	for _, s := range r.sites {
		if s.Diagnostics == (gibbs.Diagnostics{}) {
			continue // an empty column
		}
		worst.RHat = max(worst.RHat, s.Diagnostics.RHat)
		worst.EffectiveSize = min(worst.EffectiveSize, s.Diagnostics.EffectiveSize)
	}
	return worst
}

// Base returns the distribution of the base at a node, were the site present there.
func (r *Result) Base(node, site int) *Bases { return r.base(&Bases{}, node, site) }

// base fills a distribution of zeros. Base is short enough to be inlined, which keeps that off the heap.
func (r *Result) base(probs *Bases, node, site int) *Bases {
	k := r.pairAt[site]
	if k == noPair {
		r.sites[site].AtNode.get(probs[:], node)
		return probs
	}
	both := r.pairs[k].AtNode.pair(&PairStates{}, node)
	if r.Pairs[k].Five == site {
		*probs = both.five()
	} else {
		*probs = both.three()
	}
	return probs
}

// Along appends a site's distributions at the Positions of a branch. It appends nothing if the site stays all but
// certain there, unless Settings.Full was set.
func (r *Result) Along(dst []Bases, branch, site int) []Bases {
	s := r.sites[site]
	row, found := s.Inside.find(branch)
	if !found {
		return dst
	}
	dst = append(dst, *r.Base(r.Data.Tree.Nodes[branch].Parent, site))
	inside := len(r.Positions) - 2
	for i := range inside {
		dst = append(dst, Bases{})
		s.Inside.Values.probs(dst[len(dst)-1][:], row*inside+i)
	}
	return append(dst, *r.Base(branch, site))
}

// Substitutions returns the expected number at a site on a branch, gaps counting as missing data.
func (r *Result) Substitutions(branch, site int) float64 {
	return float64(r.sites[site].Substitutions.at(branch))
}

// Statistics returns a site's expected dwell times and counts over the tree.
func (r *Result) Statistics(site int) branching.Statistics { return r.sites[site].Totals }

// StandardErrors returns the Monte Carlo errors of Statistics. They are empty unless the method is Gibbs.
func (r *Result) StandardErrors(site int) branching.Statistics { return r.sites[site].Errors }

// Pair returns the joint distribution of a pair's bases at a node.
func (r *Result) Pair(node, pair int) *PairStates {
	return r.pairs[pair].AtNode.pair(&PairStates{}, node)
}

// LikeliestPair is Pair(node, pair).Best(), but quicker.
func (r *Result) LikeliestPair(node, pair int) rnamodel.PairState {
	return rnamodel.PairState(r.pairs[pair].AtNode.Best[node])
}

// PairKinds returns the expected changes of a pair on a branch, by kind.
func (r *Result) PairKinds(branch, pair int) (kinds ChangeKinds) {
	r.pairs[pair].Kinds.row(kinds[:], branch)
	return kinds
}

// MismatchedTime returns how long a pair is expected to be a mismatch, on the branches that both its sites span.
func (r *Result) MismatchedTime(pair int) float64 { return r.pairs[pair].Mismatched }

// PairChanges lists the jumps of a pair on a branch whose expected number is at least 0.02.
func (r *Result) PairChanges(branch, pair int) []Change { return r.pairs[pair].Changes.on(branch) }

// Sequence returns a node's likeliest aligned sequence, with gaps. Paired sites are chosen together, so
// that two likely bases never make an unlikely pair.
func (r *Result) Sequence(node int) []byte {
	sequence := make([]byte, len(r.sites))
	for i, partner := range r.Data.Structure {
		switch {
		case !r.Present(node, i):
			sequence[i] = msa.Gap
		case r.pairAt[i] == noPair:
			sequence[i] = rnamodel.Bases[r.sites[i].AtNode.Best[node]]
		case !r.Present(node, partner):
			sequence[i] = rnamodel.Bases[r.Base(node, i).Best()]
		case i < partner:
			five, three := r.LikeliestPair(node, r.pairAt[i]).Bases()
			sequence[i], sequence[partner] = rnamodel.Bases[five], rnamodel.Bases[three]
		}
	}
	return sequence
}
