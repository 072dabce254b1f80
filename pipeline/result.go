package pipeline

import (
	"context"
	"errors"
	"fmt"

	"rnamf/align"
	"rnamf/fit"
	"rnamf/fold"
	"rnamf/internal/ancestor"
	"rnamf/internal/findings"
	"rnamf/internal/prose"
	"rnamf/msa"
	"rnamf/rna"
	"rnamf/rnamodel"
	"rnamf/support"
	"rnamf/tree"
	"rnamf/treesearch"
)

// Source is an input file and its checksum.
type Source struct {
	Role, Path, SHA256 string
}

// Result is what a job read and found.
type Result struct {
	Title    string // what people call the family; it may be empty
	Sources  []Source
	Warnings []string // as the command prints them
	Notes    []string // on the steps that were taken for want of an input, and on what names were taken for

	Alignment      *msa.Alignment     // without any sequences that were pruned; bare ones are padded until they are aligned
	GivenStructure rnamodel.Structure // nil if there was none
	NumberedBy     *msa.Sequence      // the one that Settings.NumberBy names
	Parts          rnamodel.Parts     // nil if one model holds for all columns
	Constraint     *tree.Tree         // nil if there was none; placements name its nodes

	// These are the latest of each: as given, or as a step has found them.
	Structure rnamodel.Structure
	Tree      *tree.Tree      // rooted as was asked
	Params    rnamodel.Params // zero until a step has fitted or used them

	// Each of these is nil unless its step has run.
	Aligned    *align.Result
	Fold       *fold.Result
	Search     *treesearch.Result
	Fit        *fit.Result
	Posterior  *rna.Result // on Tree
	Comparison *rna.Comparison
	Rivals     *treesearch.Comparison
	Support    *support.Result
}

// Ancestor is the sequence of an internal node of the tree.
type Ancestor struct {
	Node string
	// Likeliest is in the alignment's columns, with gaps. So is Alternative, which takes every plausible runner-up.
	Likeliest, Alternative string
	ExpectedErrors         float64  // in Likeliest, if the tree, the alignment and the model are right
	DoubtfulColumns        []int    // in which Likeliest has a base, of those that the alignment itself states a low confidence for
	Warnings               []string // what the names that it was asked for by were taken for
}

// Ancestors returns that of every internal node, the root's first. It needs a Posterior.
func (r *Result) Ancestors() (all []Ancestor) {
	if r.Posterior == nil {
		return nil
	}
	for _, node := range findings.AncestorsOf(r.Tree) {
		all = append(all, r.ancestorAt(node))
	}
	return all
}

var errNoPosterior = errors.New("the job has inferred no ancestors; give it the goal Fit, Infer or Compare")

// Ancestor returns the last common ancestor of some tips or their species, or that of a node, as `rnamf ancestor --of`
// does. The names have commas between.
func (r *Result) Ancestor(of string) (Ancestor, error) {
	if r.Posterior == nil {
		return Ancestor{}, errNoPosterior
	}
	clade, err := findings.FindClade(r.Tree, of)
	if err != nil {
		return Ancestor{}, err
	}
	if r.Tree.Nodes[clade.Node].IsTip() {
		return Ancestor{}, fmt.Errorf("%s is a tip, and no ancestor; name two tips or more", clade.Label(clade.Node))
	}
	found := r.ancestorAt(clade.Node)
	found.Warnings = clade.Notes
	return found, nil
}

func (r *Result) ancestorAt(node int) Ancestor {
	var p ancestor.Posterior
	p.Set(r.Posterior, node)
	p.DoubtfulColumns = findings.DoubtfulColumns(r.Alignment)
	return Ancestor{
		Node: r.Tree.Nodes[node].Name, Likeliest: string(p.Sequence), Alternative: string(p.Alternative(p.Doubts())),
		ExpectedErrors: p.Errors(p.Sequence).All(), DoubtfulColumns: p.InDoubtfulColumns(),
	}
}

// Findings returns the sentences that the page opens with, the most interesting first. It needs a Posterior.
func (r *Result) Findings(ctx context.Context) ([]string, error) {
	if r.Posterior == nil {
		return nil, errNoPosterior
	}
	words := r.words()
	if err := words.Tally(ctx, 0); err != nil {
		return nil, err
	}
	return prose.TextsOf(words.Headlines()), nil
}

func (r *Result) words() *prose.Family {
	found := &findings.Family{
		Result: r.Posterior, Fit: r.Fit, Comparison: r.Comparison, Search: r.Search,
		Prediction: findings.NewPrediction(r.Fold, r.Alignment),
	}
	return &prose.Family{Family: found, Numbering: prose.NumberingOf(r.NumberedBy, r.Parts)}
}
