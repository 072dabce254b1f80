package main

import (
	"slices"

	"github.com/urfave/cli/v2"

	"rnamf/internal/app/report"
	"rnamf/internal/app/report/files"
	"rnamf/internal/app/report/terminal"
	"rnamf/internal/findings"
	"rnamf/pipeline"
)

const (
	replicatesFlag = "replicates"
	compareFlag    = "compare"
)

func (s *session) tree() *cli.Command {
	return &cli.Command{
		Name:  "tree",
		Usage: "estimate a tree with supports under the pair model, or compare given trees",
		Description: "A tree that is given is only where the search starts. Clades to keep go to --constraint.\n\n" +
			"Examples:\n  rnamf tree -a family.fasta -s family.dbn --midpoint -o family-tree\n" +
			"  rnamf tree -a family.sto -t rivals.nwk --compare -o out",
		Flags: slices.Concat(without(familyFlags(), "scale"), partsFlags(), runFlags(), checkpointFlags(), []cli.Flag{
			realignFlag(), treeConstraintFlag(), keepFlag(),
			whole(solver, replicatesFlag, "base the supports on `N` bootstrap replicates",
				span[int]{0, 1, 1e5, "300, or 150 with parts, falling to 100 for large families"}),
			toggle(outputs, "write-replicates", "also write the tree of each replicate"),
			toggle(solver, compareFlag, "test the trees of --tree against each other, or test the --constraint"),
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
	names := andPrediction(report.TreeFileNames(c.Bool(compareFlag), c.Bool("write-replicates")))
	if c.Bool(compareFlag) {
		return s.compareTrees(c, names)
	}
	r, record, err := s.runJob(c, pipeline.Tree, names)
	if err != nil {
		return err
	}
	found := &findings.Search{
		Result: r.Search, Fit: r.Fit, Tree: r.Tree, Structure: r.Structure, Constraint: r.Constraint,
		Prediction: findings.NewPrediction(r.Fold, r.Alignment),
	}
	text := terminal.Search(found, c.Bool(verboseFlag)) + terminal.Parts(record.Parts)
	return s.finish(c, record, files.Search(record, found, c.Bool("write-replicates")), text)
}

func (s *session) compareTrees(c *cli.Context, names fileNames) error {
	r, record, err := s.runJob(c, pipeline.CompareTrees, names)
	if err != nil {
		return err
	}
	found := &findings.Ranking{Comparison: r.Rivals, Search: r.Search, Prediction: findings.NewPrediction(r.Fold, r.Alignment)}
	return s.finish(c, record, files.Ranking(record, found), terminal.Ranking(found))
}
