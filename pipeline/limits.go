package pipeline

import (
	"errors"
	"fmt"
	"math/rand/v2"

	"rnamf/fit"
	"rnamf/fold"
	"rnamf/internal/optim"
	"rnamf/internal/solver/joining"
	"rnamf/rna"
	"rnamf/rnamodel"
	"rnamf/support"
	"rnamf/tree"
	"rnamf/treesearch"
)

// The checks come before any step has run. So they take a structure that is still to be predicted to have no pairs, and
// a tree that is still to be found to be a typical one. Each step checks again with what it really gets.

func (j *Job) checkFold() error { return fold.Check(j.Alignment, j.foldSettings()) }

func (j *Job) checkParams() error {
	if err := j.params.Cover(j.Parts); err != nil {
		return fmt.Errorf("--params and --partitions: %w", err)
	}
	return nil
}

// checkConstraint holds a given tree against it. A search would set one aside that breaks it, but a fit never changes one.
func (j *Job) checkConstraint() error {
	if j.Constraint == nil || !j.draft.HasTree {
		return nil
	}
	err := treesearch.Obeys(j.Tree, j.Constraint, j.Alignment)
	if err != nil && j.settings.Goal != Fit {
		j.log.Warn("The given tree breaks the constraint, so the search may start elsewhere.")
		return nil
	}
	return err
}

func (j *Job) checkJoin() error {
	if len(j.Alignment.Sequences) < 2 {
		return errors.New("a tree needs at least two sequences")
	}
	return joining.Check(len(j.draft.Census.Sequences))
}

func (j *Job) checkSearch() error {
	return treesearch.Check(j.Alignment, j.data.Structure, j.searchSettings())
}

// checkRivals takes no tree for a start, since the parameters are fitted on a neighbour-joining one.
func (j *Job) checkRivals() error {
	return treesearch.Check(j.Alignment, j.data.Structure, treesearch.Settings{Parts: j.Parts, Replicates: 1})
}

func (j *Job) checkFit() error {
	data := j.standIn()
	return fit.Check(data, j.params.For(data), j.fitSettings())
}

func (j *Job) checkInference() error { return j.checkSolver(j.inferenceSettings()) }

func (j *Job) checkComparison() error {
	sampler := j.inferenceSettings()
	sampler.Method = rna.Gibbs
	if err := j.checkInference(); err != nil {
		return err
	}
	return j.checkSolver(sampler)
}

func (j *Job) checkSolver(settings rna.Settings) error {
	data := j.standIn()
	if j.settings.Goal == Fit { // whose parameters and lengths are not known yet
		return rna.Check(withTypicalLengths(data), rnamodel.DefaultParams(), settings)
	}
	return rna.Check(data, j.params.For(data), settings)
}

func (j *Job) checkSupport() error { return support.Check(j.standIn()) }

// standIn returns the family on the given tree, or else on a random one.
func (j *Job) standIn() *rnamodel.Data {
	if j.draft.HasTree {
		return j.data
	}
	data := *j.data
	data.Tree = tree.Random(len(j.Alignment.Sequences), optim.TypicalMeanLength, rand.New(rand.NewPCG(1, 1)))
	data.Rows = make([][]byte, len(data.Tree.Nodes))
	for rank, tip := range data.Tree.Tips() {
		data.Rows[tip] = j.Alignment.Sequences[rank].Bases
	}
	return &data
}

func withTypicalLengths(d *rnamodel.Data) *rnamodel.Data {
	typical := *d
	typical.Tree = d.Tree.Clone()
	for i := range typical.Tree.Nodes {
		typical.Tree.Nodes[i].Length = optim.TypicalMeanLength
		typical.Tree.Nodes[i].NoLength = false
	}
	return &typical
}
