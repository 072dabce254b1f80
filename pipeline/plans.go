package pipeline

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"rnamf/internal/load"
	"rnamf/internal/optim"
)

// Step is a part of a job.
type Step string

// The steps.
const (
	Aligning       Step = "aligning"
	Screening      Step = "checking the columns"
	Folding        Step = "folding"
	Joining        Step = "joining neighbours"
	Searching      Step = "searching for the tree"
	Fitting        Step = "fitting"
	Rooting        Step = "rooting at the midpoint"
	Inferring      Step = "inferring"
	Sampling       Step = "sampling"
	ComparingTrees Step = "comparing trees"
	TestingPairs   Step = "testing pairs"
)

// step reads what the job knows so far, and adds to it.
type step struct {
	Step
	isNeeded func(*Job) bool  // nil for always
	check    func(*Job) error // refuses what run would, from the inputs alone; may be nil
	run      func(*Job, context.Context) error
}

func (p plan) aligns() bool { return p.steps[0].Step == Aligning }

func (p plan) has(wanted Step) bool {
	return slices.ContainsFunc(p.steps, func(s step) bool { return s.Step == wanted })
}

// refuse names an input that the plan would take no notice of.
func (p plan) refuse(input Input, goal Goal) error {
	switch {
	case input.ConstraintFile != "" && !p.has(Searching):
		return fmt.Errorf("the goal %q searches for no tree, and so takes no constraint", goal)
	case input.KeepFile != "" && (!p.has(Folding) || goal == Support):
		return fmt.Errorf("the goal %q has no use for a predicted structure, and so takes nothing to keep", goal)
	case input.Partitions != "" && (goal == Align || goal == Fold || goal == Support):
		return fmt.Errorf("the goal %q takes one gene at a time, and no partitions", goal)
	case goal == CompareTrees && input.ConstraintFile != "" && (input.TreeFile != "" || input.Tree != nil):
		return errors.New("--compare tests either the trees of --tree, or a constraint; give one")
	}
	return nil
}

func (s step) when(isNeeded func(*Job) bool) step {
	s.isNeeded = isNeeded
	return s
}

// plan is how a goal is reached.
type plan struct {
	options func(*load.Options, Settings) // what it asks of the inputs; may be nil
	steps   []step
}

var plans = map[Goal]plan{
	Fit: {forFitting, []step{
		alignRows,
		doubtColumns,
		supplyStructure.when(lacksStructure),
		supplyTree.when(mayFindTree),
		join.when(mustJoin),
		fitAll,
		root.when(awaitsMidpoint),
		infer,
	}},
	Infer:   {nil, []step{join.when(lacksTree), infer}},
	Compare: {nil, []step{join.when(lacksTree), compare}},
	Align:   {forAligning, []step{alignRows, predictToDraw.when(lacksStructure)}},
	Fold:    {forFolding, []step{alignRows, doubtColumns, predict}},
	Tree: {forSearching, []step{
		alignRows,
		doubtColumns,
		supplyStructure.when(lacksStructure),
		search,
		fitLengths,
		root.when(awaitsMidpoint),
	}},
	CompareTrees: {forRivals, []step{
		alignRows,
		doubtColumns,
		supplyStructure.when(lacksStructure),
		findRivals.when(hasConstraint),
		compareTrees,
	}},
	Support: {forTesting, []step{
		alignRows,
		doubtColumns,
		join.when(lacksTree),
		testPairs,
		predictToDraw.when(lacksStructure),
	}},
}

func awaitsAlignment(j *Job) bool { return j.draft.AwaitsAlignment }
func lacksStructure(j *Job) bool  { return !j.draft.HasStructure }
func lacksTree(j *Job) bool       { return !j.draft.HasTree }
func hasConstraint(j *Job) bool   { return j.Constraint != nil }
func mustJoin(j *Job) bool        { return lacksTree(j) && !mayFindTree(j) }

// mostSearched is how many distinct sequences a fit searches a tree for, which takes about a minute on 16S rRNA
// (docs/performance.md).
const mostSearched = 1000

func mayFindTree(j *Job) bool {
	return lacksTree(j) && (hasConstraint(j) || len(j.draft.Census.Sequences) <= mostSearched)
}

// awaitsMidpoint is false where the lengths are fixed, since the root was then placed with the tree.
func awaitsMidpoint(j *Job) bool { return j.settings.Midpoint && !j.settings.fixesLengths() }

func (s Settings) fixesLengths() bool { return slices.Contains(s.Fix, optim.LengthsName) }

func forFitting(o *load.Options, s Settings) {
	o.NeedsNoStructure = true
	o.FreeLengths = !s.fixesLengths()
	o.FreeRates = !optim.Matches("loop.rate", s.Fix) && !optim.Matches("stem.rate", s.Fix)
}

func forSequences(o *load.Options, _ Settings) {
	o.NeedsNoStructure = true
	o.FreeLengths = true
	o.Rootless = true
}

func forAligning(o *load.Options, s Settings) {
	forSequences(o, s)
	o.Realigns = o.Added == ""
	o.NeedsNoTree = true
}

func forFolding(o *load.Options, s Settings) {
	forSequences(o, s)
	o.ReplacesStructure = true
	o.ReplacesTree = true // with the sequences' likeness
}

func forSearching(o *load.Options, s Settings) {
	forFitting(o, s)
	o.Rootless = true
	o.TreeIsStart = true
	o.ReplacesTree = true
}

func forRivals(o *load.Options, s Settings) {
	forSearching(o, s)
	o.AllTrees = o.Constraint == ""
	o.ReplacesTree = false
}

func forTesting(o *load.Options, s Settings) {
	forSequences(o, s)
	o.NeedsResolution = true
}
