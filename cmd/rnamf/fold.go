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
)

func (s *session) fold() *cli.Command {
	return &cli.Command{
		Name:  "fold",
		Usage: "predict the consensus structure of an alignment, with a probability for each pair",
		Description: "Examples:\n  rnamf fold -a family.fasta -o family-fold\n" +
			"  rnamf fold --example vault -o vault-fold",
		Flags: slices.Concat(rootlessFlags(), runFlags(), []cli.Flag{realignFlag(), keepFlag(), numberByFlag(),
			whole(model, "max-span", "pair only columns at most `N` apart, empty ones aside, as for a viral genome",
				span[int]{0, 4, 1e9, "any"})}),
		Action: s.runFold,
	}
}

func (s *session) runFold(c *cli.Context) error {
	names := func(hasStructure bool) []string { return report.FoldFileNames(hasStructure, c.IsSet("number-by")) }
	r, record, err := s.runJob(c, pipeline.Fold, names)
	if err != nil {
		return err
	}
	found := &findings.Fold{Prediction: findings.NewPrediction(r.Fold, r.Alignment), Given: r.GivenStructure}
	words := &prose.Fold{Fold: found, Numbering: prose.NumberingOf(r.NumberedBy, r.Parts)}
	return s.finish(c, record, files.Fold(record, words), terminal.Fold(words, c.Bool(verboseFlag)))
}
