package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/urfave/cli/v2"

	"rnamf/internal/app/report"
	"rnamf/internal/load"
	"rnamf/internal/model/census"
	"rnamf/rnamodel"
	"rnamf/treesearch"
)

const (
	replicatesFlag = "replicates"
	compareFlag    = "compare"
)

func (s *session) tree() *cli.Command {
	return &cli.Command{
		Name:  "tree",
		Usage: "estimate a tree with supports under the pair model, or compare given trees",
		Description: "Examples:\n  rnamf tree -a family.fasta -s family.dbn --midpoint -o family-tree\n" +
			"  rnamf tree -a family.sto -t rivals.nwk --compare -o out",
		Flags: slices.Concat(without(familyFlags(), "scale"), runFlags(), checkpointFlags(), []cli.Flag{
			whole(solver, replicatesFlag, "base the supports on `N` bootstrap replicates",
				span[int]{0, 1, 1e5, "300, falling to 100 for large families"}),
			toggle(outputs, "write-replicates", "also write the tree of each replicate"),
			toggle(solver, compareFlag, "test the trees of --tree against each other, and search for none"),
		}),
		Action: s.runTree,
	}
}

func checkTreeFlags(c *cli.Context) error {
	for _, name := range []string{"outgroup", "midpoint", "tree-index", replicatesFlag, "write-replicates"} {
		if c.Bool(compareFlag) && c.IsSet(name) {
			return usagef("--%s does not apply to --compare; leave out one of them", name)
		}
	}
	return nil
}

func (s *session) runTree(c *cli.Context) error {
	if err := checkTreeFlags(c); err != nil {
		return err
	}
	files := report.TreeFileNames(c.Bool(compareFlag), c.Bool("write-replicates"))
	if err := s.begin(c, withPrediction(files)); err != nil {
		return err
	}
	options := sequenceOptions(c)
	options.TreeIsStart = true
	options.AllTrees = c.Bool(compareFlag)
	draft, err := load.NewDraft(&s.log, options)
	if err == nil && len(draft.Tree.Tips()) < 2 {
		err = errors.New("a tree needs at least two sequences")
	}
	if err = s.admit(c, draft, files, err); err != nil {
		return err
	}
	if err := s.supplyStructure(c, draft); err != nil {
		return err
	}
	if c.Bool(compareFlag) {
		return s.compareTrees(c, draft)
	}
	result, err := s.searchTree(c, draft)
	if err != nil {
		return err
	}
	run := &report.Search{Result: result, Data: draft.Data, Prediction: s.prediction}
	run.WithReplicates = c.Bool("write-replicates")
	if run.Tree, err = draft.Root(result.Tree); err != nil {
		return asUsage(err)
	}
	run.Record = s.record(c)
	return s.finish(c, run.Files(), run.Text(), run.Warnings)
}

func (s *session) searchTree(c *cli.Context, draft load.Draft) (*treesearch.Result, error) {
	settings := treesearch.Settings{
		Replicates: c.Int(replicatesFlag), Seed: c.Uint64("seed"), Threads: c.Int(threadsFlag), Checkpoint: s.checkpoint(c),
	}
	if draft.HasTree {
		settings.Start = draft.Tree
	}
	m := s.meter(c, "searching for the tree", meterSteps)
	defer m.close()
	settings.Progress = m.set
	result, err := treesearch.Search(c.Context, draft.Alignment, draft.Structure, settings)
	if err == nil {
		s.noteUnsettled(result.Converged)
	}
	return result, err
}

func (s *session) noteUnsettled(converged bool) {
	if !converged {
		s.log.Note("The fit of the parameters for the tree did not converge, so its likelihoods and supports are less sure.")
	}
}

func (s *session) compareTrees(c *cli.Context, draft load.Draft) error {
	m := s.meter(c, "comparing trees", meterSteps)
	settings := treesearch.Settings{Seed: c.Uint64("seed"), Threads: c.Int(threadsFlag), Progress: m.set}
	comparison, err := treesearch.Compare(c.Context, draft.Alignment, draft.Structure, draft.Rivals, settings)
	if m.close(); err != nil {
		return err
	}
	s.noteUnsettled(comparison.Converged)
	run := &report.Contest{Record: s.record(c), Comparison: comparison, Prediction: s.prediction}
	return s.finish(c, run.Files(), run.Text(), run.Warnings)
}

// mostSearched is how many distinct sequences fit builds a tree for. Beyond that it joins neighbours.
const mostSearched = 1000

// supplyTree returns the family on its own tree, or on one that is built for it.
func (s *session) supplyTree(c *cli.Context, draft load.Draft) (*rnamodel.Data, error) {
	if c.Command.Name != "fit" || draft.HasTree || len(draft.Tree.Tips()) < 2 {
		return s.complete(draft)
	}
	if len(census.Of(draft.Rows).Sequences) > mostSearched {
		s.log.Note(fmt.Sprintf("fit searches for a tree of at most %d distinct sequences.", mostSearched))
		return s.complete(draft)
	}
	result, err := s.searchTree(c, draft)
	if err != nil {
		return nil, err
	}
	s.search = result
	s.log.Note("No tree was given, so one is estimated as by `rnamf tree`. " + report.DescribeSupports(result))
	data, err := draft.On(result.Tree)
	s.warn(s.log.Warnings)
	return data, asUsage(err)
}
