// Package pipeline does the whole job of the rnamf command: from sequences to an alignment, a structure, a tree,
// fitted parameters, a root and the ancestors.
//
// Run takes files or values, and with zero Settings it does what `rnamf fit` does. A job is a list of steps, and a step
// is left out if its result is given. Prepare checks the inputs and the limits of all steps before the first starts.
// docs/library.md has an example.
package pipeline

import (
	"context"
	"io"

	"rnamf/fit"
	"rnamf/msa"
	"rnamf/rna"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// Input is a family. Each part may be a file in any format that the command reads, or a value, which is never changed.
// Only the alignment is needed. Its own structure and tree are used where no other is given. Every goal but Infer and
// Compare also takes sequences in its place that have no gaps and differ in length, and aligns them first.
type Input struct {
	AlignmentFile string
	StructureFile string
	TreeFile      string
	AddFile       string // of sequences that the goal Align adds to the alignment
	// Partitions is a RAxML or NEXUS file of parts, or a folder with an alignment of each gene in place of the one alignment.
	// It is for every goal but Align, Fold and Support.
	Partitions     string
	ConstraintFile string // a tree whose splits an estimated one must have
	KeepFile       string // what a predicted structure must have
	// ParamsFile may also be "rfam" or "cohn". A fit takes its fixed values and its start from the parameters.
	ParamsFile string

	Alignment *msa.Alignment
	Structure rnamodel.Structure
	Tree      *tree.Tree
	Params    *rnamodel.Params

	// These are as the command's flags of the same names.
	Example                 string
	Family                  string
	Reference               string
	TreeIndex               int
	Prune                   bool
	Scale                   float64
	Exclude                 string
	Unpaired, Codons, Share []string

	Stdin io.Reader // what the file "-" reads
}

// Goal is where a job ends. Each is that of a command.
type Goal string

// The goals.
const (
	Fit          Goal = "fit"            // the ancestors, under fitted parameters and lengths
	Infer        Goal = "infer"          // the ancestors, under the given ones
	Compare      Goal = "compare"        // those by both mean field and Gibbs sampling
	Align        Goal = "align"          // an alignment and its structure, even if the sequences are aligned
	Fold         Goal = "fold"           // a predicted structure, even if one is given
	Tree         Goal = "tree"           // an estimated tree; a given one is only the start
	CompareTrees Goal = "tree --compare" // tests of the trees in TreeFile against each other, or of a constraint
	Support      Goal = "support"        // the evidence for pairs
)

// Settings tunes a job. The zero value is the defaults of `rnamf fit`, and fields are as its flags of the same names.
type Settings struct {
	Goal     Goal // by default Fit
	Outgroup string
	Midpoint bool
	Realign  bool
	NumberBy string
	Seed     *uint64 // by default 1
	Threads  int     // by default all processors; results do not depend on it

	MaxSpan    int // of a pair in a predicted structure
	Replicates int // behind the supports of an estimated tree

	Model     fit.Model // by default fit.General
	Prior     fit.Prior
	Fix       []string
	Tolerance float64
	// Those of these that are set replace what the parameters have.
	Stacking, Kappa, JoinInserts *float64

	// Inference tunes the last step. Its Seed, Threads, Tolerance, Checkpoint and Progress are the job's, and are ignored.
	Inference rna.Settings

	// Progress, if set, is called as each step starts and while it runs. Calls do not overlap.
	Progress func(Progress)
}

// Progress says how far a job is.
type Progress struct {
	Step   Step
	Done   float64 // the share of that step, or negative if it is not known
	Status string  // a few words, or none
}

// Run prepares a job and runs it.
func Run(ctx context.Context, input Input, settings Settings) (*Result, error) {
	job, err := Prepare(input, settings)
	if err != nil {
		return nil, err
	}
	return job.Run(ctx)
}
