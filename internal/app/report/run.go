package report

import (
	"cmp"
	"context"
	"slices"

	"rnamf/decay"
	"rnamf/fit"
	"rnamf/internal/app/outdir"
	"rnamf/internal/numeric/parallel"
	"rnamf/rna"
	"rnamf/rnamodel"
	"rnamf/tree"
	"rnamf/treesearch"
)

// Run is an inference on a family, with whatever else the command found.
type Run struct {
	Record
	*rna.Result
	Fit        *fit.Result
	Comparison *rna.Comparison
	Prediction *Prediction        // of the structure, if none was given
	Search     *treesearch.Result // for the tree, if none was given

	names    []string // quoted for tables
	helices  []rnamodel.Helix
	branches []branch
	pairs    []pairTotals
	decay    *decay.Result
}

// branch is a node and the branch above it, as people see them: sites count only where they span it.
type branch struct {
	sequence      []byte
	all, present  float64 // substitutions
	kinds         [len(rna.ChangeKinds{})]float64
	pairsAffected []pairChange
	byHelix       []helixChanges
	compensation
}

// helixChanges is what happened to a helix on a branch, at the pairs that span it.
type helixChanges struct {
	substitutions float32
	pairs         int32
	full, half    uint16 // compensatory changes
}

// pairChange is a pair that likely changed on a branch.
type pairChange struct {
	pair       int32
	from, to   rnamodel.PairState
	pFrom, pTo float32
	expected   float32
}

// leastChanges is the expected number of changes from which a pair is listed even if its ends agree.
const leastChanges = 0.5

// Prepare works out what several files share.
func (r *Run) Prepare(ctx context.Context, threads int) error {
	const nodesEach = 32
	r.names, r.branches = r.quotedNames(r.Data.Tree), make([]branch, len(r.Data.Tree.Nodes))
	for _, h := range r.Helices {
		r.helices = append(r.helices, h.Helix)
	}
	r.Warnings = append(r.Warnings, r.doubts()...)
	r.warnOfFormulas(r.Data.Tree, nil)
	jobs := []func(){func() { r.decay = decay.Find(r.Result) }, r.sumPairs}
	for first := 0; first < len(r.branches); first += nodesEach {
		jobs = append(jobs, func() { r.describeBranches(first, min(len(r.branches), first+nodesEach)) })
	}
	err := parallel.Each(ctx, threads, len(jobs), func(_ context.Context, _, job int) error {
		jobs[job]()
		return nil
	})
	if err != nil {
		return err
	}
	r.countCompensations()
	return nil
}

// describeBranches takes several branches at a time, since results lie in memory column by column.
func (r *Run) describeBranches(first, end int) {
	for site := range r.Data.Structure {
		for b := first; b < end; b++ {
			substitutions := r.Substitutions(b, site)
			if r.branches[b].all += substitutions; r.Spans(b, site) {
				r.branches[b].present += substitutions
			}
		}
	}
	for b := first; b < end; b++ {
		r.branches[b].byHelix = make([]helixChanges, len(r.helices))
	}
	k := 0
	for helix, pairs := range r.helices {
		for _, pair := range pairs {
			for b := first; b < end; b++ {
				if r.Spans(b, pair.Five) && r.Spans(b, pair.Three) {
					r.addPair(b, helix, k)
				}
			}
			k++
		}
	}
	for b := first; b < end; b++ {
		row := &r.branches[b]
		row.sequence = r.Sequence(b)
		row.pairsAffected = slices.Clone(row.pairsAffected) // without the room left from growing
		slices.SortStableFunc(row.pairsAffected, func(p, q pairChange) int { return cmp.Compare(q.surety(), p.surety()) })
	}
}

func (r *Run) addPair(b, helix, pair int) {
	row, top := &r.branches[b], r.Data.Tree.Nodes[b].Parent
	c := pairChange{pair: int32(pair), from: r.LikeliestPair(top, pair), to: r.LikeliestPair(b, pair)}
	for kind, expected := range r.PairKinds(b, pair) {
		row.kinds[kind] += float64(expected)
		c.expected += expected
	}
	sites, inHelix := r.Pairs[pair], &row.byHelix[helix]
	inHelix.substitutions += float32(r.Substitutions(b, sites.Five) + r.Substitutions(b, sites.Three))
	inHelix.pairs++
	if c.from != c.to || c.expected >= leastChanges {
		c.pFrom = r.Pair(top, pair)[c.from]
		c.pTo = r.Pair(b, pair)[c.to]
		counts := compensationOf(c.from, c.to)
		row.add(counts)
		inHelix.full += uint16(counts.full)
		inHelix.half += uint16(counts.half)
		row.pairsAffected = append(row.pairsAffected, c)
	}
}

// surety puts first the pairs whose ends surely differ.
func (c pairChange) surety() float32 {
	if c.from == c.to {
		return 0
	}
	return c.pFrom * c.pTo
}

// widestRoute returns the way between two states, of at most some steps, whose rarest step is commonest.
func widestRoute(changes []rna.Change, from, to rnamodel.PairState, visited uint16, steps int) (route []rna.Change, width float32) {
	for _, c := range changes {
		switch {
		case c.From != from || c.Expected <= width:
		case c.To == to:
			route, width = []rna.Change{c}, c.Expected
		case steps > 1 && visited>>c.To&1 == 0:
			if rest, w := widestRoute(changes, c.To, to, visited|1<<c.To, steps-1); min(w, c.Expected) > width {
				route, width = append([]rna.Change{c}, rest...), min(w, c.Expected)
			}
		}
	}
	return route, width
}

func (r *Run) ancestors() []int { return ancestorsOf(r.Data.Tree) }

func ancestorsOf(t *tree.Tree) (nodes []int) {
	for i, n := range t.Nodes {
		if !n.IsTip() {
			nodes = append(nodes, i)
		}
	}
	return nodes
}

func (r *Run) allBranches() (all []int) {
	for b := 1; b < len(r.branches); b++ {
		all = append(all, b)
	}
	return all
}

// busiest returns the branches in order of falling change.
func (r *Run) busiest() []int {
	order := r.allBranches()
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(r.branches[b].present, r.branches[a].present) })
	return order
}

// Files returns every file of the run, the slowest to write first. Call Prepare before it.
func (r *Run) Files() outdir.Results {
	t, sequence := r.Data.Tree, func(node int) []byte { return r.branches[node].sequence }
	files := []outdir.File{
		r.marginalsFile(), {Name: PageName, Write: r.writePage}, r.ancestralFile(), r.pairStatesFile(), r.helixBranchesFile(),
		{Name: "ancestors.sto", Write: r.writeStockholm}, r.pairChangesFile(), r.statisticsFile(), textFile("tree.nexus", r.nexus),
		r.foldingFile(), r.indelsFile(), r.ancestralGapsFile(), r.imputedFile(), r.branchesFile(), r.pairsFile(), r.helicesFile(),
		fastaFile("ancestors.fasta", t, r.ancestors(), sequence), fastaFile("tips.fasta", t, t.Tips(), sequence),
		newickFile(t), {Name: "params.json", Write: r.Params.Write},
	}
	files = append(files, r.Prediction.files(r.Numbering)...)
	if r.Fit != nil {
		files = append(files, r.modelsFile())
	}
	if r.Comparison != nil {
		files = append(files, r.comparisonFile())
	}
	if draws := r.draws(); len(draws) > 0 {
		files = append(files, r.drawnAncestorsFile(draws), r.historyFile("draws_history.tsv", t, draws, true))
	}
	return withSummary(files, &r.Record, r.summary)
}

func (r *Run) draws() []*rna.History {
	if r.Comparison != nil {
		return r.Comparison.Gibbs.Draws
	}
	return r.Draws
}
