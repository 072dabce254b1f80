// Package treesearch estimates a tree for an RNA alignment under the exact pair model without stacking, with supports
// that count a base pair as one witness. It also compares given trees. docs/trees.md gives the method.
package treesearch

import (
	"cmp"
	"context"
	"errors"

	"rnamf/branching"
	"rnamf/internal/solver/joining"
	"rnamf/internal/solver/partials"
	"rnamf/msa"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// Settings tunes Search. The zero value works.
type Settings struct {
	Start *tree.Tree // where the search begins, by default at a neighbour-joining tree; it needs no lengths
	// Constraint, if set, is a tree of any of the sequences, whose splits every tree of the search has once the other
	// sequences are taken out. It may have polytomies, and needs no lengths. A Start that breaks it is not used.
	Constraint *tree.Tree
	// Parts, if set, each get their own rate and model, as in package fit. A replicate resamples within each.
	Parts rnamodel.Parts
	// Replicates of the bootstrap are by default 300, falling to 100 between 100 and 300 distinct sequences.
	// With Parts they are half as many, but no fewer than 100.
	Replicates int
	Seed       uint64
	Threads    int // by default all processors; results do not depend on it
	// Progress, if set, is called with the share of the work that is done. Calls do not overlap.
	Progress func(done float64)
	// Checkpoint, if set, lets a search that was stopped go on from near where it was, with the same result.
	Checkpoint branching.Checkpoint
}

// Estimate is an unrooted tree, with lengths in substitutions per site.
//
// The Note of each internal node is the support of the branch above it: from 0 to 100, by how many of the replicates have
// its split. Its Share is the plain share of those. Copies of a sequence, which agree wherever they were read, form a
// clade with no length inside it, and with no Note. A split of the constraint has the Note tree.Forced, and no Share.
type Estimate struct {
	Tree          *tree.Tree
	LogLikelihood float64 // of the distinct sequences, at lengths that the prior has moved
}

// Result is what Search found.
type Result struct {
	// Estimate is the tree whose splits have the most support in sum. It is the one to use.
	Estimate
	// Likeliest is the tree with the highest posterior that the search met.
	Likeliest Estimate
	Params    rnamodel.Params
	Converged bool // whether the fit of those did
	Distinct  int  // sequences
	// Fragments names the sequences with under half the usual bases. The supports of the other
	// sequences' splits take no notice of where those lie.
	Fragments []string

	Cost *Cost // of the constraint, if there is one
	// Placements has those of the sequences that a constraint lacks, if it has at least half of the distinct ones.
	Placements []Placement
	// MostlyPlaced reports that there were over 200 distinct sequences, and that the constraint forced four in five of their
	// splits. The search then moved only the other sequences far, and for the Cost tried only one sweep of interchanges.
	MostlyPlaced bool

	family     *family
	replicates [][]partials.Edge
}

// Replicates returns their number. It is 0 with fewer than four distinct sequences, which have only one tree.
func (r *Result) Replicates() int { return len(r.replicates) }

// Replicate returns the tree of one, counted from 0.
func (r *Result) Replicate(index int) *tree.Tree { return r.family.treeOf(r.replicates[index], nil) }

// Search estimates the tree of an alignment, given a structure in its columns.
func Search(ctx context.Context, a *msa.Alignment, structure rnamodel.Structure, settings Settings) (*Result, error) {
	s, err := prepare(a, structure, settings)
	if err != nil {
		return nil, err
	}
	if err := s.run(ctx); err != nil {
		return nil, err
	}
	return s.result(ctx)
}

// Check reports at once whether Search would refuse the work, for its settings or its size.
func Check(a *msa.Alignment, structure rnamodel.Structure, settings Settings) error {
	_, err := prepare(a, structure, settings)
	return err
}

// By default there are as many replicates as make replicatedTaxa in all, within these bounds. That keeps the time of a
// large family in check, and docs/validation.md has the supports that they give.
const (
	fewestReplicates = 100
	mostReplicates   = 300
	replicatedTaxa   = 30_000
)

func prepare(a *msa.Alignment, structure rnamodel.Structure, settings Settings) (*search, error) {
	if settings.Replicates < 0 {
		return nil, errors.New("the number of replicates cannot be negative")
	}
	f, err := newFamily(a, structure, settings, true)
	if err == nil && settings.Start == nil {
		err = joining.Check(len(f.rows))
	}
	if err != nil {
		return nil, err
	}
	usual := min(mostReplicates, replicatedTaxa/len(f.rows))
	if settings.Parts != nil { // several genes are a large family by their columns
		usual /= 2
	}
	usual = max(fewestReplicates, usual)
	settings.Replicates = cmp.Or(settings.Replicates, usual)
	return newSearch(f, settings)
}
