package main

import (
	"slices"

	"github.com/urfave/cli/v2"

	"rnamf/internal/app/report"
	"rnamf/internal/app/report/files"
	"rnamf/internal/app/report/terminal"
	"rnamf/internal/findings"
	"rnamf/internal/prose"
	"rnamf/pipeline"
	"rnamf/rna"
)

func resultFlags() []cli.Flag {
	return []cli.Flag{
		pointsFlag(rna.DefaultPoints), numberByFlag(),
		choice(model, "end-gaps", "`WHAT` the gaps before a row's first base and after its last are", "unread", "deletions"),
		toggle(outputs, "full", "list in marginals.tsv even the sites that stay all but certain"),
	}
}

func numberByFlag() cli.Flag {
	return text(outputs, "number-by", "add the positions of the sequence `NAME` to the tables and the page")
}

func refineFlag() cli.Flag {
	return toggle(solver, "refine", "also estimate the true log-likelihood, of the family and of each helix")
}

func unitFlag() cli.Flag {
	return choice(solver, "unit", "`UNIT` that mean field takes as a component", string(rna.PairUnit), string(rna.NucleotideUnit))
}

func (s *session) infer() *cli.Command {
	return &cli.Command{
		Name:  "infer",
		Usage: "infer ancestors and substitutions on every branch, with given parameters",
		Description: "Examples:\n  rnamf infer --example stem18 -o stem18-out\n" +
			"  rnamf infer -t tree.nwk -a family.fasta -s family.dbn --params fitted/params.json -o out",
		Flags: slices.Concat(familyFlags(), partsFlags(), modelFlags(), runFlags(), resultFlags(), methodFlags(), meanFieldFlags(),
			gibbsFlags(""), []cli.Flag{unitFlag(), refineFlag()}),
		Action: func(c *cli.Context) error {
			if c.String("unit") != string(rna.PairUnit) && c.String("method") != string(rna.MeanField) {
				return usagef("--unit applies only to --method meanfield")
			}
			return s.runFamily(c, pipeline.Infer)
		},
	}
}

// runFamily is for the commands that end with ancestors.
func (s *session) runFamily(c *cli.Context, goal pipeline.Goal) error {
	names := report.FamilyFileNames(report.Command(goal), c.Int("draws") > 0)
	r, record, err := s.runJob(c, goal, andPrediction(names))
	if err != nil {
		return err
	}
	found := &findings.Family{
		Result: r.Posterior, Fit: r.Fit, Comparison: r.Comparison, Search: r.Search, Constraint: r.Constraint,
		Prediction: findings.NewPrediction(r.Fold, r.Alignment), DoubtfulColumns: findings.DoubtfulColumns(r.Alignment),
	}
	if err := found.Tally(c.Context, c.Int(threadsFlag)); err != nil {
		return err
	}
	words := &prose.Family{Family: found, Numbering: prose.NumberingOf(r.NumberedBy, r.Parts)}
	return s.finish(c, record, files.Family(record, words), terminal.Family(words, c.Bool(verboseFlag))+terminal.Parts(record.Parts))
}
