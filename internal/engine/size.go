package engine

import (
	"cmp"
	"fmt"

	"rnamf/branching"
	"rnamf/gibbs"
	"rnamf/internal/solver/helix"
	"rnamf/internal/solver/plan"
	"rnamf/rnamodel"
)

// maxCells bounds nodes times columns.
const maxCells = 2e8

// CheckSize refuses a family whose results would be too large.
func CheckSize(nodes, columns, draws int) error {
	if float64(nodes)*float64(columns)*(1+float64(draws)/30) > maxCells {
		return fmt.Errorf("%w: %d nodes times %d columns (and any draws) are over the limit of %.0f million; "+
			"prune the tree or split the alignment", branching.ErrTooLarge, nodes, columns, maxCells/1e6)
	}
	return nil
}

// Bytes of memory, as measured.
const (
	perCell        = 26   // of the results, for a node and a column
	perNode        = 2000 // for the tree, the tables of the loop sites and the reports
	perLoopNode    = 1000 // for a node, in each thread
	perFitNode     = 4500 // and in a thread of a fit
	perSegment     = 6500 // in each thread that works on a helix
	perPairSegment = 900  // and for each pair of that helix
	perDrawnState  = 40   // of a node and a pair, in a history that is being drawn
	perDrawnJump   = 150
)

// ResultBytes returns about how much memory the usual results for a family take.
func ResultBytes(d *rnamodel.Data) int { return perCell * len(d.Structure) * len(d.Tree.Nodes) }

// GuessResultBytes is ResultBytes from the size of an alignment's file, which has a byte for each tip and column.
func GuessResultBytes(fileSize int64) int { return 2 * perCell * int(min(fileSize, maxCells/2)) }

// Need is what a run asks of memory, besides the usual results.
type Need struct {
	Stem    rnamodel.Stem
	Solver  HelixSolver
	Fitting bool

	Results    float64 // further bytes of them
	EachThread float64
	Mend       string // what the user could lower, besides the size of the family
}

// Reserve gives up threads until the work and its results fit in memory, and refuses it if one thread is too many.
func (e *Engine) Reserve(need Need) error {
	for {
		err := plan.CheckMemory(e.peakBytes(need), need.Mend+"prune the tree or split the alignment")
		if err == nil || len(e.workers) == 1 {
			return err
		}
		e.workers = e.workers[:len(e.workers)-1]
	}
}

// peakBytes is the larger of what is held at the end, and while each thread works on one of the longest helices. Those
// go first, and their memory is given up as the results grow.
func (e *Engine) peakBytes(need Need) float64 {
	const leastKept = 1. / 3 // of the results, at that time
	nodes, threads := float64(len(e.data.Tree.Nodes)), float64(len(e.workers))
	results := float64(ResultBytes(e.data)) + need.Results
	eachThread := need.EachThread + perLoopNode*nodes
	if need.Fitting {
		eachThread += perFitNode * nodes
	}
	first := e.longestFirst()[:min(len(e.workers), len(e.Helices))]
	work := eachThread * threads
	for _, i := range first {
		work += need.Solver.bytes(e, need.Stem, e.Helices[i])
	}
	kept := results * max(leastKept, e.shareOfSites(first))
	return perNode*nodes + max(results+need.EachThread*threads, kept+work)
}

func (e *Engine) shareOfSites(helices []int) (share float64) {
	for _, i := range helices {
		share += 2 * float64(len(e.Helices[i])) / float64(e.Sites())
	}
	return share
}

// segments returns about how many pieces the helix solver cuts the tree into. A fit has no rates yet, and gives none.
func (e *Engine) segments(stem rnamodel.Stem) (count float64) {
	const changesEach = 6 // at the fastest rate
	fastest := 0.0
	if stem.Rate > 0 {
		fastest = FastestRate(stem)
	}
	for _, n := range e.data.Tree.Nodes {
		count += max(1, min(mostSegments, n.Length*fastest/changesEach))
	}
	return count
}

// mostSegments is on one branch. Solvers refuse rates that would need many more, with a better reason.
const mostSegments = 8

func (e *Engine) drawBytes(stem rnamodel.Stem, h rnamodel.Helix, draws int) float64 {
	t := e.data.Tree
	return float64(draws*len(h)) * (perDrawnState*float64(len(t.Nodes)) + perDrawnJump*2*stem.Rate*t.Length())
}

func (m PairMeanField) bytes(e *Engine, stem rnamodel.Stem, h rnamodel.Helix) float64 {
	if stem.RateRule == rnamodel.Logistic {
		return m.generalBytes(e, stem, h, stem.PairNetwork(1))
	}
	threads := helix.UsableThreads(len(h), e.threadsFor(h))
	return e.segments(stem)*float64(perSegment*threads+perPairSegment*len(h)) + e.drawBytes(stem, h, m.Draws)
}

func (m NucleotideMeanField) bytes(e *Engine, stem rnamodel.Stem, h rnamodel.Helix) float64 {
	onePair, err := stem.NucleotideNetwork(1)
	if err != nil {
		return 0 // that is refused for its own reason
	}
	return MeanField(m).generalBytes(e, stem, h, onePair)
}

// generalBytes is for package meanfield, which keeps 32 bytes for each state and each possible jump on each panel.
func (m MeanField) generalBytes(e *Engine, stem rnamodel.Stem, h rnamodel.Helix, onePair *branching.Network) float64 {
	const panels, perComponent = 2.5, 300 // for each node, with those that are being split
	each, classes := 0.0, 1.0
	if stem.Alpha != nil {
		classes = 4
	}
	for _, c := range onePair.Components {
		each += perComponent
		for _, row := range c.Rates[len(c.Rates)-1] {
			for _, rate := range row {
				if rate > 0 {
					each += 32 * classes
				}
			}
		}
	}
	return panels*each*float64(len(e.data.Tree.Nodes)*len(h)*(1+min(1, m.Restarts))) + e.drawBytes(stem, h, m.Draws)
}

func (Exact) bytes(e *Engine, stem rnamodel.Stem, h rnamodel.Helix) float64 {
	pairs := len(h)
	if stem.S == 0 {
		pairs = 1
	}
	return plan.ExactBytes(stem.PairNetwork(pairs), len(e.data.Tree.Nodes))
}

func (g Gibbs) bytes(e *Engine, stem rnamodel.Stem, h rnamodel.Helix) float64 {
	chains := cmp.Or(g.Chains, gibbs.DefaultChains)
	sampler := plan.Sampler{Chains: chains, Intervals: g.Intervals, IsSaved: g.Checkpoint != nil}
	bytes := sampler.Bytes(stem.PairNetwork(len(h)), len(e.data.Tree.Nodes)) + e.drawBytes(stem, h, g.Draws)
	if g.From != nil {
		start := PairMeanField{MeanField: *g.From}
		start.Draws = chains / 2
		bytes += start.bytes(e, stem, h)
	}
	return bytes
}
